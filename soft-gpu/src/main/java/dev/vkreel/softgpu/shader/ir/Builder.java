package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Appends statements under the current mask. It folds constants, shares equal expressions, and moves what is fixed for a
 * draw into the prologue. Operands of the wrong kind give an {@link IllegalArgumentException}.
 */
public final class Builder {
    private final List<Statement> prologue = new ArrayList<>();
    private final List<Statement> body = new ArrayList<>();
    private final Map<Kind, Map<Long, Node>> constants = new HashMap<>();
    private final Map<Expression, Known> known = new HashMap<>();
    private final Map<Node, Compute> producers = new HashMap<>();
    /** The floats that may come from arithmetic. */
    private final BitSet calculated = new BitSet();

    private final Mask root;
    private Mask mask;
    private int nodes;

    /** Has its own equals and hashCode because the generated ones are slow to start. */
    private record Expression(Operation operation, Kind kind, List<Node> operands) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Expression that
                    && operation == that.operation
                    && kind == that.kind
                    && operands.equals(that.operands);
        }

        @Override
        public int hashCode() {
            return operation.hashCode() + 31 * operands.hashCode();
        }
    }

    /** A value that holds wherever the lanes are within its scope. */
    private record Known(Node node, Mask scope) {}

    public Builder() {
        root = new Mask(new Guard(integer(-1), integer(-1)), null);
        mask = root;
    }

    public List<Statement> prologue() {
        return prologue;
    }

    public List<Statement> body() {
        return body;
    }

    /** The id that the next node will have. */
    public int nodes() {
        return nodes;
    }

    public Mask root() {
        return root;
    }

    public Mask mask() {
        return mask;
    }

    public void setMask(Mask current) {
        mask = current;
    }

    /** Removes and returns the statements from an index of the body on. Their values are no longer shared. */
    public List<Statement> takeFrom(int index) {
        List<Statement> tail = body.subList(index, body.size());
        List<Statement> taken = new ArrayList<>(tail);
        tail.clear();
        for (Statement statement : taken) {
            if (statement instanceof Compute compute) {
                known.remove(
                        new Expression(compute.operation(), compute.result().kind(), compute.operands()));
            }
        }
        return taken;
    }

    /** A node whose value comes from elsewhere: an input, a loop's variable or the result of a call. */
    public Node node(Kind kind, Rate rate) {
        return new Node(nodes++, kind, rate, 0);
    }

    public Node bits(Kind kind, long bits) {
        long value = kind.isWide() ? bits : (int) bits;
        Map<Long, Node> ofKind = constants.computeIfAbsent(kind, _ -> new HashMap<>());
        Node node = ofKind.get(value);
        if (node == null) {
            node = new Node(nodes++, kind, Rate.CONSTANT, value);
            ofKind.put(value, node);
        }
        return node;
    }

    public Node integer(int value) {
        return bits(Kind.INT, value);
    }

    /** A constant of the same kind as another node. */
    public Node like(Node other, double value) {
        return bits(other.kind(), other.kind().bitsOf(value));
    }

    public Node op(Operation operation, Node a) {
        return op(operation, a.kind(), List.of(a));
    }

    public Node op(Operation operation, Node a, Node b) {
        boolean compares = operation == Operation.EQ || operation == Operation.LT || operation == Operation.LE;
        boolean swap = a.isConstant()
                && switch (operation) {
                    case ADD, MUL, AND, OR, XOR, EQ -> true;
                    default -> false;
                };
        return op(operation, compares ? Kind.INT : same(a, b), swap ? List.of(b, a) : List.of(a, b));
    }

    public Node cast(Operation operation, Kind to, Node a) {
        if (operation == Operation.BITCAST && to.isWide() != a.kind().isWide()) {
            throw new IllegalArgumentException("a bit cast changes the width");
        }
        return to == a.kind() ? a : op(operation, to, List.of(a));
    }

    public Node convert(Kind to, Node a) {
        return cast(Operation.CONVERT, to, a);
    }

    public Node add(Node a, Node b) {
        return op(Operation.ADD, a, b);
    }

    public Node add(Node a, double b) {
        return add(a, like(a, b));
    }

    public Node sub(Node a, Node b) {
        return op(Operation.SUB, a, b);
    }

    public Node mul(Node a, Node b) {
        return op(Operation.MUL, a, b);
    }

    public Node mul(Node a, double b) {
        return mul(a, like(a, b));
    }

    public Node div(Node a, Node b) {
        return op(Operation.DIV, a, b);
    }

    public Node and(Node a, Node b) {
        return op(Operation.AND, a, b);
    }

    public Node or(Node a, Node b) {
        return op(Operation.OR, a, b);
    }

    public Node not(Node a) {
        return with(Operation.XOR, a, -1);
    }

    /** An operation on an integer and a constant. */
    public Node with(Operation operation, Node a, long b) {
        return op(operation, a, bits(a.kind(), b));
    }

    public Node less(Node a, Node b) {
        return op(Operation.LT, a, b);
    }

    public Node isNonZero(Node a) {
        return not(with(Operation.EQ, a, 0));
    }

    public Node select(Node condition, Node ifTrue, Node ifFalse) {
        same(condition, root.guard.lanes());
        Node first =
                condition.isConstant() || (ifTrue.isConstant() && ifFalse.isConstant()) ? null : shownFloat(ifTrue);
        Node second = first == null ? null : shownFloat(ifFalse);
        // A bit cast ends a kernel. Choosing between the floats leaves one at most, and none if the result is cast
        // back.
        if (first != null && second != null)
            return cast(Operation.BITCAST, Kind.INT, canonical(select(condition, first, second)));
        return op(Operation.SELECT, same(ifTrue, ifFalse), List.of(condition, ifTrue, ifFalse));
    }

    /** The float that gives an integer's bits once it is canonical, if one is known. */
    private @Nullable Node shownFloat(Node word) {
        if (word.kind() != Kind.INT) return null;
        if (word.isConstant())
            return Float.isFinite(Float.intBitsToFloat((int) word.bits())) ? bits(Kind.FLOAT, word.bits()) : null;
        Node shown = undo(Operation.BITCAST, word, null);
        return shown == null ? null : undo(Operation.CANONICAL, shown, null);
    }

    /** The value as an array of lanes. */
    public Node spread(Node a) {
        return a.isVarying() ? a : share(Operation.COPY, a.kind(), Rate.VARYING, List.of(a));
    }

    /** The value in a register of its own. */
    public Node copy(Node a) {
        return append(mask.guard, Operation.COPY, a.kind(), a.rate().max(Rate.UNIFORM), List.of(a));
    }

    /** The current mask, as an operand of a call. */
    public Node activeLanes() {
        return spread(mask.guard.lanes());
    }

    /** Appends a call and gives its results. One at the rate of a draw goes into the prologue. */
    public List<Node> call(Action action, List<Node> operands, Rate rate, List<Kind> kinds) {
        List<Node> used =
                action instanceof Action.Image && !action.hasEffect() ? asCalculated(operands) : List.copyOf(operands);
        List<Node> results = new ArrayList<>();
        for (Kind kind : kinds) {
            results.add(node(kind, rate));
        }
        (rate.isFixed() ? prologue : body)
                .add(new Statement.Call(rate.isFixed() ? root.guard : mask.guard, action, used, results));
        return results;
    }

    /** A call with one varying result. */
    public Node call(Action action, Kind kind, Node... operands) {
        return call(action, List.of(operands), Rate.VARYING, List.of(kind)).getFirst();
    }

    /** An operation that runs under a guard of its own, and so is not shared. */
    Node guarded(Guard guard, Operation operation, Node a, Node b) {
        List<Node> operands = a.isConstant() ? List.of(b, a) : List.of(a, b);
        Node simple = simplify(operation, Kind.INT, operands);
        return simple != null ? simple : append(guard, operation, Kind.INT, Rate.of(a, b), operands);
    }

    private static Kind same(Node a, Node b) {
        if (a.kind() != b.kind()) {
            throw new IllegalArgumentException("its operands differ in type");
        }
        return a.kind();
    }

    private Node op(Operation operation, Kind kind, List<Node> given) {
        List<Node> operands = operation.showsBits() ? given : asCalculated(given);
        if (!operation.takes(operands.getLast().kind())) {
            throw new IllegalArgumentException("an operand has the wrong type");
        }
        if (operands.size() == 2) {
            same(operands.getFirst(), operands.getLast());
        }
        Node simple = simplify(operation, kind, operands);
        return simple != null ? simple : share(operation, kind, Rate.of(operands.toArray(new Node[0])), operands);
    }

    /**
     * The values from before {@link #canonical}, for a use that cannot tell one NaN from another. Shaders that were translated
     * from other APIs cast every result to an integer and back.
     */
    private List<Node> asCalculated(List<Node> nodes) {
        Node[] plain = new Node[nodes.size()];
        for (int i = 0; i < plain.length; i++) {
            Node before = undo(Operation.CANONICAL, nodes.get(i), null);
            plain[i] = before == null ? nodes.get(i) : before;
        }
        return List.of(plain);
    }

    private Node share(Operation operation, Kind kind, Rate rate, List<Node> operands) {
        Expression expression = new Expression(operation, kind, operands);
        Known earlier = known.get(expression);
        if (earlier != null && earlier.scope().contains(mask)) {
            return earlier.node();
        }
        Node node = append(mask.guard, operation, kind, rate, operands);
        known.put(expression, new Known(node, rate.isFixed() ? root : mask));
        return node;
    }

    private Node append(Guard guard, Operation operation, Kind kind, Rate rate, List<Node> operands) {
        Compute compute = new Compute(rate.isFixed() ? root.guard : guard, operation, operands, node(kind, rate));
        (rate.isFixed() ? prologue : body).add(compute);
        producers.put(compute.result(), compute);
        calculated.set(
                compute.result().id(),
                kind.isFloating()
                        && switch (operation) {
                            case BITCAST, FROM_HALF, CANONICAL -> false;
                            case COPY, SELECT ->
                                calculated.get(operands.getLast().id())
                                        || calculated.get(operands.get(operands.size() / 2)
                                                .id());
                            default -> true;
                        });
        return compute.result();
    }

    private @Nullable Node simplify(Operation operation, Kind kind, List<Node> operands) {
        Node a = operands.getFirst();
        Node b = operands.get(Math.min(1, operands.size() - 1));
        Node c = operands.getLast();
        if (a.isConstant() && b.isConstant() && c.isConstant()) {
            return bits(kind, operation.evaluate(c.kind(), kind, a.bits(), b.bits(), c.bits()));
        }
        boolean integer = !kind.isFloating();
        boolean powerOfTwo = b.isConstant() && b.bits() > 0 && Long.bitCount(b.bits()) == 1;
        return switch (operation) {
            case ADD -> integer && b.is(0) ? a : null;
            case SUB, SHL, SHR, USHR -> b.is(0) ? a : null;
            case MUL -> b.is(kind.bitsOf(1)) ? a : integer && b.is(0) ? b : null;
            case DIV -> b.is(kind.bitsOf(1)) ? a : null;
            case UDIV -> powerOfTwo ? with(Operation.USHR, a, Long.numberOfTrailingZeros(b.bits())) : null;
            case UREM -> powerOfTwo ? with(Operation.AND, a, b.bits() - 1) : null;
            case AND -> b.is(-1) || a == b ? a : b.is(0) ? b : null;
            case OR -> b.is(0) || a == b ? a : b.is(-1) ? b : null;
            case XOR -> b.is(0) ? a : undo(operation, a, b);
            case BITCAST -> undo(operation, a, null);
            case SELECT -> a.is(0) ? c : a.isConstant() || b == c ? b : kind == Kind.INT && c.is(0) ? and(a, b) : null;
            default -> null;
        };
    }

    /** Where a node came from an operation that is its own inverse, what it was before. */
    private @Nullable Node undo(Operation operation, Node node, @Nullable Node second) {
        Compute producer = producers.get(node);
        boolean inverse = producer != null
                && producer.operation() == operation
                && (second == null
                        || (second.isConstant() && producer.operands().getLast() == second));
        return producer != null && inverse ? producer.operands().getFirst() : null;
    }

    /**
     * A float as it may be shown bit by bit. Which NaN an operation gives depends on the processor and on the order that the
     * JIT compiler picks for its operands, so each NaN that arithmetic made becomes the same one.
     */
    public Node canonical(Node value) {
        return calculated.get(value.id()) ? op(Operation.CANONICAL, value) : value;
    }
}
