package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Mask;
import dev.vkreel.softgpu.shader.ir.Node;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some lanes on their way to a block, with their slots. */
final class Edge {
    final Mask mask;
    final Node[] slots;

    Edge(Mask mask, Node[] slots) {
        this.mask = mask;
        this.slots = slots;
    }

    /** Joins edges, selecting each slot by where its lanes came from. The result's mask becomes the current one. */
    static Edge merge(Context context, List<Edge> edges) {
        List<Mask> masks = new ArrayList<>();
        for (Edge edge : edges) {
            masks.add(edge.mask);
        }
        Mask mask = context.masks.join(masks);
        context.builder.setMask(mask);
        // The two sides of one branch are told apart by its condition, which may be uniform even where the mask is not.
        List<Edge> apart = new ArrayList<>();
        for (Edge edge : edges) {
            pair(context, edge, apart);
        }
        Node[] slots = apart.removeLast().slots.clone();
        for (Edge edge : apart) {
            slots = choose(context, context.masks.selects(edge.mask), edge.slots, slots);
        }
        return new Edge(mask, slots);
    }

    private static void pair(Context context, Edge edge, List<Edge> apart) {
        context.spend(1 + apart.size() / 16);
        for (Edge other : apart) {
            Edge both = sides(context, edge, other);
            both = both != null ? both : sides(context, other, edge);
            if (both != null) {
                apart.remove(other);
                pair(context, both, apart);
                return;
            }
        }
        apart.add(edge);
    }

    private static @Nullable Edge sides(Context context, Edge taken, Edge other) {
        Node condition = taken.mask.chosenOver(other.mask);
        return condition == null
                ? null
                : new Edge(
                        context.masks.join(List.of(taken.mask, other.mask)),
                        choose(context, condition, taken.slots, other.slots));
    }

    private static Node[] choose(Context context, Node condition, Node[] ifTrue, Node[] ifFalse) {
        Node[] slots = ifFalse.clone();
        context.spend(slots.length / 64);
        for (int i = 0; i < slots.length; i++) {
            if (ifTrue[i] != null && ifTrue[i] != slots[i]) {
                slots[i] = slots[i] == null ? ifTrue[i] : context.builder.select(condition, ifTrue[i], slots[i]);
            }
        }
        return slots;
    }
}
