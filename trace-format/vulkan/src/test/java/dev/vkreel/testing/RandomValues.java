package dev.vkreel.testing;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.table.Table;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.CType;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Seeded random records. They are well formed as C data (arrays agree with their counts, numbers fit their types,
 * chains hold structs that may stand there), but not valid Vulkan.
 */
public final class RandomValues {
    private static final Map<String, Table.Line> DECLARATIONS = new HashMap<>();
    private static final Map<String, Integer> CONSTANTS = new HashMap<>();

    static {
        Stream.of("types.txt", "commands.txt")
                .flatMap(file -> Table.read(file).stream())
                .forEach(line -> DECLARATIONS.put(line.word(1), line));
        Table.read("enums.txt").getFirst().children().stream()
                .filter(line -> line.get("type").equals("uint32_t"))
                .forEach(line -> CONSTANTS.put(line.word(0), Integer.valueOf(line.word(1))));
    }

    private final Random random;
    private int depth;

    public RandomValues(long seed) {
        random = new Random(seed);
    }

    public static List<Class<? extends Struct>> structTypes() {
        return Structs.names().stream()
                .<Class<? extends Struct>>map(name -> type("struct." + name).asSubclass(Struct.class))
                .toList();
    }

    public static List<Class<? extends Call>> callTypes() {
        return Arrays.stream(Command.values())
                .filter(command -> command.canonical() == command)
                .<Class<? extends Call>>map(
                        command -> type("call." + command.name().substring(2)).asSubclass(Call.class))
                .toList();
    }

    /** The struct types that the registry allows in the chain of a struct. */
    public static List<Class<? extends Struct>> chainedTo(Class<?> head) {
        return Chains.BY_HEAD.getOrDefault(head.getSimpleName(), List.of());
    }

    public <T> T of(Class<T> type) {
        return record(type, false);
    }

    /** A struct that can be put into a chain: its own {@code pNext} is empty. */
    public Chained chained(Class<? extends Struct> type) {
        return (Chained) record(type, true);
    }

    private <T> T record(Class<T> type, boolean inChain) {
        boolean call = Call.class.isAssignableFrom(type);
        Table.Line declaration = DECLARATIONS.get((call ? "vk" : "") + type.getSimpleName());
        Map<String, Table.Line> members =
                declaration.children().stream().collect(Collectors.toMap(line -> line.word(0), line -> line));
        // One size serves every array of a record, and every count that gives the size of one.
        int size = depth > 3 ? 1 : 1 + random.nextInt(3);
        RecordComponent[] components = type.getRecordComponents();
        Map<String, Object> values = new LinkedHashMap<>();
        depth++;
        for (RecordComponent component : components) {
            String name = component.getName();
            Table.Line member = members.getOrDefault(name, Table.Line.EMPTY);
            Object value;
            if (component.getType() == Command.class) value = spelling(type);
            else if (component.getType() == Chain.class) value = inChain ? Chain.EMPTY : chain(type);
            else if (declaration.word(0).equals("union"))
                value = value(component, ((Ints) Members.of(type).getFirst().get(Members.zero(type))).size());
            else if (members.values().stream()
                    .anyMatch(other -> other.get("len").equals(name)))
                value = component.getType() == long.class ? (Object) (long) size : (Object) size;
            else if (members.values().stream()
                    .anyMatch(other -> other.get("len").equals("(" + name + "+31)/32"))) value = 32 * size;
            else if (members.values().stream()
                    .anyMatch(other -> other.get("stride").equals(name))) value = 16 + 4 * random.nextInt(4);
            else value = value(component, length(member, size));
            values.put(name, value);
        }
        depth--;
        values.replaceAll((name, value) ->
                members.values().stream().anyMatch(other -> other.get("len").matches(name + "->\\w+Count"))
                        ? sizedAllocation(value, size)
                        : value);
        try {
            return type.getConstructor(Arrays.stream(components)
                            .map(RecordComponent::getType)
                            .toArray(Class<?>[]::new))
                    .newInstance(values.values().toArray());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(type.getName(), e);
        }
    }

