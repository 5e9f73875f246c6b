package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.analyzer.scan.Strength.UNDECIDED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;

/** The fixed-function state of graphics pipelines, whether it is given in a create info or by a command. */
final class FixedFunctionRules {
    private final Scan scan;

    FixedFunctionRules(Scan scan) {
        this.scan = scan;
        vertexInput();
        viewports();
        rasterization();
        fragments();
        blending();
    }

    static boolean isList(int topology) {
        return switch (topology) {
            case VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                    VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
                    VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY -> true;
            default -> false;
        };
    }

    private void vertexInput() {
        IntPredicate adjacent = topology -> topology >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY
                && topology <= VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY;
        scan.rule("geometryShader", "the topology has adjacency")
                .when(
                        VkPipelineInputAssemblyStateCreateInfo.class,
                        "-topology-00429",
                        state -> adjacent.test(state.topology()))
                .when(CmdSetPrimitiveTopology.class, "", set -> adjacent.test(set.primitiveTopology()));
        scan.rule("tessellationShader", "the topology is a list of patches")
                .onValue("VkPrimitiveTopology", "topology=-topology-00430", VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
        scan.rule("vertexAttributeInstanceRateDivisor", "an instanced attribute has a divisor other than 1")
                .when(
                        VkVertexInputBindingDivisorDescription.class,
                        "-vertexAttributeInstanceRateDivisor-02229",
                        binding -> binding.divisor() != 1)
                .when(VkVertexInputBindingDescription2EXT.class, "-divisor-04799", binding -> binding.divisor() != 1);
        scan.rule("vertexAttributeInstanceRateZeroDivisor", "an instanced attribute has the divisor 0")
                .when(
                        VkVertexInputBindingDivisorDescription.class,
                        "-vertexAttributeInstanceRateZeroDivisor-02228",
                        binding -> binding.divisor() == 0)
                .when(VkVertexInputBindingDescription2EXT.class, "-divisor-04798", binding -> binding.divisor() == 0);
    }

    private void viewports() {
        scan.rule("multiViewport", "there is more than one viewport or scissor")
                .when(
                        VkPipelineViewportStateCreateInfo.class,
                        "-viewportCount-01216",
                        state -> state.viewportCount() > 1)
                .when(VkPipelineViewportStateCreateInfo.class, "-scissorCount-01217", state -> state.scissorCount() > 1)
                .when(CmdSetViewport.class, "-firstViewport-01224", set -> set.firstViewport() != 0)
                .when(
                        CmdSetViewport.class,
                        "-viewportCount-01225",
                        set -> set.pViewports().size() > 1)
                .when(CmdSetScissor.class, "-firstScissor-00593", set -> set.firstScissor() != 0)
                .when(
                        CmdSetScissor.class,
                        "-scissorCount-00594",
                        set -> set.pScissors().size() > 1)
                .when(
                        CmdSetViewportWithCount.class,
                        "-viewportCount-03395",
                        set -> set.pViewports().size() > 1)
                .when(
                        CmdSetScissorWithCount.class,
                        "-scissorCount-03398",
                        set -> set.pScissors().size() > 1)
                .when(
                        VkPipelineViewportExclusiveScissorStateCreateInfoNV.class,
                        "-exclusiveScissorCount-02027",
                        state -> state.exclusiveScissorCount() > 1)
                .when(
                        CmdSetExclusiveScissorNV.class,
                        "-firstExclusiveScissor-02035",
                        set -> set.firstExclusiveScissor() != 0)
                .when(
                        CmdSetExclusiveScissorNV.class,
                        "-exclusiveScissorCount-02036",
                        set -> set.pExclusiveScissors().size() > 1);
        scan.rule("exclusiveScissor", "a scissor excludes its rectangle")
                .when(
                        VkPipelineViewportExclusiveScissorStateCreateInfoNV.class,
                        "",
                        state -> state.exclusiveScissorCount() > 0)
                .on(CmdSetExclusiveScissorNV.class, "-None-02031")
                .on(CmdSetExclusiveScissorEnableNV.class, "-exclusiveScissor-07853");
        scan.rule("depthClipControl", "clip space runs from -1 to 1 in depth, or a command chooses that")
                .when(
                        VkPipelineViewportDepthClipControlCreateInfoEXT.class,
                        "-negativeOneToOne-06470",
                        VkPipelineViewportDepthClipControlCreateInfoEXT::negativeOneToOne)
                .on(CmdSetDepthClipNegativeOneToOneEXT.class, "-depthClipControl-07453");
        scan.on(VkViewport.class, viewport -> {
            if (viewport.height() < 0)
                scan.relyOn(
                        "a viewport has a negative height",
                        "VK_VERSION_1_1",
                        "VK_KHR_maintenance1",
                        "VK_AMD_negative_viewport_height");
            if (Math.min(viewport.minDepth(), viewport.maxDepth()) < 0
                    || Math.max(viewport.minDepth(), viewport.maxDepth()) > 1)
                scan.relyOn("a viewport's depth range leaves 0 to 1", "VK_EXT_depth_range_unrestricted");
        });
    }

    private void rasterization() {
        scan.rule("wideLines", "the line width is not 1")
                .when(
                        VkPipelineRasterizationStateCreateInfo.class,
                        "VkGraphicsPipelineCreateInfo-pDynamicStates-00749",
                        state -> state.lineWidth() != 1)
                .when(CmdSetLineWidth.class, "-lineWidth-00788", set -> set.lineWidth() != 1);
        scan.rule("depthClamp", "depth is clamped")
                .when(
                        VkPipelineRasterizationStateCreateInfo.class,
                        "-depthClampEnable-00782",
                        VkPipelineRasterizationStateCreateInfo::depthClampEnable)
                .when(
                        CmdSetDepthClampEnableEXT.class,
                        "-depthClamp-07449",
                        CmdSetDepthClampEnableEXT::depthClampEnable);
        scan.rule("depthBiasClamp", "the depth bias is clamped")
                .when(
                        VkPipelineRasterizationStateCreateInfo.class,
                        "VkGraphicsPipelineCreateInfo-pDynamicStates-00754",
                        state -> state.depthBiasClamp() != 0)
                .when(CmdSetDepthBias.class, "-depthBiasClamp-00790", set -> set.depthBiasClamp() != 0)
                .when(VkDepthBiasInfoEXT.class, "-depthBiasClamp-08950", info -> info.depthBiasClamp() != 0);
        scan.rule("fillModeNonSolid", "polygons are drawn as lines or points")
                .when(
                        VkPipelineRasterizationStateCreateInfo.class,
                        "-polygonMode-01507",
                        state -> isHollow(state.polygonMode()))
                .when(CmdSetPolygonModeEXT.class, "-fillModeNonSolid-07424", set -> isHollow(set.polygonMode()));
        lineMode("rectangularLines", "rectangular", VK_LINE_RASTERIZATION_MODE_RECTANGULAR, "02768", "07418");
        lineMode("bresenhamLines", "drawn by Bresenham's rule", VK_LINE_RASTERIZATION_MODE_BRESENHAM, "02769", "07419");
        lineMode("smoothLines", "smooth", VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH, "02770", "07420");
        scan.rule("depthClipEnable", "depth clipping is set apart from clamping")
                .on(VkPipelineRasterizationDepthClipStateCreateInfoEXT.class, "")
                .on(CmdSetDepthClipEnableEXT.class, "-depthClipEnable-07451");
        scan.rule("provokingVertexLast", "the last vertex provokes")
                .when(
                        VkPipelineRasterizationProvokingVertexStateCreateInfoEXT.class,
                        "-provokingVertexMode-04883",
                        state -> state.provokingVertexMode() == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT)
                .when(
                        CmdSetProvokingVertexModeEXT.class,
                        "-provokingVertexMode-07447",
                        set -> set.provokingVertexMode() == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
        scan.rule("geometryStreams", "a pipeline chooses the stream to rasterize")
                .on(VkPipelineRasterizationStateStreamCreateInfoEXT.class, "-geometryStreams-02324");
    }

    private void fragments() {
        scan.rule("sampleRateShading", "sample shading is on")
                .when(
                        VkPipelineMultisampleStateCreateInfo.class,
                        "-sampleShadingEnable-00784",
                        VkPipelineMultisampleStateCreateInfo::sampleShadingEnable);
        scan.rule("alphaToOne", "alpha is replaced with 1")
                .when(
                        VkPipelineMultisampleStateCreateInfo.class,
                        "-alphaToOneEnable-00785",
                        VkPipelineMultisampleStateCreateInfo::alphaToOneEnable)
                .when(
                        CmdSetAlphaToOneEnableEXT.class,
                        "-alphaToOne-07607",
                        CmdSetAlphaToOneEnableEXT::alphaToOneEnable);
        scan.rule("depthBounds", "the depth bounds test is on")
                .when(
                        VkPipelineDepthStencilStateCreateInfo.class,
                        "-depthBoundsTestEnable-00598",
                        VkPipelineDepthStencilStateCreateInfo::depthBoundsTestEnable)
                .when(
                        CmdSetDepthBoundsTestEnable.class,
                        "-depthBounds-10010",
                        CmdSetDepthBoundsTestEnable::depthBoundsTestEnable);
        scan.rule("representativeFragmentTest", "the representative fragment test is on")
                .when(
                        VkPipelineRepresentativeFragmentTestStateCreateInfoNV.class,
                        "",
                        VkPipelineRepresentativeFragmentTestStateCreateInfoNV::representativeFragmentTestEnable)
                .when(
                        CmdSetRepresentativeFragmentTestEnableNV.class,
                        "",
                        CmdSetRepresentativeFragmentTestEnableNV::representativeFragmentTestEnable);
        scan.rule("rasterizationOrderDepthAttachmentAccess", "depth is read in rasterization order")
                .onBits(
                        "VkPipelineDepthStencilStateCreateFlags",
                        "-rasterizationOrderDepthAttachmentAccess-06463",
                        VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT);
        scan.rule("rasterizationOrderStencilAttachmentAccess", "stencil is read in rasterization order")
                .onBits(
                        "VkPipelineDepthStencilStateCreateFlags",
                        "-rasterizationOrderStencilAttachmentAccess-06464",
                        VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT);
    }

    private void blending() {
        scan.rule("independentBlend", "attachments blend in different ways")
                .when(
                        VkPipelineColorBlendStateCreateInfo.class,
                        "-pAttachments-00605",
                        state -> differ(state.pAttachments()));
        scan.rule("independentBlend", PORTABILITY, "a command gives attachments different blend states")
                .when(
                        CmdSetColorBlendEnableEXT.class,
                        "",
                        set -> set.pColorBlendEnables().stream().distinct().count() > 1)
                .when(
                        CmdSetColorWriteMaskEXT.class,
                        "",
                        set -> set.pColorWriteMasks().stream().distinct().count() > 1)
                .when(CmdSetColorBlendEquationEXT.class, "", set -> differ(set.pColorBlendEquations()));
        scan.rule(
                        "independentBlend",
                        UNDECIDED,
                        "a command sets the blend state of later attachments apart from the first")
                .when(CmdSetColorBlendEnableEXT.class, "", set -> set.firstAttachment() != 0)
                .when(CmdSetColorWriteMaskEXT.class, "", set -> set.firstAttachment() != 0)
                .when(CmdSetColorBlendEquationEXT.class, "", set -> set.firstAttachment() != 0);
        scan.rule("dualSrcBlend", "a blend factor reads the second source")
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-srcColorBlendFactor-00608",
                        state -> isSecond(state.srcColorBlendFactor()))
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-dstColorBlendFactor-00609",
                        state -> isSecond(state.dstColorBlendFactor()))
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-srcAlphaBlendFactor-00610",
                        state -> isSecond(state.srcAlphaBlendFactor()))
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-dstAlphaBlendFactor-00611",
                        state -> isSecond(state.dstAlphaBlendFactor()))
                .when(
                        VkColorBlendEquationEXT.class,
                        "-dualSrcBlend-07357",
                        equation -> isSecond(equation.srcColorBlendFactor()))
                .when(
                        VkColorBlendEquationEXT.class,
                        "-dualSrcBlend-07358",
                        equation -> isSecond(equation.dstColorBlendFactor()))
                .when(
                        VkColorBlendEquationEXT.class,
                        "-dualSrcBlend-07359",
                        equation -> isSecond(equation.srcAlphaBlendFactor()))
                .when(
                        VkColorBlendEquationEXT.class,
                        "-dualSrcBlend-07360",
                        equation -> isSecond(equation.dstAlphaBlendFactor()));
        scan.rule("logicOp", "a logic operation is on")
                .when(
                        VkPipelineColorBlendStateCreateInfo.class,
                        "-logicOpEnable-00606",
                        VkPipelineColorBlendStateCreateInfo::logicOpEnable)
                .when(CmdSetLogicOpEnableEXT.class, "-logicOp-07366", CmdSetLogicOpEnableEXT::logicOpEnable);
        scan.rule("colorWriteEnable", "writing to an attachment is switched off, or a command chooses that")
                .when(
                        VkPipelineColorWriteCreateInfoEXT.class,
                        "-pAttachments-04801",
                        state -> state.pColorWriteEnables().contains(0))
                .on(CmdSetColorWriteEnableEXT.class, "-None-04803")
                .onValue(
                        "VkDynamicState",
                        "VkGraphicsPipelineCreateInfo-pDynamicStates-04800",
                        VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT);
        // Without the feature, overlapping primitives are legal but need a barrier between them.
        scan.rule("advancedBlendCoherentOperations", IF_ENABLED, "an advanced blend operation is on")
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "",
                        state -> state.blendEnable() && state.colorBlendOp() >= VK_BLEND_OP_ZERO_EXT)
                .on(CmdSetColorBlendAdvancedEXT.class, "");
        scan.rule("rasterizationOrderColorAttachmentAccess", "colour is read in rasterization order")
                .onBits(
                        "VkPipelineColorBlendStateCreateFlags",
                        "-rasterizationOrderColorAttachmentAccess-06465",
                        VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT);
    }

    private void lineMode(String feature, String adjective, int mode, String inPipeline, String inCommand) {
        scan.rule(feature, "lines are " + adjective)
                .when(
                        VkPipelineRasterizationLineStateCreateInfo.class,
                        "-lineRasterizationMode-" + inPipeline,
                        state -> state.lineRasterizationMode() == mode)
                .when(
                        CmdSetLineRasterizationModeEXT.class,
                        "-lineRasterizationMode-" + inCommand,
                        set -> set.lineRasterizationMode() == mode);
    }

    private static boolean isHollow(int polygonMode) {
        return polygonMode == VK_POLYGON_MODE_LINE || polygonMode == VK_POLYGON_MODE_POINT;
    }

    private static boolean isSecond(int factor) {
        return factor >= VK_BLEND_FACTOR_SRC1_COLOR && factor <= VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA;
    }

    private static boolean differ(List<?> states) {
        return states.size() > 1 && Collections.frequency(states, states.getFirst()) != states.size();
    }
}
