package dev.vkreel.generator.records;

import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.Locale;

/** A stored field as Java source: its type, its zero, and the code that packs and unpacks it. */
record Component(Field field) {
    String name() {
        return field.name();
    }

    boolean many() {
        return field.form() instanceof Form.Array
                || field.form() instanceof Form.TemplateData
                || (field.form() instanceof Form.Fixed && !(field.element() instanceof Element.Text));
    }

    boolean nullable() {
        return field.form() instanceof Form.Pointer(boolean nullable)
                ? nullable
                : field.element() instanceof Element.Text(boolean nullableText) && nullableText;
    }

    String type() {
        if (field.form() instanceof Form.Chain) return "Chain";
        String one = switch (field.element()) {
            case Primitive.BOOL -> "boolean";
            case Primitive.BYTE, Primitive.SHORT, Primitive.INT -> "int";
            case Primitive.FLOAT -> "float";
            case Primitive.DOUBLE -> "double";
            case Primitive.LONG -> "long";
            case Element.Handle _, Element.AnyHandle _ -> "long";
            case Element.Struct struct -> struct.name();
            case Element.Text _ -> "String";
        };
        if (!many()) return one;
        return field.element() == Primitive.BYTE
                ? "Bytes"
                : switch (one) {
                    case "boolean", "int" -> "Ints";
                    case "long" -> "Longs";
                    case "float" -> "Floats";
                    default -> "List<" + one + ">";
                };
    }

    String declaration() {
        return (nullable() ? "@Nullable " : "") + type() + " " + name();
    }

    String zero() {
        if (nullable()) return "null";
        String type = type();
        if (field.form() instanceof Form.Fixed fixed && fixed.length().isEmpty() && many()) {
            return field.element() instanceof Element.Struct struct
                    ? "java.util.Collections.nCopies(%d, %s.ZERO)".formatted(fixed.capacity(), struct.name())
                    : "%s.zeros(%d)".formatted(type, fixed.capacity());
        }
        return switch (type) {
            case "boolean" -> "false";
            case "int", "long", "float", "double" -> "0";
            case "String" -> "\"\"";
            case "Chain", "Bytes", "Ints", "Longs", "Floats" -> type + ".EMPTY";
            default -> many() ? "List.of()" : type + ".ZERO";
        };
    }

    String write() {
        String name = name();
        return switch (field.element()) {
            case Element.Struct _ when many() -> "out.structs(%s);".formatted(name);
            case Element.Struct _ when field.form() instanceof Form.Pointer -> "out.pointer(%s);".formatted(name);
            case Element.Struct _ -> name + ".write(out);";
            case Element.Handle _, Element.AnyHandle _ -> "out.%s, %s);".formatted(handleCall(), name);
            default -> "out.%s(%s);".formatted(method(), name);
        };
    }

    /** Statements that leave the value in a local variable of the component's name. */
    String read() {
        String start = type() + " " + name() + " = ";
        return switch (field.element()) {
            case Element.Struct(String struct) when many() -> """
                    %1$s[] %2$s_ = new %1$s[in.count()];
                            for (int i = 0; i < %2$s_.length; i++) %2$s_[i] = %1$s.read(in);
                            %3$sList.of(%2$s_);""".formatted(struct, name(), start);
            case Element.Struct(String struct)
            when field.form() instanceof Form.Pointer ->
                start + "in.bool() ? %s.read(in) : %s;".formatted(struct, zero());
            case Element.Struct(String struct) -> start + struct + ".read(in);";
            case Element.Handle _, Element.AnyHandle _ -> start + "in." + handleCall() + ");";
            default -> start + "in." + method() + "();";
        };
    }

    private String handleCall() {
        String method = many() ? "handles(" : "handle(";
        if (field.element() instanceof Element.Handle handle)
            return method + handle.objectType() + ", Origin." + handle.origin();
        Element.AnyHandle any = (Element.AnyHandle) field.element();
        return method + (any.debugReport() ? "ObjectTypes.ofDebugReport(" + any.typeField() + ")" : any.typeField())
                + ", Origin.GIVEN";
    }

    private String method() {
        return switch (type()) {
            case "boolean" -> "bool";
            case "int" -> "u32";
            case "long" -> "u64";
            case "float" -> "f32";
            case "double" -> "f64";
            case "String" -> nullable() ? "optionalText" : "text";
            case "List<String>" -> "texts";
            default -> type().toLowerCase(Locale.ROOT);
        };
    }
}
