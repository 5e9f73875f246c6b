package dev.vkreel.cli.untrusted;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Spoils a few values of a good trace, or the order of its events. The result is well formed, and is not Vulkan. */
final class Nonsense {
    private static final long[] EDGES = {
        0,
        1,
        -1,
        -2,
        3,
        64,
        255,
        4096,
        65_536,
        1 << 20,
        1 << 24,
        1 << 28,
        Integer.MAX_VALUE,
        1L << 31,
        1L << 40,
        Long.MAX_VALUE,
        Long.MIN_VALUE
    };
    private static final float[] FLOAT_EDGES = {Float.NaN, Float.POSITIVE_INFINITY, -1e30f, 1e9f, -1, 0, Float.MIN_VALUE
    };

    /** The commands and other events that may be spoiled, as a regular expression. */
    private static final String KINDS = System.getProperty("vkreel.spoil", ".*");

    private final SplittableRandom random;
    private final StringBuilder story = new StringBuilder();

    Nonsense(long seed) {
        random = new SplittableRandom(seed);
    }

    /** What was spoiled. */
    String story() {
        return story.toString();
    }

    List<Event> spoil(List<Event> good) {
        List<Event> events = new ArrayList<>(good);
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            int at = choose(events);
            story.append(" event ").append(at).append(' ').append(kind(events.get(at)));
            switch (random.nextInt(16)) {
                case 0 -> events.remove(at);
                case 1 -> events.add(random.nextInt(events.size()), events.get(at));
                case 2 -> Collections.swap(events, at, random.nextInt(events.size()));
                default ->
                    events.set(
                            at,
                            events.get(at) instanceof Event.Called called
                                    ? called.with(record(called.call()))
                                    : record(events.get(at)));
            }
            story.append(';');
        }
        return events;
    }

    /** Each kind of event is as likely as any other, however often it comes. Pipelines and shaders hold the most. */
    private int choose(List<Event> events) {
        Map<String, List<Integer>> kinds = IntStream.range(0, events.size())
                .boxed()
                .collect(Collectors.groupingBy(at -> kind(events.get(at)), TreeMap::new, Collectors.toList()));
        List<String> names = new ArrayList<>();
        for (String name : kinds.keySet()) {
            int weight = name.matches("vkCreate(\\w+Pipelines|ShaderModule)")
                    ? 12
                    : name.matches("vk(Get|Enumerate|Destroy|Free).*") ? 1 : 4;
            if (name.matches(KINDS)) names.addAll(Collections.nCopies(weight, name));
        }
        return names.isEmpty() ? 0 : any(kinds.get(any(names)));
    }

    private static String kind(Event event) {
        return event instanceof Event.Called called
                ? called.call().command().name()
                : event.getClass().getSimpleName();
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @SuppressWarnings("unchecked") // The copy is of the record's own class.
    private <T> T record(T record) {
        List<RecordComponent> components = new ArrayList<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            if (component.getType() == Command.class
                    || (get(component, record) instanceof Chain chain && chain.isEmpty())) continue;
            components.addAll(Collections.nCopies(component.getType().isPrimitive() ? 1 : 4, component));
        }
        if (components.isEmpty()) return record;
        RecordComponent chosen = any(components);
        story.append('.').append(chosen.getName());
        boolean toNull = chosen.getAnnotatedType().getAnnotations().length > 0 && random.nextInt(6) == 0;
        Map<String, Object> change = new HashMap<>();
        change.put(chosen.getName(), toNull ? null : value(get(chosen, record)));
        return Members.with((Class<T>) record.getClass(), record, change);
    }

    private static Object get(RecordComponent component, Object record) {
        try {
            return component.getAccessor().invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(component.toString(), e);
        }
    }

    private Object value(Object value) {
        return switch (value) {
            case Boolean flag -> !flag;
            case Integer number -> (int) number(number);
            case Long number -> number(number);
            case Float _ -> FLOAT_EDGES[random.nextInt(FLOAT_EDGES.length)];
            case String text -> random.nextBoolean() ? "" : text + "\033\n%s../" + "x".repeat(random.nextInt(400));
            case Ints ints ->
                Ints.wrap(list(ints.stream().boxed().toList()).stream()
                        .mapToInt(Integer::intValue)
                        .toArray());
            case Longs longs ->
                Longs.wrap(list(longs.stream().boxed().toList()).stream()
                        .mapToLong(Long::longValue)
                        .toArray());
            case Floats floats -> Floats.zeros(random.nextInt(floats.size() + 2));
            case Bytes data -> bytes(data);
            case List<?> list -> list(list);
            case Map<?, ?> _ -> Map.of();
            case Record record -> record(record);
            case null, default -> value;
        };
    }

    private long number(long old) {
        long number = switch (random.nextInt(6)) {
            case 0 -> old + random.nextInt(-3, 4);
            case 1 -> old ^ (1L << random.nextInt(Integer.SIZE));
            case 2 -> random.nextInt(200);
            default -> EDGES[random.nextInt(EDGES.length)];
        };
        story.append('=').append(number);
        return number;
    }

    @SuppressWarnings("unchecked") // A spoiled value is of the class of the good one.
    private <T> List<T> list(List<T> good) {
        if (good.isEmpty()) return good;
        List<T> list = new ArrayList<>(good);
        int at = random.nextInt(list.size());
        switch (random.nextInt(8)) {
            case 0 -> list.clear();
            case 1 -> list.remove(at);
            case 2 -> list.addAll(Collections.nCopies(random.nextBoolean() ? 1 : 40, list.get(at)));
            default -> list.set(at, (T) value(list.get(at)));
        }
        story.append('[').append(list.size()).append(']');
        return list;
    }

    /** Word by word, as most data is SPIR-V, indices or the arguments of draws. */
    private Bytes bytes(Bytes good) {
        if (good.size() < Integer.BYTES || random.nextInt(10) == 0)
            return Bytes.wrap(Arrays.copyOf(good.toArray(), random.nextInt(good.size() + 8)));
        ByteBuffer data = ByteBuffer.wrap(good.toArray()).order(ByteOrder.LITTLE_ENDIAN);
        int at = random.nextInt(good.size() / Integer.BYTES) * Integer.BYTES;
        story.append('@').append(at);
        return Bytes.wrap(data.putInt(at, (int) number(data.getInt(at))).array());
    }
}
