package dev.vkreel.generator.layer;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.layer.Rules.Kind;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The function that the loader calls for each command. It gathers the arguments in a {@code vkName_call}, which is what
 * hooks and encoders see, publishes the inputs, calls the next layer, and publishes the outputs.
 */
record EntryPoints(Api api, Rules rules) {
    String declarations() {
        StringBuilder text = new StringBuilder();
        int highest = 0;
        for (CommandType command : api.commands()) {
            String name = command.name();
            for (Map.Entry<String, Integer> spelling : command.spellings().entrySet()) {
                text.append("#define ID_%s %d\n".formatted(spelling.getKey(), spelling.getValue()));
                highest = Math.max(highest, spelling.getValue());
            }
            if (rules.has(Kind.UNRECORDED, name)) continue;
            text.append("typedef %s (*PFN_%s)(%s);\n".formatted(returns(command), name, parameters(command)));
            text.append("typedef struct {\n    PFN_%s next;\n".formatted(name));
            command.fields()
                    .forEach(field -> text.append("    ")
                            .append(Header.declaration(field, true))
                            .append(";\n"));
            if (command.result() != null)
                text.append("    ")
                        .append(Header.declaration(command.result(), true))
                        .append(";\n");
            text.append("} %s_call;\n".formatted(name));
            for (Kind hook : List.of(Kind.BEFORE, Kind.INSTEAD, Kind.AFTER)) {
                if (rules.has(hook, name)) {
                    text.append("%s %s_%s(struct dispatch *d, const %s_call *call);\n"
                            .formatted(hook == Kind.INSTEAD ? returns(command) : "void", hook.word(), name, name));
                }
            }
            if (rules.has(Kind.SCOPE, name))
                text.append("void scope_%1$s(struct writer *w, const %1$s_call *call);\n".formatted(name));
        }
        return text + "#define COMMAND_IDS " + (highest + 1) + "\n";
    }

    String definitions() {
        StringBuilder text = new StringBuilder("""
                #include "encoding/ignored.h"
                #include "encoding/untyped.h"
                #include "loader/dispatch.h"
                #include "tables.h"
                #include "transport/messages.h"
                """);
        Map<String, String> rows = new TreeMap<>();
        for (CommandType command : api.commands()) {
            if (rules.has(Kind.UNRECORDED, command.name())) continue;
            boolean spelled = command.spellings().size() > 1;
            if (spelled) {
                text.append("static __attribute__((noinline)) %s any_%s(%s, uint32_t command_id) {\n%s}\n"
                        .formatted(returns(command), command.name(), parameters(command), body(command, "command_id")));
            }
            for (String spelling : command.spellings().keySet()) {
                String body = spelled
                        ? "    %sany_%s(%s, ID_%s);\n"
                                .formatted(
                                        command.result() == null ? "" : "return ",
                                        command.name(),
                                        arguments(command),
                                        spelling)
                        : body(command, "ID_" + spelling);
                text.append("static %s record_%s(%s) {\n%s}\n"
                        .formatted(returns(command), spelling, parameters(command), body));
                rows.put(
                        spelling,
                        "    {\"%1$s\", ID_%1$s, ID_%2$s, %3$s, (PFN_vkVoidFunction)record_%1$s},\n"
                                .formatted(spelling, command.name(), level(command)));
            }
        }
        return text + "const struct command commands[] = {\n" + String.join("", rows.values())
                + "};\nconst size_t command_count = " + rows.size() + ";\n";
    }

    private String body(CommandType command, String id) {
        String name = command.name();
        Field result = command.result();
        FieldEncoders encoders = new FieldEncoders(command.fields());
        List<Field> outputs = command.packedOrder().stream()
                .filter(field -> field.output() && !field.equals(result))
                .toList();
        boolean answers = result != null || !outputs.isEmpty();
        boolean global = command.dispatchedOn().isEmpty();

        StringBuilder text = new StringBuilder();
        text.append("    struct dispatch *d = %s;\n"
                .formatted(
                        global
                                ? "NULL"
                                : "dispatch_of(" + command.fields().getFirst().name() + ")"));
        text.append("    %1$s_call call = {%2$s, %3$s%4$s}, *s = &call;\n"
                .formatted(
                        name,
                        global ? "NULL" : "(PFN_%s)d->next[%s]".formatted(name, id),
                        arguments(command),
                        result == null ? "" : ", 0"));
        if (rules.has(Kind.BEFORE, name)) text.append("    before_%s(d, s);\n".formatted(name));
        text.append("    struct writer *w = begin_call(d, %s, %s);\n"
                .formatted(
                        !answers
                                ? "MESSAGE_CALL"
                                : rules.has(Kind.EARLY, name) ? "MESSAGE_EARLY_INPUTS" : "MESSAGE_INPUTS",
                        id));
        if (rules.has(Kind.SCOPE, name)) text.append("    scope_%s(w, s);\n".formatted(name));
        text.append(encoders.statements(
                command.packedOrder().stream().filter(field -> !field.output()).toList()));
        text.append("    enter_driver(w);\n    ").append(result == null ? "" : "s->" + result.name() + " = ");
        text.append(
                rules.has(Kind.INSTEAD, name)
                        ? "instead_%s(d, s);\n".formatted(name)
                        : "s->next(%s);\n".formatted(arguments(command)));
        if (answers) {
            text.append("    begin_outputs(w);\n");
            outputs.forEach(field ->
                    text.append("    ").append(output(command, field, encoders)).append('\n'));
            if (result != null) text.append(encoders.statements(List.of(result)));
            text.append("    publish(w);\n");
        }
        text.append("    leave_driver(w);\n");
        if (rules.has(Kind.AFTER, name)) text.append("    after_%s(d, s);\n".formatted(name));
        if (result != null) text.append("    return s->").append(result.name()).append(";\n");
        return text.toString();
    }

    /** After an error, outputs are undefined. Only pipelines and shaders are then either made or null, one by one. */
    private static String output(CommandType command, Field field, FieldEncoders encoders) {
        String statement = encoders.statement(field);
        boolean mayFail = command.result() != null && command.result().type().equals("VkResult");
        if (!mayFail || field.type().equals("VkPipeline") || field.type().equals("VkShaderEXT")) return statement;
        String absent = field.form() instanceof Form.Array array
                        && field.element() instanceof Element.Handle handle
                        && handle.origin() == Element.Origin.CREATED
                ? "for (size_t n = put_count(w, %s); n > 0; n--) put_number(w, 0);"
                        .formatted(encoders.length(array.length()))
                : "put_number(w, 0);";
        return "if (s->result >= 0) { %s } else %s".formatted(statement, absent);
    }

    private static String level(CommandType command) {
        return switch (command.dispatchedOn()) {
            case "" -> "LEVEL_GLOBAL";
            case "VkInstance" -> "LEVEL_INSTANCE";
            case "VkPhysicalDevice" -> "LEVEL_PHYSICAL_DEVICE";
            default -> "LEVEL_DEVICE";
        };
    }

    private static String returns(CommandType command) {
        return command.result() == null ? "void" : command.result().type();
    }

    private static String parameters(CommandType command) {
        return command.fields().stream()
                .map(field -> Header.declaration(field, true))
                .collect(joining(", "));
    }

    private static String arguments(CommandType command) {
        return command.fields().stream().map(Field::name).collect(joining(", "));
    }
}
