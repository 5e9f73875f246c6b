package dev.vkreel.generator.records;

import static java.util.stream.Collectors.joining;

import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The parts that the records of structs and of calls share: components, a zero, withers and derived counts. */
final class RecordText {
    static final String IMPORTS = """
            import static dev.vkreel.vulkan.Vk.*;

            import dev.vkreel.vulkan.codec.*;
            import dev.vkreel.vulkan.struct.*;
            import dev.vkreel.vulkan.value.*;
            import java.util.List;
            import org.jspecify.annotations.Nullable;

            """;

    private final String name;
    private final List<Field> fields;
    private final List<Component> components;
    private final boolean spelled;

    /** A spelled record starts with one more component: the alias that the program used. */
    RecordText(String name, List<Field> fields, boolean spelled) {
        this.name = name;
        this.fields = fields;
        this.components = fields.stream()
                .filter(field -> field.form().stored())
                .map(Component::new)
                .toList();
        this.spelled = spelled;
    }

    String heading(List<String> interfaces) {
        return "public record %s(\n        %s)\n        implements %s {\n"
                .formatted(
                        name,
                        join("Command command", this::annotated).replace(", @CType", ",\n        @CType"),
                        String.join(", ", interfaces));
    }

    String parameters() {
        return components.stream().map(Component::declaration).collect(joining(", "));
    }

    String construct(String command) {
        return "new " + name + "(" + join(command, Component::name) + ")";
    }

    String arguments(String command) {
        return join(command, Component::name);
    }

    String members() {
        StringBuilder text = new StringBuilder("    public static final %1$s ZERO = new %1$s(%2$s);\n"
                .formatted(name, join("Command.vk" + name, Component::zero)));
        List<Component> lists = components.stream()
                .filter(component -> component.type().startsWith("List<"))
                .toList();
        if (!lists.isEmpty()) {
            text.append("\n    public ").append(name).append(" {\n");
            lists.forEach(list -> text.append("        %1$s = List.copyOf(%1$s);\n".formatted(list.name())));
            text.append("    }\n");
        }
        if (spelled) text.append(wither("command", "Command command", arguments("command")));
        for (Component component : components) {
            // An array that comes with a stored count brings that count along.
            String count = component.field().form() instanceof Form.Array array
                            && !component.field().output()
                    ? array.length()
                    : "";
            String arguments = join(
                    "command",
                    other -> other.name().equals(count) && other.field().form() instanceof Form.Value
                            ? "%1$s.isEmpty() ? %2$s : %1$s.size()".formatted(component.name(), count)
                            : other.name());
            text.append(wither(component.name(), component.declaration(), arguments));
        }
        for (Field field : fields) {
            if (field.form() instanceof Form.Count(String array)) {
                text.append("\n    public int %s() { return %s.size(); }\n".formatted(field.name(), array));
            }
        }
        return text.toString();
    }

    static String statements(List<Field> fields, Function<Component, String> statement) {
        return fields.stream()
                .map(field -> "        " + statement.apply(new Component(field)) + "\n")
                .collect(joining());
    }

    private String wither(String component, String declaration, String arguments) {
        return "\n    public %1$s with%2$s%3$s(%4$s) { return new %1$s(%5$s); }\n"
                .formatted(
                        name,
                        Character.toUpperCase(component.charAt(0)),
                        component.substring(1),
                        declaration,
                        arguments);
    }

    private String annotated(Component component) {
        Field field = component.field();
        String count = fields.stream()
                .filter(other -> other.form().equals(new Form.Count(field.name())))
                .map(other -> ", count = \"" + other.name() + "\"")
                .collect(joining());
        return "@CType(value = \"%s\"%s%s) %s"
                .formatted(field.type(), count, field.output() ? ", output = true" : "", component.declaration());
    }

    private String join(String command, Function<Component, String> part) {
        List<String> parts = new ArrayList<>(spelled ? List.of(command) : List.of());
        components.forEach(component -> parts.add(part.apply(component)));
        return String.join(", ", parts);
    }
}
