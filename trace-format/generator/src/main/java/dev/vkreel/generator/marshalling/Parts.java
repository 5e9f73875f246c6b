package dev.vkreel.generator.marshalling;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Spreads methods over classes of a middling size, so that a replay loads only those that it needs. */
final class Parts {
    private static final int NAMES_IN_A_CLASS = 40;

    private final Map<String, String> classes = new HashMap<>();
    private final Map<String, StringBuilder> texts = new TreeMap<>();

    /** Names that are used together should be neighbours. */
    Parts(String prefix, List<String> names) {
        for (String name : names) classes.put(name, prefix + classes.size() / NAMES_IN_A_CLASS);
    }

    static Parts ofStructs(Api api) {
        return new Parts(
                "StructPart",
                api.structs().keySet().stream()
                        .sorted(Comparator.comparing(name -> name.replaceAll(".*[^A-Z]", "")))
                        .toList());
    }

    String classOf(String name) {
        return Objects.requireNonNull(classes.get(name), name);
    }

    void add(String name, String methods) {
        texts.computeIfAbsent(classOf(name), _ -> new StringBuilder())
                .append('\n')
                .append(methods);
    }

    void write(Sources sources, String comment) {
        texts.forEach((name, text) -> MarshallingEmitter.write(sources, "", name, comment, text));
    }
}
