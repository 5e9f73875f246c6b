package dev.vkreel.analyzer.remap.pipeline;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;

/** Reads a render pass in one form, whichever command created it. */
public final class RenderPasses {
    private RenderPasses() {}

    /** The attachments and subpasses. For the older command, dependencies and chained structs are left out. */
    public static VkRenderPassCreateInfo2 info(TrackedObject renderPass) {
        if (renderPass.createdBy() instanceof CreateRenderPass2 create) return create.pCreateInfo();
        if (!(renderPass.createdBy() instanceof CreateRenderPass create))
            throw new InvalidCall("object " + renderPass.id() + " is no render pass");
        return VkRenderPassCreateInfo2.ZERO
                .withPAttachments(Lists.map(
                        create.pCreateInfo().pAttachments(),
                        old -> new VkAttachmentDescription2(
                                Chain.EMPTY,
                                old.flags(),
                                old.format(),
                                old.samples(),
                                old.loadOp(),
                                old.storeOp(),
                                old.stencilLoadOp(),
                                old.stencilStoreOp(),
                                old.initialLayout(),
                                old.finalLayout())))
                .withPSubpasses(Lists.map(
                        create.pCreateInfo().pSubpasses(),
                        old -> VkSubpassDescription2.ZERO
                                .withPInputAttachments(Lists.map(old.pInputAttachments(), RenderPasses::reference))
                                .withPColorAttachments(Lists.map(old.pColorAttachments(), RenderPasses::reference))
                                .withPResolveAttachments(Lists.map(old.pResolveAttachments(), RenderPasses::reference))
                                .withPDepthStencilAttachment(
                                        old.pDepthStencilAttachment() == null
                                                ? null
                                                : reference(old.pDepthStencilAttachment()))));
    }

    private static VkAttachmentReference2 reference(VkAttachmentReference old) {
        return new VkAttachmentReference2(Chain.EMPTY, old.attachment(), old.layout(), 0);
    }
}
