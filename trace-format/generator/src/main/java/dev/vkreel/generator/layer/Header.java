package dev.vkreel.generator.layer;

import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.Row;
import dev.vkreel.generator.model.StructType;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The layer's own Vulkan header. Every handle is a 64-bit integer, which is how 64-bit machines pass them all. */
final class Header {
    private final Api api;
    private final StringBuilder text = new StringBuilder();
    private final Set<String> defined = new HashSet<>();

    Header(Api api) {
        this.api = api;
    }

    String text() {
        text.append("""
                #pragma once
                #include <stdbool.h>
                #include <stddef.h>
                #include <stdint.h>
                _Static_assert(sizeof(void *) == 8, "the layer is for 64-bit programs");
                #define VK_NULL_HANDLE 0
                typedef void (*PFN_vkVoidFunction)(void);
                """);
        api.enums().forEach(group -> group.children().forEach(constant -> constant(group, constant)));
        Map<String, String> numbers = new TreeMap<>();
        api.structs().values().forEach(struct -> struct.fields().forEach(field -> noteNumber(field, numbers)));
        for (CommandType command : api.commands()) {
            command.fields().forEach(field -> noteNumber(field, numbers));
            if (command.result() != null) noteNumber(command.result(), numbers);
        }
        numbers.forEach((name, type) -> text.append("typedef %s %s;\n".formatted(type, name)));
        api.structs().keySet().forEach(name -> text.append("typedef struct %1$s %1$s;\n".formatted(name)));
        api.structs().values().forEach(this::define);
        return text.toString();
    }

    /** A member of a struct, or with {@code parameter} one of a command. */
    static String declaration(Field field, boolean parameter) {
        String name = field.name();
        if (field.form() instanceof Form.Chain) return "const void *" + name;
        if (field.form() instanceof Form.Omitted) return (field.pointers() == 2 ? "void **" : "void *") + name;
        if (field.form() instanceof Form.Fixed fixed) {
            return parameter
                    ? "const %s *%s".formatted(field.type(), name)
                    : "%s %s[%d]".formatted(field.type(), name, fixed.capacity());
        }
        if (field.pointers() == 0) return field.type() + " " + name;
        return (field.output() ? "" : "const ") + field.type() + (field.pointers() == 2 ? " *const *" : " *") + name;
    }

    private void constant(Row group, Row constant) {
        String type = group.has("bitwidth") ? "uint64_t" : constant.get("type");
        String value = constant.has("alias")
                ? constant.get("alias")
                : (type.isEmpty() ? "" : "(" + type + ")") + constant.word(1);
        text.append("#define %s (%s)\n".formatted(constant.word(0), value));
    }

    private static void noteNumber(Field field, Map<String, String> numbers) {
        if (field.form() instanceof Form.Omitted
                || field.type().matches("void|char|float|double|size_t|int|u?int\\d+_t")) return;
        if (field.type().equals("VkResult")) numbers.put(field.type(), "int32_t");
        else if (field.element() instanceof Element.Handle) numbers.put(field.type(), "uint64_t");
        else if (field.element() instanceof Primitive number)
            numbers.put(field.type(), "uint" + number.size() * Byte.SIZE + "_t");
    }

    private void define(StructType struct) {
        if (!defined.add(struct.name())) return;
        for (Field field : struct.fields()) {
            if (field.pointers() == 0 && field.element() instanceof Element.Struct(String name))
                define(api.struct(name));
        }
        text.append("struct ").append(struct.name()).append(" {\n");
        struct.fields()
                .forEach(field ->
                        text.append("    ").append(declaration(field, false)).append(";\n"));
        text.append("} __attribute__((aligned(%d)));\n_Static_assert(sizeof(%s) == %d, \"layout\");\n"
                .formatted(struct.alignment(), struct.name(), struct.size()));
    }
}
