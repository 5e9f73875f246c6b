package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Guard;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Statement;
import dev.vkreel.softgpu.shader.ir.Statement.Call;
import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import dev.vkreel.softgpu.shader.ir.Statement.Fused;
import dev.vkreel.softgpu.shader.ir.Statement.Loop;
import dev.vkreel.softgpu.shader.run.ControlSteps.Assign;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns statements into steps that hold one thread's registers. */
final class Linker {
    private final Program program;
    private final Allocation allocation;
    private final Ports ports;
    private final Bindings bindings;
    private final Spares spares;
    private final Fusion fusion;
    private final int lanes;
    private final Map<Node, Register> ofNode = new HashMap<>();
    private final Register[] shared;

    Linker(Program program, Allocation allocation, Ports ports, Bindings bindings, int lanes, Fusion fusion) {
        this.program = program;
        this.allocation = allocation;
        this.ports = ports;
        this.bindings = bindings;
        this.spares = new Spares(lanes);
        this.fusion = fusion;
        this.lanes = lanes;
        this.shared = new Register[allocation.registers()];
        for (Program.Input input : program.inputs()) {
            ofNode.put(input.node(), ports.input(input.port(), input.node().isVarying()));
        }
        for (Statement statement : program.body()) {
            if (statement instanceof Call call
                    && call.action() instanceof Action.Publish
                    && publishes(program.body()) == 1) computeInPorts(call.operands());
        }
    }

    private static int publishes(List<Statement> statements) {
        int count = 0;
        for (Statement statement : statements) {
            if (statement instanceof Loop loop) count += publishes(loop.body());
            else if (statement instanceof Call call && call.action() instanceof Action.Publish) count++;
        }
        return count;
    }

    /** Outputs that are published once need no copy: the value's own register is the port, for all outputs that have it. */
    private void computeInPorts(List<Node> values) {
        Map<Node, Register> ofUniform = new HashMap<>();
        for (int i = 0; i < values.size(); i++) {
            Program.Output output = program.outputs().get(i);
            if (!output.written() || output.port().builtIn() < Port.LOCATED) continue;
            Register own = ports.output(output.port());
            Node value = values.get(i);
            if (value.kind() != own.kind) continue;
            Register earlier = (value.isVarying() ? ofNode : ofUniform).putIfAbsent(value, own);
            if (earlier != null && earlier != ports.coverage) ports.redirect(output.port(), earlier);
        }
    }

    Step[] link(List<Statement> statements) {
        List<Step> steps = new ArrayList<>();
        for (int i = 0; i < statements.size(); ) {
            Guard guard = statements.get(i).guard();
            List<Step> run = new ArrayList<>();
            while (i < statements.size() && statements.get(i).guard().sameAs(guard)) {
                run.add(link(statements.get(i++)));
            }
            if (guard.sameAs(program.always())) {
                steps.addAll(run);
            } else {
                steps.add(new ControlSteps.Guarded(
                        register(guard.condition()), register(guard.lanes()), run.toArray(new Step[0])));
            }
        }
        return steps.toArray(new Step[0]);
    }

    private Step link(Statement statement) {
        return switch (statement) {
            case Compute compute ->
                new OperationStep(
                        compute.operation(), registers(compute.operands()), register(compute.result()), spares);
            case Fused run -> link(run);
            case Call call -> link(call);
            case Loop loop -> link(loop);
        };
    }

    private Step link(Fused run) {
        List<Node> made = new ArrayList<>();
        List<Node> operands = new ArrayList<>();
        List<Node> results = new ArrayList<>();
        for (Compute member : run.members()) {
            for (Node operand : member.operands()) {
                if (!made.contains(operand) && !operands.contains(operand)) {
                    operands.add(operand);
                }
            }
            made.add(member.result());
            if (allocation.outlives(member.result(), run)) {
                results.add(member.result());
            }
        }
        Step[] loops = new Step[made.size()];
        for (int i = 0; i < loops.length; i++) {
            loops[i] = link(run.members().get(i));
        }
        List<Node> all = new ArrayList<>(operands);
        all.addAll(results);
        return new FusedStep(
                loops, registers(all), () -> KernelEmitter.kernel(run.members(), operands, results), fusion);
    }

