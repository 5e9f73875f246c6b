package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;

/** Render passes, framebuffers and dynamic rendering. */
final class RenderPassRules {
    RenderPassRules(Scan scan) {
        scan.rule("multiview", "a pass renders several views")
                .when(
                        VkRenderPassMultiviewCreateInfo.class,
                        "-multiview-06555",
                        views -> views.pViewMasks().stream().anyMatch(mask -> mask != 0))
                .when(VkSubpassDescription2.class, "-multiview-06558", subpass -> subpass.viewMask() != 0)
                .when(VkRenderingInfo.class, "-multiview-06127", rendering -> rendering.viewMask() != 0)
                .when(
                        VkCommandBufferInheritanceRenderingInfo.class,
                        "-multiview-06008",
                        rendering -> rendering.viewMask() != 0)
                .when(
                        VkPipelineRenderingCreateInfo.class,
                        "VkGraphicsPipelineCreateInfo-multiview-06577",
                        rendering -> rendering.viewMask() != 0);
        scan.rule("imagelessFramebuffer", "a framebuffer has no images")
                .onBits("VkFramebufferCreateFlags", "-flags-03189", VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT);
        scan.rule("dynamicRendering", "it renders without a render pass")
                .on(CmdBeginRendering.class, "-dynamicRendering-06446")
                .when(
                        VkGraphicsPipelineCreateInfo.class,
                        "-dynamicRendering-06576",
                        pipeline -> pipeline.renderPass() == 0
                                && GraphicsParts.of(pipeline).needRenderPass())
                .when(
                        VkCommandBufferBeginInfo.class,
                        "-flags-09240",
                        begin -> any(begin.flags(), VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
                                && begin.pInheritanceInfo() != null
                                && begin.pInheritanceInfo().renderPass() == 0);
        scan.rule("dynamicRenderingLocalRead", "attachments are remapped, or a barrier stands inside dynamic rendering")
                .on(CmdSetRenderingAttachmentLocations.class, "-dynamicRenderingLocalRead-09509")
                .on(CmdSetRenderingInputAttachmentIndices.class, "-dynamicRenderingLocalRead-09516")
                .when(
                        VkRenderingAttachmentLocationInfo.class,
                        "-dynamicRenderingLocalRead-09512",
                        info -> !isIdentity(info.pColorAttachmentLocations()))
                .when(
                        VkRenderingInputAttachmentIndexInfo.class,
                        "-dynamicRenderingLocalRead-09519",
                        info -> info.pColorAttachmentInputIndices().stream()
                                .anyMatch(index -> index != VK_ATTACHMENT_UNUSED))
                .when(CmdPipelineBarrier.class, "-None-09553", barrier -> isRendering(scan, barrier))
                .when(CmdPipelineBarrier2.class, "-None-09553", barrier -> isRendering(scan, barrier));
        scan.rule("fragmentDensityMap", "a pass has a fragment density map")
                .when(
                        VkRenderPassFragmentDensityMapCreateInfoEXT.class,
                        "",
                        map -> map.fragmentDensityMapAttachment().attachment() != VK_ATTACHMENT_UNUSED)
                .when(VkRenderingFragmentDensityMapAttachmentInfoEXT.class, "", map -> map.imageView() != 0);
        scan.rule("fragmentDensityMapDynamic", "a fragment density map is read by the device")
                .onBits(
                        "VkImageViewCreateFlags",
                        "-flags-02572",
                        VK_IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT);
        scan.rule(
                        "fragmentDensityMapNonSubsampledImages",
                        "a pass with a fragment density map renders to an image that is not subsampled")
                .when(
                        VkFramebufferCreateInfo.class,
                        "-renderPass-02553",
                        framebuffer -> hasDensityMap(scan, framebuffer.renderPass())
                                && framebuffer.pAttachments().stream().anyMatch(view -> isFullSize(scan, view)))
                .when(VkRenderingInfo.class, "-imageView-06107", rendering -> {
                    VkRenderingFragmentDensityMapAttachmentInfoEXT map =
                            rendering.pNext().find(VkRenderingFragmentDensityMapAttachmentInfoEXT.class);
                    return map != null
                            && map.imageView() != 0
                            && rendering.pColorAttachments().stream()
                                    .anyMatch(color -> isFullSize(scan, color.imageView()));
                });
    }

    private static boolean isIdentity(Ints locations) {
        for (int i = 0; i < locations.size(); i++) {
            if (locations.get(i) != i) return false;
        }
        return true;
    }

    private static boolean isRendering(Scan scan, Cmd cmd) {
        TrackedObject buffer = scan.objects().find(cmd.commandBuffer());
        return buffer != null
                && buffer.recording() != null
                && buffer.recording().pass() instanceof CmdBeginRendering
                && !scan.device().hasExtension("VK_EXT_shader_tile_image");
    }

    private static boolean hasDensityMap(Scan scan, long renderPass) {
        CreateRenderPass first = scan.creation(renderPass, CreateRenderPass.class);
        CreateRenderPass2 second = scan.creation(renderPass, CreateRenderPass2.class);
        Chain chain = first != null
                ? first.pCreateInfo().pNext()
                : second != null ? second.pCreateInfo().pNext() : Chain.EMPTY;
        VkRenderPassFragmentDensityMapCreateInfoEXT map = chain.find(VkRenderPassFragmentDensityMapCreateInfoEXT.class);
        return map != null && map.fragmentDensityMapAttachment().attachment() != VK_ATTACHMENT_UNUSED;
    }

    private static boolean isFullSize(Scan scan, long id) {
        VkImageViewCreateInfo view = Images.view(scan, id);
        VkImageCreateInfo image = view == null ? null : Images.image(scan, view.image());
        return view != null
                && (image == null
                        || (!any(image.flags(), VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT)
                                && !any(image.usage(), VK_IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT)));
    }
}
