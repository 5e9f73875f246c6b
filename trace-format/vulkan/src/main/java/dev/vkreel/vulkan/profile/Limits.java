package dev.vkreel.vulkan.profile;

import dev.vkreel.vulkan.feature.Spellings;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.table.Table;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Limits and other comparable properties, core and extension, by member name. An element of an array is named like
 * {@code lineWidthRange[1]}; a boolean is 0 or 1.
 */
public record Limits(Map<String, Double> values) {
    public static final Limits NONE = new Limits(Map.of());

    private static final Map<String, String> RENAMED = Map.of(
            "supportedStages", "subgroupSupportedStages",
            "supportedOperations", "subgroupSupportedOperations",
            "quadOperationsInAllStages", "subgroupQuadOperationsInAllStages");
    private static final Map<String, String> LIMIT_TYPES = limitTypes();

    /** Which way a value is more generous. */
    public enum Kind {
        MAXIMUM,
        MINIMUM,
        /** A minimum that offsets must be a multiple of. */
        ALIGNMENT,
        FLAGS
    }

    public Limits {
        values = Collections.unmodifiableSortedMap(new TreeMap<>(values));
    }

    public static Limits of(VkPhysicalDeviceProperties2 properties) {
        Map<String, Double> values = new HashMap<>();
        flatten(properties.properties().limits(), values);
        for (Chained struct : properties.pNext()) flatten(struct, values);
        return new Limits(values);
    }

    /** The name under which a member of a property struct is kept, or null when it is not comparable. */
    public static @Nullable String nameOf(String struct, String member) {
        // Its members share their names with those of the later extension, but not their meaning.
        if (struct.equals("VkPhysicalDeviceMeshShaderPropertiesNV")) return null;
        String name =
                struct.equals("VkPhysicalDeviceSubgroupProperties") ? RENAMED.getOrDefault(member, member) : member;
        return LIMIT_TYPES.containsKey(name) ? name : null;
    }

    public static Kind kind(String name) {
        int bracket = name.indexOf('[');
        return switch (LIMIT_TYPES.getOrDefault(bracket < 0 ? name : name.substring(0, bracket), "max")) {
            case "range" -> name.endsWith("[0]") ? Kind.MINIMUM : Kind.MAXIMUM;
            case "min", "min,mul" -> Kind.MINIMUM;
            case "min,pot" -> Kind.ALIGNMENT;
            case "bitmask" -> Kind.FLAGS;
            default -> Kind.MAXIMUM;
        };
    }

    /** The value that covers both. */
    public static double better(Kind kind, double one, double other) {
        return switch (kind) {
            case MAXIMUM -> Math.max(one, other);
            case MINIMUM, ALIGNMENT -> Math.min(one, other);
            case FLAGS -> (double) ((long) one | (long) other);
        };
    }

    /** The value that both cover. */
    public static double worse(Kind kind, double one, double other) {
        return switch (kind) {
            case MAXIMUM -> Math.min(one, other);
            case MINIMUM, ALIGNMENT -> Math.max(one, other);
            case FLAGS -> (double) ((long) one & (long) other);
        };
    }

    /** Without a fraction where it has none. */
    public static String text(double value) {
        return value == Math.rint(value) ? new BigDecimal(value).toPlainString() : Float.toString((float) value);
    }

    public @Nullable Double get(String name) {
        return values.get(name);
    }

    /** Whether a value is within the limit. A limit that is not stated restricts nothing. */
    public boolean allows(String name, double needed) {
        Double offered = values.get(name);
        return offered == null || better(kind(name), offered, needed) == offered;
    }

    /** All that either guarantees. */
    public Limits or(Limits other) {
        Map<String, Double> merged = new HashMap<>(values);
        other.values.forEach((name, value) -> merged.merge(name, value, (a, b) -> better(kind(name), a, b)));
        return new Limits(merged);
    }

    /** The stricter of each limit that either states. */
    public Limits and(Limits other) {
        Map<String, Double> merged = new HashMap<>(values);
        other.values.forEach((name, value) -> merged.merge(name, value, (a, b) -> worse(kind(name), a, b)));
        return new Limits(merged);
    }

    /** A copy of a property struct with these values in the members that they name. */
    public <S extends Struct> S applyTo(Class<S> type, S struct) {
        Map<String, Object> changed = new HashMap<>();
        for (Members.Member member : Members.of(struct.getClass())) {
            String name = nameOf(struct.getClass().getSimpleName(), member.name());
            Object old = member.get(struct);
            if (name == null || old == null) continue;
            Double value = values.get(name);
            double[] array = array(name);
            switch (old) {
                case Boolean _ when value != null -> changed.put(member.name(), value != 0);
                case Integer _ when value != null -> changed.put(member.name(), (int) value.longValue());
                case Long _ when value != null -> changed.put(member.name(), value >= 0x1p63 ? -1L : value.longValue());
                case Float _ when value != null -> changed.put(member.name(), value.floatValue());
                case Ints ints
                when ints.size() == array.length ->
                    changed.put(
                            member.name(),
                            Ints.wrap(Arrays.stream(array)
                                    .mapToInt(each -> (int) (long) each)
                                    .toArray()));
                case Floats _
                when array.length == 2 -> changed.put(member.name(), Floats.of((float) array[0], (float) array[1]));
                default -> {}
            }
        }
        return changed.isEmpty() ? struct : type.cast(with(struct.getClass(), struct, changed));
    }

    private static <T> T with(Class<T> type, Object struct, Map<String, Object> changed) {
        return Members.with(type, type.cast(struct), changed);
    }

    private double[] array(String name) {
        List<Double> elements = new ArrayList<>();
        while (values.containsKey(name + "[" + elements.size() + "]"))
            elements.add(values.get(name + "[" + elements.size() + "]"));
        return elements.stream().mapToDouble(Double::doubleValue).toArray();
    }

    private static void flatten(Struct struct, Map<String, Double> values) {
        for (Members.Member member : Members.of(struct.getClass())) {
            String name = nameOf(struct.getClass().getSimpleName(), member.name());
            if (name == null) continue;
            switch (member.get(struct)) {
                case Boolean value -> values.putIfAbsent(name, value ? 1.0 : 0.0);
                case Integer value ->
                    values.putIfAbsent(
                            name, (double) (member.cType().equals("int32_t") ? value : Integer.toUnsignedLong(value)));
                case Long value -> values.putIfAbsent(name, value < 0 ? 0x1p64 + value : value);
                case Float value -> values.putIfAbsent(name, (double) value);
                case Ints array -> {
                    for (int i = 0; i < array.size(); i++)
                        values.putIfAbsent(name + "[" + i + "]", (double) Integer.toUnsignedLong(array.get(i)));
                }
                case Floats array -> {
                    for (int i = 0; i < array.size(); i++)
                        values.putIfAbsent(name + "[" + i + "]", (double) array.get(i));
                }
                case null, default -> {}
            }
        }
    }

    private static Map<String, String> limitTypes() {
        List<Table.Line> structs = Spellings.extending("VkPhysicalDeviceProperties2");
        structs.addFirst(Objects.requireNonNull(Spellings.struct("VkPhysicalDeviceLimits")));
        Set<String> incomparable = Set.of("", "exact", "noauto", "struct");
        Map<String, String> types = new HashMap<>();
        for (Table.Line struct : structs) {
            for (Table.Line member : struct.children()) {
                String type = member.get("limittype");
                if (!incomparable.contains(type)) types.putIfAbsent(member.word(0), type);
            }
        }
        return types;
    }
}
