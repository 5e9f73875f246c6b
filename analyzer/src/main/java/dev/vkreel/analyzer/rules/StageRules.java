package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.rules.DrawState.PointSize;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What one entry point needs, specialized as a pipeline has it. */
final class StageRules {
    private final Scan scan;
    private final ModuleRules modules;
    private final StageLimits limits;
    private final Map<DescriptorKind, Check> dynamicIndexing = new EnumMap<>(DescriptorKind.class);
    private final List<Check> bufferRobustness = new ArrayList<>();
    private final List<Check> imageRobustness = new ArrayList<>();
    private final Check fragmentStores;
    private final Check vertexStores;
    private final Check viewportIndex;
    private final Check layer;
    private final Check isolines;
    private final Check pointMode;
    private final Check latePointSize;
    private final Check clipDistance;
    private final Check cullDistance;

    /**
     * What the rest of a pipeline needs to know of a stage.
     *
     * @param inputs the length of each vector, by location and component
     * @param attributes by first location, whether each input of a vertex shader holds integers
     */
    record Stage(
            int kind,
            PointSize pointSize,
            boolean emitsPoints,
            Map<Integer, Integer> inputs,
            Map<Integer, Integer> outputs,
            Map<Integer, Boolean> attributes,
            boolean readsAttachments) {
        int order() {
            return kind == VK_SHADER_STAGE_FRAGMENT_BIT ? Integer.MAX_VALUE : kind;
        }

        boolean writesLongerVectorsThan(Stage next) {
            return outputs.entrySet().stream()
                    .anyMatch(
                            output -> output.getValue() > next.inputs.getOrDefault(output.getKey(), Integer.MAX_VALUE));
        }
    }

    StageRules(Scan scan) {
        this.scan = scan;
        modules = new ModuleRules(scan);
        limits = new StageLimits(scan);
        // Compilers declare no capability for this and the validation layer lets it pass, so working programs do it
        // unawares.
        for (DescriptorKind kind : DescriptorKind.values())
            dynamicIndexing.put(
                    kind,
                    scan.rule(
                                    "shader" + kind.word + "ArrayDynamicIndexing",
                                    PORTABILITY,
                                    "an array of " + kind + "s has an index that is not constant")
                            .check(""));
        for (String version : List.of("", "2")) {
            bufferRobustness.add(scan.rule(
                            "robustBufferAccess" + version, SAFETY_NET, "a shader may reach beyond the end of a buffer")
                    .check(""));
            imageRobustness.add(scan.rule(
                            "robustImageAccess" + version, SAFETY_NET, "a shader may reach beyond the edge of an image")
                    .check(""));
        }
        fragmentStores = scan.rule(
                        "fragmentStoresAndAtomics", "a fragment shader has storage that is not marked read-only")
                .check("RuntimeSpirv-NonWritable-06340");
        vertexStores = scan.rule(
                        "vertexPipelineStoresAndAtomics",
                        "a vertex, tessellation or geometry shader has storage that is not marked read-only")
                .check("RuntimeSpirv-NonWritable-06341");
        BooleanSupplier byVendor = () -> scan.device().hasExtension("VK_NV_viewport_array2");
        viewportIndex = scan.rule("shaderOutputViewportIndex", "a vertex or tessellation shader chooses the viewport")
                .unless(byVendor)
                .check("ViewportIndex-ViewportIndex-04405");
        layer = scan.rule("shaderOutputLayer", "a vertex or tessellation shader chooses the layer")
                .unless(byVendor)
                .check("Layer-Layer-04273");
        latePointSize = scan.rule(
                        "shaderTessellationAndGeometryPointSize",
                        "a tessellation or geometry shader writes the size of points")
                .check("");
        // Zink uses these without declaring their capabilities.
        clipDistance = scan.rule("shaderClipDistance", PORTABILITY, "a shader reads or writes clip distances")
                .check("");
        cullDistance = scan.rule("shaderCullDistance", PORTABILITY, "a shader reads or writes cull distances")
                .check("");
        isolines = scan.rule("tessellationIsolines", "patches become isolines")
                .check("RuntimeSpirv-tessellationShader-06326");
        pointMode = scan.rule("tessellationPointMode", "patches become points")
                .check("RuntimeSpirv-tessellationShader-06327");
    }

