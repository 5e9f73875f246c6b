package dev.vkreel.generator.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A command that traces can hold.
 *
 * @param spellings its own name first, then its aliases, each with the number that traces store
 * @param result what it returns, as a field named {@code result} (a {@code VkResult}) or {@code returnValue}
 */
public record CommandType(
        String name,
        Map<String, Integer> spellings,
        List<Field> fields,
        @Nullable Field result) {
    public String recordName() {
        return name.substring("vk".length());
    }

    /** The type of the handle that it is dispatched on, or empty for a global command. */
    public String dispatchedOn() {
        return fields.getFirst().element() instanceof Element.Handle handle ? handle.type() : "";
    }

    /** The stored fields in the order of the packed encoding: inputs, outputs, result. */
    public List<Field> packedOrder() {
        List<Field> order = new ArrayList<>(
                fields.stream().filter(field -> field.form().stored()).toList());
        order.sort(Comparator.comparing(Field::output));
        if (result != null) order.add(result);
        return order;
    }

    /** The parameter that names what a {@code vkDestroy} or {@code vkFree} command ends. */
    public Optional<Field> destroyed() {
        return name.matches("vk(Destroy|Free).*")
                ? fields.reversed().stream()
                        .filter(field -> field.element() instanceof Element.Handle)
                        .findFirst()
                : Optional.empty();
    }
}
