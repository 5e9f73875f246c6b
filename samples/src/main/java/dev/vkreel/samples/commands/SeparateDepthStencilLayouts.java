package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A pass made and run by the {@code *2} commands, with depth and stencil in layouts of their own. */
public final class SeparateDepthStencilLayouts implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2)
                .and(VkPhysicalDeviceVulkan12Features.class, "separateDepthStencilLayouts");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        if (!gpu.usesFeature()) {
            return Crossing.plain(gpu);
        }
        MemoryStack stack = gpu.stack();
        Image picture = gpu.picture();
        Image depth = Crossing.depth(gpu, VK_FORMAT_D32_SFLOAT_S8_UINT);
        long pass = renderPass(gpu, depth);
        var info = VkFramebufferCreateInfo.calloc(stack)
                .sType$Default()
                .renderPass(pass)
                .pAttachments(stack.longs(picture.view(), depth.view()))
                .width(picture.width())
                .height(picture.height())
                .layers(1);
        var clears = VkClearValue.calloc(2, stack)
                .apply(0, Pass::background)
                .apply(1, clear -> clear.depthStencil().depth(1));
        var begin = VkRenderPassBeginInfo.calloc(stack)
                .sType$Default()
                .renderPass(pass)
                .framebuffer(gpu.create(VK10::vkCreateFramebuffer, info, VK10::vkDestroyFramebuffer))
                .renderArea(area -> area.extent().set(picture.width(), picture.height()))
                .pClearValues(clears);
        Pipeline pipeline =
                Crossing.pipeline(gpu).info(state -> state.renderPass(pass)).create();
        return (commands, frame) -> {
            Image.transition(
                    gpu,
                    commands,
                    depth.handle(),
                    VK_IMAGE_ASPECT_DEPTH_BIT,
                    VK_IMAGE_LAYOUT_UNDEFINED,
                    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL);
            vkCmdBeginRenderPass2(
                    commands, begin, VkSubpassBeginInfo.calloc(stack).sType$Default());
            Crossing.draw(gpu, commands, pipeline);
            vkCmdEndRenderPass2(commands, VkSubpassEndInfo.calloc(stack).sType$Default());
        };
    }

    private static long renderPass(Gpu gpu, Image depth) {
        MemoryStack stack = gpu.stack();
        int depthLayout = VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL;
        int stencilLayout = VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL;
        var attachments = VkAttachmentDescription2.calloc(2, stack);
        attachments.forEach(attachment -> attachment
                .sType$Default()
                .samples(VK_SAMPLE_COUNT_1_BIT)
                .loadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                .stencilLoadOp(VK_ATTACHMENT_LOAD_OP_DONT_CARE));
        attachments
                .get(0)
                .format(gpu.picture().info().format())
                .finalLayout(gpu.picture().home());
        attachments
                .get(1)
                .format(depth.info().format())
                .initialLayout(depthLayout)
                .finalLayout(depthLayout)
                .pNext(VkAttachmentDescriptionStencilLayout.calloc(stack)
                        .sType$Default()
                        .stencilFinalLayout(stencilLayout));
        var color = VkAttachmentReference2.calloc(1, stack)
                .sType$Default()
                .layout(VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
        var depthStencil = VkAttachmentReference2.calloc(stack)
                .sType$Default()
                .attachment(1)
                .layout(depthLayout)
                .pNext(VkAttachmentReferenceStencilLayout.calloc(stack)
                        .sType$Default()
                        .stencilLayout(stencilLayout));
        var subpass = VkSubpassDescription2.calloc(1, stack)
                .sType$Default()
                .colorAttachmentCount(1)
                .pColorAttachments(color)
                .pDepthStencilAttachment(depthStencil);
        return gpu.create(
                VK12::vkCreateRenderPass2,
                VkRenderPassCreateInfo2.calloc(stack)
                        .sType$Default()
                        .pAttachments(attachments)
                        .pSubpasses(subpass),
                VK10::vkDestroyRenderPass);
    }
}
