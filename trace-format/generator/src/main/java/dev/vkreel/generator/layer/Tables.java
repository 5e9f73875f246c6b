package dev.vkreel.generator.layer;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.Row;
import dev.vkreel.generator.model.StructType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What the layer must know about extensions, description structs and formats. {@code tables.h} declares the rows. */
record Tables(Api api, Path table) {
    String text() {
        return "#include \"tables.h\"\n" + array("extension", extensions())
                + array("description_struct", descriptionStructs()) + array("member_place", memberPlaces())
                + array("format_aspect", formatAspects());
    }

    private static String array(String type, List<String> rows) {
        return "const struct %1$s %1$ss[] = {\n%2$s};\nconst size_t %1$s_count = %3$d;\n"
                .formatted(
                        type, rows.stream().map(row -> "    {" + row + "},\n").collect(joining()), rows.size());
    }

    private List<String> extensions() {
        return api.extensions().stream()
                .map(row -> row.word(1))
                .sorted()
                .map(name -> quoted(name) + ", "
                        + (api.hidden().containsKey(name) ? quoted(api.hidden().get(name)) : "NULL"))
                .toList();
    }

    private List<String> descriptionStructs() {
        Map<String, String> aliases = Row.read(table.resolve("types.txt")).stream()
                .filter(row -> row.word(0).equals("alias"))
                .collect(toMap(row -> row.word(1), row -> row.word(2)));
        Map<String, List<String>> providers = new HashMap<>();
        for (Row provider : Row.read(table.resolve("requirements.txt"))) {
            for (Row item : provider.children()) {
                if (!item.word(0).equals("type")) continue;
                String name = item.word(1);
                while (aliases.containsKey(name)) name = aliases.get(name);
                providers.computeIfAbsent(name, _ -> new ArrayList<>()).add(provider.word(1));
            }
        }
        List<String> rows = new ArrayList<>();
        for (StructType struct : api.structs().values()) {
            boolean features = struct.extended().contains("VkPhysicalDeviceFeatures2");
            if (!features && !struct.extended().contains("VkPhysicalDeviceProperties2")) continue;
            List<String> all = providers.getOrDefault(struct.name(), List.of());
            String minor = all.stream()
                    .filter(name -> name.startsWith("VK_VERSION_1_"))
                    .map(name -> name.substring("VK_VERSION_1_".length()))
                    .findFirst()
                    .orElse("NEVER_CORE");
            String extensions = all.stream()
                    .filter(name -> !name.startsWith("VK_VERSION_"))
                    .distinct()
                    .map(name -> name + " ")
                    .collect(joining());
            long flags = features
                    ? struct.fields().stream()
                            .map(Field::type)
                            .filter("VkBool32"::equals)
                            .count()
                    : 0;
            rows.add("%s, %d, %d, %s, %s".formatted(struct.sType(), struct.size(), flags, minor, quoted(extensions)));
        }
        return rows;
    }

    private List<String> memberPlaces() {
        List<String> rows = new ArrayList<>();
        for (String head : List.of("VkPhysicalDeviceFeatures2", "VkPhysicalDeviceProperties2")) {
            api.structs().values().stream()
                    .filter(struct ->
                            struct.name().equals(head) || struct.extended().contains(head))
                    .forEach(struct -> addPlaces(struct, struct, "", 0, rows));
        }
        return rows;
    }

    private void addPlaces(StructType whole, StructType struct, String path, int start, List<String> rows) {
        for (int i = 0; i < struct.fields().size(); i++) {
            Field field = struct.fields().get(i);
            int offset = start + struct.offsets().get(i);
            if (field.pointers() > 0 || !field.form().stored()) continue;
            if (field.element() instanceof Element.Struct(String inner)) {
                addPlaces(whole, api.struct(inner), path + field.name() + ".", offset, rows);
            } else if (field.element() instanceof Element.Primitive number) {
                int count = field.form() instanceof Form.Fixed fixed ? fixed.capacity() : 1;
                rows.add("%s, %s, %d, %d, %d, %b"
                        .formatted(
                                quoted(path + field.name()),
                                whole.sType(),
                                offset,
                                number.size(),
                                count,
                                whole.name().contains("Features")));
            }
        }
    }

    private List<String> formatAspects() {
        List<Row> formats = Row.read(table.resolve("formats.txt")).stream()
                .sorted(Comparator.comparing(row -> Integer.valueOf(row.word(0))))
                .toList();
        Map<String, String> blockBytes = formats.stream().collect(toMap(row -> row.word(1), row -> row.word(2)));
        List<String> rows = new ArrayList<>();
        for (Row format : formats) {
            String start = format.word(0) + ", VK_IMAGE_ASPECT_";
            String components = "," + format.word(7);
            if (!format.word(8).equals("-")) {
                String[] planes = format.word(8).split(",", -1);
                for (int i = 0; i < planes.length; i++) {
                    String[] plane = planes[i].split(":", -1);
                    rows.add("%sPLANE_%d_BIT, %s, {1,1,1}, {%s,%s}"
                            .formatted(start, i, blockBytes.get(plane[0]), plane[1], plane[2]));
                }
            } else if (components.contains(",D:") || components.contains(",S:")) {
                if (components.contains(",D:"))
                    rows.add(start + "DEPTH_BIT, " + (components.contains(",D:16:") ? 2 : 4) + ", {1,1,1}, {1,1}");
                if (components.contains(",S:")) rows.add(start + "STENCIL_BIT, 1, {1,1,1}, {1,1}");
            } else {
                rows.add("%sCOLOR_BIT, %s, {%s}, {1,1}".formatted(start, format.word(2), format.word(3)));
            }
        }
        return rows;
    }

    private static String quoted(String text) {
        return '"' + text + '"';
    }
}
