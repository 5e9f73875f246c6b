package dev.vkreel.generator.marshalling;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** One method for each command: it lays out the arguments, calls the driver and returns the call with its outputs. */
final class CallMarshalling {
    /** The numbers of integer arguments that {@code Invoke} has a method for. */
    private static final List<Integer> ARITIES = List.of(6, 10, 12);

    private final Api api;
    private final Parts structs;

    CallMarshalling(Api api, Parts structs) {
        this.api = api;
        this.structs = structs;
    }

    void emit(Sources sources) {
        Parts parts = new Parts(
                "CallPart", api.commands().stream().map(CommandType::name).toList());
        // One switch over all commands would be too long a method for HotSpot to compile, so there are two levels.
        StringBuilder cases = new StringBuilder();
        Map<String, List<CommandType>> groups = api.commands().stream()
                .collect(groupingBy(command -> parts.classOf(command.name()), TreeMap::new, toList()));
        groups.forEach((part, commands) -> {
            commands.forEach(command -> parts.add(command.name(), method(command)));
            parts.add(commands.getFirst().name(), dispatcher(commands));
            cases.append("            case %s -> %s.invoke(m, function, id, call);\n".formatted(ids(commands), part));
        });
        parts.write(sources, "Makes calls on a driver.");
        MarshallingEmitter.write(
                sources, "public ", "NativeCalls", "Makes any call through a function pointer.", """

                    /** Returns the call with the function's outputs and result. */
                    public static Call invoke(Marshal m, long function, Call call) {
                        return invoke(m, function, call.command().id(), call);
                    }

                    /** The same, for a caller that has the id of the call's command at hand. */
                    static Call invoke(Marshal m, long function, int id, Call call) {
                        return switch (id) {
                %s            default -> throw new AssertionError(call);
                        };
                    }
                """.formatted(cases));
    }

    private static String ids(List<CommandType> commands) {
        return commands.stream()
                .flatMap(command -> command.spellings().values().stream())
                .map(String::valueOf)
                .collect(joining(", "));
    }

    private static String dispatcher(List<CommandType> commands) {
        return """
                    static Call invoke(Marshal m, long function, int id, Call call) {
                        return switch (id) {
                %s            default -> throw new AssertionError(call);
                        };
                    }
                """.formatted(commands.stream()
                .map(command -> "            case %s -> %s(m, function, (%s) call);\n"
                        .formatted(ids(List.of(command)), command.name(), command.recordName()))
                .collect(joining()));
    }

    private String method(CommandType command) {
        FieldText text = new FieldText(api, structs, command.fields());
        StringBuilder body = new StringBuilder(text.checks());
        List<String> arguments = new ArrayList<>(List.of("function"));
        List<String> components = new ArrayList<>(command.spellings().size() > 1 ? List.of("s.command()") : List.of());
        for (Field field : command.fields()) {
            if (field.output()) body.append("        long %s = %s;\n".formatted(field.name(), room(text, field)));
            arguments.add(field.output() ? field.name() : argument(text, field));
            if (field.form().stored()) components.add(field.output() ? answer(text, field) : FieldText.get(field));
        }
        if (command.fields().stream()
                .noneMatch(field -> field.element() == Primitive.FLOAT && field.form() instanceof Form.Value)) {
            int arity = ARITIES.stream()
                    .filter(most -> most >= command.fields().size())
                    .findFirst()
                    .orElseThrow();
            while (arguments.size() <= arity) arguments.add("0");
        }
        Field result = command.result();
        body.append("        %sInvoke.call(%s);\n"
                .formatted(result == null ? "" : "long returned = ", String.join(", ", arguments)));
        if (result != null) {
            components.add(
                    switch (result.element()) {
                        case Primitive.BOOL -> "(int) returned != 0";
                        case Primitive.INT -> "(int) returned";
                        default -> "returned";
                    });
        }
        boolean answers = result != null || command.fields().stream().anyMatch(Field::output);
        return "    static Call %s(Marshal m, long function, %s s) {\n%s        return %s;\n    }\n"
                .formatted(
                        command.name(),
                        command.recordName(),
                        body,
                        answers ? "new %s(%s)".formatted(command.recordName(), String.join(", ", components)) : "s");
    }

    private static String argument(FieldText text, Field field) {
        boolean flag = field.form() instanceof Form.Value && field.element() == Primitive.BOOL;
        return text.scalar(field) + (flag ? " ? 1 : 0" : "");
    }

    /** Memory for an output. Structs are written first, since their types and chains say what is asked for. */
    private static String room(FieldText text, Field field) {
        if (field.form() instanceof Form.Omitted) return "m.pointerRoom()";
        if (field.element() instanceof Element.Struct) return text.scalar(field);
        if (field.form() instanceof Form.Array) {
            return field.element() == Primitive.BYTE
                    ? "m.data(%s)".formatted(capacity(text, field))
                    : "m.allocate(%s, %d)".formatted(capacity(text, field), text.size(field.element()));
        }
        return text.siblings().stream()
                .filter(array ->
                        array.form() instanceof Form.Array form && form.length().equals(field.name()))
                .map(array -> FieldText.get(array) + ".size()")
                .reduce((first, second) -> "Marshal.sharedCount(%s, %s)".formatted(first, second))
                .map("m.count(%s)"::formatted)
                .orElse("m.allocate(1, Long.BYTES)");
    }

    private static String capacity(FieldText text, Field array) {
        return countOf(text, array).isPresent() || array.element() instanceof Element.Struct
                ? FieldText.get(array) + ".size()"
                : text.length(((Form.Array) array.form()).length());
    }

    /** The output that says how much of an array the driver filled. */
    private static Optional<Field> countOf(FieldText text, Field array) {
        String length = ((Form.Array) array.form()).length();
        return text.siblings().stream()
                .filter(field -> field.output() && field.name().equals(length))
                .findFirst();
    }

    private static String answer(FieldText text, Field field) {
        String asked = FieldText.get(field);
        if (!(field.form() instanceof Form.Array)) {
            return field.element() instanceof Element.Handle handle
                    ? "m.name(%s, %s, %s)".formatted(handle.objectType(), asked, field.name())
                    : text.readOne(field, field.name());
        }
        String count = countOf(text, field)
                .map(filled -> "Math.clamp(%s, 0, %s.size())".formatted(text.readOne(filled, filled.name()), asked))
                .orElse("Math.toIntExact(%s)".formatted(capacity(text, field)));
        return field.element() instanceof Element.Handle handle
                ? "m.names(%s, %s, %s, %s)".formatted(handle.objectType(), asked, field.name(), count)
                : text.readArray(field, field.name(), count);
    }
}
