package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.translate.PortWalk.Scalar;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Connects input and output variables to ports, and translates the instructions that speak to the rest of the pipeline. */
final class StageInterface implements Family {
    private static final int MAX_PATCH_SIZE = 64;

    boolean runsPerSample;

    private final Context context;
    private final Builder b;
    private final Pointers pointers;
    private final Decorations decorations;
    private final int model;
    private final Map<Integer, Port> inputOfSlot = new HashMap<>();
    private final List<Output> outputs = new ArrayList<>();

    /** An output variable, or this invocation's vertex of it. */
    private record Output(Value pointer, List<Scalar> scalars) {}

    StageInterface(Context context, Pointers pointers) {
        this.context = context;
        this.b = context.builder;
        this.pointers = pointers;
        this.decorations = context.module.decorations();
        this.model = context.entry.model();
    }

    Value input(Variable variable) {
        boolean takesVertices = model == ExecutionModel.Geometry
                || model == ExecutionModel.TessellationControl
                || model == ExecutionModel.TessellationEvaluation;
        boolean arrayed = takesVertices && PortWalk.isPerVertex(decorations, variable);
        List<Node> nodes = new ArrayList<>(context.shapes.count(variable.type()));
        for (int vertex = 0; vertex < (arrayed ? variable.type().parts() : 1); vertex++) {
            for (Scalar scalar :
                    PortWalk.of(decorations, variable, arrayed ? variable.type().part(0) : variable.type(), vertex)) {
                Port port = scalar.ports().getFirst();
                runsPerSample |= port.sampling() == Port.Sampling.SAMPLE
                        || port.builtIn() == BuiltIn.SampleId
                        || port.builtIn() == BuiltIn.SamplePosition;
                inputOfSlot.put(context.slots.length + nodes.size(), port);
                nodes.add(read(scalar));
            }
        }
        context.of(variable.type(), nodes);
        return pointers.inSlots(variable.id(), variable.type(), nodes);
    }

    private Node read(Scalar scalar) {
        Node first = context.input(scalar.ports().getFirst(), Rate.VARYING);
        if (scalar.ports().size() == 2) {
            return context.numbers.fromBits(
                    context.numbers.join(first, context.input(scalar.ports().getLast(), Rate.VARYING)), scalar.type());
        }
        return scalar.type() instanceof Type.Bool ? b.isNonZero(first) : context.numbers.fit(first, scalar.type());
    }

    Value output(Variable variable) {
        Type type = variable.type();
        List<Node> zero = context.zero(type);
        Value pointer = model == ExecutionModel.TessellationControl
                ? sharedByPatch(type)
                : pointers.inSlots(variable.id(), type, zero);
        if (variable.initializer() != 0) {
            pointers.store(pointer, context.value(variable.initializer()).nodes());
        }
        Value own = pointer;
        if (pointer instanceof Value.Memory all && PortWalk.isPerVertex(decorations, variable)) {
            Node vertex = b.with(Operation.UREM, context.lane(), patchSize());
            own = new Value.Memory(
                    type.part(0),
                    all.storageClass(),
                    all.handle(),
                    b.add(all.address(), b.mul(vertex, context.shapes.bytes(type.part(0)))),
                    all.layout());
        }
        outputs.add(new Output(own, PortWalk.of(decorations, variable, own.type(), 0)));
        return pointer;
    }

    /** The invocations of a patch read each other's outputs, so these live in memory. */
    private Value sharedByPatch(Type type) {
        return context.scratch(
                type, StorageClass.Output, patchSize(), b.with(Operation.UDIV, context.lane(), patchSize()));
    }

    /** Either tessellation stage may declare it; one that does not says it by the length of its outputs. */
    private int patchSize() {
        int size = context.entry
                .mode(ExecutionMode.OutputVertices)
                .map(mode -> mode.operand(2))
                .orElse(0);
        for (int id : size == 0 ? context.entry.interfaceIds() : List.<Integer>of()) {
            Variable variable = context.module.variable(id);
            size = variable.storageClass() == StorageClass.Output && PortWalk.isPerVertex(decorations, variable)
                    ? variable.type().parts()
                    : size;
        }
        if (size < 1 || size > MAX_PATCH_SIZE) {
            throw new SpirvException("a patch has " + size + " output vertices");
        }
        return size;
    }

    /** Every declared output port, in the order of {@link #publish}. */
    List<Program.Output> outputs() {
        List<Program.Output> all = new ArrayList<>();
        for (Output output : outputs) {
            for (int i = 0; i < output.scalars().size(); i++) {
                for (Port port : output.scalars().get(i).ports()) {
                    all.add(new Program.Output(
                            port,
                            output.pointer() instanceof Value.Local local
                                    ? pointers.written.get(local.starts().getFirst() + i)
                                    : isEnabled(port)));
                }
            }
        }
        if (model == ExecutionModel.Fragment) {
            all.add(new Program.Output(Program.builtIn(Program.COVERAGE, 0), context.discards));
        }
        return all;
    }

