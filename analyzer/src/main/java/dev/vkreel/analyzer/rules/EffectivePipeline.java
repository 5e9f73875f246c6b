package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a graphics pipeline's create info the state that the specification calls ignored: that which is dynamic,
 * discarded, of an absent attachment or stage, or outside a library's part.
 */
final class EffectivePipeline {
    private final Ints dynamic;

    private EffectivePipeline(Ints dynamic) {
        this.dynamic = dynamic;
    }

    static Ints dynamicStates(VkGraphicsPipelineCreateInfo info) {
        return info.pDynamicState() == null ? Ints.EMPTY : info.pDynamicState().pDynamicStates();
    }

    static @Nullable Subpass subpass(Scan scan, VkGraphicsPipelineCreateInfo info) {
        return info.renderPass() == 0
                ? Subpass.of(info.pNext().find(VkPipelineRenderingCreateInfo.class))
                : Subpass.of(scan, info.renderPass(), info.subpass());
    }

    static boolean hasStage(VkGraphicsPipelineCreateInfo info, int stages) {
        return info.pStages().stream().anyMatch(stage -> any(stage.stage(), stages));
    }

    static VkGraphicsPipelineCreateInfo of(Scan scan, VkGraphicsPipelineCreateInfo info) {
        return new EffectivePipeline(dynamicStates(info)).effective(info, subpass(scan, info));
    }

    private VkGraphicsPipelineCreateInfo effective(VkGraphicsPipelineCreateInfo info, @Nullable Subpass subpass) {
        GraphicsParts parts = GraphicsParts.of(info);
        VkPipelineRasterizationStateCreateInfo raster = parts.preRasterization() ? info.pRasterizationState() : null;
        boolean rasterizes =
                raster == null || !raster.rasterizerDiscardEnable() || is(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
        boolean vertices = parts.vertexInput() && !hasStage(info, VK_SHADER_STAGE_MESH_BIT_EXT);
        // A fragment shader library for dynamic rendering cannot know whether there will be a depth attachment.
        boolean depth =
                subpass == null || subpass.depthStencil() || (info.renderPass() == 0 && !parts.fragmentOutput());
        boolean color = subpass == null
                || subpass.color()
                || (info.renderPass() == 0 && !subpass.colorFormats().isEmpty());
        boolean shaders = parts.preRasterization() || parts.fragmentShader();
        return info.withPNext(
                        info.renderPass() != 0 || !parts.needRenderPass()
                                ? info.pNext().without(VkPipelineRenderingCreateInfo.class)
                                : info.pNext())
                .withPStages(shaders ? info.pStages() : List.of())
                .withPVertexInputState(
                        vertices && !is(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT) ? info.pVertexInputState() : null)
                .withPInputAssemblyState(read(vertices, info.pInputAssemblyState(), this::assembly))
                .withPTessellationState(
                        parts.preRasterization() && hasStage(info, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)
                                ? info.pTessellationState()
                                : null)
                .withPViewportState(
                        read(parts.preRasterization() && rasterizes, info.pViewportState(), this::viewports))
                .withPRasterizationState(read(true, raster, this::rasterization))
                .withPMultisampleState(read(
                        rasterizes && (parts.fragmentShader() || parts.fragmentOutput()),
                        info.pMultisampleState(),
                        this::multisample))
                .withPDepthStencilState(read(
                        rasterizes && parts.fragmentShader() && depth, info.pDepthStencilState(), this::depthStencil))
                .withPColorBlendState(
                        read(rasterizes && parts.fragmentOutput() && color, info.pColorBlendState(), this::blend));
    }

    private static <S> @Nullable S read(boolean isRead, @Nullable S state, UnaryOperator<S> withoutDynamic) {
        return isRead && state != null ? withoutDynamic.apply(state) : null;
    }

    private boolean is(int state) {
        return dynamic.contains(state);
    }

    private VkPipelineInputAssemblyStateCreateInfo assembly(VkPipelineInputAssemblyStateCreateInfo state) {
        return state.withPrimitiveRestartEnable(
                state.primitiveRestartEnable() && !is(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE));
    }

    private VkPipelineViewportStateCreateInfo viewports(VkPipelineViewportStateCreateInfo state) {
        boolean countsViewports = is(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
        return state.withPViewports(countsViewports || is(VK_DYNAMIC_STATE_VIEWPORT) ? List.of() : state.pViewports())
                .withPScissors(List.of())
                .withViewportCount(countsViewports ? 0 : state.viewportCount())
                .withScissorCount(is(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT) ? 0 : state.scissorCount())
                .withPNext(
                        is(VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT)
                                ? state.pNext().without(VkPipelineViewportDepthClipControlCreateInfoEXT.class)
                                : state.pNext());
    }

    private VkPipelineRasterizationStateCreateInfo rasterization(VkPipelineRasterizationStateCreateInfo state) {
        boolean biased =
                !is(VK_DYNAMIC_STATE_DEPTH_BIAS) && (state.depthBiasEnable() || is(VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE));
        Chain chain = state.pNext()
                .map(
                        VkPipelineRasterizationLineStateCreateInfo.class,
                        lines -> lines.withLineRasterizationMode(
                                        is(VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT)
                                                ? VK_LINE_RASTERIZATION_MODE_DEFAULT
                                                : lines.lineRasterizationMode())
                                .withStippledLineEnable(
                                        lines.stippledLineEnable() && !is(VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT)));
        if (is(VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT))
            chain = chain.without(VkPipelineRasterizationProvokingVertexStateCreateInfoEXT.class);
        return state.withPNext(chain)
                .withDepthClampEnable(state.depthClampEnable() && !is(VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT))
                .withPolygonMode(is(VK_DYNAMIC_STATE_POLYGON_MODE_EXT) ? VK_POLYGON_MODE_FILL : state.polygonMode())
                .withDepthBiasClamp(biased ? state.depthBiasClamp() : 0)
                .withLineWidth(is(VK_DYNAMIC_STATE_LINE_WIDTH) ? 1 : state.lineWidth());
    }

    private VkPipelineMultisampleStateCreateInfo multisample(VkPipelineMultisampleStateCreateInfo state) {
        return state.withAlphaToOneEnable(state.alphaToOneEnable() && !is(VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT));
    }

    private VkPipelineDepthStencilStateCreateInfo depthStencil(VkPipelineDepthStencilStateCreateInfo state) {
        return state.withDepthBoundsTestEnable(
                state.depthBoundsTestEnable() && !is(VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE));
    }

    private VkPipelineColorBlendStateCreateInfo blend(VkPipelineColorBlendStateCreateInfo state) {
        return state.withLogicOpEnable(state.logicOpEnable() && !is(VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT))
                .withPAttachments(
                        state.pAttachments().stream().map(this::attachment).toList())
                .withPNext(
                        is(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)
                                ? state.pNext().without(VkPipelineColorWriteCreateInfoEXT.class)
                                : state.pNext());
    }

    private VkPipelineColorBlendAttachmentState attachment(VkPipelineColorBlendAttachmentState state) {
        return (is(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) ? VkPipelineColorBlendAttachmentState.ZERO : state)
                .withBlendEnable(state.blendEnable() && !is(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT))
                .withColorWriteMask(is(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT) ? 0 : state.colorWriteMask());
    }
}
