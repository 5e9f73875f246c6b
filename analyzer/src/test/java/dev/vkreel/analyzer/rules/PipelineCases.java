package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.analyzer.rules.Cases.chainIf;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Ints;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A trigger and a near miss for each rule on pipeline state, static and dynamic. */
final class PipelineCases {
    private static final VkPipelineColorBlendAttachmentState BLEND = VkPipelineColorBlendAttachmentState.ZERO;
    private static final VkPipelineColorBlendStateCreateInfo BLENDING = VkPipelineColorBlendStateCreateInfo.ZERO;
    private static final VkPipelineDepthStencilStateCreateInfo DEPTH = VkPipelineDepthStencilStateCreateInfo.ZERO;
    private static final VkPipelineMultisampleStateCreateInfo SAMPLES = VkPipelineMultisampleStateCreateInfo.ZERO;
    private static final VkPipelineViewportStateCreateInfo VIEWPORTS = VkPipelineViewportStateCreateInfo.ZERO;
    private static final VkPipelineShaderStageCreateInfo STAGE = VkPipelineShaderStageCreateInfo.ZERO;

    private PipelineCases() {}

    static void addTo(Cases cases) {
        vertices(cases);
        rasterization(cases);
        fragments(cases);
        blending(cases);
        dynamicState(cases);
        shadingRates(cases);
        whole(cases);
    }

    private static void vertices(Cases cases) {
        topology(cases, "geometryShader", VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, false);
        topology(cases, "tessellationShader", VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, false);
        topology(cases, "triangleFans", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, false);
        topology(cases, "primitiveTopologyListRestart", VK_PRIMITIVE_TOPOLOGY_LINE_LIST, true);
        topology(cases, "primitiveTopologyPatchListRestart", VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, true);
        cases.add(
                "primitiveTopologyListRestart",
                (story, on) -> story.bind(story.pipeline(
                                info -> info.withPDynamicState(dynamic(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE))))
                        .on(CmdSetPrimitiveRestartEnable.ZERO.withPrimitiveRestartEnable(true))
                        .on(CmdSetPrimitiveRestartEnable.ZERO.withPrimitiveRestartEnable(on))
                        .draw());
        cases.pipeline("vertexAttributeInstanceRateDivisor", (info, on) -> divided(info, on ? 2 : 1));
        cases.pipeline("vertexAttributeInstanceRateZeroDivisor", (info, on) -> divided(info, on ? 0 : 2));
        cases.pipeline(
                "robustBufferAccess robustBufferAccess2",
                (info, on) -> on
                        ? attribute(info, 16)
                        : info.withPVertexInputState(VkPipelineVertexInputStateCreateInfo.ZERO));
        cases.pipeline("vertexAttributeAccessBeyondStride", (info, on) -> attribute(info, on ? 7 : 8));
    }

    private static void topology(Cases cases, String feature, int topology, boolean restart) {
        cases.pipeline(
                feature,
                (info, on) -> info.withPInputAssemblyState(new VkPipelineInputAssemblyStateCreateInfo(
                        Chain.EMPTY, 0, on ? topology : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, restart)));
    }

    private static VkGraphicsPipelineCreateInfo divided(VkGraphicsPipelineCreateInfo info, int divisor) {
        return info.withPVertexInputState(VkPipelineVertexInputStateCreateInfo.ZERO.withPNext(
                Chain.of(new VkPipelineVertexInputDivisorStateCreateInfo(
                        List.of(new VkVertexInputBindingDivisorDescription(0, divisor))))));
    }

    private static VkGraphicsPipelineCreateInfo attribute(VkGraphicsPipelineCreateInfo info, int stride) {
        return info.withPVertexInputState(VkPipelineVertexInputStateCreateInfo.ZERO
                .withPVertexBindingDescriptions(List.of(new VkVertexInputBindingDescription(0, stride, 0)))
                .withPVertexAttributeDescriptions(
                        List.of(new VkVertexInputAttributeDescription(0, 0, VK_FORMAT_R32_SFLOAT, 4))));
    }

