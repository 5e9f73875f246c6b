package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Bilinear filtering of texels with four UNORM bytes, the commonest case. Weights have 8 bits, so one multiplication
 * serves two channels, and nothing is rounded until the result. HotSpot vectorises every loop but those that read; it
 * gives up when they are merged. Both ways in give the same bits.
 */
final class BilinearBytes {
    private static final int ALTERNATE_BYTES = 0x00FF00FF;

    /** Each lane's two rows of the footprint, with the left texel in the low half. */
    private final long[] upperPair;

    private final long[] lowerPair;
    /** The same texels apart, since a vector holds twice as many words. */
    private final int[][] texels;

    /** First the indices of the rows, then their blends. */
    private final int[] upper;

    private final int[] lower;

    BilinearBytes(int capacity) {
        upperPair = new long[capacity];
        lowerPair = new long[capacity];
        texels = new int[4][capacity];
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

    /** For any address modes and levels. Takes axes from {@link Axis#splitFixed}, wrapped. */
    void filter(Lookup lookup, TexelReader reader, Axis u, Axis v, int[] slice, float[][] out) {
        int count = lookup.count;
        if (!lookup.surface.plain) {
            // Slower to read, but a texture must give the same bits however it is stored.
            Arrays.fill(lower, 0, count, 0);
            for (int tap = 0; tap < texels.length; tap++) {
                reader.load(lookup.surface, u.texel[tap & 1], v.texel[tap >> 1], slice, lower, count);
                System.arraycopy(reader.raw[0], 0, texels[tap], 0, count);
            }
            blend(lookup, u.weight, v.weight, out);
            return;
        }
        MemorySegment memory = lookup.surface.texels.memory();
        reader.rows(v.texel[0], slice, count, upper);
        reader.rows(v.texel[1], slice, count, lower);
        for (int tap = 0; tap < texels.length; tap++)
            load(memory, tap < 2 ? upper : lower, u.texel[tap & 1], count, texels[tap]);
        blend(lookup, u.weight, v.weight, out);
    }

    /**
     * The shorter way, for one level of a 2D view that clamps to the edge or repeats by a power of two: a footprint is
     * then a square in memory, except where it repeats over an edge. Returns false for any other lookup.
     */
    boolean filterSquares(Lookup lookup, int level, Axis u, Axis v, float[][] out) {
        Surface surface = lookup.surface;
        if (level < 0
                || !surface.plain
                || surface.dimensions != 2
                || surface.arrayed
                || surface.cube
                || lookup.offset[0] != null
                || lookup.offset[1] != null
                || !makesSquares(lookup, 0, surface.width[level])
                || !makesSquares(lookup, 1, surface.height[level])) return false;
        int count = lookup.count;
        int width = surface.width[level];
        int height = surface.height[level];
        int pitch = surface.pitch[level];
        int start = surface.start[level];
        u.splitInLevel(lookup.coordinate[0], width, lookup.sampler.unnormalized, lookup.sampler.addressModes[0], count);
        v.splitInLevel(
                lookup.coordinate[1], height, lookup.sampler.unnormalized, lookup.sampler.addressModes[1], count);
        boolean overEdge = corners(u.texel[0], v.texel[0], width - 2, height - 2, pitch, count, upper);
        MemorySegment memory = surface.texels.memory();
        loadSquares(memory, 4L * start, 4L * pitch, upper, count, upperPair, lowerPair);
        if (overEdge) mendEdges(surface, level, u.texel[0], v.texel[0], count);
        halves(upperPair, count, texels[0], texels[1]);
        halves(lowerPair, count, texels[2], texels[3]);
        blend(lookup, u.weight, v.weight, out);
        return true;
    }

    private static boolean makesSquares(Lookup lookup, int axis, int size) {
        int mode = lookup.sampler.addressModes[axis];
        return size > 1
                && (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
                        || (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && Integer.bitCount(size) == 1));
    }

    /** The index of each square within its level, or the sign bit alone for a footprint over an edge. Says if there is one. */
    private static boolean corners(int[] x, int[] y, int lastX, int lastY, int pitch, int count, int[] out) {
        int any = 0;
        for (int i = 0; i < count; i++) {
            int over = ((lastX - x[i]) | (lastY - y[i])) >> 31;
            out[i] = ((y[i] * pitch + x[i]) & ~over) | over << 31;
            any |= over;
        }
        return any != 0;
    }

    /** Shifting an index drops its sign bit, so a footprint over an edge reads the first square for now. */
    private static void loadSquares(
            MemorySegment memory, long start, long pitch, int[] index, int count, long[] first, long[] second) {
        for (int i = 0; i < count; i++) {
            long at = start + (index[i] << 2);
            first[i] = memory.get(JAVA_LONG_UNALIGNED, at);
            second[i] = memory.get(JAVA_LONG_UNALIGNED, at + pitch);
        }
    }

    private static int nextNegative(int[] values, int from, int count) {
        for (int i = from; i < count; i++) {
            if (values[i] < 0) return i;
        }
        return count;
    }

    private void mendEdges(Surface surface, int level, int[] x, int[] y, int count) {
        MemorySegment memory = surface.texels.memory();
        for (int i = nextNegative(upper, 0, count); i < count; i = nextNegative(upper, i + 1, count)) {
            int right = x[i] + 1 == surface.width[level] ? 0 : x[i] + 1;
            int below = y[i] + 1 == surface.height[level] ? 0 : y[i] + 1;
            upperPair[i] = pair(memory, surface.start[level] + y[i] * surface.pitch[level], x[i], right);
            lowerPair[i] = pair(memory, surface.start[level] + below * surface.pitch[level], x[i], right);
        }
    }

    private static void halves(long[] pairs, int count, int[] low, int[] high) {
        for (int i = 0; i < count; i++) {
            low[i] = (int) pairs[i];
            high[i] = (int) (pairs[i] >>> 32);
        }
    }

    private static void load(MemorySegment memory, int[] row, int[] column, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_INT_UNALIGNED, 4L * (row[i] + column[i]));
    }

    private static long pair(MemorySegment memory, int row, int left, int right) {
        return Integer.toUnsignedLong(memory.get(JAVA_INT_UNALIGNED, 4L * (row + left)))
                | (long) memory.get(JAVA_INT_UNALIGNED, 4L * (row + right)) << 32;
    }

    /** Each pair of channels is written if either is wanted. */
    private void blend(Lookup lookup, int[] across, int[] down, float[][] out) {
        int count = lookup.count;
        // Red is byte 0 or byte 2, and blue the other.
        int first = !lookup.surface.format.isCompressed()
                        && lookup.surface.format.components().getFirst().name() == 'B'
                ? 2
                : 0;
        for (int odd = 0; odd < 2; odd++) {
            if ((lookup.channels & (0b0101 << odd)) == 0) continue;
            across(texels[0], texels[1], 8 * odd, across, count, upper);
            across(texels[2], texels[3], 8 * odd, across, count, lower);
            down(upper, lower, down, count, out[odd == 0 ? first : 1], out[odd == 0 ? 2 - first : 3]);
        }
    }

    /** Leaves two channels in each word, at 16 bits. */
    private static void across(int[] left, int[] right, int shift, int[] weight, int count, int[] out) {
        for (int i = 0; i < count; i++) {
            int from = left[i] >> shift & ALTERNATE_BYTES;
            out[i] = (from << 8) + ((right[i] >> shift & ALTERNATE_BYTES) - from) * weight[i];
        }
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
