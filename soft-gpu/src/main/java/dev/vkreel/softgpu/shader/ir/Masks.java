package dev.vkreel.softgpu.shader.ir;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Splits and joins masks. A uniform branch changes only a mask's condition, and a varying one only its lanes. The lanes are
 * worked out whenever the condition holds, even if none is set, since later guards read them.
 */
public final class Masks {
    private final Builder builder;

    /** The two sides of a branch. */
    public record Split(Mask taken, Mask other) {}

    public Masks(Builder builder) {
        this.builder = builder;
    }

    public Split split(Mask whole, Node condition) {
        if (condition.kind() != Kind.INT) {
            throw new IllegalArgumentException("the condition is not a boolean");
        }
        Guard where = when(condition.isVarying() ? whole.guard.condition() : builder.integer(-1));
        Mask taken = narrow(whole, where, condition);
        Mask other = narrow(whole, where, builder.guarded(where, Operation.XOR, condition, builder.integer(-1)));
        taken.condition = condition;
        taken.sibling = other;
        other.sibling = taken;
        return new Split(taken, other);
    }

    private Mask narrow(Mask whole, Guard where, Node by) {
        Guard guard = whole.guard;
        return new Mask(
                by.isVarying()
                        ? new Guard(guard.condition(), builder.guarded(where, Operation.AND, guard.lanes(), by))
                        : new Guard(builder.guarded(where, Operation.AND, guard.condition(), by), guard.lanes()),
                whole);
    }

    /** The mask inside a loop, whose guard has already checked the condition. */
    public Mask inLoop(Mask entry, Node lanes) {
        return new Mask(new Guard(builder.integer(-1), lanes), entry);
    }

    /** The union of masks that share no lane. */
    public Mask join(List<Mask> masks) {
        if (masks.size() == 1) {
            return masks.getFirst();
        }
        if (masks.size() == 2 && masks.getFirst().sibling == masks.getLast()) {
            return Objects.requireNonNull(masks.getFirst().parent);
        }
        List<Mask> parts = new ArrayList<>();
        for (Mask mask : masks) {
            collect(mask, parts);
        }
        if (parts.size() == 1) {
            return parts.getFirst();
        }
        Mask common = parts.getFirst();
        boolean sameLanes = true;
        for (Mask part : parts) {
            while (!common.contains(part)) {
                common = Objects.requireNonNull(common.parent);
            }
            sameLanes &= part.guard.lanes() == parts.getFirst().guard.lanes();
        }
        Guard where = when(sameLanes ? builder.integer(-1) : common.guard.condition());
        Node any = builder.integer(0);
        for (Mask part : parts) {
            any = builder.guarded(
                    where, Operation.OR, any, sameLanes ? part.guard.condition() : lanesOf(part, common, where));
        }
        Mask union = new Mask(
                sameLanes ? new Guard(any, parts.getFirst().guard.lanes()) : new Guard(common.guard.condition(), any),
                common);
        union.members = parts;
        return union;
    }

    /** Adds a mask to the parts of a union, putting the two sides of a branch back together. */
    private static void collect(Mask mask, List<Mask> parts) {
        if (!mask.members.isEmpty()) {
            for (Mask member : mask.members) {
                collect(member, parts);
            }
        } else if (mask.sibling != null && parts.remove(mask.sibling)) {
            collect(Objects.requireNonNull(mask.parent), parts);
        } else {
            parts.add(mask);
        }
    }

    private Node lanesOf(Mask part, Mask within, Guard where) {
        Guard guard = part.guard;
        return guard.condition() == within.guard.condition()
                ? guard.lanes()
                : builder.guarded(where, Operation.AND, guard.lanes(), guard.condition());
    }

    /** Which lanes of the builder's current mask belong to a part of it. Uniform where that can be. */
    public Node selects(Mask part) {
        Guard guard = part.guard;
        Guard current = builder.mask().guard;
        return guard.lanes() == current.lanes() ? guard.condition() : lanesOf(part, builder.mask(), current);
    }

    private Guard when(Node condition) {
        return new Guard(condition, builder.integer(-1));
    }
}
