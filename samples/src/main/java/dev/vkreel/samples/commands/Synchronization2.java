package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** Uploads a texture with the barriers, the submit and the copy command of Vulkan 1.3. */
public final class Synchronization2 implements Sample {
    private static final String SHOW = """
            layout(binding = 0) uniform sampler2D uploaded;
            void main() { result = texture(uploaded, uv); }
            """;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_3).and(VkPhysicalDeviceSynchronization2Features.class, "synchronization2");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Image image = Image.texture(gpu, 8, (x, y) -> Image.rgb(0.1, 0.1, 0.1));
        if (gpu.usesFeature()) {
            upload(
                    gpu,
                    image,
                    Buffer.ofBytes(
                            gpu,
                            VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
                            Image.texels(8, 8, (x, y) -> Image.rgb(x / 7.0, y / 7.0, (x + y) % 2))));
        }
        return Pass.paint(gpu, SHOW, Binding.sampled(Samplers.nearest(gpu), image));
    }

    private static void upload(Gpu gpu, Image image, Buffer texels) {
        MemoryStack stack = gpu.stack();
        int target = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
        var region = VkBufferImageCopy2.calloc(1, stack)
                .sType$Default()
                .imageSubresource(image.region(0).imageSubresource())
                .imageExtent(image.info().extent());
        var barrier = VkImageMemoryBarrier2.calloc(1, stack)
                .sType$Default()
                .image(image.handle())
                .subresourceRange(range -> range.set(VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1));
        var dependency = VkDependencyInfo.calloc(stack).sType$Default().pImageMemoryBarriers(barrier);
        VkCommandBuffer buffer = gpu.commandBuffer(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
        gpu.record(buffer, commands -> {
            barrier.oldLayout(image.home())
                    .newLayout(target)
                    .dstStageMask(VK_PIPELINE_STAGE_2_COPY_BIT)
                    .dstAccessMask(VK_ACCESS_2_TRANSFER_WRITE_BIT);
            vkCmdPipelineBarrier2(commands, dependency);
            vkCmdCopyBufferToImage2(
                    commands,
                    VkCopyBufferToImageInfo2.calloc(stack)
                            .sType$Default()
                            .srcBuffer(texels.handle())
                            .dstImage(image.handle())
                            .dstImageLayout(target)
                            .pRegions(region));
            barrier.oldLayout(target)
                    .newLayout(image.home())
                    .srcStageMask(VK_PIPELINE_STAGE_2_COPY_BIT)
                    .srcAccessMask(VK_ACCESS_2_TRANSFER_WRITE_BIT)
                    .dstStageMask(VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT)
                    .dstAccessMask(VK_ACCESS_2_SHADER_SAMPLED_READ_BIT);
            vkCmdPipelineBarrier2(commands, dependency);
        });
        var submit = VkSubmitInfo2.calloc(1, stack)
                .sType$Default()
                .pCommandBufferInfos(VkCommandBufferSubmitInfo.calloc(1, stack)
                        .sType$Default()
                        .commandBuffer(buffer));
        Gpu.check(vkQueueSubmit2(gpu.queue(), submit, VK_NULL_HANDLE));
        Gpu.check(vkQueueWaitIdle(gpu.queue()));
    }
}
