package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** A mapped buffer that can be put to any use. */
public record Buffer(long id, MemorySegment memory) {
    public byte[] bytes() {
        return memory.toArray(JAVA_BYTE);
    }

    public int[] ints() {
        return memory.toArray(JAVA_INT_UNALIGNED);
    }

    public float[] floats() {
        return memory.toArray(JAVA_FLOAT_UNALIGNED);
    }

    public Descriptor storage() {
        return Descriptor.buffers(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, this);
    }

    public Descriptor uniform() {
        return Descriptor.buffers(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, this);
    }
}
