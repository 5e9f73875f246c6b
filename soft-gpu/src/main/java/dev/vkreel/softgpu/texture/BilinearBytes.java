package dev.vkreel.softgpu.texture;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** Bilinear filtering of texels with four UNORM bytes, the commonest case: one pass to read, and one a channel. */
final class BilinearBytes {
    private final int[] upperLeft;
    private final int[] upperRight;
    private final int[] lowerLeft;
    private final int[] lowerRight;

    BilinearBytes(int capacity) {
        upperLeft = new int[capacity];
        upperRight = new int[capacity];
        lowerLeft = new int[capacity];
        lowerRight = new int[capacity];
    }

    void filter(
            Surface surface, TexelReader reader, Axis u, Axis v, int[] slice, int channels, int count, float[][] out) {
        corners(reader, u.texel[0], u.texel[1], v.texel[0], slice, count, upperLeft, upperRight);
        corners(reader, u.texel[0], u.texel[1], v.texel[1], slice, count, lowerLeft, lowerRight);
        load(surface.texels.memory(), count, upperLeft, upperRight, lowerLeft, lowerRight);
        for (int c = 0; c < 4; c++) {
            if ((channels >> c & 1) == 0) continue;
            int shift = Integer.numberOfTrailingZeros(surface.codec.bitsOf(1 << c, 0));
            blend(upperLeft, upperRight, lowerLeft, lowerRight, shift, u.fraction, v.fraction, count, out[c]);
        }
    }

    private static void corners(
            TexelReader reader, int[] x0, int[] x1, int[] y, int[] slice, int count, int[] left, int[] right) {
        int[] start = reader.start;
        int[] stride = reader.sliceStride;
        int[] pitch = reader.pitch;
        for (int i = 0; i < count; i++) {
            int row = start[i] + slice[i] * stride[i] + y[i] * pitch[i];
            left[i] = row + x0[i];
            right[i] = row + x1[i];
        }
    }

    /** Replaces each index by its texel. */
    private static void load(MemorySegment memory, int count, int[] a, int[] b, int[] c, int[] d) {
        for (int i = 0; i < count; i++) {
            a[i] = memory.get(JAVA_INT_UNALIGNED, 4L * a[i]);
            b[i] = memory.get(JAVA_INT_UNALIGNED, 4L * b[i]);
            c[i] = memory.get(JAVA_INT_UNALIGNED, 4L * c[i]);
            d[i] = memory.get(JAVA_INT_UNALIGNED, 4L * d[i]);
        }
    }

    private static void blend(
            int[] a, int[] b, int[] c, int[] d, int shift, float[] across, float[] down, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            int first = a[i] >> shift & 0xFF;
            int third = c[i] >> shift & 0xFF;
            float upper = first + ((b[i] >> shift & 0xFF) - first) * across[i];
            float lower = third + ((d[i] >> shift & 0xFF) - third) * across[i];
            out[i] = (upper + (lower - upper) * down[i]) * (1f / 255);
        }
    }
}
