package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.ir.Statement.Call;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Judges whether each workgroup of a compute shader keeps to places of its own in what the shader writes. Stores that
 * collide are a race, which threads would decide differently in each run. This goes by the form of each address, and is
 * no proof: it must be made of the workgroup's id by arithmetic that drops none of it.
 */
public final class Ownership {
    private static final int AXES = 3;
    private static final int ALL = (1 << AXES) - 1;

    // A value has three sets of axes: those whose id it holds whole, as a quotient, and as a remainder.
    private static final int QUOTIENT = AXES;
    private static final int REMAINDER = 2 * AXES;

    /** Stands for every element of a descriptor array that is chosen when the shader runs. */
    private static final int CHOSEN = -1;

    private final List<Space> spaces;
    private final int[] held;
    private final Set<Integer> written = new HashSet<>();
    private final Map<Integer, Integer> axesOfReads = new HashMap<>();
    private int axes = ALL;

    private Ownership(Program program) {
        spaces = program.spaces();
        held = new int[program.nodes()];
        for (Program.Input input : program.inputs()) {
            if (input.port().builtIn() == BuiltIn.WorkgroupId)
                held[input.node().id()] = 1 << input.port().component();
        }
    }

    /** A bit for each axis along which two workgroups reach different places. The program is not scheduled yet. */
    public static int separatingAxes(Program program) {
        Ownership pass = new Ownership(program);
        pass.follow(program.body());
        for (int memory : pass.written) pass.axes &= pass.axesOfReads.getOrDefault(memory, ALL);
        return pass.axes;
    }

    private void follow(List<Statement> statements) {
        for (Statement statement : statements) {
            if (statement instanceof Compute compute) {
                held[compute.result().id()] = result(compute);
            } else if (statement instanceof Call call) {
                access(call);
            } else if (statement instanceof Statement.Loop loop) {
                for (Statement.Carried carried : loop.carried())
                    held[carried.variable().id()] = held[carried.first().id()];
                follow(loop.body());
            }
        }
    }

    private int result(Compute compute) {
        List<Node> operands = compute.operands();
        int first = held[operands.getFirst().id()];
        int last = held[operands.getLast().id()];
        return switch (compute.operation()) {
            case ADD, SUB, MUL, NEG, OR, SHL, CONVERT, BITCAST, COPY, FLOOR, RINT, MIN, MAX, NAN_MIN, NAN_MAX ->
                first | last;
            case SELECT -> held[operands.get(1).id()] & last;
            case DIV, UDIV, SHR, USHR -> compute.kind().isFloating() ? first : (first & ALL) << QUOTIENT;
            case AND, REM, UREM -> operands.getLast().is(0xffffffffL) ? first : (first & ALL) << REMAINDER;
            default -> 0;
        };
    }

    private void access(Call call) {
        List<Node> operands = call.operands();
        if (call.action() instanceof Action.Load || call.action() instanceof Action.Store) {
            access(operands.get(1), List.of(operands.get(2)), call.action().hasEffect());
        } else if (call.action() instanceof Action.Image image && image.roles().contains(Action.ImageOperand.TEXEL)) {
            List<Node> values = operands.subList(operands.size() - image.roles().size(), operands.size());
            access(
                    operands.get(1),
                    values.subList(
                            image.roles().indexOf(Action.ImageOperand.TEXEL),
                            image.roles().lastIndexOf(Action.ImageOperand.TEXEL) + 1),
                    image.hasEffect());
        }
    }

    private void access(Node handle, List<Node> address, boolean writes) {
        int memory = handle.isConstant() ? (int) handle.bits() : CHOSEN;
        int index = memory >>> Space.ELEMENT_BITS;
        Space space = index < spaces.size() ? spaces.get(index) : null;
        if (space instanceof Space.Scratch) return;
        int parts = held[handle.id()];
        for (Node node : address) parts |= held[node.id()];
        int moving = (parts | ((parts >> QUOTIENT) & (parts >> REMAINDER))) & ALL;
        if (writes) {
            axes &= moving;
            written.add(memory);
        } else if (!address.getFirst().rate().isFixed() && !(space instanceof Space.Device)) {
            // A fixed place is a parameter beside the data, and device addresses do not say which buffer they are in.
            axesOfReads.merge(memory, moving, (a, b) -> a & b);
        }
    }
}
