package dev.vkreel.generator.spirv;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes the SPIR-V table: {@code GrammarImporter CORE_GRAMMAR GLSL_GRAMMAR TABLE_DIR}. */
public final class GrammarImporter {
    private final StringBuilder table = new StringBuilder();

    private GrammarImporter() {}

    public static void main(String[] args) throws IOException {
        if (args.length != 3) {
            throw new IllegalArgumentException("usage: GrammarImporter CORE_GRAMMAR GLSL_GRAMMAR TABLE_DIR");
        }
        ObjectMapper json = new ObjectMapper();
        JsonNode core = json.readTree(Path.of(args[0]).toFile());
        JsonNode glsl = json.readTree(Path.of(args[1]).toFile());
        Files.writeString(Path.of(args[2], GrammarEmitter.TABLE), new GrammarImporter().distil(core, glsl));
    }

    private String distil(JsonNode core, JsonNode glsl) {
        table.append("""
                # Facts from the Khronos grammars of SPIR-V %s.%s revision %s and GLSL.std.450, written by GrammarImporter.
                # A section is "values KIND" or "bits KIND". Its rows are "NAME[,ALIAS...] NUMBER OPERAND_KIND[?*]...".
                """.formatted(core.get("major_version"), core.get("minor_version"), core.get("revision")));
        table.append("values Op\n");
        for (JsonNode instruction : core.get("instructions")) {
            row(instruction, "opname", "opcode", "operands", "Op");
        }
        table.append("values Glsl\n");
        for (JsonNode instruction : glsl.get("instructions")) {
            row(instruction, "opname", "opcode", "parameters", "");
        }
        for (JsonNode kind : core.get("operand_kinds")) {
            if (kind.has("enumerants")) {
                table.append(kind.get("category").asText().equals("BitEnum") ? "bits " : "values ");
                table.append(kind.get("kind").asText()).append('\n');
                for (JsonNode enumerant : kind.get("enumerants")) {
                    row(enumerant, "enumerant", "value", "parameters", "");
                }
            }
        }
        return table.toString();
    }

    private void row(JsonNode entry, String name, String number, String operands, String prefix) {
        table.append(' ').append(entry.get(name).asText().substring(prefix.length()));
        for (JsonNode alias : entry.path("aliases")) {
            table.append(',').append(alias.asText().substring(prefix.length()));
        }
        table.append(' ').append(Long.decode(entry.get(number).asText()).intValue());
        for (JsonNode operand : entry.path(operands)) {
            table.append(' ')
                    .append(operand.get("kind").asText())
                    .append(operand.path("quantifier").asText());
        }
        table.append('\n');
    }
}
