package dev.vkreel.replay.stage;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rewrites the SPIR-V and the specialisation data of shaders, by whichever command they are given. */
public record ShaderStages(UnaryOperator<Bytes> code, UnaryOperator<Bytes> constants) {
    public Call rewrite(Call call) {
        return switch (call) {
            case CreateShaderModule create -> create.withPCreateInfo(module(create.pCreateInfo()));
            case CreateGraphicsPipelines create ->
                create.withPCreateInfos(Barriers.each(
                        create.pCreateInfos(), info -> info.withPStages(Barriers.each(info.pStages(), this::stage))));
            case CreateComputePipelines create ->
                create.withPCreateInfos(
                        Barriers.each(create.pCreateInfos(), info -> info.withStage(stage(info.stage()))));
            case CreateShadersEXT create ->
                create.withPCreateInfos(Barriers.each(
                        create.pCreateInfos(),
                        info -> info.withPCode(code.apply(info.pCode()))
                                .withPSpecializationInfo(specialization(info.pSpecializationInfo()))));
            default -> call;
        };
    }

    private VkShaderModuleCreateInfo module(VkShaderModuleCreateInfo info) {
        return info.withPCode(code.apply(info.pCode()));
    }

    private VkPipelineShaderStageCreateInfo stage(VkPipelineShaderStageCreateInfo stage) {
        return stage.withPNext(stage.pNext().map(VkShaderModuleCreateInfo.class, this::module))
                .withPSpecializationInfo(specialization(stage.pSpecializationInfo()));
    }

    private @Nullable VkSpecializationInfo specialization(@Nullable VkSpecializationInfo info) {
        return info == null ? null : info.withPData(constants.apply(info.pData()));
    }
}
