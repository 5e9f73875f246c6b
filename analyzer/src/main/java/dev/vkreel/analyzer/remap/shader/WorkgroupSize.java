package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Shrinks a workgroup that is too large for the target, and has each invocation do the work of several in turn. That is
 * the same as long as the invocations do not work together.
 */
public final class WorkgroupSize extends PipelinePass {
    private static final String INVOCATIONS = "maxComputeWorkGroupInvocations";
    private static final int MOST_TURNS = 64;

    public WorkgroupSize(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(
                INVOCATIONS,
                "maxComputeWorkGroupSize",
                "maxComputeWorkGroupSize[0]",
                "maxComputeWorkGroupSize[1]",
                "maxComputeWorkGroupSize[2]");
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        Shader shader = pipeline.shader(VK_SHADER_STAGE_COMPUTE_BIT);
        if (shader == null) return false;
        int[] size = size(shader);
        return (long) size[0] * size[1] * size[2] > limits().maxComputeWorkGroupInvocations()
                || IntStream.range(0, 3)
                        .anyMatch(axis ->
                                size[axis] > limits().maxComputeWorkGroupSize().get(axis));
    }

    @Override
    protected void dispatch(Draw dispatch) {
        Pipeline pipeline = dispatch.pipeline();
        Pipeline smaller = pipeline.variant(
                WorkgroupSize.class, _ -> claims(pipeline) ? pipeline.withShaders(this::inTurns) : pipeline);
        if (!smaller.equals(pipeline))
            exact(INVOCATIONS, "each invocation of a smaller workgroup does the work of several in turn");
        dispatch.emit(smaller);
    }

    private static int[] size(Shader shader) {
        Map<Integer, Long> values = new HashMap<>();
        VkSpecializationInfo given = requireNonNullElse(shader.info().pSpecializationInfo(), VkSpecializationInfo.ZERO);
        for (VkSpecializationMapEntry entry : given.pMapEntries()) {
            if (entry.size() == Integer.BYTES)
                values.put(
                        entry.constantID(),
                        Integer.toUnsignedLong(given.pData().buffer().getInt(entry.offset())));
        }
        return shader.module().specialize(values).workgroupSize(shader.entry());
    }

    private Shader inTurns(Shader shader) {
        SpirvModule module = shader.module();
        boolean together = module.usedVariables(shader.entry()).stream()
                        .anyMatch(variable -> variable.storageClass() == StorageClass.Workgroup)
                || module.reachable(shader.entry()).stream().anyMatch(at -> at.opcode() == Op.ControlBarrier)
                || module.capabilities().stream()
                        .anyMatch(capability -> Capability.name(capability).matches(".*(Group|Subgroup).*"));
        if (together)
            throw blocked(
                    "has too large a workgroup for the target, and its invocations share memory, meet at barriers or work in subgroups");
        int[] size = size(shader);
        long total = (long) size[0] * size[1] * size[2];
        int most = Math.min(
                limits().maxComputeWorkGroupInvocations(),
                limits().maxComputeWorkGroupSize().get(0));
        int turns = IntStream.rangeClosed(1, MOST_TURNS)
                .filter(count -> total % count == 0 && total / count <= most)
                .findFirst()
                .orElseThrow(() -> blocked("has a workgroup of " + total
                        + " invocations, which does not divide into parts that the target can run"));
        int width = (int) (total / turns);

        ShaderEdit edit = new ShaderEdit(shader);
        Editor editor = edit.editor();
        editor.removeIf(at -> (at.opcode() == Op.Decorate
                        && at.operand(1) == Decoration.BuiltIn
                        && at.operand(2) == BuiltIn.WorkgroupSize)
                || ((at.opcode() == Op.ExecutionMode || at.opcode() == Op.ExecutionModeId)
                        && (at.operand(1) == ExecutionMode.LocalSize || at.operand(1) == ExecutionMode.LocalSizeId)));
        editor.add(Instruction.of(Op.ExecutionMode, shader.entry().function(), ExecutionMode.LocalSize, width, 1, 1));
        int uint = edit.uint();
        int triple = editor.type(Op.TypeVector, uint, 3);
        Map<Variable, Integer> replaced = new LinkedHashMap<>();
        for (int builtIn : List.of(
                BuiltIn.LocalInvocationIndex,
                BuiltIn.LocalInvocationId,
                BuiltIn.GlobalInvocationId,
                BuiltIn.WorkgroupId)) {
            edit.variables(StorageClass.Input).stream()
                    .filter(variable -> shader.is(variable, builtIn))
                    .forEach(variable -> {
                        replaced.put(variable, builtIn);
                        edit.shadow(variable);
                        editor.remove(variable.id());
                    });
        }
        int ownIndex = edit.declare(StorageClass.Input, uint, Decoration.BuiltIn, BuiltIn.LocalInvocationIndex);
        int ownGroup = edit.declare(StorageClass.Input, triple, Decoration.BuiltIn, BuiltIn.WorkgroupId);
        int extent = editor.declare(
                Op.ConstantComposite,
                triple,
                Arrays.stream(size).map(editor::uintConstant).toArray());
        int steps = editor.declare(
                Op.ConstantComposite,
                triple,
                editor.uintConstant(1),
                editor.uintConstant(size[0]),
                editor.uintConstant(size[0] * size[1]));
        edit.repeat(turns, turn -> {
            int index = edit.op(Op.IAdd, uint, edit.op(Op.Load, uint, ownIndex), editor.uintConstant(turn * width));
            int local = edit.op(
                    Op.UMod,
                    triple,
                    edit.op(Op.UDiv, triple, edit.op(Op.CompositeConstruct, triple, index, index, index), steps),
                    extent);
            int group = edit.op(Op.Load, triple, ownGroup);
            replaced.forEach((variable, builtIn) -> {
                int value = switch (builtIn) {
                    case BuiltIn.LocalInvocationIndex -> index;
                    case BuiltIn.LocalInvocationId -> local;
                    case BuiltIn.WorkgroupId -> group;
                    default -> edit.op(Op.IAdd, triple, edit.op(Op.IMul, triple, group, extent), local);
                };
                int type = variable.type().id();
                edit.store(
                        edit.shadow(variable),
                        type == uint || type == triple ? value : edit.op(Op.Bitcast, type, value));
            });
            for (Variable variable : module.usedVariables(shader.entry())) {
                if (variable.storageClass() == StorageClass.Private && variable.initializer() != 0)
                    edit.store(variable.id(), variable.initializer());
            }
        });
        return edit.build();
    }
}