    private Step link(Loop loop) {
        Register[] variables = new Register[loop.carried().size()];
        Register[] first = variables.clone();
        Register[] next = variables.clone();
        boolean[] spent = new boolean[variables.length];
        for (int i = 0; i < variables.length; i++) {
            Carried carried = loop.carried().get(i);
            variables[i] = register(carried.variable());
            first[i] = register(carried.first());
            next[i] = register(carried.next());
            spent[i] = isShared(carried.variable()) && isShared(carried.next()) && allocation.isMadeInside(carried);
        }
        for (int i = 0; i < spent.length; i++) spent[i] &= Collections.frequency(Arrays.asList(next), next[i]) == 1;
        return new ControlSteps.Repeat(
                bindings,
                new Assign(first, variables),
                link(loop.body()),
                register(loop.again().condition()),
                register(loop.again().lanes()),
                new Assign(next, variables, spent));
    }

    private boolean isShared(Node node) {
        return node.isVarying() && !ofNode.containsKey(node);
    }

    private Step link(Call call) {
        Register[] in = registers(call.operands());
        Register[] out = registers(call.results());
        return switch (call.action()) {
            case Action.Load load -> load(load, in, call.results());
            case Action.Store store -> new StoreStep(bindings, spares, in, store.fields());
            case Action.Atomic atomic -> new AtomicStep(bindings, atomic.operation(), in, out[0]);
            case Action.Size _ ->
                count -> {
                    for (int i = 0; i < (out[0].varying ? count : 1); i++) {
                        out[0].set(
                                i, Math.min(bindings.memory((int) in[0].get(i)).byteSize(), Integer.MAX_VALUE));
                    }
                };
            case Action.Image image -> image(image, in, call.results());
            case Action.Pick _ -> new ControlSteps.Pick(in, out[0]);
            case Action.Derivative derivative ->
                count -> Neighbours.derivative(derivative, in[0].floats, out[0].floats, count);
            case Action.Ballot _ -> count -> Neighbours.ballot(in[0], out[0], count);
            case Action.Shuffle _ -> count -> Neighbours.shuffle(in[0], in[1], out[0], count);
            case Action.Reduce reduce -> count -> Neighbours.reduce(reduce, in[0], in[1], in[2].bits, out[0], count);
            case Action.Interpolate at
            when in.length == 2 -> count -> ports.interpolator().atSample(at.input(), in[1].ints, count, out[0].floats);
            case Action.Interpolate at ->
                count -> ports.interpolator().atOffset(at.input(), in[1].floats, in[2].floats, count, out[0].floats);
            case Action.Publish _ -> publish(in);
            case Action.Probe probe -> count -> probe.check().run(in[0].ints, in[1].ints, in[2].ints, count);
            case Action.Emit emit
            when emit.endsPrimitive() -> count -> ports.emitter().endPrimitive(emit.stream(), in[0].ints, count);
            case Action.Emit emit -> count -> ports.emitter().vertex(emit.stream(), in[0].ints, count);
        };
    }

    private Step load(Action.Load load, Register[] operands, List<Node> results) {
        List<Action.Field> fields = new ArrayList<>();
        List<Node> wanted = new ArrayList<>();
        for (int i = 0; i < results.size(); i++) {
            if (allocation.isUsed(results.get(i))) {
                fields.add(load.fields().get(i));
                wanted.add(results.get(i));
            }
        }
        return new LoadStep(bindings, spares, operands, fields, registers(wanted));
    }

    private Step image(Action.Image image, Register[] operands, List<Node> results) {
        @Nullable Register[] wanted = new Register[results.size()];
        for (int i = 0; i < wanted.length; i++) {
            wanted[i] = allocation.isUsed(results.get(i)) ? register(results.get(i)) : null;
        }
        return new ImageStep(bindings, spares, image, operands, wanted);
    }

    private Step publish(Register[] values) {
        List<Register> from = new ArrayList<>();
        List<Register> to = new ArrayList<>();
        for (int i = 0; i < values.length; i++) {
            if (!program.outputs().get(i).written()) continue;
            Register port = ports.output(program.outputs().get(i).port());
            if (port != values[i] && !to.contains(port)) {
                from.add(values[i]);
                to.add(port);
            }
        }
        return new Assign(from.toArray(new Register[0]), to.toArray(new Register[0]));
    }

    private Register[] registers(List<Node> nodes) {
        Register[] registers = new Register[nodes.size()];
        for (int i = 0; i < registers.length; i++) {
            registers[i] = register(nodes.get(i));
        }
        return registers;
    }

    private Register register(Node node) {
        Register register = ofNode.get(node);
        if (register != null) {
            return register;
        }
        if (node.isVarying()) {
            int index = allocation.register(node);
            if (shared[index] == null) {
                shared[index] = new Register(node.kind(), lanes);
            }
            return shared[index];
        }
        register = new Register(node.kind(), 0);
        register.bits = node.bits();
        ofNode.put(node, register);
        return register;
    }
}
