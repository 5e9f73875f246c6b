package dev.vkreel.vulkan.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The symbolic names of enum values and flags. */
public final class EnumNames {
    private static final Map<String, Table.Line> TYPES = new HashMap<>();
    private static final Map<String, Group> GROUPS = new ConcurrentHashMap<>();
    private static final Map<String, Map<String, Long>> VALUES = new ConcurrentHashMap<>();

    static {
        for (Table.Line line : Table.read("enums.txt")) {
            if (line.word(0).equals("constants")) continue;
            TYPES.put(line.word(1), line);
            TYPES.put(line.word(1).replace("FlagBits", "Flags"), line);
        }
    }

    private EnumNames() {}

    private record Group(boolean flags, boolean wide, Map<Long, String> names) {}

    /** Whether a C type is an enum or a set of flags. */
    public static boolean isSymbolic(String type) {
        return TYPES.containsKey(type);
    }

    /** The table's line for each of a type's names; none for another type. */
    public static List<Table.Line> declarations(String type) {
        return TYPES.getOrDefault(type, Table.Line.EMPTY).children();
    }

    /** The value of a declaration that is no alias. */
    public static long number(Table.Line declaration) {
        String text = declaration.word(1);
        return text.startsWith("0x") ? Long.parseUnsignedLong(text.substring(2), 16) : Long.parseLong(text);
    }

    /** A value's name, or the names of its flags joined by {@code |}. What has no name is given as a number. */
    public static String of(String type, long value) {
        if (!isSymbolic(type)) return Long.toString(value);
        Group group = GROUPS.computeIfAbsent(type, EnumNames::group);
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
        return VALUES.computeIfAbsent(type, EnumNames::values).get(name);
    }

    private static Group group(String type) {
        Map<Long, String> names = new HashMap<>();
        for (Table.Line value : declarations(type)) {
            if (!value.has("alias")) names.putIfAbsent(number(value), value.word(0));
        }
        Table.Line line = TYPES.getOrDefault(type, Table.Line.EMPTY);
        return new Group(line.word(0).equals("bitmask"), line.has("bitwidth"), names);
    }

    private static Map<String, Long> values(String type) {
        Map<String, Long> values = new HashMap<>();
        for (int before = -1; before != values.size(); ) {
            before = values.size();
            for (Table.Line value : declarations(type)) {
                Long number = value.has("alias") ? values.get(value.get("alias")) : Long.valueOf(number(value));
                if (number != null) values.putIfAbsent(value.word(0), number);
            }
        }
        return values;
    }
}