    /** A block of built-ins declares them all, but a shader may only write those whose capability it has. */
    private boolean isEnabled(Port port) {
        Set<Integer> capabilities = context.module.capabilities();
        return switch (port.builtIn()) {
            case BuiltIn.ClipDistance -> capabilities.contains(Capability.ClipDistance);
            case BuiltIn.CullDistance -> capabilities.contains(Capability.CullDistance);
            case BuiltIn.PointSize -> capabilities.contains(Capability.TessellationPointSize);
            default -> true;
        };
    }

    /** Copies the outputs to their ports. A fragment stays covered if it is among the survivors and is no helper. */
    void publish(Node survivors) {
        List<Node> words = new ArrayList<>();
        for (Output output : outputs) {
            List<Node> nodes = pointers.load(output.pointer());
            for (int i = 0; i < nodes.size(); i++) {
                Type.Scalar type = output.scalars().get(i).type();
                Node node = nodes.get(i);
                if (context.probes != null
                        && output.scalars().get(i).ports().getFirst().builtIn() == BuiltIn.PointSize) {
                    context.probes.pointSize(node);
                }
                if (node.kind().isWide()) {
                    Node bits = context.numbers.toBits(node, type);
                    words.addAll(List.of(context.numbers.low(bits), context.numbers.high(bits)));
                } else {
                    words.add(
                            type instanceof Type.Int integer && integer.signed()
                                    ? context.numbers.signed(node, type)
                                    : node);
                }
            }
        }
        if (model == ExecutionModel.Fragment) {
            words.add(context.discards ? b.and(survivors, b.not(context.slots[Context.HELPER])) : b.integer(0));
        }
        b.call(new Action.Publish(), words, Rate.VARYING, List.of());
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        switch (at.opcode()) {
            case Op.DemoteToHelperInvocation -> {
                context.discards = true;
                context.slots[Context.HELPER] = b.integer(-1);
            }
            case Op.IsHelperInvocationEXT -> {
                return context.result(at, context.slots[Context.HELPER]);
            }
            case Op.EmitVertex, Op.EmitStreamVertex -> {
                publish(b.integer(-1));
                emit(at, false);
            }
            case Op.EndPrimitive, Op.EndStreamPrimitive -> emit(at, true);
            case Op.AssumeTrueKHR -> {}
            default -> {
                return null;
            }
        }
        return Value.NONE;
    }

    private void emit(Instruction at, boolean endsPrimitive) {
        if (model != ExecutionModel.Geometry) {
            throw new IllegalArgumentException("this is not a geometry shader");
        }
        int stream = at.count() == 0 ? 0 : context.module.intConstant(at.operand(0));
        b.call(new Action.Emit(stream, endsPrimitive), List.of(b.activeLanes()), Rate.VARYING, List.of());
    }

    /** The {@code InterpolateAt} functions of GLSL.std.450. */
    @Nullable
    Value interpolate(Instruction at) {
        Value.Local input = (Value.Local) context.operand(at, StandardFunctions.FIRST_ARGUMENT);
        return Components.map(context, at, StandardFunctions.FIRST_ARGUMENT, in -> {
            List<Node> options = new ArrayList<>();
            for (int start : input.starts()) {
                options.add(interpolate(in, start + in.index()));
            }
            return Composites.pick(b, input.choice(), options);
        });
    }

    private Node interpolate(Components in, int slot) {
        Port port = inputOfSlot.get(slot);
        if (port == null || model != ExecutionModel.Fragment) {
            throw new IllegalArgumentException("it interpolates something that is no fragment input");
        }
        if (port.interpolation() == Port.Interpolation.FLAT) {
            return context.slots[slot];
        }
        return switch (in.at().operand(1)) {
            case Glsl.InterpolateAtCentroid ->
                context.input(
                        new Port(
                                port.builtIn(),
                                port.location(),
                                port.component(),
                                port.index(),
                                true,
                                port.interpolation(),
                                Port.Sampling.CENTROID,
                                false,
                                port.capture()),
                        Rate.VARYING);
            case Glsl.InterpolateAtSample ->
                b.call(
                        new Action.Interpolate(port),
                        Kind.FLOAT,
                        context.slots[slot],
                        b.spread(b.convert(Kind.INT, in.all(1).getFirst())));
            default ->
                b.call(
                        new Action.Interpolate(port),
                        Kind.FLOAT,
                        context.slots[slot],
                        b.spread(b.convert(Kind.FLOAT, in.all(1).get(0))),
                        b.spread(b.convert(Kind.FLOAT, in.all(1).get(1))));
        };
    }
}
