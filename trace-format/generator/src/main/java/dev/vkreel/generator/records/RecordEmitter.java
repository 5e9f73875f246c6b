package dev.vkreel.generator.records;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Row;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Everything that is generated into the {@code vulkan} module. */
public final class RecordEmitter {
    private RecordEmitter() {}

    public static void generate(Path table, Path out) {
        Api api = Api.read(table);
        try (Sources sources = new Sources(out)) {
            sources.java("dev.vkreel.vulkan", "Vk", constants(api));
            sources.java("dev.vkreel.vulkan", "HiddenExtensions", hidden(api));
            StructEmitter.emit(api, sources);
            CallEmitter.emit(api, sources);
            CommandEmitter.emit(api, sources);
            new ShapeEmitter(api).emit(sources);
        }
    }

    private static String constants(Api api) {
        StringBuilder text = new StringBuilder(
                "/** Vulkan's constants, enum values and flags. */\npublic final class Vk {\n    private Vk() {}\n");
        for (Row group : api.enums()) {
            Map<String, Row> values = new HashMap<>();
            group.children().forEach(value -> values.put(value.word(0), value));
            for (Row value : group.children()) {
                Row target = value;
                while (target != null && target.has("alias")) target = values.get(target.get("alias"));
                if (target == null) continue;
                String type = value.get("type").equals("float")
                        ? "float"
                        : value.get("type").equals("uint64_t") || group.has("bitwidth") ? "long" : "int";
                String suffix = type.equals("float") ? "f" : type.equals("long") ? "L" : "";
                text.append("    public static final %s %s = %s%s;\n"
                        .formatted(type, value.word(0), target.word(1), suffix));
            }
        }
        for (int minor = 0; minor <= 4; minor++) {
            text.append(
                    "    public static final int VK_API_VERSION_1_%d = 1 << 22 | %d << 12;\n".formatted(minor, minor));
        }
        return text + "    public static final long VK_NULL_HANDLE = 0;\n}\n";
    }

    private static String hidden(Api api) {
        StringBuilder puts = new StringBuilder();
        api.hidden()
                .forEach((name, reason) ->
                        puts.append("        reasons.put(\"%s\", \"%s\");\n".formatted(name, reason)));
        return """
                import java.util.SortedMap;
                import java.util.TreeMap;

                /** The extensions that cannot be recorded faithfully, and that a captured program therefore does not see. */
                public final class HiddenExtensions {
                    private HiddenExtensions() {}

                    public static SortedMap<String, String> reasons() {
                        SortedMap<String, String> reasons = new TreeMap<>();
                %s        return reasons;
                    }
                }
                """.formatted(puts);
    }
}
