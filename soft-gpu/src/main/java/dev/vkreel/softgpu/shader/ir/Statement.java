package dev.vkreel.softgpu.shader.ir;

import java.util.List;

/** What gives nodes their values. */
public sealed interface Statement {
    Guard guard();

    /** A pure operation, which runs on idle lanes too. */
    record Compute(Guard guard, Operation operation, List<Node> operands, Node result) implements Statement {
        /** The kind that the operation works on. */
        public Kind kind() {
            return operands.getLast().kind();
        }
    }

    /** Varying operations that may run as one loop over the lanes. Only the scheduler makes these. */
    record Fused(Guard guard, List<Compute> members) implements Statement {}

    /** Anything that reaches beyond its own lane. */
    record Call(Guard guard, Action action, List<Node> operands, List<Node> results) implements Statement {}

    /**
     * Runs the body, then for as long as {@code again} holds, assigns the carried values and runs it once more. What the body
     * computed last stays readable afterwards.
     */
    record Loop(Guard guard, List<Carried> carried, List<Statement> body, Guard again) implements Statement {}

    /** A variable of a loop. {@code next} is never itself such a variable, so the assignments have no order. */
    record Carried(Node variable, Node first, Node next) {}
}
