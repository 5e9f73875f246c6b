package dev.vkreel.vulkan.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The symbolic names of enum values and flags. */
public final class EnumNames {
    private static final Map<String, Group> GROUPS = load();

    private EnumNames() {}

    private record Group(boolean flags, boolean wide, Map<Long, String> names) {}

    /** Whether a C type is an enum or a set of flags. */
    public static boolean isSymbolic(String type) {
        return GROUPS.containsKey(type);
    }

    /** A value's name, or the names of its flags joined by {@code |}. What has no name is given as a number. */
    public static String of(String type, long value) {
        Group group = GROUPS.get(type);
        if (group == null) return Long.toString(value);
        long bits = group.flags() && !group.wide() ? Integer.toUnsignedLong((int) value) : value;
        String whole = group.names().get(bits);
        if (whole != null || !group.flags() || bits == 0) return whole != null ? whole : Long.toString(bits);
        StringJoiner names = new StringJoiner("|");
        for (long rest = bits; rest != 0; rest &= rest - 1) {
            long bit = Long.lowestOneBit(rest);
            names.add(group.names().getOrDefault(bit, "0x" + Long.toHexString(bit)));
        }
        return names.toString();
    }

    /** The value of a name of the given type, aliases included; null when there is none. */
    public static @Nullable Long value(String type, String name) {
        return Values.BY_TYPE.getOrDefault(type, Map.of()).get(name);
    }

    private static Map<String, Group> load() {
        Map<String, Group> groups = new HashMap<>();
        for (Table.Line line : Table.read("enums.txt")) {
            if (!line.word(0).equals("constants")) {
                Map<Long, String> names = new HashMap<>();
                for (Table.Line value : line.children()) {
                    if (!value.has("alias")) names.putIfAbsent(number(value.word(1)), value.word(0));
                }
                groups.put(line.word(1), new Group(line.word(0).equals("bitmask"), line.has("bitwidth"), names));
            }
        }
        for (String bits : List.copyOf(groups.keySet())) groups.put(flagsType(bits), groups.get(bits));
        return groups;
    }

    private static String flagsType(String bitsType) {
        return bitsType.replace("FlagBits", "Flags");
    }

    private static long number(String text) {
        return text.startsWith("0x") ? Long.parseUnsignedLong(text.substring(2), 16) : Long.parseLong(text);
    }

    /** Loaded apart, since few commands look a value up by name. */
    private static final class Values {
        static final Map<String, Map<String, Long>> BY_TYPE = new HashMap<>();

        static {
            for (Table.Line line : Table.read("enums.txt")) {
                if (line.word(0).equals("constants")) continue;
                Map<String, Long> values = new HashMap<>();
                line.children().stream()
                        .filter(value -> !value.has("alias"))
                        .forEach(value -> values.put(value.word(0), number(value.word(1))));
                for (int before = -1; before != values.size(); ) {
                    before = values.size();
                    line.children()
                            .forEach(value ->
                                    values.computeIfAbsent(value.word(0), _ -> values.get(value.get("alias"))));
                }
                BY_TYPE.put(line.word(1), values);
                BY_TYPE.put(flagsType(line.word(1)), values);
            }
        }
    }
}
