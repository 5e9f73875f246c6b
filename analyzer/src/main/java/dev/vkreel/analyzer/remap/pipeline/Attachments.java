package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The formats that a subpass or a dynamic rendering draws to; {@code VK_FORMAT_UNDEFINED} where there is none.
 *
 * @param readable whether an input attachment may be one of the colour attachments
 */
public record Attachments(List<Integer> colors, int depthStencil, boolean readable) {
    public static Attachments of(TrackedObject renderPass, int subpass) {
        VkRenderPassCreateInfo2 info = RenderPasses.info(renderPass);
        VkSubpassDescription2 drawn = info.pSubpasses().get(subpass);
        Function<@Nullable VkAttachmentReference2, Integer> format =
                reference -> reference == null || reference.attachment() == VK_ATTACHMENT_UNUSED
                        ? VK_FORMAT_UNDEFINED
                        : info.pAttachments().get(reference.attachment()).format();
        return new Attachments(
                drawn.pColorAttachments().stream().map(format).toList(),
                format.apply(drawn.pDepthStencilAttachment()),
                drawn.pInputAttachments().stream()
                        .anyMatch(input -> input.attachment() != VK_ATTACHMENT_UNUSED
                                && drawn.pColorAttachments().stream()
                                        .anyMatch(color -> color.attachment() == input.attachment())));
    }

    static Attachments of(VkPipelineRenderingCreateInfo rendering) {
        return new Attachments(
                rendering.pColorAttachmentFormats().stream().boxed().toList(),
                rendering.depthAttachmentFormat() != VK_FORMAT_UNDEFINED
                        ? rendering.depthAttachmentFormat()
                        : rendering.stencilAttachmentFormat(),
                true);
    }
}
