package dev.vkreel.vulkan.feature;

import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.table.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * An enum value or flag that a later version or an extension added to its type.
 *
 * @param providers those that bring it under any of its names; versions first
 */
public record AddedValue(String name, List<Provider> providers) {
    private static final Map<String, Map<Long, AddedValue>> BY_TYPE = new ConcurrentHashMap<>();

    /** One name for a type of flags and the type of its bits. */
    public static String typeName(String cType) {
        return cType.replace("FlagBits", "Flags");
    }

    public static boolean isSymbolic(String cType) {
        return EnumNames.isSymbolic(typeName(cType));
    }

    /** The added values of an enum or flags type. A name for zero adds nothing. */
    public static Map<Long, AddedValue> of(String cType) {
        return BY_TYPE.computeIfAbsent(typeName(cType), AddedValue::read);
    }

    private static Map<Long, AddedValue> read(String typeName) {
        Map<String, List<Provider>> providers = new HashMap<>();
        for (Table.Line value : EnumNames.declarations(typeName)) {
            providers
                    .computeIfAbsent(value.has("alias") ? value.get("alias") : value.word(0), _ -> new ArrayList<>())
                    .addAll(Provider.of(value.word(0)));
        }
        Map<Long, AddedValue> added = new HashMap<>();
        for (Table.Line value : EnumNames.declarations(typeName)) {
            if (value.has("alias") || Provider.of(value.word(0)).isEmpty()) continue;
            long number = EnumNames.number(value);
            if (number != 0)
                added.put(
                        number,
                        new AddedValue(
                                value.word(0), Provider.sorted(providers.getOrDefault(value.word(0), List.of()))));
        }
        return Collections.unmodifiableMap(added);
    }
}
