package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * Bilinear filtering of texels with four UNORM bytes, the commonest case. Weights have 8 bits, so one multiplication
 * serves two channels, and nothing is rounded until the result. HotSpot vectorises every loop but the one that reads;
 * it gives up when they are merged.
 */
final class BilinearBytes {
    private static final int ALTERNATE_BYTES = 0x00FF00FF;

    private final int[] upperLeft;
    private final int[] upperRight;
    private final int[] lowerLeft;
    private final int[] lowerRight;
    private final int[] upper;
    private final int[] lower;

    BilinearBytes(int capacity) {
        upperLeft = new int[capacity];
        upperRight = new int[capacity];
        lowerLeft = new int[capacity];
        lowerRight = new int[capacity];
        upper = new int[capacity];
        lower = new int[capacity];
    }

    static boolean serves(Lookup lookup) {
        return lookup.surface.fourBytes
                && lookup.surface.dimensions > 1
                && !lookup.seamless
                && lookup.borderAxes == 0
                && lookup.dref == null
                && lookup.sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    }

    /** Takes axes from {@link Axis#splitFixed}. Each pair of channels is written if either is wanted. */
    void filter(Lookup lookup, TexelReader reader, Axis u, Axis v, int[] slice, float[][] out) {
        int count = lookup.count;
        reader.rows(v.texel[0], slice, count, upper);
        reader.rows(v.texel[1], slice, count, lower);
        load(lookup.surface.texels.memory(), u.texel[0], u.texel[1], count);
        // Red is byte 0 or byte 2, and blue the other.
        int first = lookup.surface.codec.bitsOf(VK_COLOR_COMPONENT_R_BIT, 0) == 0xFF ? 0 : 2;
        for (int odd = 0; odd < 2; odd++) {
            if ((lookup.channels & (0b0101 << odd)) == 0) continue;
            across(upperLeft, upperRight, 8 * odd, u.weight, count, upper);
            across(lowerLeft, lowerRight, 8 * odd, u.weight, count, lower);
            down(upper, lower, v.weight, count, out[odd == 0 ? first : 1], out[odd == 0 ? 2 - first : 3]);
        }
    }

    private void load(MemorySegment memory, int[] left, int[] right, int count) {
        int[] above = upper;
        int[] below = lower;
        int[] a = upperLeft;
        int[] b = upperRight;
        int[] c = lowerLeft;
        int[] d = lowerRight;
        for (int i = 0; i < count; i++) {
            int x = left[i];
            long first = 4L * (above[i] + x);
            long second = 4L * (below[i] + x);
            long step = 4L * (right[i] - x);
            if (step == Integer.BYTES) {
                long pair = memory.get(JAVA_LONG_UNALIGNED, first);
                long next = memory.get(JAVA_LONG_UNALIGNED, second);
                a[i] = (int) pair;
                b[i] = (int) (pair >> 32);
                c[i] = (int) next;
                d[i] = (int) (next >> 32);
            } else {
                a[i] = memory.get(JAVA_INT_UNALIGNED, first);
                b[i] = memory.get(JAVA_INT_UNALIGNED, first + step);
                c[i] = memory.get(JAVA_INT_UNALIGNED, second);
                d[i] = memory.get(JAVA_INT_UNALIGNED, second + step);
            }
        }
    }

    /** Leaves two channels in each word, at 16 bits. */
    private static void across(int[] left, int[] right, int shift, int[] weight, int count, int[] out) {
        for (int i = 0; i < count; i++)
            out[i] = (left[i] >> shift & ALTERNATE_BYTES) * (256 - weight[i])
                    + (right[i] >> shift & ALTERNATE_BYTES) * weight[i];
    }

    private static void down(int[] upper, int[] lower, int[] weight, int count, float[] low, float[] high) {
        float scale = 1f / (255 << 16);
        for (int i = 0; i < count; i++) {
            int rest = 256 - weight[i];
            low[i] = ((upper[i] & 0xFFFF) * rest + (lower[i] & 0xFFFF) * weight[i]) * scale;
            high[i] = ((upper[i] >>> 16) * rest + (lower[i] >>> 16) * weight[i]) * scale;
        }
    }
}
