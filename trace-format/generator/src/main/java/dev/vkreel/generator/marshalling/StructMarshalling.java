package dev.vkreel.generator.marshalling;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.StructType;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Methods that write each struct to native memory, and read back those that a driver fills. */
final class StructMarshalling {
    private final Api api;
    private final Parts parts;
    private final Set<String> filled = new HashSet<>();
    private final Set<String> inArrays = new HashSet<>();

    StructMarshalling(Api api, Parts parts) {
        this.api = api;
        this.parts = parts;
        List<Field> parameters = api.commands().stream()
                .flatMap(command -> command.fields().stream())
                .toList();
        parameters.stream().filter(Field::output).forEach(this::markFilled);
        Stream.concat(parameters.stream(), api.structs().values().stream().flatMap(struct -> struct.fields().stream()))
                .filter(field -> field.form() instanceof Form.Array || field.form() instanceof Form.Fixed)
                .forEach(field -> inArrays.add(field.type()));
    }

    private void markFilled(Field field) {
        if (field.element() instanceof Element.Struct(String name)) markFilled(api.struct(name));
    }

    private void markFilled(StructType struct) {
        if (!filled.add(struct.name())) return;
        struct.fields().forEach(this::markFilled);
        api.structs().values().stream()
                .filter(other -> other.extended().contains(struct.name()))
                .forEach(this::markFilled);
    }

    void emit(Sources sources) {
        StringBuilder byName = new StringBuilder();
        StringBuilder writers = new StringBuilder();
        StringBuilder readers = new StringBuilder();
        for (StructType struct : api.structs().values()) {
            String name = struct.name();
            String part = parts.classOf(name);
            parts.add(name, writer(struct) + (filled.contains(name) ? reader(struct) : ""));
            byName.append("            case \"%2$s\" -> %1$s.one%2$s(m, (%2$s) s);\n".formatted(part, name));
            if (!struct.chainable()) continue;
            writers.append(
                    "            case %3$s -> %1$s.one%2$s(m, (%2$s) s);\n".formatted(part, name, struct.sType()));
            if (filled.contains(name))
                readers.append("            case %3$s -> %1$s.read%2$s(m, at, (%2$s) s);\n"
                        .formatted(part, name, struct.sType()));
        }
        parts.write(sources, "Lays structs out in native memory.");
        MarshallingEmitter.write(
                sources,
                "public ",
                "AnyStruct",
                "Lays out a struct whose type is known only at run time.",
                """

                    /** The address of a native copy, which lasts until the marshal is reset. */
                    public static long write(Marshal m, Struct s) {
                        return switch (s.getClass().getSimpleName()) {
                %s            default -> throw new IllegalArgumentException(s + " has no layout");
                        };
                    }
                """.formatted(byName));
        MarshallingEmitter.write(
                sources,
                "",
                "NativeStructs",
                "Links and reads pNext chains. A struct that the table lacks is left out.",
                """

                    static long chain(Marshal m, Chain chain) {
                        long next = 0;
                        for (int i = chain.structs().size() - 1; i >= 0; i--) {
                            if (Marshal.leavesOut(chain.structs().get(i))) continue;
                            long at = write(m, chain.structs().get(i));
                            m.putLong(at + Marshal.P_NEXT, next);
                            next = at;
                        }
                        return next;
                    }

                    static Chain readChain(Marshal m, long head, Chain asked) {
                        if (asked.isEmpty()) return asked;
                        List<Chained> answers = new ArrayList<>();
                        long at = head;
                        for (Chained s : asked) {
                            if (s instanceof UnknownStruct) continue;
                            at = m.getLong(at + Marshal.P_NEXT);
                            answers.add(read(m, at, s));
                        }
                        return new Chain(answers);
                    }

                    private static long write(Marshal m, Chained s) {
                        return switch (s.sType()) {
                %s            default -> throw new AssertionError(s);
                        };
                    }

                    private static Chained read(Marshal m, long at, Chained s) {
                        return switch (s.sType()) {
                %s            default -> s;
                        };
                    }
                """.formatted(writers, readers));
    }

