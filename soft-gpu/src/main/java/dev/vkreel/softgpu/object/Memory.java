package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A {@code VkDeviceMemory}. It starts as zeros, and every access through it is checked for range and lifetime. */
public final class Memory {
    public static final int ALIGNMENT = 64;

    private final Arena arena = Arena.ofShared();
    private final MemorySegment bytes;
    private final long address;
    private final Runnable onFree;
    private @Nullable MemorySegment mapping;

    Memory(long size, long address, Runnable onFree) {
        this.onFree = onFree;
        this.bytes = arena.allocate(size, ALIGNMENT);
        this.address = address;
    }

    public long address() {
        return address;
    }

    public long size() {
        return bytes.byteSize();
    }

    public MemorySegment range(long offset, long size) {
        return range(bytes, offset, size, "memory");
    }

    static MemorySegment range(MemorySegment whole, long offset, long size, String kind) {
        long length = size == VK_WHOLE_SIZE ? whole.byteSize() - offset : size;
        if (offset < 0 || length < 0 || length > whole.byteSize() - offset) {
            throw new InvalidCall("%s bytes at offset %s lie outside the %s's %d bytes"
                    .formatted(
                            Long.toUnsignedString(Math.max(length, size)),
                            Long.toUnsignedString(offset),
                            kind,
                            whole.byteSize()));
        }
        return whole.asSlice(offset, length);
    }

    public void map(long offset, long size) {
        mapping = range(offset, size);
    }

    public void unmap() {
        mapping = null;
    }

    public MemorySegment mapping() {
        if (mapping == null) throw new InvalidCall("the memory is not mapped");
        return mapping;
    }

    boolean isAlive() {
        return bytes.scope().isAlive();
    }

    void free() {
        if (!isAlive()) return;
        arena.close();
        onFree.run();
    }
}
