package dev.vkreel.generator.model;

import dev.vkreel.generator.model.Element.Primitive;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Every type and constant of the table, by name. */
final class Types {
    private final Map<String, Row> rows = new LinkedHashMap<>();
    private final Map<String, Row> constants = new HashMap<>();

    Types(Path table) {
        Row.read(table.resolve("types.txt")).forEach(row -> rows.put(row.word(1), row));
        for (Row group : Row.read(table.resolve("enums.txt"))) {
            if (group.word(0).equals("constants"))
                group.children().forEach(constant -> constants.put(constant.word(0), constant));
            else rows.put(group.word(1), group);
        }
    }

    String resolve(String name) {
        Row row = rows.get(name);
        return row != null && row.word(0).equals("alias") ? resolve(row.word(2)) : name;
    }

    /** The first word of a type's line, or empty for a type of C or of a window system. */
    String kind(String name) {
        return rows.containsKey(name) ? row(name).word(0) : "";
    }

    boolean isStruct(String name) {
        return kind(name).equals("struct") || kind(name).equals("union");
    }

    Row row(String name) {
        return Objects.requireNonNull(rows.get(name), name);
    }

    List<Row> structs() {
        return rows.values().stream()
                .filter(row -> row.word(0).equals("struct"))
                .toList();
    }

    int dimension(String size) {
        Row constant = constants.get(size);
        return Integer.parseInt(constant == null ? size : constant.word(1));
    }

    Optional<Primitive> primitive(String name) {
        return switch (name) {
            case "VkBool32" -> Optional.of(Primitive.BOOL);
            case "uint8_t", "void" -> Optional.of(Primitive.BYTE);
            case "uint16_t" -> Optional.of(Primitive.SHORT);
            case "uint32_t", "int32_t", "int", "xcb_window_t", "xcb_visualid_t" -> Optional.of(Primitive.INT);
            case "uint64_t", "int64_t", "size_t", "Window", "VisualID", "RROutput" -> Optional.of(Primitive.LONG);
            case "float" -> Optional.of(Primitive.FLOAT);
            case "double" -> Optional.of(Primitive.DOUBLE);
            default ->
                switch (kind(name)) {
                    case "typedef" -> primitive(row(name).word(2));
                    case "enum", "bitmask" -> Optional.of(row(name).has("bitwidth") ? Primitive.LONG : Primitive.INT);
                    default -> Optional.empty();
                };
        };
    }
}
