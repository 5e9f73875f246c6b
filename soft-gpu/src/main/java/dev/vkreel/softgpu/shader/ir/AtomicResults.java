package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import java.util.BitSet;
import java.util.List;

/** Finds the values in a loop that come from what one of its atomics returned. */
public final class AtomicResults {
    private final BitSet reached = new BitSet();

    private AtomicResults() {}

    public static boolean reach(Node value, List<Carried> carried, List<Statement> body) {
        AtomicResults results = new AtomicResults();
        int before;
        do {
            before = results.reached.cardinality();
            results.follow(carried, body);
        } while (results.reached.cardinality() > before);
        return results.has(value);
    }

    private void follow(List<Carried> carried, List<Statement> body) {
        for (Statement statement : body) {
            if (statement instanceof Statement.Compute compute) {
                if (hasAny(compute.operands())) reached.set(compute.result().id());
            } else if (statement instanceof Statement.Call call) {
                if (isAtomic(call.action()) || hasAny(call.operands())) {
                    for (Node result : call.results()) reached.set(result.id());
                }
            } else if (statement instanceof Statement.Loop loop) {
                follow(loop.carried(), loop.body());
            }
        }
        for (Carried variable : carried) {
            if (has(variable.first()) || has(variable.next()))
                reached.set(variable.variable().id());
        }
    }

    private static boolean isAtomic(Action action) {
        return action instanceof Action.Atomic
                || (action instanceof Action.Image image && image.access() == Action.ImageAccess.ATOMIC);
    }

    private boolean hasAny(List<Node> nodes) {
        for (Node node : nodes) {
            if (has(node)) return true;
        }
        return false;
    }

    private boolean has(Node node) {
        return reached.get(node.id());
    }
}
