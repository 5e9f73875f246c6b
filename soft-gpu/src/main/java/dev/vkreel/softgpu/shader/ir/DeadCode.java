package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.ir.Statement.Call;
import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import dev.vkreel.softgpu.shader.ir.Statement.Loop;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Drops the statements, loop variables and inputs that nothing observable depends on. */
public final class DeadCode {
    private final BitSet live = new BitSet();

    private DeadCode() {}

    public static Program remove(Program program) {
        DeadCode pass = new DeadCode();
        List<Statement> body = pass.sweep(program.body());
        List<Statement> prologue = pass.sweep(program.prologue());
        List<Program.Input> inputs = new ArrayList<>();
        for (Program.Input input : program.inputs()) {
            if (pass.live.get(input.node().id())) {
                inputs.add(input);
            }
        }
        return new Program(
                prologue, body, inputs, program.outputs(), program.spaces(), program.always(), program.nodes());
    }

    private List<Statement> sweep(List<Statement> statements) {
        List<Statement> kept = new ArrayList<>();
        for (Statement statement : statements.reversed()) {
            if (statement instanceof Loop loop) {
                kept.add(sweep(loop));
            } else if (statement instanceof Compute compute
                    && live.get(compute.result().id())) {
                use(compute.operands());
                kept.add(compute);
            } else if (statement instanceof Call call && isNeeded(call)) {
                use(call.operands());
                kept.add(call);
            } else {
                continue;
            }
            use(statement.guard());
        }
        return new ArrayList<>(kept.reversed());
    }

    private Loop sweep(Loop loop) {
        use(loop.again());
        List<Carried> carried = liveVariables(loop);
        while (true) {
            List<Statement> body = sweep(loop.body());
            List<Carried> more = liveVariables(loop);
            if (more.size() == carried.size()) {
                return new Loop(loop.guard(), carried, body, loop.again());
            }
            carried = more;
        }
    }

    private List<Carried> liveVariables(Loop loop) {
        List<Carried> found = new ArrayList<>();
        for (Carried carried : loop.carried()) {
            if (live.get(carried.variable().id())) {
                found.add(carried);
                use(List.of(carried.first(), carried.next()));
            }
        }
        return found;
    }

    private boolean isNeeded(Call call) {
        boolean needed = call.action().hasEffect();
        for (Node result : call.results()) {
            needed |= live.get(result.id());
        }
        return needed;
    }

    private void use(Guard guard) {
        live.set(guard.condition().id());
        live.set(guard.lanes().id());
    }

    private void use(List<Node> nodes) {
        for (Node node : nodes) {
            live.set(node.id());
        }
    }
}
