package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.struct.VkComponentMapping;

/** The texture of an ordinary image view or a texel buffer. It holds the state; the calling thread's workspace does the work. */
final class SurfaceTexture implements Texture {
    final Surface surface;
    final Swizzle swizzle;
    /** The view's minimum level of detail, counted from its first level. */
    final float minLod;

    SurfaceTexture(Surface surface, VkComponentMapping mapping, float minLod) {
        this.surface = surface;
        this.minLod = minLod;
        swizzle = new Swizzle(mapping, surface.channels, surface.codec.isInteger());
    }

    @Override
    public void sample(Sampler sampler, ImageLanes lanes) {
        lanes.workspace().sampling.sample(this, sampler, lanes);
    }

    @Override
    public void gather(Sampler sampler, int component, ImageLanes lanes) {
        lanes.workspace().sampling.gather(this, sampler, component & 3, lanes);
    }

    @Override
    public void fetch(ImageLanes lanes) {
        lanes.workspace().direct.fetch(surface, swizzle, (int) minLod, lanes);
    }

    @Override
    public void write(ImageLanes lanes) {
        lanes.workspace().direct.write(surface, lanes);
    }

    @Override
    public void atomic(Atomic operation, ImageLanes lanes) {
        lanes.workspace().direct.atomic(surface, operation, lanes);
    }

    @Override
    public void querySize(ImageLanes lanes) {
        lanes.workspace().direct.querySize(surface, lanes);
    }

    @Override
    public void queryLod(Sampler sampler, ImageLanes lanes) {
        lanes.workspace().sampling.queryLod(this, sampler, lanes);
    }

    @Override
    public int levels() {
        return surface.levels;
    }

    @Override
    public int samples() {
        return surface.samples;
    }
}
