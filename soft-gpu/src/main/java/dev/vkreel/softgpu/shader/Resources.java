package dev.vkreel.softgpu.shader;

import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * What a draw or dispatch has bound. Any set, binding or element may be asked for, bound or not, even on paths that no
 * lane takes; none is an error. Reads outside a segment give zero, and writes are dropped.
 */
public interface Resources {
    /** The bound range of a uniform, storage or inline block, after any dynamic offset; else {@link MemorySegment#NULL}. */
    MemorySegment buffer(int set, int binding, int element);

    /** An image, texel buffer or input attachment; else {@link Texture#NULL}. */
    Texture texture(int set, int binding, int element);

    /** The sampler of a sampler or combined descriptor. */
    @Nullable
    Sampler sampler(int set, int binding, int element);

    MemorySegment pushConstants();

    /** Eight bytes in which shaders count their readings of the clock. */
    default MemorySegment clock() {
        return MemorySegment.NULL;
    }

    /** The buffer that holds a device address, or null. */
    @Nullable
    AddressRange bufferAt(long address);

    /** Called now and then from a shader's loops. It throws to end the run, say at a deadline. */
    default void poll() {}

    /** A buffer's memory and the device address of its first byte. */
    record AddressRange(long address, MemorySegment memory) {}
}
