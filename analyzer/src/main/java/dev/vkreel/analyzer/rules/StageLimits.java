package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.spirv.Constant;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;

/** The limits that one entry point reaches. */
final class StageLimits {
    private static final int COMPONENTS_PER_LOCATION = 4;
    private static final Map<Integer, String> FLOAT_CONTROLS = Map.of(
            ExecutionMode.DenormPreserve, "shaderDenormPreserveFloat",
            ExecutionMode.DenormFlushToZero, "shaderDenormFlushToZeroFloat",
            ExecutionMode.SignedZeroInfNanPreserve, "shaderSignedZeroInfNanPreserveFloat",
            ExecutionMode.RoundingModeRTE, "shaderRoundingModeRTEFloat",
            ExecutionMode.RoundingModeRTZ, "shaderRoundingModeRTZFloat");

    private final Scan scan;
    private final Map<String, Limit> limits = new HashMap<>();

    StageLimits(Scan scan) {
        this.scan = scan;
    }

    void inspect(SpirvModule module, EntryPoint entry, List<Variable> variables, List<Instruction> code) {
        switch (entry.model()) {
            case ExecutionModel.GLCompute -> compute(module, entry, variables);
            case ExecutionModel.Vertex ->
                reach(
                        "maxVertexOutputComponents",
                        "a vertex shader has this many outputs",
                        COMPONENTS_PER_LOCATION * locations(module, variables, StorageClass.Output));
            case ExecutionModel.Fragment -> {
                reach(
                        "maxFragmentInputComponents",
                        "a fragment shader has this many inputs",
                        COMPONENTS_PER_LOCATION * locations(module, variables, StorageClass.Input));
                reach(
                        "maxFragmentOutputAttachments",
                        "a fragment shader has this many outputs",
                        locations(module, variables, StorageClass.Output));
            }
            case ExecutionModel.Geometry -> {
                entry.mode(ExecutionMode.Invocations)
                        .ifPresent(mode -> reach(
                                "maxGeometryShaderInvocations",
                                "a geometry shader runs this many times",
                                mode.operand(2)));
                entry.mode(ExecutionMode.OutputVertices)
                        .ifPresent(mode -> reach(
                                "maxGeometryOutputVertices",
                                "a geometry shader may emit this many vertices",
                                mode.operand(2)));
            }
            case ExecutionModel.TessellationControl ->
                entry.mode(ExecutionMode.OutputVertices)
                        .ifPresent(mode ->
                                reach("maxTessellationPatchSize", "a patch has this many vertices", mode.operand(2)));
            default -> {}
        }
        for (Instruction mode : entry.modes()) {
            String property = FLOAT_CONTROLS.get(mode.operand(1));
            if (property != null) reach(property + mode.operand(2), "a shader sets this float control", 1);
        }
        for (Instruction instruction : code) {
            int opcode = instruction.opcode();
            if (opcode >= Op.GroupNonUniformElect
                    && opcode <= Op.GroupNonUniformQuadSwap
                    && entry.model() <= ExecutionModel.GLCompute)
                reach("subgroupSupportedStages", "this stage has a subgroup operation", 1 << entry.model());
            offsets(module, instruction);
        }
    }

    private void compute(SpirvModule module, EntryPoint entry, List<Variable> variables) {
        int[] size = module.workgroupSize(entry);
        for (int axis = 0; axis < size.length; axis++)
            reach("maxComputeWorkGroupSize[" + axis + "]", "a workgroup is this long", size[axis]);
        reach("maxComputeWorkGroupInvocations", "a workgroup is this large", (double) size[0] * size[1] * size[2]);
        // Blocks of workgroup memory alias each other; plain variables lie one after another.
        boolean aliased = module.capabilities().contains(Capability.WorkgroupMemoryExplicitLayoutKHR);
        double shared = variables.stream()
                .filter(variable -> variable.storageClass() == StorageClass.Workgroup)
                .mapToDouble(variable -> bytes(variable.type()))
                .reduce(0, aliased ? Math::max : Double::sum);
        reach("maxComputeSharedMemorySize", "a workgroup shares this many bytes", shared);
    }

    private void offsets(SpirvModule module, Instruction instruction) {
        int opcode = instruction.opcode();
        boolean gather = opcode == Op.ImageGather || opcode == Op.ImageDrefGather;
        int maskAt = switch (opcode) {
            case Op.ImageSampleImplicitLod,
                    Op.ImageSampleExplicitLod,
                    Op.ImageSampleProjImplicitLod,
                    Op.ImageSampleProjExplicitLod,
                    Op.ImageFetch -> 2;
            case Op.ImageSampleDrefImplicitLod, Op.ImageSampleDrefExplicitLod, Op.ImageGather, Op.ImageDrefGather -> 3;
            default -> Integer.MAX_VALUE;
        };
        if (maskAt >= instruction.count() || !any(instruction.operand(maskAt), ImageOperands.ConstOffset)) return;
        int mask = instruction.operand(maskAt);
        int before = Integer.bitCount(mask & (ImageOperands.Bias | ImageOperands.Lod))
                + (any(mask, ImageOperands.Grad) ? 2 : 0);
        module.constant(instruction.operand(maskAt + 1 + before)).ifPresent(offset -> {
            for (int i = 0; i < Math.max(1, offset.type().parts()); i++) {
                long value = (offset instanceof Constant.Scalar ? offset : offset.part(i))
                        .scalar()
                        .signed();
                reach(
                        (value < 0 ? "min" : "max") + (gather ? "TexelGatherOffset" : "TexelOffset"),
                        "a shader samples at this offset",
                        (double) value);
            }
        });
    }

    private void reach(String name, String what, double value) {
        if (value != 0)
            limits.computeIfAbsent(name, _ -> scan.limit(name, what)).reach(value);
    }

    /** One more than the highest location in use. */
    private static double locations(SpirvModule module, List<Variable> variables, int storageClass) {
        double end = 0;
        for (Variable variable : variables) {
            OptionalInt location = module.decorations().value(variable.id(), Decoration.Location);
            if (variable.storageClass() == storageClass && location.isPresent())
                end = Math.max(
                        end,
                        location.getAsInt()
                                + sum(
                                        variable.type(),
                                        leaf -> Math.ceil(bytes(leaf) / (COMPONENTS_PER_LOCATION * Float.BYTES))));
        }
        return end;
    }

    private static double bytes(Type type) {
        return sum(type, leaf -> {
            Type component = leaf instanceof Type.Vector vector ? vector.component() : leaf;
            int bits = component instanceof Type.Scalar scalar && !(scalar instanceof Type.Bool)
                    ? scalar.width()
                    : Integer.SIZE;
            return (double) Math.max(1, leaf.parts()) * bits / Byte.SIZE;
        });
    }

    /** Adds a measure up over the scalars and vectors in a type. */
    private static double sum(Type type, ToDoubleFunction<Type> measure) {
        return switch (type) {
            case Type.Array _, Type.Matrix _ -> type.parts() * sum(type.part(0), measure);
            case Type.Struct struct ->
                struct.members().stream()
                        .mapToDouble(member -> sum(member.type(), measure))
                        .sum();
            default -> measure.applyAsDouble(type);
        };
    }
}
