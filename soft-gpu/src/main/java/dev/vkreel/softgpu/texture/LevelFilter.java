package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.format.Numeric;
import java.util.Arrays;

/** Filters within the level that the reader has selected for each lane: wrapping, borders, comparison and blending. */
final class LevelFilter {
    private final TexelReader reader;
    private final int[] zeros;
    private final int[] ones;
    private final Axis[] axes = new Axis[3];
    private final BilinearBytes bilinearBytes;
    /** The footprint's texels, by 2 * row + column, then by channel. */
    final float[][][] taps;

    private final float[][] back;
    private final int[] outside;
    /** For a seamless cube: a tap's place after crossing edges, and which tap, if any, lay off a corner. */
    private final int[][] moved;

    private final int[] cornerTap;

    LevelFilter(TexelReader reader, int[] zeros) {
        this.reader = reader;
        this.zeros = zeros;
        int capacity = zeros.length;
        ones = new int[capacity];
        Arrays.fill(ones, 1);
        for (int i = 0; i < axes.length; i++) axes[i] = new Axis(capacity);
        bilinearBytes = new BilinearBytes(capacity);
        taps = new float[4][4][capacity];
        back = new float[4][capacity];
        outside = new int[capacity];
        moved = new int[3][capacity];
        cornerTap = new int[capacity];
    }

    void filter(Lookup lookup, boolean linear, float[][] out) {
        boolean bytes = linear && BilinearBytes.serves(lookup);
        if (bytes && bilinearBytes.filterSquares(lookup, reader.commonLevel(), axes[0], axes[1], out)) return;
        reader.spreadGeometry();
        locate(lookup, linear, bytes);
        if (!linear) {
            readTap(lookup, 0, 0, 0, false, out);
            return;
        }
        filterSlice(lookup, bytes, 0, out);
        if (lookup.surface.dimensions == 3) {
            filterSlice(lookup, bytes, 1, back);
            lookup.mix(out, back, axes[2].fraction);
        }
    }

    /** Reads the four texels of a bilinear footprint into {@link #taps}. */
    void footprint(Lookup lookup) {
        reader.spreadGeometry();
        locate(lookup, true, false);
        readFootprint(lookup, 0, taps[0]);
    }

    private void locate(Lookup lookup, boolean linear, boolean bytes) {
        for (int a = 0; a < lookup.surface.dimensions; a++) {
            int[] size = reader.extent(a);
            int[] scale = lookup.sampler.unnormalized ? ones : size;
            if (bytes && a < 2) axes[a].splitFixed(lookup.coordinate[a], scale, lookup.count);
            else axes[a].split(lookup.coordinate[a], scale, linear, lookup.count);
            int[] offset = lookup.offset[a];
            if (offset != null) axes[a].shift(offset, lookup.count);
            int mode = !lookup.seamless
                    ? lookup.sampler.addressModes[a]
                    : linear ? Axis.UNWRAPPED : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
            axes[a].wrap(mode, size, lookup.surface.powerOfTwo, linear, lookup.count);
        }
    }

    private void filterSlice(Lookup lookup, boolean bytes, int k, float[][] out) {
        if (bytes) {
            bilinearBytes.filter(lookup, reader, axes[0], axes[1], slice(lookup, k), out);
        } else if (lookup.surface.dimensions == 1) {
            readTap(lookup, 0, 0, 0, false, out);
            readTap(lookup, 1, 0, 0, false, taps[1]);
            lookup.mix(out, taps[1], axes[0].fraction);
        } else {
            readFootprint(lookup, k, out);
            lookup.mix(out, taps[1], axes[0].fraction);
            lookup.mix(taps[2], taps[3], axes[0].fraction);
            lookup.mix(out, taps[2], axes[1].fraction);
        }
    }

    private void readFootprint(Lookup lookup, int k, float[][] first) {
        if (lookup.seamless) Arrays.fill(cornerTap, 0, lookup.count, -1);
        for (int tap = 0; tap < 4; tap++)
            readTap(lookup, tap & 1, tap >> 1, k, lookup.seamless, tap == 0 ? first : taps[tap]);
        if (!lookup.seamless || lookup.surface.codec.isInteger()) return;
        for (int i = 0; i < lookup.count; i++) {
            if (cornerTap[i] >= 0) averageCorner(lookup.channels, first, i);
        }
    }