    private static void rasterization(Cases cases) {
        cases.unlessDynamic(
                "wideLines",
                VK_DYNAMIC_STATE_LINE_WIDTH,
                info -> info.withPRasterizationState(RASTER.withLineWidth(2)));
        cases.call("wideLines", on -> new CmdSetLineWidth(0, on ? 0.5f : 1));
        cases.unlessDynamic(
                "depthClamp",
                VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                info -> info.withPRasterizationState(RASTER.withDepthClampEnable(true)));
        cases.call("depthClamp", on -> new CmdSetDepthClampEnableEXT(0, on));
        cases.pipeline(
                "depthBiasClamp",
                (info, on) -> info.withPRasterizationState(
                        RASTER.withDepthBiasClamp(1).withDepthBiasEnable(on)));
        cases.call(
                "depthBiasClamp",
                on -> CmdSetDepthBias.ZERO.withDepthBiasConstantFactor(1).withDepthBiasClamp(on ? -1 : 0));
        cases.unlessDynamic(
                "fillModeNonSolid",
                VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
                info -> info.withPRasterizationState(RASTER.withPolygonMode(VK_POLYGON_MODE_LINE)));
        cases.call(
                "pointPolygons", on -> new CmdSetPolygonModeEXT(0, on ? VK_POLYGON_MODE_POINT : VK_POLYGON_MODE_LINE));
        // With rasterization off, the viewport state is ignored.
        cases.pipeline(
                "multiViewport",
                (info, on) -> info.withPViewportState(VIEWPORTS.withViewportCount(2))
                        .withPRasterizationState(RASTER.withRasterizerDiscardEnable(!on)));
        cases.call("multiViewport", on -> new CmdSetScissor(0, on ? 1 : 0, List.of(VkRect2D.ZERO)));
        viewports(
                cases,
                "exclusiveScissor",
                on -> VkPipelineViewportExclusiveScissorStateCreateInfoNV.ZERO.withExclusiveScissorCount(on ? 1 : 0));
        viewports(cases, "depthClipControl", VkPipelineViewportDepthClipControlCreateInfoEXT::new);
        Map.of(
                        "Rectangular",
                        VK_LINE_RASTERIZATION_MODE_RECTANGULAR,
                        "Bresenham",
                        VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                        "Smooth",
                        VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH)
                .forEach((name, mode) -> {
                    raster(
                            cases,
                            name + "Lines",
                            on -> Chain.of(new VkPipelineRasterizationLineStateCreateInfo(
                                    on ? mode : VK_LINE_RASTERIZATION_MODE_DEFAULT, false, 1, 1)));
                    raster(
                            cases,
                            "stippled" + name + "Lines",
                            on -> Chain.of(new VkPipelineRasterizationLineStateCreateInfo(mode, on, 1, 1)));
                    cases.add(
                            "stippled" + name + "Lines",
                            (story, on) -> story.on(new CmdSetLineRasterizationModeEXT(0, mode))
                                    .on(new CmdSetLineStippleEnableEXT(0, on))
                                    .draw());
                });
        raster(cases, "depthClipEnable", on -> chainIf(on, VkPipelineRasterizationDepthClipStateCreateInfoEXT.ZERO));
        raster(cases, "geometryStreams", on -> chainIf(on, VkPipelineRasterizationStateStreamCreateInfoEXT.ZERO));
        cases.call(
                "provokingVertexLast",
                on -> new CmdSetProvokingVertexModeEXT(
                        0, on ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT));
    }

    private static void raster(Cases cases, String feature, Function<Boolean, Chain> chain) {
        cases.pipeline(feature, (info, on) -> info.withPRasterizationState(RASTER.withPNext(chain.apply(on))));
    }

    private static void viewports(Cases cases, String feature, Function<Boolean, Chained> struct) {
        cases.pipeline(feature, (info, on) -> info.withPViewportState(VIEWPORTS.withPNext(Chain.of(struct.apply(on)))));
    }

    private static void fragments(Cases cases) {
        cases.pipeline(
                "sampleRateShading",
                (info, on) -> info.withPMultisampleState(
                        SAMPLES.withMinSampleShading(1).withSampleShadingEnable(on)));
        cases.unlessDynamic(
                "alphaToOne",
                VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT,
                info -> info.withPMultisampleState(SAMPLES.withAlphaToOneEnable(true)));
        cases.unlessDynamic(
                "depthBounds",
                VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                info -> info.withPDepthStencilState(DEPTH.withDepthBoundsTestEnable(true)));
        // Without an attachment, its state is ignored.
        cases.add(
                "depthBounds",
                (story, on) -> story.pipeline(info -> info.withRenderPass(story.renderPass(on))
                        .withPDepthStencilState(DEPTH.withDepthBoundsTestEnable(true))));
        cases.add(
                "logicOp",
                (story, on) -> story.pipeline(info -> info.withRenderPass(story.renderPass(on))
                        .withPColorBlendState(BLENDING.withLogicOpEnable(true))));
        cases.pipeline(
                "representativeFragmentTest",
                (info, on) -> info.withPNext(Chain.of(new VkPipelineRepresentativeFragmentTestStateCreateInfoNV(on))));
        int depth = VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT;
        int stencil = VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
        cases.pipeline(
                "rasterizationOrderDepthAttachmentAccess",
                (info, on) -> info.withPDepthStencilState(DEPTH.withFlags(on ? depth : stencil)));
        cases.pipeline(
                "rasterizationOrderStencilAttachmentAccess",
                (info, on) -> info.withPDepthStencilState(DEPTH.withFlags(on ? stencil : depth)));
        cases.pipeline(
                "separateStencilMaskRef",
                (info, on) -> info.withPDepthStencilState(
                        DEPTH.withStencilTestEnable(on).withFront(VkStencilOpState.ZERO.withReference(1))));
    }