    /** Null when the stage's code cannot be found or read. */
    @Nullable
    Stage inspect(VkPipelineShaderStageCreateInfo info) {
        CreateShaderModule create = scan.creation(info.module(), CreateShaderModule.class);
        VkShaderModuleCreateInfo code =
                create != null ? create.pCreateInfo() : info.pNext().find(VkShaderModuleCreateInfo.class);
        return code == null ? null : inspect(code.pCode(), info.stage(), info.pName(), info.pSpecializationInfo());
    }

    @Nullable
    Stage inspect(VkShaderCreateInfoEXT info) {
        return inspect(
                info.pCode(), info.stage(), Objects.requireNonNullElse(info.pName(), ""), info.pSpecializationInfo());
    }

    private @Nullable Stage inspect(Bytes code, int kind, String name, @Nullable VkSpecializationInfo specialization) {
        List<Stage> found = new ArrayList<>();
        modules.read(code, general -> {
            SpirvModule module = specialization == null ? general : general.specialize(constants(specialization));
            module.entryPoints().stream()
                    .filter(entry -> entry.name().equals(name) && kindOf(entry.model()) == kind)
                    .findFirst()
                    .ifPresent(entry -> found.add(inspect(module, entry, kind)));
        });
        return found.isEmpty() ? null : found.getFirst();
    }

    private Stage inspect(SpirvModule module, EntryPoint entry, int kind) {
        List<Variable> variables = module.usedVariables(entry);
        List<Instruction> code = module.reachable(entry);
        resources(module, variables, code, kind);
        boolean beforeGeometry =
                kind == VK_SHADER_STAGE_VERTEX_BIT || kind == VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
        BuiltIns builtIns = new BuiltIns(module, code);
        viewportIndex.hitIf(
                beforeGeometry && !builtIns.stored(BuiltIn.ViewportIndex).isEmpty());
        layer.hitIf(beforeGeometry && !builtIns.stored(BuiltIn.Layer).isEmpty());
        clipDistance.hitIf(
                builtIns.touches(BuiltIn.ClipDistance) && !module.capabilities().contains(Capability.ClipDistance));
        cullDistance.hitIf(
                builtIns.touches(BuiltIn.CullDistance) && !module.capabilities().contains(Capability.CullDistance));
        isolines.hitIf(entry.has(ExecutionMode.Isolines));
        pointMode.hitIf(entry.has(ExecutionMode.PointMode));
        limits.inspect(module, entry, variables, code);
        boolean emitsPoints = entry.has(ExecutionMode.PointMode) || entry.has(ExecutionMode.OutputPoints);
        PointSize pointSize = builtIns.pointSize();
        latePointSize.hitIf(pointSize != PointSize.NOT_WRITTEN
                && kind > VK_SHADER_STAGE_VERTEX_BIT
                && kind <= VK_SHADER_STAGE_GEOMETRY_BIT);
        return new Stage(
                kind,
                pointSize,
                emitsPoints,
                vectors(module, variables, StorageClass.Input),
                vectors(module, variables, StorageClass.Output),
                kind == VK_SHADER_STAGE_VERTEX_BIT ? attributes(module, variables) : Map.of(),
                variables.stream()
                        .anyMatch(
                                variable -> module.decorations().has(variable.id(), Decoration.InputAttachmentIndex)));
    }

    private static Map<Integer, Boolean> attributes(SpirvModule module, List<Variable> variables) {
        Map<Integer, Boolean> integers = new HashMap<>();
        for (Variable variable : variables) {
            OptionalInt location = module.decorations().value(variable.id(), Decoration.Location);
            Type type = variable.type().withoutArrays();
            if (variable.storageClass() == StorageClass.Input && location.isPresent())
                integers.put(
                        location.getAsInt(),
                        (type instanceof Type.Vector vector ? vector.component() : type) instanceof Type.Int);
        }
        return integers;
    }

