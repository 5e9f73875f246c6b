package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What pipelines need to know of a subpass, however it was declared.
 *
 * @param colorFormats {@code VK_FORMAT_UNDEFINED} where an attachment is unused
 */
record Subpass(int viewMask, Ints colorFormats, boolean depthStencil, boolean inputs) {
    static final Subpass EMPTY = new Subpass(0, Ints.EMPTY, false, false);

    static @Nullable Subpass of(Scan scan, long renderPass, int index) {
        TrackedObject object = scan.objects().find(renderPass);
        return switch (object == null || index < 0 ? null : object.createdBy()) {
            case CreateRenderPass create
            when index < create.pCreateInfo().pSubpasses().size() -> of(create.pCreateInfo(), index);
            case CreateRenderPass2 create
            when index < create.pCreateInfo().pSubpasses().size() -> of(create.pCreateInfo(), index);
            case null, default -> null;
        };
    }

    static Subpass of(@Nullable VkPipelineRenderingCreateInfo rendering) {
        if (rendering == null) return EMPTY;
        boolean depthStencil = rendering.depthAttachmentFormat() != VK_FORMAT_UNDEFINED
                || rendering.stencilAttachmentFormat() != VK_FORMAT_UNDEFINED;
        return new Subpass(rendering.viewMask(), rendering.pColorAttachmentFormats(), depthStencil, false);
    }

    boolean color() {
        return colorFormats.stream().anyMatch(format -> format != VK_FORMAT_UNDEFINED);
    }

    boolean hasAttachments() {
        return color() || depthStencil || inputs;
    }

    private static Subpass of(VkRenderPassCreateInfo pass, int index) {
        VkSubpassDescription subpass = pass.pSubpasses().get(index);
        VkRenderPassMultiviewCreateInfo views = pass.pNext().find(VkRenderPassMultiviewCreateInfo.class);
        VkAttachmentReference depth = subpass.pDepthStencilAttachment();
        int[] formats = subpass.pColorAttachments().stream()
                .mapToInt(color -> format(pass.pAttachments(), color.attachment(), VkAttachmentDescription::format))
                .toArray();
        return new Subpass(
                views != null && index < views.pViewMasks().size()
                        ? views.pViewMasks().get(index)
                        : 0,
                Ints.wrap(formats),
                depth != null && depth.attachment() != VK_ATTACHMENT_UNUSED,
                subpass.pInputAttachments().stream().anyMatch(input -> input.attachment() != VK_ATTACHMENT_UNUSED));
    }

    private static Subpass of(VkRenderPassCreateInfo2 pass, int index) {
        VkSubpassDescription2 subpass = pass.pSubpasses().get(index);
        VkAttachmentReference2 depth = subpass.pDepthStencilAttachment();
        int[] formats = subpass.pColorAttachments().stream()
                .mapToInt(color -> format(pass.pAttachments(), color.attachment(), VkAttachmentDescription2::format))
                .toArray();
        return new Subpass(
                subpass.viewMask(),
                Ints.wrap(formats),
                depth != null && depth.attachment() != VK_ATTACHMENT_UNUSED,
                subpass.pInputAttachments().stream().anyMatch(input -> input.attachment() != VK_ATTACHMENT_UNUSED));
    }

    private static <A> int format(List<A> attachments, int index, ToIntFunction<A> format) {
        return index >= 0 && index < attachments.size()
                ? format.applyAsInt(attachments.get(index))
                : VK_FORMAT_UNDEFINED;
    }
}
