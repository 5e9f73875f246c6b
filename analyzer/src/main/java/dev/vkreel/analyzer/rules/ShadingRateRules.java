package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;

/** Coarse shading: the shading rate image and fragment shading rates. */
final class ShadingRateRules {
    ShadingRateRules(Scan scan) {
        scan.rule("shadingRateImage", "a shading rate image is used")
                .when(
                        VkPipelineViewportShadingRateImageStateCreateInfoNV.class,
                        "",
                        VkPipelineViewportShadingRateImageStateCreateInfoNV::shadingRateImageEnable)
                .when(CmdSetShadingRateImageEnableNV.class, "", CmdSetShadingRateImageEnableNV::shadingRateImageEnable)
                .on(CmdBindShadingRateImageNV.class, "-None-02058")
                .on(CmdSetViewportShadingRatePaletteNV.class, "-None-02064");
        scan.rule(
                        "shadingRateCoarseSampleOrder",
                        "the samples of a coarse fragment have an order other than the default")
                .when(
                        VkPipelineViewportCoarseSampleOrderStateCreateInfoNV.class,
                        "",
                        state -> state.sampleOrderType() != VK_COARSE_SAMPLE_ORDER_TYPE_DEFAULT_NV)
                .when(
                        CmdSetCoarseSampleOrderNV.class,
                        "",
                        set -> set.sampleOrderType() != VK_COARSE_SAMPLE_ORDER_TYPE_DEFAULT_NV);
        scan.rule("pipelineFragmentShadingRate", "a draw's fragments are larger than a pixel")
                .when(
                        VkPipelineFragmentShadingRateStateCreateInfoKHR.class,
                        "",
                        state -> isCoarse(state.fragmentSize()))
                .when(
                        CmdSetFragmentShadingRateKHR.class,
                        "-pipelineFragmentShadingRate-04507",
                        set -> isCoarse(set.pFragmentSize()));
        scan.rule("primitiveFragmentShadingRate", "the shading rate of a primitive is combined in")
                .when(
                        VkPipelineFragmentShadingRateStateCreateInfoKHR.class,
                        "",
                        state -> combines(state.combinerOps(), 0))
                .when(
                        CmdSetFragmentShadingRateKHR.class,
                        "-primitiveFragmentShadingRate-04510",
                        set -> combines(set.combinerOps(), 0));
        scan.rule("attachmentFragmentShadingRate", "the shading rate of an attachment is combined in")
                .when(
                        VkPipelineFragmentShadingRateStateCreateInfoKHR.class,
                        "",
                        state -> combines(state.combinerOps(), 1))
                .when(
                        CmdSetFragmentShadingRateKHR.class,
                        "-attachmentFragmentShadingRate-04511",
                        set -> combines(set.combinerOps(), 1))
                .when(
                        VkFragmentShadingRateAttachmentInfoKHR.class,
                        "",
                        info -> info.pFragmentShadingRateAttachment() != null)
                .when(VkRenderingFragmentShadingRateAttachmentInfoKHR.class, "", info -> info.imageView() != 0);
    }

    private static boolean isCoarse(VkExtent2D size) {
        return size.width() > 1 || size.height() > 1;
    }

    private static boolean combines(Ints operations, int index) {
        return index < operations.size() && operations.get(index) != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
    }
}
