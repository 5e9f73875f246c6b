package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;

/** A pass that rewrites each shader module by itself: in its own object, inside a pipeline's stage, or as a shader object. */
public abstract class ModulePass extends Pass {
    protected ModulePass(Context context) {
        super(context);
    }

    /** The module for the target; the same object when nothing has to change. */
    protected abstract SpirvModule rewrite(SpirvModule module);

    @Override
    protected void rewrite(Call call) {
        emit(
                switch (call) {
                    case CreateShaderModule create -> create.withPCreateInfo(module(create.pCreateInfo()));
                    case CreateGraphicsPipelines create ->
                        create.withPCreateInfos(Lists.map(
                                create.pCreateInfos(),
                                info -> info.withPStages(Lists.map(info.pStages(), this::stage))));
                    case CreateComputePipelines create ->
                        create.withPCreateInfos(
                                Lists.map(create.pCreateInfos(), info -> info.withStage(stage(info.stage()))));
                    case CreateShadersEXT create ->
                        create.withPCreateInfos(Lists.map(
                                create.pCreateInfos(),
                                info -> info.codeType() == VK_SHADER_CODE_TYPE_SPIRV_EXT
                                        ? info.withPCode(code(info.pCode()))
                                        : info));
                    default -> call;
                });
    }

    private VkPipelineShaderStageCreateInfo stage(VkPipelineShaderStageCreateInfo stage) {
        return stage.withPNext(stage.pNext().map(VkShaderModuleCreateInfo.class, this::module));
    }

    private VkShaderModuleCreateInfo module(VkShaderModuleCreateInfo info) {
        return info.withPCode(code(info.pCode()));
    }

    private Bytes code(Bytes code) {
        SpirvModule module = SpirvModule.parse(code.toArray());
        SpirvModule changed = rewrite(module);
        return changed.equals(module) ? code : Bytes.wrap(changed.toBytes());
    }
}
