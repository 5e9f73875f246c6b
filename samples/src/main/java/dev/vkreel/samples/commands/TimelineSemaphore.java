package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A copy is submitted before its source is written, and waits until the host signals a timeline value. */
public final class TimelineSemaphore implements Sample {
    private static final String SHOW = """
            layout(binding = 0) uniform Copied { vec4 tint; };
            void main() { result = vec4(tint.rgb * (uv.x + uv.y), 1); }
            """;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2).and(VkPhysicalDeviceVulkan12Features.class, "timelineSemaphore");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer copied = Buffer.ofZeros(gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT, 16);
        if (gpu.usesFeature()) {
            copyLater(gpu, copied);
        }
        return Pass.paint(gpu, SHOW, Binding.uniform(gpu, copied));
    }

    private static void copyLater(Gpu gpu, Buffer target) {
        MemoryStack stack = gpu.stack();
        var type = VkSemaphoreTypeCreateInfo.calloc(stack)
                .sType$Default()
                .semaphoreType(VK_SEMAPHORE_TYPE_TIMELINE)
                .initialValue(1);
        long timeline = gpu.create(
                VK10::vkCreateSemaphore,
                VkSemaphoreCreateInfo.calloc(stack).sType$Default().pNext(type),
                VK10::vkDestroySemaphore);
        Buffer source = Buffer.ofZeros(gpu, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, 16);
        VkCommandBuffer buffer = gpu.commandBuffer(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
        gpu.record(buffer, commands -> {
            vkCmdCopyBuffer(
                    commands,
                    source.handle(),
                    target.handle(),
                    VkBufferCopy.calloc(1, stack).size(16));
            gpu.barrier(commands);
        });
        var values = VkTimelineSemaphoreSubmitInfo.calloc(stack)
                .sType$Default()
                .pWaitSemaphoreValues(stack.longs(2))
                .pSignalSemaphoreValues(stack.longs(3));
        var submit = VkSubmitInfo.calloc(stack)
                .sType$Default()
                .pNext(values)
                .waitSemaphoreCount(1)
                .pWaitSemaphores(stack.longs(timeline))
                .pWaitDstStageMask(stack.ints(VK_PIPELINE_STAGE_TRANSFER_BIT))
                .pCommandBuffers(stack.pointers(buffer))
                .pSignalSemaphores(stack.longs(timeline));
        Gpu.check(vkQueueSubmit(gpu.queue(), submit, VK_NULL_HANDLE));
        source.bytes().asFloatBuffer().put(new float[] {0.9f, 0.5f, 0.2f, 1});
        Gpu.check(vkSignalSemaphore(
                gpu.device(),
                VkSemaphoreSignalInfo.calloc(stack)
                        .sType$Default()
                        .semaphore(timeline)
                        .value(2)));
        var wait = VkSemaphoreWaitInfo.calloc(stack)
                .sType$Default()
                .semaphoreCount(1)
                .pSemaphores(stack.longs(timeline))
                .pValues(stack.longs(3));
        Gpu.check(vkWaitSemaphores(gpu.device(), wait, Long.MAX_VALUE));
    }
}
