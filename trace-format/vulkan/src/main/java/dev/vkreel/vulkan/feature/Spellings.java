package dev.vkreel.vulkan.feature;

import dev.vkreel.vulkan.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The declarations of the API table's structs, under any of their names. */
public final class Spellings {
    private static final Map<String, Table.Line> STRUCTS = new LinkedHashMap<>();
    private static final Map<String, String> CANONICAL = new HashMap<>();
    private static final Map<String, List<String>> ALIASES = new HashMap<>();

    static {
        for (Table.Line line : Table.read("types.txt")) {
            if (line.word(0).equals("struct")) STRUCTS.put(line.word(1), line);
            else if (line.word(0).equals("alias")) CANONICAL.put(line.word(1), line.word(2));
        }
        for (String alias : CANONICAL.keySet())
            ALIASES.computeIfAbsent(canonical(alias), _ -> new ArrayList<>()).add(alias);
    }

    private Spellings() {}

    public static String canonical(String type) {
        String target = CANONICAL.get(type);
        return target == null ? type : canonical(target);
    }

    public static Table.@Nullable Line struct(String name) {
        return STRUCTS.get(canonical(name));
    }

    /** The structs that may stand in the chain of another. */
    public static List<Table.Line> extending(String head) {
        List<Table.Line> found = new ArrayList<>();
        for (Table.Line struct : STRUCTS.values()) {
            String heads = struct.get("structextends");
            if (heads.contains(head) && List.of(heads.split(",", -1)).contains(head)) found.add(struct);
        }
        return found;
    }

    /** The versions and extensions that bring a type under any of its names; versions first. */
    public static List<Provider> providers(String type) {
        Set<Provider> providers = new LinkedHashSet<>(Provider.of(canonical(type)));
        for (String alias : ALIASES.getOrDefault(canonical(type), List.of())) providers.addAll(Provider.of(alias));
        return Provider.sorted(providers);
    }
}