    private Object sizedAllocation(Object info, int size) {
        return info instanceof VkCommandBufferAllocateInfo buffers
                ? buffers.withCommandBufferCount(size)
                : ((VkDescriptorSetAllocateInfo) info)
                        .withPSetLayouts(
                                Longs.wrap(random.longs(size, 1, Long.MAX_VALUE).toArray()));
    }

    private static int length(Table.Line member, int size) {
        if (member.get("len").equals("codeSize/4")) return 4 * size;
        if (member.has("len")) return size;
        return member.has("size") ? CONSTANTS.computeIfAbsent(member.get("size"), Integer::valueOf) : 1;
    }

    private Object value(RecordComponent component, int length) {
        String cType = component.getAnnotation(CType.class).value();
        Class<?> type = component.getType();
        if (type == Ints.class)
            return Ints.wrap(
                    IntStream.generate(() -> integer(cType)).limit(length).toArray());
        if (type == Longs.class)
            return Longs.wrap(LongStream.generate(this::wide).limit(length).toArray());
        if (type == Floats.class) {
            float[] floats = new float[length];
            for (int i = 0; i < length; i++) floats[i] = (float) random.nextGaussian();
            return Floats.wrap(floats);
        }
        if (type == Bytes.class) {
            byte[] bytes = new byte[length];
            random.nextBytes(bytes);
            return Bytes.wrap(bytes);
        }
        if (type == List.class) {
            Class<?> element = (Class<?>) ((ParameterizedType) component.getGenericType()).getActualTypeArguments()[0];
            return Stream.generate(() -> single(element, cType)).limit(length).toList();
        }
        boolean nullable = component.getAnnotatedType().getAnnotations().length > 0;
        return nullable && random.nextInt(4) == 0 ? null : single(type, cType);
    }

    private Object single(Class<?> type, String cType) {
        if (type == boolean.class) return random.nextBoolean();
        if (type == int.class) return integer(cType);
        if (type == long.class) return wide();
        if (type == float.class) return (float) random.nextGaussian();
        if (type == double.class) return random.nextGaussian();
        return type == String.class ? "é" + Integer.toHexString(random.nextInt()) : of(type);
    }

    /** Numbers of every magnitude, since each length of the packed form is a case of its own. */
    private int integer(String cType) {
        int value = random.nextInt() >>> random.nextInt(Integer.SIZE);
        return switch (cType) {
            case "VkBool32" -> value & 1;
            case "uint8_t" -> value & 0xff;
            case "uint16_t" -> value & 0xffff;
            default -> value;
        };
    }

    private long wide() {
        return random.nextLong() >>> random.nextInt(Long.SIZE);
    }

    private Chain chain(Class<?> head) {
        List<Class<? extends Struct>> allowed = chainedTo(head);
        Chain chain = Chain.EMPTY;
        for (int left = allowed.isEmpty() || depth > 3 ? 0 : random.nextInt(3); left > 0; left--)
            chain = chain.with(chained(allowed.get(random.nextInt(allowed.size()))));
        return chain;
    }

    private Command spelling(Class<?> type) {
        Command canonical = Command.of(type.asSubclass(Call.class));
        List<Command> spellings = Arrays.stream(Command.values())
                .filter(command -> command.canonical() == canonical)
                .toList();
        return spellings.get(random.nextInt(spellings.size()));
    }

    private static Class<?> type(String name) {
        try {
            return Class.forName("dev.vkreel.vulkan." + name);
        } catch (ClassNotFoundException e) {
            throw new LinkageError(name, e);
        }
    }

    private static final class Chains {
        static final Map<String, List<Class<? extends Struct>>> BY_HEAD = new HashMap<>();

        static {
            for (Class<? extends Struct> type : structTypes()) {
                for (String head : DECLARATIONS
                        .get(type.getSimpleName())
                        .get("structextends")
                        .split(",", -1)) {
                    Table.Line line = DECLARATIONS.get(head);
                    BY_HEAD.computeIfAbsent(
                                    line != null && line.word(0).equals("alias") ? line.word(2) : head,
                                    _ -> new ArrayList<>())
                            .add(type);
                }
            }
        }
    }
}
