package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.nio.ByteBuffer;
import org.lwjgl.PointerBuffer;
import org.lwjgl.vulkan.*;

/** A buffer in coherent memory that stays mapped. */
public record Buffer(long handle, ByteBuffer bytes) {
    public static Buffer create(Gpu gpu, int usage, int size) {
        var info = VkBufferCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .size(size)
                .usage(usage);
        long handle = gpu.create(VK10::vkCreateBuffer, info, VK10::vkDestroyBuffer);
        var requirements = VkMemoryRequirements.malloc(gpu.stack());
        vkGetBufferMemoryRequirements(gpu.device(), handle, requirements);
        long memory =
                gpu.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
        Gpu.check(vkBindBufferMemory(gpu.device(), handle, memory, 0));
        PointerBuffer address = gpu.stack().mallocPointer(1);
        Gpu.check(vkMapMemory(gpu.device(), memory, 0, VK_WHOLE_SIZE, 0, address));
        return new Buffer(handle, address.getByteBuffer(0, size));
    }

    public static Buffer ofZeros(Gpu gpu, int usage, int size) {
        return ofBytes(gpu, usage, new byte[size]);
    }

    public static Buffer ofFloats(Gpu gpu, int usage, float... values) {
        Buffer buffer = create(gpu, usage, values.length * Float.BYTES);
        buffer.bytes.asFloatBuffer().put(values);
        return buffer;
    }

    public static Buffer ofInts(Gpu gpu, int usage, int... values) {
        Buffer buffer = create(gpu, usage, values.length * Integer.BYTES);
        buffer.bytes.asIntBuffer().put(values);
        return buffer;
    }

    public static Buffer ofBytes(Gpu gpu, int usage, byte[] values) {
        Buffer buffer = create(gpu, usage, values.length);
        buffer.bytes.put(0, values);
        return buffer;
    }

    public void bindVertices(VkCommandBuffer commands, int binding) {
        vkCmdBindVertexBuffers(commands, binding, new long[] {handle}, new long[] {0});
    }
}
