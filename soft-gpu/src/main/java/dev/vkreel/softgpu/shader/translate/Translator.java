package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.Shader.SUBGROUP_SIZE;

import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Mask;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.shader.ir.Workgroup;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Translates an entry point: declares its variables, runs its function, and publishes its outputs. */
public final class Translator {
    private static final int MAX_WORKGROUP_INVOCATIONS = 1024;
    /** The workgroups of one run share this much memory at most, to stay in cache. */
    private static final int SHARED_BYTES_PER_RUN = 64 << 10;

    /** The modes that would change results with no instruction of their own to refuse. */
    private static final List<Integer> UNSUPPORTED_MODES = List.of(
            ExecutionMode.RoundingModeRTZ, ExecutionMode.DenormFlushToZero, ExecutionMode.DerivativeGroupQuadsKHR);

    private final Context context;
    private final Builder b;
    private final Decorations decorations;
    private final List<Variable> variables;
    private final Pointers pointers;
    private final StageInterface stage;
    private final Subgroups subgroups;
    private final Workgroup workgroup;

    private Translator(SpirvModule module, EntryPoint entry, Set<Integer> inMemory, @Nullable Watcher watcher) {
        context = new Context(module, entry);
        b = context.builder;
        decorations = module.decorations();
        variables = module.variables();
        pointers = new Pointers(context, inMemory);
        stage = new StageInterface(context, pointers);
        subgroups = new Subgroups(context);
        workgroup = workgroup(context, variables);
        if (watcher != null) context.probes = new Probes(context, watcher, workgroup, usesSubgroups(module));
    }

    public static Translation translate(SpirvModule module, EntryPoint entry, @Nullable Watcher watcher) {
        if (entry.model() < ExecutionModel.Vertex || entry.model() > ExecutionModel.GLCompute) {
            throw new UnsupportedShaderException("the stage " + ExecutionModel.name(entry.model()));
        }
        for (int mode : UNSUPPORTED_MODES) {
            if (entry.has(mode)) {
                throw new UnsupportedShaderException("the execution mode " + ExecutionMode.name(mode));
            }
        }
        // Which variables are better kept in memory shows only on the way, and then the work starts over.
        Set<Integer> inMemory = new HashSet<>();
        while (true) {
            int known = inMemory.size();
            Translation translation = new Translator(module, entry, inMemory, watcher).run();
            if (inMemory.size() == known) {
                return translation;
            }
        }
    }

    private static Workgroup workgroup(Context context, List<Variable> variables) {
        if (context.entry.model() != ExecutionModel.GLCompute) {
            return new Workgroup(1, 1, 1, 1, 1);
        }
        int[] size = context.module.workgroupSize(context.entry);
        double invocations = (double) size[0] * size[1] * size[2];
        if (Math.min(size[0], Math.min(size[1], size[2])) < 1) {
            throw new SpirvException("the workgroup is empty");
        }
        if (invocations > MAX_WORKGROUP_INVOCATIONS) {
            throw new UnsupportedShaderException(
                    "workgroups of more than " + MAX_WORKGROUP_INVOCATIONS + " invocations");
        }
        int lanes = usesSubgroups(context.module)
                ? Math.ceilDiv((int) invocations, SUBGROUP_SIZE) * SUBGROUP_SIZE
                : (int) invocations;
        long shared = 0;
        for (Variable variable : variables) {
            shared += variable.storageClass() == StorageClass.Workgroup ? context.shapes.bytes(variable.type()) : 0;
        }
        // A workgroup that fills a run by itself has a uniform id and uniform shared addresses.
        boolean alone = shared > 0 && lanes >= Shader.LANES;
        return new Workgroup(
                size[0],
                size[1],
                size[2],
                lanes,
                alone ? 1 : Math.clamp(SHARED_BYTES_PER_RUN / (shared + 1), 1, MAX_WORKGROUP_INVOCATIONS));
    }

    private static boolean usesSubgroups(SpirvModule module) {
        boolean uses = false;
        for (int capability : module.capabilities()) {
            uses |= Capability.name(capability).startsWith("GroupNonUniform")
                    || Capability.name(capability).startsWith("Subgroup");
        }
        return uses;
    }

    private Translation run() {
        int model = context.entry.model();
        if (model == ExecutionModel.Fragment) {
            context.slots[Context.HELPER] = b.not(context.builtIn(Program.COVERAGE, 0, Rate.VARYING));
        }
        boolean coherent = context.module.capabilities().contains(Capability.VulkanMemoryModel);
        for (Variable variable : variables) {
            declare(variable);
            coherent |= isCoherent(variable);
        }
        if (workgroup.lanes() > workgroup.invocations()) {
            b.setMask(context.masks
                    .split(b.root(), b.with(Operation.LT, localIndex(), workgroup.invocations()))
                    .taken());
        }
        Images images = new Images(context, pointers);
        List<Family> families = List.of(
                pointers,
                new Composites(context),
                new StandardFunctions(context, pointers, stage),
                new Matrices(context),
                images,
                new Atomics(context, images),
                subgroups,
                new WideArithmetic(context),
                stage,
                new Arithmetic(context));
        Node[] start = context.slots.clone();
        boolean finishes = new ControlFlow(context, families).runEntryPoint();
        Mask survivors = b.mask();
        b.setMask(b.root());
        context.slots = finishes ? context.slots : start;
        if (model != ExecutionModel.GLCompute && model != ExecutionModel.Geometry) {
            stage.publish(finishes ? context.masks.selects(survivors) : b.integer(0));
        }
        Program program = new Program(
                b.prologue(),
                b.body(),
                context.inputs,
                stage.outputs(),
                context.spaces,
                b.root().guard(),
                b.nodes());
        return new Translation(
                context.entry,
                program,
                workgroup,
                stage.runsPerSample,
                context.discards,
                context.hasSideEffects,
                context.isOrderDependent || (coherent && context.hasSideEffects));
    }

