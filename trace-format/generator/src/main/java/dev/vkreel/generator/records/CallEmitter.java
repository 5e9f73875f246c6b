package dev.vkreel.generator.records;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.ArrayList;
import java.util.List;

/** One record for each command, and the sealed interfaces over them. */
final class CallEmitter {
    static final String PACKAGE = "dev.vkreel.vulkan.call";

    private CallEmitter() {}

    static void emit(Api api, Sources sources) {
        api.commands()
                .forEach(command -> sources.java(PACKAGE, command.recordName(), RecordText.IMPORTS + record(command)));
        sources.java(PACKAGE, "Call", RecordText.IMPORTS + """
                /** One Vulkan call: its arguments, its outputs and its result. Handles are the ids of a trace. */
                public sealed interface Call permits Cmd,
                        %s {
                    /** The command, spelled as the program spelled it. */
                    Command command();

                    /** The instance, physical device, device, queue or command buffer that it is made on, or 0. */
                    default long dispatchedOn() { return 0; }

                    /** The {@code VkResult}; {@code VK_SUCCESS} for a command that returns none. */
                    default int result() { return VK_SUCCESS; }

                    /** The objects that it made. One that could not be made is 0. */
                    default Longs created() { return Longs.EMPTY; }

                    /** The objects that it names for destruction, without those that go with them. 0 names none. */
                    default Longs destroyed() { return Longs.EMPTY; }

                    void accept(CallVisitor visitor);

                    void write(Encoder out);
                }
                """.formatted(permitted(api, false)));
        sources.java(PACKAGE, "Cmd", """
                /** A call that is recorded into a command buffer. */
                public sealed interface Cmd extends Call permits
                        %s {
                    long commandBuffer();

                    Cmd withCommandBuffer(long commandBuffer);
                }
                """.formatted(permitted(api, true)));
        sources.java(PACKAGE, "CallVisitor", """
                /** Has a method for each command, reached in constant time through {@link Call#accept}. */
                public interface CallVisitor {
                    /** Takes the calls whose method is not overridden. */
                    default void otherwise(Call call) {}
                %s}
                """.formatted(api.commands().stream()
                .map(command -> "\n    default void %s(%s call) { otherwise(call); }\n"
                        .formatted(method(command), command.recordName()))
                .collect(joining())));
    }

    private static boolean isCmd(CommandType command) {
        return command.name().startsWith("vkCmd");
    }

    private static String permitted(Api api, boolean cmd) {
        return api.commands().stream()
                .filter(command -> isCmd(command) == cmd)
                .map(CommandType::recordName)
                .collect(joining(",\n        "));
    }

    private static String method(CommandType command) {
        return Character.toLowerCase(command.recordName().charAt(0))
                + command.recordName().substring(1);
    }

    private static String record(CommandType command) {
        String name = command.recordName();
        boolean spelled = command.spellings().size() > 1;
        List<Field> fields = new ArrayList<>(command.fields());
        if (command.result() != null) fields.add(command.result());
        RecordText record = new RecordText(name, fields, spelled);
        StringBuilder text =
                new StringBuilder(record.heading(List.of(isCmd(command) ? "Cmd" : "Call"))).append(record.members());
        String own = "Command." + command.name();
        text.append(
                spelled
                        ? "\n    public %s(%s) { this(%s); }\n"
                                .formatted(name, record.parameters(), record.arguments(own))
                        : "\n    public Command command() { return %s; }\n".formatted(own));
        if (!command.dispatchedOn().isEmpty()) {
            text.append("\n    public long dispatchedOn() { return ")
                    .append(fields.getFirst().name())
                    .append("; }\n");
        }
        fields.stream()
                .filter(field ->
                        field.element() instanceof Element.Handle handle && handle.origin() == Element.Origin.CREATED)
                .forEach(field -> text.append(handles("created", field)));
        command.destroyed().ifPresent(field -> text.append(handles("destroyed", field)));
        return text
                + """

                    public void accept(CallVisitor visitor) { visitor.%s(this); }

                    public void write(Encoder out) {
                %s    }

                    static %s read(Decoder in, Command command) {
                %s        return %s;
                    }
                }
                """.formatted(
                                method(command),
                                RecordText.statements(command.packedOrder(), Component::write),
                                name,
                                RecordText.statements(command.packedOrder(), Component::read),
                                record.construct("command"));
    }

    private static String handles(String method, Field field) {
        return "\n    public Longs %s() { return %s; }\n"
                .formatted(
                        method, field.form() instanceof Form.Array ? field.name() : "Longs.of(" + field.name() + ")");
    }
}
