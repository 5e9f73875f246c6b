package dev.vkreel.generator.spirv;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Generates a class of constants for each section of the SPIR-V table. Look-ups become switches, so that nothing is
 * parsed when a shader is first read.
 */
public final class GrammarEmitter {
    static final String TABLE = "grammar.txt";
    private static final String HEADER =
            "// Generated from the SPIR-V table. Do not edit.\npackage dev.vkreel.spirv.grammar;\n\n";

    private record Row(List<String> names, int number, String operands) {}

    private record Kind(String name, boolean bits, List<Row> rows) {}

    private GrammarEmitter() {}

    public static void generate(Path table, Path out) throws IOException {
        List<Kind> kinds = read(table.resolve(TABLE));
        Path folder = Files.createDirectories(out.resolve("dev/vkreel/spirv/grammar"));
        for (Kind kind : kinds) {
            Files.writeString(folder.resolve(kind.name() + ".java"), constants(kind));
        }
        Files.writeString(folder.resolve("Kinds.java"), index(kinds));
    }

    private static List<Kind> read(Path file) throws IOException {
        List<Kind> kinds = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            String[] fields = line.strip().split(" ", 3);
            if (line.startsWith(" ")) {
                List<String> names = List.of(fields[0].split(",", -1));
                kinds.getLast()
                        .rows()
                        .add(new Row(names, Integer.parseInt(fields[1]), fields.length > 2 ? fields[2] : ""));
            } else if (!line.startsWith("#")) {
                kinds.add(new Kind(fields[1], fields[0].equals("bits"), new ArrayList<>()));
            }
        }
        return kinds;
    }

    private static String constants(Kind kind) {
        StringBuilder fields = new StringBuilder();
        StringBuilder names = new StringBuilder();
        StringBuilder operands = new StringBuilder();
        String prefix = kind.name().equals("Op") ? "Op" : "";
        for (Row row : kind.rows()) {
            for (String name : row.names()) {
                String field = Character.isDigit(name.charAt(0)) ? kind.name() + name : name;
                fields.append("    public static final int %s = %d;\n".formatted(field, row.number()));
            }
            names.append("            case %d -> \"%s\";\n"
                    .formatted(row.number(), prefix + row.names().getFirst()));
            if (!row.operands().isEmpty()) {
                operands.append("            case %d -> \"%s\";\n".formatted(row.number(), row.operands()));
            }
        }
        return HEADER + """
                public final class %1$s {
                %2$s
                    private %1$s() {}

                    /** The specification's name for a value. */
                    public static String name(int value) {
                        return switch (value) {
                %3$s            default -> "%1$s " + value;
                        };
                    }

                    /** The kinds of the operands that follow a value, with spaces between. */
                    public static String operands(int value) {
                        return switch (value) {
                %4$s            default -> "";
                        };
                    }
                }
                """.formatted(kind.name(), fields, names, operands);
    }

    private static String index(List<Kind> kinds) {
        StringBuilder operands = new StringBuilder();
        List<String> bits = new ArrayList<>();
        for (Kind kind : kinds) {
            if (kind.rows().stream().anyMatch(row -> !row.operands().isEmpty())) {
                operands.append("            case \"%1$s\" -> %1$s.operands(value);\n".formatted(kind.name()));
            }
            if (kind.bits()) {
                bits.add('"' + kind.name() + '"');
            }
        }
        return HEADER + """
                public final class Kinds {
                    private Kinds() {}

                    public static boolean isMask(String kind) {
                        return switch (kind) {
                            case %s -> true;
                            default -> false;
                        };
                    }

                    public static String operands(String kind, int value) {
                        return switch (kind) {
                %s            default -> "";
                        };
                    }
                }
                """.formatted(String.join(", ", bits), operands);
    }
}
