package dev.vkreel.softgpu.shader;

import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import java.lang.foreign.MemorySegment;

/** Buffers at bindings 0, 1 and so on, for running a shader with no device around it. */
class HostResources implements Resources {
    private final MemorySegment[] buffers;

    HostResources(MemorySegment... buffers) {
        this.buffers = buffers;
    }

    @Override
    public MemorySegment buffer(int set, int binding, int element) {
        return binding >= 0 && binding < buffers.length && element == 0 ? buffers[binding] : MemorySegment.NULL;
    }

    @Override
    public Texture texture(int set, int binding, int element) {
        return Texture.NULL;
    }

    @Override
    public Sampler sampler(int set, int binding, int element) {
        return null;
    }

    @Override
    public MemorySegment pushConstants() {
        return MemorySegment.NULL;
    }

    @Override
    public AddressRange bufferAt(long address) {
        return null;
    }
}
