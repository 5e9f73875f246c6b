package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Mask;
import dev.vkreel.softgpu.shader.ir.Masks;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.translate.Flowgraph.Block;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Walks the blocks of a function in order, each under the mask of the lanes that reach it, and inlines its calls. */
final class ControlFlow {
    private static final int MAX_CALL_DEPTH = 64;

    private final Context context;
    private final Builder b;
    private final List<Family> families;
    private final Loops loops;
    private final Map<Integer, Flowgraph> graphs = new HashMap<>();
    /** The call instructions that led to the present function. */
    private final List<Instruction> calls = new ArrayList<>();

    /** Edges that have yet to be followed, by the index of their block. One past the last block is the function's return. */
    static final class Pending {
        final NavigableMap<Integer, List<Edge>> edges = new TreeMap<>();
        /** Whether any lanes ended, and so are on no edge. */
        boolean lostLanes;

        void add(int block, Edge edge) {
            edges.computeIfAbsent(block, _ -> new ArrayList<>()).add(edge);
        }

        void addAll(Pending other) {
            other.edges.forEach((block, list) -> list.forEach(edge -> add(block, edge)));
            lostLanes |= other.lostLanes;
        }
    }

    /** One inlined call. */
    private record Activation(Flowgraph graph, int resultSlot) {}

    ControlFlow(Context context, List<Family> families) {
        this.context = context;
        this.b = context.builder;
        this.families = families;
        this.loops = new Loops(context);
    }

    /** Runs the entry point, and leaves the mask and slots of the lanes that finish. False if none does. */
    boolean runEntryPoint() {
        return inline(context.entry.function(), List.of(), 0, new Pending()) != null;
    }

    private @Nullable List<Node> inline(int function, List<Value> arguments, int resultCount, Pending caller) {
        Flowgraph graph = graphs.computeIfAbsent(function, _ -> new Flowgraph(context.module, function));
        if (graph.parameters.size() != arguments.size()) {
            throw new SpirvException("function %" + function + " gets the wrong number of arguments");
        }
        int resultSlot = context.allocate(resultCount);
        for (int i = 0; i < arguments.size(); i++) {
            context.define(graph.parameters.get(i).id(), arguments.get(i));
        }
        for (Instruction at : graph.housed) {
            context.house(at);
        }
        Pending pending = new Pending();
        pending.add(0, new Edge(b.mask(), context.slots));
        walk(new Activation(graph, resultSlot), 0, graph.blocks.size(), pending);
        caller.lostLanes |= pending.lostLanes;
        List<Edge> returns = pending.edges.remove(graph.blocks.size());
        if (!pending.edges.isEmpty()) {
            throw new SpirvException("function %" + function + " branches back to a block that heads no loop");
        }
        if (returns == null) {
            return null;
        }
        returns.replaceAll(edge -> new Edge(edge.mask, Arrays.copyOf(edge.slots, resultSlot + resultCount)));
        context.slots = Edge.merge(context, returns).slots;
        List<Node> result = context.read(resultSlot, resultCount);
        context.slots = Arrays.copyOf(context.slots, resultSlot);
        return result;
    }

    /** Follows the pending edges into the blocks of a range. */
    private void walk(Activation function, int from, int to, Pending pending) {
        for (Integer index = pending.edges.ceilingKey(from);
                index != null && index < to;
                index = pending.edges.higherKey(index)) {
            int header = index;
            Edge entry = Edge.merge(context, pending.edges.getOrDefault(header, List.of()));
            pending.edges.remove(header);
            Block block = function.graph().blocks.get(header);
            if (block.loopMerge == 0) {
                run(function, block, entry, pending);
                continue;
            }
            int end = function.graph().indexOf(block.loopMerge);
            List<Object> place = new ArrayList<>(calls);
            place.add(block);
            Pending exits = loops.translate(place, header, entry, start -> {
                Pending inside = new Pending();
                run(function, block, start, inside);
                walk(function, header + 1, end, inside);
                return inside;
            });
            Probes probes = context.probes;
            if (probes != null) {
                exits.edges
                        .values()
                        .forEach(edges -> edges.forEach(edge -> edge.slots[probes.round] = entry.slots[probes.round]));
            }
            pending.addAll(exits);
        }
    }

    private void run(Activation function, Block block, Edge entry, Pending pending) {
        b.setMask(entry.mask);
        context.slots = entry.slots.clone();
        if (context.probes != null && block.loopMerge != 0) {
            context.probes.nextRound(block.label);
        }
        for (Instruction at : block.body) {
            context.spend(1);
            try {
                if (!step(function, block, at, pending)) {
                    return;
                }
            } catch (IllegalArgumentException e) {
                throw malformed(at, String.valueOf(e.getMessage()), e);
            } catch (IndexOutOfBoundsException
                    | NoSuchElementException
                    | ClassCastException
                    | NullPointerException
                    | ArithmeticException e) {
                // Types are not checked ahead of time: an operand of the wrong shape shows when it is taken apart.
                throw malformed(at, "its operands do not fit it", e);
            }
        }
        throw new SpirvException("block %" + block.label + " has no terminator");
    }

