package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@code VkRenderPass}, made by either version of the call. Work runs in order, so dependencies are not kept. */
public record RenderPass(List<LoadOps> attachments, List<Subpass> subpasses) {
    /** Whether the colour or depth, and the stencil, start cleared. */
    public record LoadOps(boolean clears, boolean clearsStencil) {
        LoadOps(int loadOp, int stencilLoadOp) {
            this(loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR, stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR);
        }
    }

    /** Attachments are named by index, or {@code VK_ATTACHMENT_UNUSED}. */
    public record Subpass(
            int viewMask,
            List<Integer> inputs,
            List<Integer> colors,
            List<Integer> resolves,
            int depthStencil,
            @Nullable VkSubpassDescriptionDepthStencilResolve depthStencilResolve) {}

    public static RenderPass of(VkRenderPassCreateInfo info) {
        var multiview = info.pNext().find(VkRenderPassMultiviewCreateInfo.class);
        List<Subpass> subpasses = new ArrayList<>();
        for (VkSubpassDescription subpass : info.pSubpasses()) {
            VkAttachmentReference depth = subpass.pDepthStencilAttachment();
            subpasses.add(new Subpass(
                    multiview == null || multiview.pViewMasks().isEmpty()
                            ? 0
                            : multiview.pViewMasks().get(subpasses.size()),
                    indices(subpass.pInputAttachments()),
                    indices(subpass.pColorAttachments()),
                    indices(subpass.pResolveAttachments()),
                    depth == null ? VK_ATTACHMENT_UNUSED : depth.attachment(),
                    null));
        }
        return new RenderPass(
                info.pAttachments().stream()
                        .map(a -> new LoadOps(a.loadOp(), a.stencilLoadOp()))
                        .toList(),
                subpasses);
    }

    public static RenderPass of(VkRenderPassCreateInfo2 info) {
        List<Subpass> subpasses = new ArrayList<>();
        for (VkSubpassDescription2 subpass : info.pSubpasses()) {
            VkAttachmentReference2 depth = subpass.pDepthStencilAttachment();
            subpasses.add(new Subpass(
                    subpass.viewMask(),
                    indices2(subpass.pInputAttachments()),
                    indices2(subpass.pColorAttachments()),
                    indices2(subpass.pResolveAttachments()),
                    depth == null ? VK_ATTACHMENT_UNUSED : depth.attachment(),
                    subpass.pNext().find(VkSubpassDescriptionDepthStencilResolve.class)));
        }
        return new RenderPass(
                info.pAttachments().stream()
                        .map(a -> new LoadOps(a.loadOp(), a.stencilLoadOp()))
                        .toList(),
                subpasses);
    }

    private static List<Integer> indices(List<VkAttachmentReference> references) {
        return references.stream().map(VkAttachmentReference::attachment).toList();
    }

    private static List<Integer> indices2(List<VkAttachmentReference2> references) {
        return references.stream().map(VkAttachmentReference2::attachment).toList();
    }
}
