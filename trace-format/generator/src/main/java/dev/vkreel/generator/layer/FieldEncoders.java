package dev.vkreel.generator.layer;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * C statements that pack the fields of {@code s} into the writer {@code w}, as the records' {@code write} methods do.
 * Whatever is absent packs as one zero byte.
 */
record FieldEncoders(List<Field> siblings) {
    private static final Pattern NAME = Pattern.compile("(?<![>.\\w])[A-Za-z_]\\w*");

    String statements(List<Field> fields) {
        return fields.stream().map(field -> "    " + statement(field) + "\n").collect(joining());
    }

    String statement(Field field) {
        if (field.when().isEmpty()) return always(field);
        boolean inPlace = field.form() instanceof Form.Fixed
                || (field.form() instanceof Form.Value
                        && (field.element() instanceof Element.Struct || field.element() == Primitive.FLOAT));
        if (inPlace) throw new IllegalStateException("a when rule cannot leave out " + field.name());
        return "if (COUNTS(%s)) { %s } else put_number(w, 0);".formatted(expression(field.when()), always(field));
    }

    private String always(Field field) {
        String value = "s->" + field.name();
        return switch (field.form()) {
            case Form.Value _ -> one(field, value);
            case Form.Pointer _
            when field.element() instanceof Element.Struct ->
                "if (put_present(w, %s)) %s".formatted(value, one(field, "*" + value));
            case Form.Pointer _ -> one(field, "(%1$s ? *%1$s : 0)".formatted(value));
            case Form.Array array ->
                many(field, "%s ? %s : 0".formatted(value, length(array.length())), array.stride());
            case Form.Fixed fixed
            when field.element() instanceof Element.Text ->
                "put_characters(w, %s, %d);".formatted(value, fixed.capacity());
            case Form.Fixed(int capacity, String length) ->
                many(
                        field,
                        length.isEmpty() ? "" + capacity : "smaller(%s, %d)".formatted(length(length), capacity),
                        "");
            case Form.TemplateData _ -> "put_template_data(w, s->descriptorUpdateTemplate, %s);".formatted(value);
            case Form.HostRoom room -> "put_number(w, %s);".formatted(length(room.length()));
            default -> throw new IllegalStateException(field.name() + " is not stored");
        };
    }

    private String many(Field field, String count, String stride) {
        String array = "s->" + field.name();
        if (field.element() == Primitive.BYTE) return "put_bytes(w, %s, %s);".formatted(array, count);
        String element = stride.isEmpty()
                ? array + "[i]"
                : "*(const %s *)((const char *)%s + i * s->%s)".formatted(field.type(), array, stride);
        return "for (size_t i = 0, n = put_count(w, %s); i < n; i++) %s".formatted(count, one(field, element));
    }

    private static String one(Field field, String value) {
        String format = switch (field.element()) {
            case Primitive.BOOL -> "put_number(w, %s != 0);";
            case Primitive.BYTE, Primitive.SHORT, Primitive.INT -> "put_number(w, (uint32_t)%s);";
            case Primitive.FLOAT -> "put_float(w, %s);";
            case Primitive.DOUBLE -> throw new IllegalStateException("the layer packs no double: " + field.name());
            case Primitive.LONG -> "put_number(w, (uint64_t)%s);";
            case Element.Handle _, Element.AnyHandle _ -> "put_number(w, %s);";
            case Element.Struct(String name) -> "put_" + name + "(w, &%s);";
            case Element.Text _ -> "put_text(w, %s);";
        };
        return format.formatted(value);
    }

    /** A length that is a pointer is read through; one that is a function is given the struct. */
    String length(String length) {
        if (length.endsWith("()"))
            return length.replace(
                    "()", "(w, &s->imageSubresource, s->imageExtent, s->memoryRowLength, s->memoryImageHeight)");
        boolean pointer = siblings.stream().anyMatch(field -> field.name().equals(length) && field.pointers() > 0);
        return (pointer ? "*" : "") + expression(length);
    }

    private String expression(String text) {
        return NAME.matcher(text).replaceAll(name -> Matcher.quoteReplacement(qualified(name.group())));
    }

    private String qualified(String name) {
        if (name.equals("scope")) return "w->scope";
        return siblings.stream().anyMatch(field -> field.name().equals(name)) ? "s->" + name : name;
    }
}
