package dev.vkreel.generator.records;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.StructType;
import java.util.ArrayList;
import java.util.List;

/** One record for each struct, and the table that finds a chained struct by its {@code sType}. */
final class StructEmitter {
    private static final String PACKAGE = "dev.vkreel.vulkan.struct";

    private StructEmitter() {}

    static void emit(Api api, Sources sources) {
        StringBuilder cases = new StringBuilder();
        StringBuilder names = new StringBuilder();
        for (StructType struct : api.structs().values()) {
            sources.java(PACKAGE, struct.name(), RecordText.IMPORTS + record(struct));
            names.append("            ").append(struct.name()).append('\n');
            if (struct.chainable()) {
                cases.append("            case %s -> %s.read(in%s);\n"
                        .formatted(struct.sType(), struct.name(), struct.hasChain() ? ", Chain.EMPTY" : ""));
            }
        }
        sources.java(PACKAGE, "Structs", RecordText.IMPORTS + """
                /** The structs that traces can hold. */
                public final class Structs {
                    private Structs() {}

                    /** The names of all records in this package. */
                    public static List<String> names() {
                        return \"""
                %s            \""".lines().toList();
                    }

                    /** Unpacks the members of a chained struct; null, with nothing read, when its type is unknown. */
                    public static @Nullable Chained read(int sType, Decoder in) {
                        return switch (sType) {
                %s            default -> null;
                        };
                    }
                }
                """.formatted(names, cases));
    }

    private static String record(StructType struct) {
        List<Field> fields = struct.fields().stream()
                .filter(field -> struct.hasChain() || !(field.form() instanceof Form.Chain))
                .toList();
        List<Field> packed = fields.stream()
                .filter(field -> field.form().stored() && !(field.form() instanceof Form.Chain))
                .toList();
        RecordText record = new RecordText(struct.name(), fields, false);
        List<String> interfaces = new ArrayList<>(List.of(struct.chainable() ? "Chained" : "Struct"));
        if (struct.hasChain()) interfaces.add("Extensible");
        StringBuilder text = new StringBuilder(record.heading(interfaces)).append(record.members());
        if (!struct.sType().isEmpty())
            text.append("\n    public int sType() { return ")
                    .append(struct.sType())
                    .append("; }\n");
        text.append("\n    public void writeMembers(Encoder out) {\n")
                .append(RecordText.statements(packed, Component::write))
                .append("    }\n");
        if (struct.hasChain()) {
            text.append("\n    public void write(Encoder out) { out.chain(pNext); writeMembers(out); }\n");
            text.append("\n    public static %s read(Decoder in) { return read(in, in.chain()); }\n"
                    .formatted(struct.name()));
            text.append("\n    static %s read(Decoder in, Chain pNext) {\n".formatted(struct.name()));
        } else {
            text.append("\n    public static %s read(Decoder in) {\n".formatted(struct.name()));
        }
        return text + RecordText.statements(packed, Component::read) + "        return " + record.construct("")
                + ";\n    }\n}\n";
    }
}
