package dev.vkreel.vulkan.struct;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A {@code pNext} chain, flat and in order. Its structs have no chains of their own. */
public record Chain(List<Chained> structs) implements Iterable<Chained> {
    public static final Chain EMPTY = new Chain(List.of());

    public Chain {
        structs = List.copyOf(structs);
        for (Chained struct : structs) {
            if (struct instanceof Extensible head && !head.pNext().isEmpty()) {
                throw new IllegalArgumentException(struct.getClass().getSimpleName() + " has a chain inside a chain");
            }
        }
    }

    public static Chain of(Chained... structs) {
        return new Chain(List.of(structs));
    }

    public boolean isEmpty() {
        return structs.isEmpty();
    }

    public <T extends Chained> @Nullable T find(Class<T> type) {
        for (Chained struct : structs) {
            if (type.isInstance(struct)) return type.cast(struct);
        }
        return null;
    }

    public boolean has(Class<? extends Chained> type) {
        return find(type) != null;
    }

    /** Replaces the struct of the same type, or appends it. */
    public Chain with(Chained added) {
        List<Chained> changed = new ArrayList<>(structs);
        for (int i = 0; i < changed.size(); i++) {
            if (changed.get(i).sType() == added.sType()) {
                changed.set(i, added);
                return new Chain(changed);
            }
        }
        changed.add(added);
        return new Chain(changed);
    }

    public Chain without(Class<? extends Chained> type) {
        return filter(struct -> !type.isInstance(struct));
    }

    public Chain filter(Predicate<Chained> keep) {
        return isEmpty() ? this : new Chain(structs.stream().filter(keep).toList());
    }

    /** Changes each struct of one type. */
    public <T extends Chained> Chain map(Class<T> type, UnaryOperator<T> change) {
        return new Chain(structs.stream()
                .map(struct -> type.isInstance(struct) ? change.apply(type.cast(struct)) : struct)
                .toList());
    }

    @Override
    public Iterator<Chained> iterator() {
        return structs.iterator();
    }

    @Override
    public String toString() {
        return structs.toString();
    }
}
