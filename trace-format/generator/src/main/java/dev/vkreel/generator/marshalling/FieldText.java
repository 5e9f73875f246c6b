package dev.vkreel.generator.marshalling;

import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.List;

/** Expressions about the fields of one record, which the generated code calls {@code s}; its marshal is {@code m}. */
record FieldText(Api api, Parts structs, List<Field> siblings) {
    static String get(Field field) {
        return "s." + field.name() + "()";
    }

    /** The last word of the names of {@code Marshal}'s methods for an element. */
    static String kind(Element element) {
        return switch (element) {
            case Primitive.BOOL -> "Bool";
            case Primitive.BYTE -> "Byte";
            case Primitive.SHORT -> "Short";
            case Primitive.INT -> "Int";
            case Primitive.FLOAT -> "Float";
            case Primitive.DOUBLE -> "Double";
            case Primitive.LONG -> "Long";
            case Element.Handle _, Element.AnyHandle _, Element.Text _, Element.Struct _ -> "Long";
        };
    }

    /** The same for an array of them, where booleans are integers. */
    static String kinds(Element element) {
        return kind(element == Primitive.BOOL ? Primitive.INT : element) + "s";
    }

    int size(Element element) {
        return switch (element) {
            case Primitive primitive -> primitive.size();
            case Element.Struct(String name) -> api.struct(name).size();
            default -> Long.BYTES;
        };
    }

    String method(Element.Struct struct, String verb) {
        return structs.classOf(struct.name()) + "." + verb + struct.name();
    }

    /** A length of the registry as Java. */
    String length(String expression) {
        return expression
                .replaceAll("[A-Za-z]\\w*", "$0()")
                .replaceAll("(?<![\\w>])[A-Za-z]", "s.$0")
                .replace("->", ".");
    }

    /** The number or pointer that C takes for a field which is not an array or a struct in place. */
    String scalar(Field field) {
        String value = get(field);
        return switch (field.form()) {
            case Form.StructureType(String constant) -> constant;
            case Form.Chain _ -> "NativeStructs.chain(m, s.pNext())";
            case Form.Count _ -> value;
            case Form.Omitted _ -> "0";
            case Form.HostRoom _ -> "m.hostRoom(%s)".formatted(value);
            case Form.TemplateData _ -> "TemplateData.write(m, %s)".formatted(value);
            case Form.Scratch(String length) -> "m.allocate(%s, %d)".formatted(length(length), size(field.element()));
            case Form.Pointer _ -> "%s(m, %s)".formatted(method((Element.Struct) field.element(), "one"), value);
            case Form.Array _, Form.Fixed _ -> array(field);
            case Form.Value _ -> value(field);
        };
    }

    private String value(Field field) {
        String value = get(field);
        for (Field sibling : siblings) {
            // Arrays are laid out tightly, whatever stride the program gave them.
            if (sibling.form() instanceof Form.Array array && array.stride().equals(field.name()))
                return Integer.toString(size(sibling.element()));
        }
        return switch (field.element()) {
            case Element.Handle handle -> "m.handle(%s, %s)".formatted(handle.objectType(), value);
            case Element.AnyHandle any ->
                "m.handle(%s(s.%s()), %s)"
                        .formatted(any.debugReport() ? "ObjectTypes.ofDebugReport" : "", any.typeField(), value);
            case Element.Text _ -> "m.text(%s)".formatted(value);
            default -> value;
        };
    }

    String array(Field field) {
        String value = get(field);
        return switch (field.element()) {
            case Element.Struct struct -> "%s(m, %s)".formatted(method(struct, "many"), value);
            case Element.Handle handle -> "m.handles(%s, %s)".formatted(handle.objectType(), value);
            case Element.Text _ -> "m.texts(%s)".formatted(value);
            default -> "m.array(%s)".formatted(value);
        };
    }

    /** Statements that stop a count from sending the driver past the end of its array. */
    String checks() {
        StringBuilder text = new StringBuilder();
        for (Field field : siblings) {
            String length = switch (field.form()) {
                case Form.Array array when !field.output() && !array.length().endsWith("()") -> array.length();
                case Form.Fixed fixed when field.pointers() > 0 -> Integer.toString(fixed.capacity());
                default -> "";
            };
            if (!length.isEmpty() && !isCounted(field)) {
                text.append("        Marshal.covers(\"%s\", %s.size(), %s);\n"
                        .formatted(field.name(), get(field), length(length)));
            }
        }
        return text.toString();
    }

    private boolean isCounted(Field array) {
        return siblings.stream().anyMatch(field -> field.form().equals(new Form.Count(array.name())));
    }

    /** Reads a field's elements from an address. */
    String readArray(Field field, String address, String count) {
        return field.element() instanceof Element.Struct struct
                ? "%s(m, %s, %s, %s)".formatted(method(struct, "readMany"), address, count, get(field))
                : "m.get%s(%s, %s)".formatted(kinds(field.element()), address, count);
    }

    String readOne(Field field, String address) {
        return field.element() instanceof Element.Struct struct
                ? "%s(m, %s, %s)".formatted(method(struct, "read"), address, get(field))
                : "m.get%s(%s)".formatted(kind(field.element()), address);
    }
}