    private static void blending(Cases cases) {
        cases.unlessDynamic(
                "independentBlend",
                VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
                info -> blend(info, BLEND, BLEND.withColorWriteMask(1)));
        cases.call("independentBlend", on -> new CmdSetColorBlendEnableEXT(0, 0, Ints.of(1, on ? 0 : 1)));
        cases.call("independentBlend", on -> new CmdSetColorWriteMaskEXT(0, on ? 1 : 0, Ints.of(1)));
        cases.pipeline(
                "dualSrcBlend",
                (info, on) -> blend(
                        info,
                        BLEND.withDstAlphaBlendFactor(
                                on ? VK_BLEND_FACTOR_SRC1_COLOR : VK_BLEND_FACTOR_SRC_ALPHA_SATURATE)));
        cases.unlessDynamic(
                "dualSrcBlend",
                VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                info -> blend(info, BLEND.withSrcColorBlendFactor(VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA)));
        cases.pipeline(
                "constantAlphaColorBlendFactors",
                (info, on) -> blend(
                        info,
                        BLEND.withSrcColorBlendFactor(
                                on ? VK_BLEND_FACTOR_CONSTANT_ALPHA : VK_BLEND_FACTOR_CONSTANT_COLOR)));
        cases.pipeline(
                "advancedBlendCoherentOperations",
                (info, on) -> blend(
                        info, BLEND.withColorBlendOp(VK_BLEND_OP_MULTIPLY_EXT).withBlendEnable(on)));
        cases.pipeline(
                "colorWriteEnable",
                (info, on) -> info.withPColorBlendState(
                        BLENDING.withPNext(Chain.of(new VkPipelineColorWriteCreateInfoEXT(Ints.of(on ? 0 : 1))))));
        cases.pipeline(
                "rasterizationOrderColorAttachmentAccess",
                (info, on) -> info.withPColorBlendState(BLENDING.withFlags(
                        on ? VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT : 0)));
    }

    private static VkGraphicsPipelineCreateInfo blend(
            VkGraphicsPipelineCreateInfo info, VkPipelineColorBlendAttachmentState... attachments) {
        return info.withPColorBlendState(BLENDING.withPAttachments(List.of(attachments)));
    }

    private static void dynamicState(Cases cases) {
        Map<String, Integer> states = new HashMap<>(Map.of(
                "extendedDynamicState",
                VK_DYNAMIC_STATE_CULL_MODE,
                "extendedDynamicState2",
                VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                "extendedDynamicState2LogicOp",
                VK_DYNAMIC_STATE_LOGIC_OP_EXT,
                "extendedDynamicState2PatchControlPoints",
                VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
                "vertexInputDynamicState",
                VK_DYNAMIC_STATE_VERTEX_INPUT_EXT));
        // The registry lists the third extension's states, each named like its feature.
        for (String name : Provider.find("VK_EXT_extended_dynamic_state3").items("enum")) {
            if (name.startsWith("VK_DYNAMIC_STATE_"))
                states.put(
                        "extendedDynamicState3" + name.replaceAll("VK_DYNAMIC_STATE_|_(EXT|NV)$|_", ""),
                        EnumNames.value("VkDynamicState", name).intValue());
        }
        states.forEach((feature, state) -> cases.pipeline(
                feature, (info, on) -> info.withPDynamicState(dynamic(on ? state : VK_DYNAMIC_STATE_VIEWPORT))));
        cases.command("extendedDynamicState", CmdSetCullMode.ZERO.withCommand(Command.vkCmdSetCullModeEXT));
        cases.command("extendedDynamicState3SampleMask", CmdSetSampleMaskEXT.ZERO);
    }

