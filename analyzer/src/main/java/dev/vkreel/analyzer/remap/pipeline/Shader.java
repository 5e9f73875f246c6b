package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import org.jspecify.annotations.Nullable;

/** One stage of a pipeline with its code, wherever the program gave that. */
public final class Shader {
    private final VkPipelineShaderStageCreateInfo info;
    private final Bytes code;
    private @Nullable SpirvModule module;

    Shader(VkPipelineShaderStageCreateInfo info, Bytes code) {
        this.info = info.withModule(0)
                .withPNext(info.pNext()
                        .without(VkShaderModuleCreateInfo.class)
                        .without(VkDebugUtilsObjectNameInfoEXT.class));
        this.code = code;
    }

    /** A stage of vkreel's own, whose entry point is called {@code main}. */
    public static Shader of(int stage, SpirvModule module) {
        return new Shader(
                VkPipelineShaderStageCreateInfo.ZERO.withStage(stage).withPName("main"), Bytes.wrap(module.toBytes()));
    }

    /** The stage's description, without a module. */
    public VkPipelineShaderStageCreateInfo info() {
        return info;
    }

    /** Its {@code VkShaderStageFlagBits}. */
    public int stage() {
        return info.stage();
    }

    public Bytes code() {
        return code;
    }

    public SpirvModule module() {
        if (module == null) module = SpirvModule.parse(code.toArray());
        return module;
    }

    public EntryPoint entry() {
        int model = switch (stage()) {
            case VK_SHADER_STAGE_VERTEX_BIT -> ExecutionModel.Vertex;
            case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT -> ExecutionModel.TessellationControl;
            case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT -> ExecutionModel.TessellationEvaluation;
            case VK_SHADER_STAGE_GEOMETRY_BIT -> ExecutionModel.Geometry;
            case VK_SHADER_STAGE_FRAGMENT_BIT -> ExecutionModel.Fragment;
            case VK_SHADER_STAGE_TASK_BIT_EXT -> ExecutionModel.TaskEXT;
            case VK_SHADER_STAGE_MESH_BIT_EXT -> ExecutionModel.MeshEXT;
            default -> ExecutionModel.GLCompute;
        };
        return module().entryPoint(model, info.pName())
                .orElseThrow(() -> new SpirvException("the entry point that the pipeline names is missing"));
    }

    /** Whether the entry point uses a variable that is, or has a member that is, this {@code BuiltIn}. */
    public boolean uses(int builtIn) {
        return module().usedVariables(entry()).stream()
                .anyMatch(variable -> is(variable, builtIn) || member(variable, builtIn) >= 0);
    }

    public boolean is(Variable variable, int builtIn) {
        return module().decorations().value(variable.id(), Decoration.BuiltIn).orElse(-1) == builtIn;
    }

    /** Which member of a variable's block is this {@code BuiltIn}, or -1. */
    public int member(Variable variable, int builtIn) {
        if (variable.type().withoutArrays() instanceof Type.Struct block) {
            for (int i = 0; i < block.parts(); i++) {
                if (module().decorations()
                                .memberValue(block.id(), i, Decoration.BuiltIn)
                                .orElse(-1)
                        == builtIn) return i;
            }
        }
        return -1;
    }

    /** For a module in which the values of the specialisation constants are fixed. */
    public Shader withoutSpecialization() {
        return new Shader(info.withPSpecializationInfo(null), code);
    }

    public Shader with(SpirvModule changed) {
        Shader shader = new Shader(info, Bytes.wrap(changed.toBytes()));
        shader.module = changed;
        return shader;
    }
}