    private String writer(StructType struct) {
        FieldText text = new FieldText(api, parts, struct.fields());
        StringBuilder body = new StringBuilder(text.checks());
        for (int i = 0; i < struct.fields().size(); i++) {
            Field field = struct.fields().get(i);
            if (field.form() instanceof Form.Omitted || (field.form() instanceof Form.Chain && !struct.hasChain()))
                continue;
            body.append("        ")
                    .append(put(text, field, "at + " + struct.offsets().get(i)))
                    .append(";\n");
        }
        String array = """

                    static long many%1$s(Marshal m, List<%1$s> list) {
                        return fill%1$s(m, m.allocate(list.size(), %2$d), list.size(), list);
                    }

                    static long fill%1$s(Marshal m, long at, int capacity, List<%1$s> list) {
                        Marshal.fits(list.size(), capacity);
                        for (int i = 0; i < list.size(); i++) write%1$s(m, at + i * %2$dL, list.get(i));
                        return at;
                    }
                """;
        return ("""
                    static void write%1$s(Marshal m, long at, %1$s s) {
                %3$s    }

                    static long one%1$s(Marshal m, @Nullable %1$s s) {
                        if (s == null) return 0;
                        long at = m.allocate(1, %2$d);
                        write%1$s(m, at, s);
                        return at;
                    }
                """ + (inArrays.contains(struct.name()) ? array : "")).formatted(struct.name(), struct.size(), body);
    }

    private static String put(FieldText text, Field field, String at) {
        String value = FieldText.get(field);
        if (field.form() instanceof Form.Fixed(int capacity, String _)) {
            return switch (field.element()) {
                case Element.Struct struct ->
                    "%s(m, %s, %d, %s)".formatted(text.method(struct, "fill"), at, capacity, value);
                case Element.Handle handle ->
                    "m.fillHandles(%s, %d, %s, %s)".formatted(at, capacity, handle.objectType(), value);
                default -> "m.fill(%s, %d, %s)".formatted(at, capacity, value);
            };
        }
        if (field.form() instanceof Form.Value && field.element() instanceof Element.Struct struct)
            return "%s(m, %s, %s)".formatted(text.method(struct, "write"), at, value);
        return "m.put%s(%s, %s)"
                .formatted(field.pointers() > 0 ? "Long" : FieldText.kind(field.element()), at, text.scalar(field));
    }

    private String reader(StructType struct) {
        String components = struct.fields().stream()
                .filter(field -> field.form().stored() && (struct.hasChain() || !(field.form() instanceof Form.Chain)))
                .map(field -> "\n                " + read(struct, field))
                .collect(joining(","));
        String array = """

                    static List<%1$s> readMany%1$s(Marshal m, long at, int count, List<%1$s> asked) {
                        List<%1$s> list = new ArrayList<>();
                        for (int i = 0; i < count; i++) list.add(read%1$s(m, at + i * %3$dL, i < asked.size() ? asked.get(i) : %1$s.ZERO));
                        return list;
                    }
                """;
        return ("""

                    static %1$s read%1$s(Marshal m, long at, %1$s s) {
                        return new %1$s(%2$s);
                    }
                """ + (inArrays.contains(struct.name()) ? array : ""))
                .formatted(struct.name(), components, struct.size());
    }

    /** What a driver cannot change, or answers with its own handles, stays as it was asked. */
    private String read(StructType struct, Field field) {
        FieldText text = new FieldText(api, parts, struct.fields());
        String at = address(struct, field);
        String asked = FieldText.get(field);
        if (field.element() instanceof Element.Handle) return asked;
        if (field.element() instanceof Element.Text)
            return field.form() instanceof Form.Fixed fixed
                    ? "m.getText(%s, %d)".formatted(at, fixed.capacity())
                    : asked;
        return switch (field.form()) {
            case Form.Chain _ -> "NativeStructs.readChain(m, at, s.pNext())";
            case Form.Value _ -> text.readOne(field, at);
            case Form.Fixed(int capacity, String length) ->
                text.readArray(field, at, count(struct, length, Integer.toString(capacity)));
            case Form.Array array ->
                text.readArray(field, "m.getLong(" + at + ")", count(struct, array.length(), asked + ".size()"));
            default -> asked;
        };
    }

    private static String count(StructType struct, String length, String room) {
        return struct.fields().stream()
                .filter(field -> field.name().equals(length))
                .map(field -> "Math.clamp(m.get%s(%s), 0, %s)"
                        .formatted(FieldText.kind(field.element()), address(struct, field), room))
                .findFirst()
                .orElse(room);
    }

    private static String address(StructType struct, Field field) {
        return "at + " + struct.offsets().get(struct.fields().indexOf(field));
    }
}
