package dev.vkreel.softgpu.texture;

/** The texture behind a null descriptor. */
final class NullTexture implements Texture {
    @Override
    public void sample(Sampler sampler, ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public void gather(Sampler sampler, int component, ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public void fetch(ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public void write(ImageLanes lanes) {}

    @Override
    public void atomic(Atomic operation, ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public void querySize(ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public void queryLod(Sampler sampler, ImageLanes lanes) {
        lanes.clearResults();
    }

    @Override
    public int levels() {
        return 0;
    }

    @Override
    public int samples() {
        return 0;
    }
}
