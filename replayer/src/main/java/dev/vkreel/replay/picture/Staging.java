package dev.vkreel.replay.picture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.memory.Memory;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Objects;

/** A buffer of the replayer's own, through which the host reads part of an image. */
public record Staging(Memory memory, long device, long buffer, long allocation, Format format, int width, int height) {
    public static Staging create(Memory memory, long device, long buffer, Format format, int width, int height) {
        VkBufferCreateInfo info = VkBufferCreateInfo.ZERO
                .withSize((long) width * height * format.blockSize())
                .withUsage(VK_BUFFER_USAGE_TRANSFER_DST_BIT);
        long allocation = memory.allocate(device, true);
        if (memory.execute(new CreateBuffer(device, info, buffer, VK_SUCCESS)).result() != VK_SUCCESS
                || memory.execute(new BindBufferMemory(device, buffer, allocation, 0, VK_SUCCESS))
                                .result()
                        != VK_SUCCESS)
            throw new Refusal("the device has no room for a picture of " + width + "x" + height);
        return new Staging(memory, device, buffer, allocation, format, width, height);
    }

    /** The commands that fill it, with rows packed, and show the result to the host. */
    public List<Cmd> fill(long commandBuffer, long image, int layout, VkBufferImageCopy region) {
        var packed = region.withBufferOffset(0).withBufferRowLength(0).withBufferImageHeight(0);
        return List.of(
                new CmdCopyImageToBuffer(commandBuffer, image, layout, buffer, List.of(packed)),
                new CmdPipelineBarrier(
                        commandBuffer,
                        VK_PIPELINE_STAGE_TRANSFER_BIT,
                        VK_PIPELINE_STAGE_HOST_BIT,
                        0,
                        List.of(new VkMemoryBarrier(
                                Chain.EMPTY, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT)),
                        List.of(),
                        List.of()));
    }

    public Picture read(String name, long call) {
        Texels texels = Texels.of(
                format, Objects.requireNonNull(memory.bytes(buffer)), (long) width * format.blockSize(), width, height);
        return new Picture(name, call, width, height, texels);
    }

    public void destroy() {
        memory.execute(new DestroyBuffer(device, buffer));
        memory.execute(new FreeMemory(device, allocation));
    }
}
