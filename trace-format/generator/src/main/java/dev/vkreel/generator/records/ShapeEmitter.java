package dev.vkreel.generator.records;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Element;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Field;
import dev.vkreel.generator.model.Form;
import dev.vkreel.generator.model.StructType;
import java.util.ArrayList;
import java.util.List;

/** The packed form of each {@code vkCmd} command that answers nothing, as the steps of a {@code Shape}. */
record ShapeEmitter(Api api) {
    private static final String NO_STEP = "";

    void emit(Sources sources) {
        StringBuilder cases = new StringBuilder();
        for (CommandType command : api.commands()) {
            if (!command.name().startsWith("vkCmd") || command.result() != null) continue;
            List<String> steps = steps(command.packedOrder());
            if (!steps.contains(NO_STEP)) {
                cases.append("            case %d -> new int[] {%s};\n"
                        .formatted(command.spellings().get(command.name()), String.join(", ", steps)));
            }
        }
        sources.java("dev.vkreel.vulkan.codec", "Shapes", """
                import static dev.vkreel.vulkan.Vk.*;
                import static dev.vkreel.vulkan.codec.Shape.*;

                import org.jspecify.annotations.Nullable;

                final class Shapes {
                    private Shapes() {}

                    static int @Nullable [] steps(int canonicalId) {
                        return switch (canonicalId) {
                %s            default -> null;
                        };
                    }
                }
                """.formatted(cases));
    }

    private List<String> steps(List<Field> fields) {
        return fields.stream()
                .filter(field -> field.form().stored() && !(field.form() instanceof Form.Chain))
                .flatMap(field -> steps(field).stream())
                .toList();
    }

    private List<String> steps(Field field) {
        if (field.output()) return List.of(NO_STEP);
        boolean many = new Component(field).many();
        if (many && field.element() == Primitive.BYTE) return List.of("DATA");
        List<String> one = steps(field.element());
        boolean counted = many || (field.form() instanceof Form.Pointer && field.element() instanceof Element.Struct);
        return counted ? joined(List.of("REPEAT", String.valueOf(one.size())), one) : one;
    }

    private List<String> steps(Element element) {
        return switch (element) {
            case Primitive.FLOAT -> List.of("FLOAT");
            case Primitive.DOUBLE -> List.of(NO_STEP);
            case Primitive _ -> List.of("NUMBER");
            case Element.Handle handle -> List.of("HANDLE", handle.objectType());
            case Element.Struct(String name) -> {
                StructType struct = api.struct(name);
                yield joined(struct.hasChain() ? List.of("CHAIN") : List.of(), steps(struct.fields()));
            }
            case Element.Text _, Element.AnyHandle _ -> List.of(NO_STEP);
        };
    }

    private static List<String> joined(List<String> first, List<String> second) {
        List<String> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }
}
