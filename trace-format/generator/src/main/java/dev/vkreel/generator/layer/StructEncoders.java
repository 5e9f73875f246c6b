package dev.vkreel.generator.layer;

import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.StructType;
import java.util.List;

/** A function that packs each struct, and the one that finds the function for a chained struct. */
record StructEncoders(Api api, Rules rules) {
    String declarations() {
        StringBuilder text = new StringBuilder();
        for (StructType struct : api.structs().values()) {
            if (struct.standalone())
                text.append("void put_%1$s(struct writer *w, const %1$s *s);\n".formatted(struct.name()));
            if (rules.has(Rules.Kind.SCOPE, struct.name()))
                text.append("void scope_%1$s(struct writer *w, const %1$s *s);\n".formatted(struct.name()));
        }
        return text.toString();
    }

    String definitions() {
        StringBuilder text = new StringBuilder(
                "#include \"encoding/ignored.h\"\n#include \"encoding/untyped.h\"\n#include \"encoding/writer.h\"\n");
        StringBuilder cases = new StringBuilder();
        StringBuilder sizes = new StringBuilder();
        for (StructType struct : api.structs().values()) {
            String name = struct.name();
            List<Field> packed = struct.fields().stream()
                    .filter(field -> field.form().stored() && !(field.form() instanceof Form.Chain))
                    .toList();
            String members = packed.isEmpty()
                    ? "    (void)w, (void)s;\n"
                    : new FieldEncoders(struct.fields()).statements(packed);
            if (struct.chainable()) {
                text.append(
                        "static void members_%1$s(struct writer *w, const void *link) {\n    const %1$s *s = link;\n%2$s}\n"
                                .formatted(name, members));
                cases.append("    case %s: return members_%s;\n".formatted(struct.sType(), name));
                sizes.append("    case %s: return sizeof(%s);\n".formatted(struct.sType(), name));
                members = "    members_%s(w, s);\n".formatted(name);
            }
            if (struct.standalone()) {
                text.append("void put_%1$s(struct writer *w, const %1$s *s) {\n".formatted(name));
                if (rules.has(Rules.Kind.SCOPE, name)) text.append("    scope_%s(w, s);\n".formatted(name));
                if (struct.hasChain()) text.append("    put_chain(w, s->pNext);\n");
                text.append(members).append("}\n");
            }
        }
        return text + lookup("members_encoder *encoder_of", cases) + lookup("size_t chained_size", sizes);
    }

    private static String lookup(String function, CharSequence cases) {
        return function + "(VkStructureType type) {\n    switch (type) {\n" + cases
                + "    default: return 0;\n    }\n}\n";
    }
}
