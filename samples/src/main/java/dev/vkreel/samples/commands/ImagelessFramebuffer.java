package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.List;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A framebuffer that is given its image views only when the pass begins. */
public final class ImagelessFramebuffer implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2)
                .and(VkPhysicalDeviceImagelessFramebufferFeatures.class, "imagelessFramebuffer");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        if (!gpu.usesFeature()) {
            return Crossing.plain(gpu);
        }
        MemoryStack stack = gpu.stack();
        Image picture = gpu.picture();
        Image depth = Crossing.depth(gpu, VK_FORMAT_D32_SFLOAT);
        Pass pass = new Pass(gpu, picture, depth);
        var images = VkFramebufferAttachmentImageInfo.calloc(2, stack);
        for (Image image : List.of(picture, depth)) {
            images.get()
                    .sType$Default()
                    .usage(image.info().usage())
                    .width(image.width())
                    .height(image.height())
                    .layerCount(1)
                    .pViewFormats(stack.ints(image.info().format()));
        }
        var info = VkFramebufferCreateInfo.calloc(stack)
                .sType$Default()
                .pNext(VkFramebufferAttachmentsCreateInfo.calloc(stack)
                        .sType$Default()
                        .pAttachmentImageInfos(images.flip()))
                .flags(VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)
                .renderPass(pass.handle())
                .attachmentCount(2)
                .width(picture.width())
                .height(picture.height())
                .layers(1);
        var views = VkRenderPassAttachmentBeginInfo.calloc(stack)
                .sType$Default()
                .pAttachments(stack.longs(picture.view(), depth.view()));
        VkRenderPassBeginInfo begin = pass.beginInfo()
                .pNext(views)
                .framebuffer(gpu.create(VK10::vkCreateFramebuffer, info, VK10::vkDestroyFramebuffer));
        Pipeline pipeline = pass.pipeline(Glsl.RAMP, Glsl.COLOR).create();
        return (commands, frame) -> {
            vkCmdBeginRenderPass(commands, begin, VK_SUBPASS_CONTENTS_INLINE);
            Crossing.draw(gpu, commands, pipeline);
            vkCmdEndRenderPass(commands);
        };
    }
}
