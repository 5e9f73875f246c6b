package dev.vkreel.generator.records;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Field;
import java.util.Optional;

/** The enum of commands, with a constant for each spelling. */
final class CommandEmitter {
    private CommandEmitter() {}

    static void emit(Api api, Sources sources) {
        StringBuilder constants = new StringBuilder();
        StringBuilder readers = new StringBuilder();
        int highest = 0;
        for (CommandType command : api.commands()) {
            for (var spelling : command.spellings().entrySet()) {
                constants.append("    %s(%d, %d, %s, %s, %b),\n"
                        .formatted(
                                spelling.getKey(),
                                spelling.getValue(),
                                command.spellings().get(command.name()),
                                objectType(Optional.of(command.fields().getFirst())),
                                objectType(subject(command)),
                                isQuery(command)));
                highest = Math.max(highest, spelling.getValue());
            }
            readers.append("            case %d -> %s.read(in, this);\n"
                    .formatted(command.spellings().get(command.name()), command.recordName()));
        }
        sources.java(
                CallEmitter.PACKAGE, "Command", RecordText.IMPORTS + """
                /** Every spelling of every command that traces can hold. */
                public enum Command {
                %s    ;

                    private static final Command[] BY_ID = new Command[%d];

                    static {
                        for (Command command : values()) BY_ID[command.id] = command;
                    }

                    private final int id;
                    private final int canonicalId;
                    private final int dispatchType;
                    private final int objectType;
                    private final boolean query;

                    Command(int id, int canonicalId, int dispatchType, int objectType, boolean query) {
                        this.id = id;
                        this.canonicalId = canonicalId;
                        this.dispatchType = dispatchType;
                        this.objectType = objectType;
                        this.query = query;
                    }

                    public static @Nullable Command byId(int id) { return id >= 0 && id < BY_ID.length ? BY_ID[id] : null; }

                    /** The command whose calls are records of the given type. */
                    public static Command of(Class<? extends Call> type) { return valueOf("vk" + type.getSimpleName()); }

                    /** The number that traces store. It never changes. */
                    public int id() { return id; }

                    /** The spelling that its record is named after. */
                    public Command canonical() { return BY_ID[canonicalId]; }

                    /** The {@code VkObjectType} of {@link Call#dispatchedOn()}. */
                    public int dispatchType() { return dispatchType; }

                    /** The {@code VkObjectType} of what it creates, destroys or finds. */
                    public int objectType() { return objectType; }

                    /** Whether it only asks about an instance or a physical device, so that no later call depends on it. */
                    public boolean isQuery() { return query; }

                    public Call read(Decoder in) {
                        return switch (canonicalId) {
                %s            default -> throw new AssertionError(this);
                        };
                    }
                }
                """.formatted(constants, highest + 1, readers));
    }

    private static Optional<Field> subject(CommandType command) {
        return command.destroyed()
                .or(() -> command.fields().stream()
                        .filter(field -> field.output() && field.element() instanceof Element.Handle)
                        .findFirst());
    }

    private static String objectType(Optional<Field> field) {
        return field.isPresent() && field.get().element() instanceof Element.Handle handle
                ? handle.objectType()
                : "VK_OBJECT_TYPE_UNKNOWN";
    }

    private static boolean isQuery(CommandType command) {
        return command.name().matches("vkGet(PhysicalDevice.*|.*ProcAddr)|vkEnumerate(Instance|Device).*");
    }
}