    /** A texel off a cube's corner is the mean of the three that meet there. */
    private void averageCorner(int channels, float[][] first, int lane) {
        for (int c = 0; c < 4; c++) {
            if ((channels >> c & 1) == 0) continue;
            float sum = 0;
            for (int tap = 0; tap < 4; tap++) {
                if (tap != cornerTap[lane]) sum += (tap == 0 ? first : taps[tap])[c][lane];
            }
            (cornerTap[lane] == 0 ? first : taps[cornerTap[lane]])[c][lane] = sum / 3;
        }
    }

    private int[] slice(Lookup lookup, int k) {
        return lookup.surface.dimensions == 3 ? axes[2].texel[k] : lookup.layer;
    }

    private void readTap(Lookup lookup, int i, int j, int k, boolean crossEdges, float[][] out) {
        Surface surface = lookup.surface;
        int count = lookup.count;
        int[] x = axes[0].texel[i];
        int[] y = surface.dimensions > 1 ? axes[1].texel[j] : zeros;
        int[] border = lookup.borderAxes == 0 ? zeros : findBorder(lookup, i, j, k);
        if (crossEdges) {
            crossEdges(x, y, lookup.layer, 2 * j + i, count);
            reader.load(surface, moved[0], moved[1], moved[2], border, count);
        } else {
            reader.load(surface, x, y, slice(lookup, k), border, count);
        }
        reader.unpack(surface, lookup.channels, count, out);
        for (int c = 0; c < 4 && lookup.borderAxes != 0; c++) {
            if ((lookup.channels >> c & 1) != 0) replace(out[c], border, borderColour(lookup, c), count);
        }
        if (lookup.dref != null) compare(lookup.sampler.compareOp, lookup.dref, out[0], count);
    }

    private void crossEdges(int[] x, int[] y, int[] layer, int tap, int count) {
        System.arraycopy(x, 0, moved[0], 0, count);
        System.arraycopy(y, 0, moved[1], 0, count);
        System.arraycopy(layer, 0, moved[2], 0, count);
        for (int i = 0; i < count; i++) {
            int last = reader.width[i] - 1;
            if ((x[i] | y[i] | (last - x[i]) | (last - y[i])) < 0
                    && CubeMap.crossEdge(moved[0], moved[1], moved[2], i, last + 1)) cornerTap[i] = tap;
        }
    }

    private int[] findBorder(Lookup lookup, int i, int j, int k) {
        int[] x = (lookup.borderAxes & 1) != 0 ? axes[0].outside[i] : zeros;
        int[] y = (lookup.borderAxes & 2) != 0 ? axes[1].outside[j] : zeros;
        int[] z = (lookup.borderAxes & 4) != 0 ? axes[2].outside[k] : zeros;
        int[] any = outside;
        int count = lookup.count;
        for (int lane = 0; lane < count; lane++) any[lane] = x[lane] | y[lane] | z[lane];
        return any;
    }

    /** The border stands for a texel, so it keeps to the range of a normalized format. */
    private static int borderColour(Lookup lookup, int channel) {
        int word = lookup.sampler.border[channel];
        Numeric numeric = lookup.surface.format.numeric();
        if (numeric != Numeric.UNORM && numeric != Numeric.SRGB && numeric != Numeric.SNORM) return word;
        return Float.floatToRawIntBits(Math.clamp(Float.intBitsToFloat(word), numeric.isSigned() ? -1 : 0, 1));
    }

    private static void replace(float[] values, int[] mask, int word, int count) {
        for (int i = 0; i < count; i++)
            values[i] = Float.intBitsToFloat((Float.floatToRawIntBits(values[i]) & ~mask[i]) | (word & mask[i]));
    }

    /** A {@code VkCompareOp} is a set of outcomes: less is bit 0, equal bit 1 and greater bit 2. */
    private static void compare(int operation, float[] reference, float[] depth, int count) {
        float less = operation & VK_COMPARE_OP_LESS;
        float equal = Math.min(operation & VK_COMPARE_OP_EQUAL, 1);
        float greater = Math.min(operation & VK_COMPARE_OP_GREATER, 1);
        // The parabola through the three outcomes at signs -1, 0 and 1, which vectorises where a choice would not.
        float slope = (greater - less) / 2;
        float curve = (greater + less) / 2 - equal;
        for (int i = 0; i < count; i++) {
            float sign = Math.signum(reference[i] - depth[i]);
            depth[i] = equal + sign * (slope + sign * curve);
        }
    }
}