    private static void shadingRates(Cases cases) {
        viewports(
                cases,
                "shadingRateImage",
                VkPipelineViewportShadingRateImageStateCreateInfoNV.ZERO::withShadingRateImageEnable);
        cases.call(
                "shadingRateCoarseSampleOrder",
                on -> CmdSetCoarseSampleOrderNV.ZERO.withSampleOrderType(
                        on ? VK_COARSE_SAMPLE_ORDER_TYPE_PIXEL_MAJOR_NV : VK_COARSE_SAMPLE_ORDER_TYPE_DEFAULT_NV));
        Ints first = Ints.of(
                VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR);
        Ints second = Ints.of(
                VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR);
        cases.call(
                "pipelineFragmentShadingRate",
                on -> new CmdSetFragmentShadingRateKHR(0, new VkExtent2D(1, on ? 2 : 1), first));
        cases.call(
                "primitiveFragmentShadingRate",
                on -> new CmdSetFragmentShadingRateKHR(0, new VkExtent2D(1, 1), on ? first : second));
        cases.call(
                "attachmentFragmentShadingRate",
                on -> new CmdSetFragmentShadingRateKHR(0, new VkExtent2D(1, 1), on ? second : first));
    }

    private static void whole(Cases cases) {
        Map.of(
                        "pipelineCreationCacheControl",
                        VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT,
                        "pipelineProtectedAccess",
                        VK_PIPELINE_CREATE_NO_PROTECTED_ACCESS_BIT,
                        "graphicsPipelineLibrary",
                        VK_PIPELINE_CREATE_LIBRARY_BIT_KHR,
                        "attachmentFeedbackLoopLayout",
                        VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT)
                .forEach((feature, flag) -> cases.pipeline(
                        feature,
                        (info, on) -> info.withFlags(on ? flag : VK_PIPELINE_CREATE_DISABLE_OPTIMIZATION_BIT)));
        // State outside a library's part is ignored.
        cases.pipeline(
                "wideLines",
                (info, on) -> info.withPRasterizationState(RASTER.withLineWidth(0))
                        .withPNext(Chain.of(new VkGraphicsPipelineLibraryCreateInfoEXT(
                                on
                                        ? VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT
                                        : VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT))));
        cases.pipeline(
                "pipelineRobustness",
                (info, on) -> info.withPNext(Chain.of(VkPipelineRobustnessCreateInfo.ZERO.withImages(
                        on ? VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED : 0))));
        int varying = VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT;
        int full = VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
        cases.add("subgroupSizeControl", (story, on) -> story.compute(STAGE.withFlags(on ? varying : full)));
        cases.add("computeFullSubgroups", (story, on) -> story.compute(STAGE.withFlags(on ? full : varying)));
        cases.add(
                "maintenance5 graphicsPipelineLibrary",
                (story, on) -> story.compute(STAGE.withPNext(chainIf(
                        on, VkShaderModuleCreateInfo.ZERO.withPCode(ShaderCases.declaring(Capability.Shader))))));
        Map.of(
                        "geometryShader",
                        VK_SHADER_STAGE_GEOMETRY_BIT,
                        "tessellationShader",
                        VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                        "meshShader meshShaderNV",
                        VK_SHADER_STAGE_MESH_BIT_EXT,
                        "taskShader taskShaderNV",
                        VK_SHADER_STAGE_TASK_BIT_EXT)
                .forEach((features, kind) -> cases.pipeline(
                        features,
                        (info, on) ->
                                info.withPStages(List.of(STAGE.withStage(on ? kind : VK_SHADER_STAGE_VERTEX_BIT)))));
        Map.of(
                        "Geometry",
                        VK_SHADER_STAGE_GEOMETRY_BIT,
                        "Tessellation",
                        VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                        "Mesh",
                        VK_SHADER_STAGE_MESH_BIT_EXT)
                .forEach((name, kind) -> cases.add(
                        "multiview" + name + "Shader",
                        (story, on) -> story.pipeline(info -> info.withPStages(List.of(STAGE.withStage(kind)))
                                .withRenderPass(story.renderPass(
                                        true,
                                        VkRenderPassMultiviewCreateInfo.ZERO.withPViewMasks(Ints.of(on ? 1 : 0)))))));
        cases.add("maintenance4", (story, on) -> {
            long layout = story.layout(VkPipelineLayoutCreateInfo.ZERO);
            long pipeline = story.pipeline(info -> info.withLayout(layout));
            story.on(new DestroyPipelineLayout(0, on ? layout : 0)).bind(pipeline);
        });
    }
}
