package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.geometry.Shape;

/** The square of pixels that one worker draws at a time. A row of it is the bits of one {@code long}. */
public final class Tile {
    public static final int BITS = 6;
    public static final int SIZE = 1 << BITS;
    public static final int MAX_SAMPLES = 4;

    /** Vulkan's standard positions of 4 samples, in subpixels. */
    private static final int[] SAMPLE_X = {96, 224, 32, 160};

    private static final int[] SAMPLE_Y = {32, 96, 160, 224};

    /** Its first pixel. */
    public int x, y;

    public int layer;

    /** In subpixels from the pixel's corner. */
    public static int sampleX(int samples, int sample) {
        return samples == 1 ? Shape.SUBPIXELS / 2 : SAMPLE_X[sample];
    }

    public static int sampleY(int samples, int sample) {
        return samples == 1 ? Shape.SUBPIXELS / 2 : SAMPLE_Y[sample];
    }

    /** In pixels from the pixel's corner. */
    public static float offsetX(int samples, int sample) {
        return sampleX(samples, sample) * (1f / Shape.SUBPIXELS);
    }

    public static float offsetY(int samples, int sample) {
        return sampleY(samples, sample) * (1f / Shape.SUBPIXELS);
    }
}
