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

/** Draws with colour and depth attachments, and no render pass. */
public final class DynamicRendering implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_3).and(VkPhysicalDeviceVulkan13Features.class, "dynamicRendering");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        if (!gpu.usesFeature()) {
            return Crossing.plain(gpu);
        }
        MemoryStack stack = gpu.stack();
        Image picture = gpu.picture();
        Image depth = Crossing.depth(gpu, VK_FORMAT_D32_SFLOAT);
        var formats = VkPipelineRenderingCreateInfo.calloc(stack)
                .sType$Default()
                .colorAttachmentCount(1)
                .pColorAttachmentFormats(stack.ints(picture.info().format()))
                .depthAttachmentFormat(VK_FORMAT_D32_SFLOAT);
        Pipeline pipeline =
                Crossing.pipeline(gpu).info(info -> info.pNext(formats)).create();
        var colors = VkRenderingAttachmentInfo.calloc(1, stack)
                .sType$Default()
                .imageView(picture.view())
                .imageLayout(VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL)
                .loadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                .clearValue(Pass::background);
        var depths = VkRenderingAttachmentInfo.calloc(stack)
                .sType$Default()
                .imageView(depth.view())
                .imageLayout(depth.home())
                .loadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                .clearValue(clear -> clear.depthStencil().depth(1));
        var rendering = VkRenderingInfo.calloc(stack)
                .sType$Default()
                .renderArea(area -> area.extent().set(picture.width(), picture.height()))
                .layerCount(1)
                .pColorAttachments(colors)
                .pDepthAttachment(depths);
        return (commands, frame) -> {
            picture.transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
            depth.transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, depth.home());
            vkCmdBeginRendering(commands, rendering);
            Crossing.draw(gpu, commands, pipeline);
            vkCmdEndRendering(commands);
            picture.transition(commands, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, picture.home());
        };
    }
}
