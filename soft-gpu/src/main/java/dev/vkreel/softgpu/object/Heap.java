package dev.vkreel.softgpu.object;

import dev.vkreel.vulkan.device.Refusal;

/** Counts device memory. It lies outside Java's heap, where the system would kill the process rather than say no. */
public final class Heap {
    /** What the device reports. */
    public static final long SIZE = 1L << 34;

    private static final long LEAST = 1L << 31;

    private final long limit = Math.clamp(Runtime.getRuntime().maxMemory(), LEAST, SIZE);
    private long used;

    public Memory allocate(long size, long address) {
        if (size > limit - used) {
            throw new Refusal("it takes soft's device memory to %d MiB, above the limit of %d MiB%s"
                    .formatted(
                            (used + size) >> 20,
                            limit >> 20,
                            limit < SIZE ? "; raise that with VKREEL_JAVA_OPTIONS=-Xmx16g" : ""));
        }
        Memory memory = new Memory(size, address, () -> used -= size);
        used += size;
        return memory;
    }
}