    private boolean isCoherent(Variable variable) {
        boolean coherent = decorations.has(variable.id(), Decoration.Coherent)
                && variable.storageClass() != StorageClass.Workgroup;
        for (int i = 0; variable.type().withoutArrays() instanceof Type.Struct block && i < block.parts(); i++) {
            coherent |= decorations.memberHas(block.id(), i, Decoration.Coherent);
        }
        return coherent;
    }

    private void declare(Variable variable) {
        int storage = variable.storageClass();
        if ((storage == StorageClass.Input || storage == StorageClass.Output)
                && !context.entry.interfaceIds().contains(variable.id())) {
            return;
        }
        try {
            context.define(
                    variable.id(),
                    switch (storage) {
                        case StorageClass.Input -> input(variable);
                        case StorageClass.Output -> stage.output(variable);
                        case StorageClass.Private ->
                            pointers.ownVariable(variable.id(), variable.type(), variable.initializer());
                        case StorageClass.Workgroup ->
                            context.scratch(
                                    variable.type(),
                                    storage,
                                    workgroup.lanes(),
                                    workgroup.mostPerRun() == 1
                                            ? b.integer(0)
                                            : context.builtIn(Program.GROUP, 0, Rate.VARYING));
                        case StorageClass.PushConstant ->
                            pointers.descriptors(variable.type(), storage, context.space(new Space.PushConstants()));
                        case StorageClass.Uniform, StorageClass.UniformConstant, StorageClass.StorageBuffer -> {
                            int set = decorations
                                    .value(variable.id(), Decoration.DescriptorSet)
                                    .orElse(0);
                            int binding = decorations
                                    .value(variable.id(), Decoration.Binding)
                                    .orElse(0);
                            yield pointers.descriptors(
                                    variable.type(), storage, context.space(new Space.Descriptor(set, binding)));
                        }
                        default ->
                            throw new UnsupportedShaderException("the storage class " + StorageClass.name(storage));
                    });
        } catch (IllegalArgumentException | IndexOutOfBoundsException | NoSuchElementException e) {
            SpirvException error =
                    new SpirvException("variable %" + variable.id() + " has a type that does not fit its use");
            error.initCause(e);
            throw error;
        }
    }

    private Value input(Variable variable) {
        int builtIn = decorations.value(variable.id(), Decoration.BuiltIn).orElse(-1);
        if (builtIn == BuiltIn.HelperInvocation) {
            return new Value.Local(variable.type(), variable.id(), List.of(Context.HELPER), b.integer(0));
        }
        List<Node> derived = derived(builtIn);
        if (derived == null) {
            return stage.input(variable);
        }
        List<Node> nodes = new ArrayList<>();
        for (int i = 0; i < context.shapes.count(variable.type()); i++) {
            nodes.add(context.numbers.zeroExtend(
                    derived.get(i), context.shapes.kinds(variable.type()).get(i)));
        }
        return pointers.inSlots(variable.id(), variable.type(), nodes);
    }

    /** The built-ins that need nothing from the rest of the pipeline. */
    private @Nullable List<Node> derived(int builtIn) {
        return switch (builtIn) {
            case BuiltIn.DeviceIndex -> List.of(b.integer(0));
            case BuiltIn.LocalInvocationIndex -> List.of(localIndex());
            case BuiltIn.NumSubgroups -> List.of(b.integer(Math.ceilDiv(workgroup.lanes(), SUBGROUP_SIZE)));
            case BuiltIn.SubgroupId -> List.of(b.with(Operation.UDIV, localIndex(), SUBGROUP_SIZE));
            case BuiltIn.NumWorkgroups,
                    BuiltIn.WorkgroupId,
                    BuiltIn.LocalInvocationId,
                    BuiltIn.GlobalInvocationId,
                    BuiltIn.WorkgroupSize ->
                List.of(
                        position(builtIn, 0, workgroup.x()),
                        position(builtIn, 1, workgroup.y()),
                        position(builtIn, 2, workgroup.z()));
            default -> subgroups.builtIn(builtIn);
        };
    }

    private Node localIndex() {
        return context.builtIn(BuiltIn.LocalInvocationIndex, 0, Rate.VARYING);
    }

    private Node position(int builtIn, int axis, int size) {
        return switch (builtIn) {
            case BuiltIn.WorkgroupSize -> b.integer(size);
            case BuiltIn.NumWorkgroups -> context.builtIn(builtIn, axis, Rate.UNIFORM);
            case BuiltIn.WorkgroupId ->
                context.builtIn(builtIn, axis, workgroup.mostPerRun() == 1 ? Rate.UNIFORM : Rate.VARYING);
            case BuiltIn.LocalInvocationId -> size == 1 ? b.integer(0) : context.builtIn(builtIn, axis, Rate.VARYING);
            default ->
                b.add(
                        b.mul(position(BuiltIn.WorkgroupId, axis, size), size),
                        position(BuiltIn.LocalInvocationId, axis, size));
        };
    }
}