    private void resources(SpirvModule module, List<Variable> variables, List<Instruction> code, int stage) {
        Map<Integer, DescriptorKind> arrays = new HashMap<>();
        for (Variable variable : variables) {
            DescriptorKind kind = DescriptorKind.of(module, variable);
            if (kind == null) continue;
            if (!variable.type().equals(variable.type().withoutArrays())) arrays.put(variable.id(), kind);
            if (kind.isBuffer()) bufferRobustness.forEach(Check::hit);
            if (kind.isStorage() && !isReadOnly(module, variable)) {
                fragmentStores.hitIf(stage == VK_SHADER_STAGE_FRAGMENT_BIT);
                vertexStores.hitIf(stage <= VK_SHADER_STAGE_GEOMETRY_BIT);
            }
        }
        for (Instruction instruction : code) {
            switch (instruction.opcode()) {
                case Op.AccessChain, Op.InBoundsAccessChain -> {
                    DescriptorKind kind = arrays.get(instruction.operand(0));
                    if (kind != null
                            && instruction.count() > 1
                            && module.constant(instruction.operand(1)).isEmpty())
                        Objects.requireNonNull(dynamicIndexing.get(kind)).hit();
                }
                case Op.ImageFetch, Op.ImageRead, Op.ImageWrite, Op.ImageTexelPointer ->
                    imageRobustness.forEach(Check::hit);
                default -> {}
            }
        }
    }

    private static boolean isReadOnly(SpirvModule module, Variable variable) {
        if (module.decorations().has(variable.id(), Decoration.NonWritable)) return true;
        if (!(variable.type().withoutArrays() instanceof Type.Struct block)) return false;
        for (int member = 0; member < block.parts(); member++) {
            if (!module.decorations().memberHas(block.id(), member, Decoration.NonWritable)) return false;
        }
        return true;
    }

    private static Map<Integer, Integer> vectors(SpirvModule module, List<Variable> variables, int storageClass) {
        Map<Integer, Integer> lengths = new HashMap<>();
        for (Variable variable : variables) {
            OptionalInt location = module.decorations().value(variable.id(), Decoration.Location);
            if (variable.storageClass() == storageClass
                    && location.isPresent()
                    && variable.type().withoutArrays() instanceof Type.Vector vector)
                lengths.put(
                        4 * location.getAsInt()
                                + module.decorations()
                                        .value(variable.id(), Decoration.Component)
                                        .orElse(0),
                        vector.count());
        }
        return lengths;
    }

    private static Map<Integer, Long> constants(VkSpecializationInfo info) {
        Map<Integer, Long> values = new HashMap<>();
        for (VkSpecializationMapEntry entry : info.pMapEntries()) {
            if (entry.offset() < 0
                    || entry.size() < 0
                    || entry.size() > Long.BYTES
                    || entry.offset() + entry.size() > info.pData().size()) continue;
            long bits = 0;
            for (int i = 0; i < entry.size(); i++)
                bits |= Byte.toUnsignedLong(info.pData().get(entry.offset() + i)) << (Byte.SIZE * i);
            values.put(entry.constantID(), bits);
        }
        return values;
    }

    private static int kindOf(int model) {
        return switch (model) {
            case ExecutionModel.Vertex -> VK_SHADER_STAGE_VERTEX_BIT;
            case ExecutionModel.TessellationControl -> VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
            case ExecutionModel.TessellationEvaluation -> VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
            case ExecutionModel.Geometry -> VK_SHADER_STAGE_GEOMETRY_BIT;
            case ExecutionModel.Fragment -> VK_SHADER_STAGE_FRAGMENT_BIT;
            case ExecutionModel.GLCompute -> VK_SHADER_STAGE_COMPUTE_BIT;
            case ExecutionModel.TaskEXT, ExecutionModel.TaskNV -> VK_SHADER_STAGE_TASK_BIT_EXT;
            case ExecutionModel.MeshEXT, ExecutionModel.MeshNV -> VK_SHADER_STAGE_MESH_BIT_EXT;
            default -> 0;
        };
    }
}
