package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.geometry.Shape;
import java.util.HexFormat;

/** The square of pixels that one worker draws at a time. A row of it is the bits of one {@code long}. */
public final class Tile {
    public static final int BITS = 6;
    public static final int SIZE = 1 << BITS;
    public static final int MAX_SAMPLES = 16;

    /** Vulkan's standard positions in sixteenths of a pixel, as hex digits: those of 1 sample, then of 2, 4, 8 and 16. */
    private static final int[] SAMPLE_X = subpixels("8" + "c4" + "6e2a" + "97d531bf" + "975c3adb68420fe1");

    private static final int[] SAMPLE_Y = subpixels("8" + "c4" + "26ae" + "5b93d7f1" + "95a76db3e12c84f0");

    /** Its first pixel. */
    public int x, y;

    public int layer;

    /** In subpixels from the pixel's corner. */
    public static int sampleX(int samples, int sample) {
        return SAMPLE_X[samples - 1 + (sample & (samples - 1))];
    }

    public static int sampleY(int samples, int sample) {
        return SAMPLE_Y[samples - 1 + (sample & (samples - 1))];
    }

    /** In pixels from the pixel's corner. */
    public static float offsetX(int samples, int sample) {
        return sampleX(samples, sample) * (1f / Shape.SUBPIXELS);
    }

    public static float offsetY(int samples, int sample) {
        return sampleY(samples, sample) * (1f / Shape.SUBPIXELS);
    }

    /** 1 if a row has any pixel, else 0, without a branch. */
    static long isAny(long pixels) {
        return (pixels | -pixels) >>> (Long.SIZE - 1);
    }

    private static int[] subpixels(String digits) {
        int[] values = new int[digits.length()];
        for (int i = 0; i < values.length; i++)
            values[i] = HexFormat.fromHexDigit(digits.charAt(i)) * Shape.SUBPIXELS / 16;
        return values;
    }
}
