package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.vulkan.device.InvalidCall;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A {@code VkBuffer}. */
public final class Buffer {
    private final long size;
    private final AddressSpace addresses;
    private Resources.@Nullable AddressRange bound;
    private boolean addressed;
    private @Nullable SparseBacking sparse;

    public Buffer(long size, AddressSpace addresses) {
        this.size = size;
        this.addresses = addresses;
    }

    public long size() {
        return size;
    }

    public void bind(Memory memory, long offset) {
        if (bound != null) throw new InvalidCall("the buffer has memory already");
        bound = new Resources.AddressRange(memory.address() + offset, memory.range(offset, size));
    }

    /** Gives the buffer a copy of its own, to which pages can be bound. */
    public void makeSparse(Memory copy) {
        bind(copy, 0);
        sparse = new SparseBacking(copy);
        addresses.sparse.add(sparse);
    }

    public boolean isSparse() {
        return sparse != null;
    }

    public SparseBacking sparse() {
        if (sparse == null) throw new InvalidCall("the buffer is not sparse");
        return sparse;
    }

    /** Shaders can reach the buffer by its address from now on. */
    public long address() {
        Resources.AddressRange range = bound();
        if (!addressed) addresses.add(range);
        addressed = true;
        return range.address();
    }

    /** The size may be {@code VK_WHOLE_SIZE}. */
    public MemorySegment range(long offset, long size) {
        return Memory.range(bound().memory(), offset, size, "buffer");
    }

    public int[] words(long offset, int count) {
        return range(offset, (long) count * Integer.BYTES).toArray(JAVA_INT_UNALIGNED);
    }

    public MemorySegment from(long offset) {
        return range(offset, VK_WHOLE_SIZE);
    }

    /** As much of a range as exists, for accesses that robustness covers. */
    public MemorySegment clippedRange(long offset, long length) {
        if (bound == null
                || offset < 0
                || offset > size
                || !bound.memory().scope().isAlive()) return MemorySegment.NULL;
        return bound.memory().asSlice(offset, length < 0 ? size - offset : Math.min(length, size - offset));
    }

    void destroy() {
        if (addressed) addresses.remove(bound());
        if (sparse != null) {
            addresses.sparse.remove(sparse);
            sparse.copy().free();
        }
    }

    private Resources.AddressRange bound() {
        if (bound == null) throw new InvalidCall("the buffer has no memory bound");
        return bound;
    }
}