    private static SpirvException malformed(Instruction at, String reason, RuntimeException cause) {
        SpirvException error =
                new SpirvException(Op.name(at.opcode()) + (at.id() == 0 ? "" : " %" + at.id()) + ": " + reason);
        error.initCause(cause);
        return error;
    }

    /** False once the block has ended. */
    private boolean step(Activation function, Block block, Instruction at, Pending pending) {
        Flowgraph graph = function.graph();
        switch (at.opcode()) {
            case Op.Branch -> follow(graph, block, at.operand(0), b.mask(), pending);
            case Op.BranchConditional ->
                branch(graph, block, Map.of(at.operand(1), context.scalar(at, 0)), at.operand(2), pending);
            case Op.Switch -> branch(graph, block, cases(at), at.operand(1), pending);
            case Op.Return, Op.ReturnValue -> {
                Context.write(context.slots, function.resultSlot(), at.count() == 0 ? List.of() : context.nodes(at, 0));
                pending.add(graph.blocks.size(), new Edge(b.mask(), context.slots));
            }
            case Op.Kill, Op.TerminateInvocation, Op.Unreachable -> {
                context.discards |= at.opcode() != Op.Unreachable;
                pending.lostLanes = true;
            }
            case Op.FunctionCall -> {
                return call(at, pending);
            }
            default -> {
                translate(at);
                return true;
            }
        }
        return false;
    }

    private void translate(Instruction at) {
        for (Family family : families) {
            Value result = family.translate(at);
            if (result != null) {
                if (at.id() != 0) {
                    context.define(at.id(), result);
                }
                return;
            }
        }
        throw new UnsupportedShaderException("the instruction " + Op.name(at.opcode()));
    }

    private boolean call(Instruction at, Pending pending) {
        if (calls.contains(at) || calls.size() == MAX_CALL_DEPTH) {
            throw new SpirvException("calls are recursive, or more than " + MAX_CALL_DEPTH + " deep");
        }
        List<Value> arguments = new ArrayList<>();
        for (int i = 1; i < at.count(); i++) {
            arguments.add(context.operand(at, i));
        }
        calls.add(at);
        List<Node> result = inline(at.operand(0), arguments, context.shapes.count(context.type(at)), pending);
        calls.removeLast();
        if (result != null) {
            context.define(at.id(), context.result(at, result));
        }
        return result != null;
    }

    /** The condition for each target of a switch. */
    private Map<Integer, Node> cases(Instruction at) {
        Node selector = context.scalar(at, 0);
        Type.Scalar type = context.component(at, 0);
        int words = selector.kind().isWide() ? 2 : 1;
        Map<Integer, Node> cases = new LinkedHashMap<>();
        for (int i = 2; i < at.count(); i += words + 1) {
            long literal = words == 1
                    ? at.operand(i)
                    : Integer.toUnsignedLong(at.operand(i)) | ((long) at.operand(i + 1) << Integer.SIZE);
            cases.merge(
                    at.operand(i + words),
                    b.op(Operation.EQ, selector, context.numbers.fit(b.bits(selector.kind(), literal), type)),
                    b::or);
        }
        return cases;
    }

    private void branch(Flowgraph graph, Block block, Map<Integer, Node> cases, int otherwise, Pending pending) {
        Mask rest = b.mask();
        for (Map.Entry<Integer, Node> next : cases.entrySet()) {
            Node condition = next.getValue();
            if (condition.is(-1)) {
                follow(graph, block, next.getKey(), rest, pending);
                return;
            }
            if (!condition.isConstant() && next.getKey() != otherwise) {
                Masks.Split split = context.masks.split(rest, condition);
                follow(graph, block, next.getKey(), split.taken(), pending);
                rest = split.other();
            }
        }
        follow(graph, block, otherwise, rest, pending);
    }

    private void follow(Flowgraph graph, Block from, int label, Mask mask, Pending pending) {
        int target = graph.indexOf(label);
        Node[] slots = context.slots.clone();
        context.spend(slots.length / 64);
        for (Instruction phi : graph.blocks.get(target).phis) {
            int operand = 0;
            while (phi.operand(operand + 1) != from.label) {
                operand += 2;
            }
            Value value = context.result(phi, context.nodes(phi, operand));
            context.declare(phi.id(), value);
            Context.write(slots, context.home(phi.id()), value.nodes());
        }
        pending.add(target, new Edge(mask, slots));
    }
}
