package dev.vkreel.generator.marshalling;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Row;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Which property structs, feature structs and formats a device may be asked about, by its version and extensions. */
final class DescriptionQueries {
    private final Api api;
    private final List<Row> formats;
    private final Map<String, Set<String>> providers = new HashMap<>();

    DescriptionQueries(Api api, Path table) {
        this.api = api;
        formats = api.enums().stream()
                .filter(group -> group.word(0).equals("enum") && group.word(1).equals("VkFormat"))
                .flatMap(group -> group.children().stream())
                .toList();
        Map<String, String> aliases = new HashMap<>();
        formats.stream()
                .filter(format -> format.has("alias"))
                .forEach(format -> aliases.put(format.word(0), format.get("alias")));
        Row.read(table.resolve("types.txt")).stream()
                .filter(row -> row.word(0).equals("alias"))
                .forEach(row -> aliases.put(row.word(1), row.word(2)));
        for (Row provider : Row.read(table.resolve("requirements.txt"))) {
            for (Row item : provider.children()) {
                providers
                        .computeIfAbsent(aliases.getOrDefault(item.word(1), item.word(1)), _ -> new TreeSet<>())
                        .add(provider.word(1));
            }
        }
    }

    void emit(Sources sources) {
        String formatList = formats.stream()
                .filter(format -> !format.has("alias") && !format.word(0).equals("VK_FORMAT_UNDEFINED"))
                .map(format -> add(format.word(0), format.word(0)))
                .collect(joining());
        MarshallingEmitter.write(
                sources,
                "",
                "Askable",
                "What a device that offers these versions and extensions may be asked about.",
                list("Chained", "properties", structs("VkPhysicalDeviceProperties2"))
                        + list("Chained", "features", structs("VkPhysicalDeviceFeatures2"))
                        + list("Integer", "formats", formatList));
    }

    private String structs(String head) {
        return api.structs().values().stream()
                .filter(struct -> struct.extended().contains(head))
                .map(struct -> add(struct.name(), struct.name() + ".ZERO"))
                .collect(joining());
    }

    private String add(String name, String value) {
        String condition = providers.getOrDefault(name, Set.of("VK_VERSION_1_0")).stream()
                .map("offered.contains(\"%s\")"::formatted)
                .collect(joining(" || "));
        return "        if (%s) list.add(%s);\n".formatted(condition, value);
    }

    private static String list(String type, String name, String statements) {
        return """

                    static List<%1$s> %2$s(Set<String> offered) {
                        List<%1$s> list = new ArrayList<>();
                %3$s        return list;
                    }
                """.formatted(type, name, statements);
    }
}
