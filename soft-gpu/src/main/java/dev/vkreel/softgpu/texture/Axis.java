package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

/** Along one axis: the two texels around each lane's coordinate, and how far it lies between them. */
final class Axis {
    /** An address mode that leaves texels outside the level, for a seamless cube to move to another face. */
    static final int UNWRAPPED = -1;

    /** Keeps sums from overflowing; floats have no fraction left far below it. */
    private static final int FAR = 1 << 29;

    final int[][] texel;
    /** -1 where a texel is the border. Only set by that address mode. */
    final int[][] outside;

    final float[] fraction;
    /** The fraction in 256ths, from {@link #splitFixed}. */
    final int[] weight;

    Axis(int capacity) {
        texel = new int[2][capacity];
        outside = new int[2][capacity];
        fraction = new float[capacity];
        weight = new int[capacity];
    }

    /** Finds the first texel, unwrapped: the one before the coordinate for linear filtering, else the one that holds it. */
    void split(float[] coordinate, int[] scale, boolean linear, int count) {
        float bias = linear ? -0.5f : 0;
        int[] whole = texel[0];
        float[] rest = fraction;
        for (int i = 0; i < count; i++) {
            // Math.floor does not vectorise for floats; truncating and then borrowing the remainder's sign does.
            float position = coordinate[i] * scale[i] + bias;
            int floor = Math.min(Math.max((int) position, -FAR), FAR);
            floor += (int) ((position - floor) * 0x1p30f) >> 31;
            whole[i] = floor;
            rest[i] = position - floor;
        }
    }

    /** As {@link #split} for linear filtering, with the coordinate rounded to 8 bits of fraction. */
    void splitFixed(float[] coordinate, int[] scale, int count) {
        int[] whole = texel[0];
        int[] rest = weight;
        for (int i = 0; i < count; i++) {
            int position = fixed(coordinate[i] * (scale[i] << 9));
            whole[i] = position >> 8;
            rest[i] = position & 0xFF;
        }
    }

    /**
     * As {@link #splitFixed} and {@link #wrap} of the first texel, where all lanes have one size, and the mode clamps to the
     * edge or repeats by a power of two. Clamping stops one texel short of the far edge, at a weight of 256.
     */
    void splitInLevel(float[] coordinate, int size, boolean unnormalized, int mode, int count) {
        float scale = (unnormalized ? 1 : size) << 9;
        int last = size - 1;
        int[] whole = texel[0];
        int[] rest = weight;
        if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) {
            for (int i = 0; i < count; i++) {
                int position = fixed(coordinate[i] * scale);
                whole[i] = position >> 8 & last;
                rest[i] = position & 0xFF;
            }
        } else {
            for (int i = 0; i < count; i++) {
                int position = (Math.min(Math.max((int) (coordinate[i] * scale), 255), (last << 9) + 255) - 255) >> 1;
                int first = Math.min(position >> 8, last - 1);
                whole[i] = first;
                rest[i] = position - (first << 8);
            }
        }
    }

    /** From 512ths of a texel to 256ths, rounded, and counted from the first texel's centre. */
    private static int fixed(float position) {
        int doubled = Math.min(Math.max((int) position, -2 * FAR), 2 * FAR);
        return (doubled + (doubled >> 31) - 255) >> 1;
    }

    void shift(int[] offset, int count) {
        int[] first = texel[0];
        for (int i = 0; i < count; i++) first[i] += offset[i];
    }

    /** Applies the address mode to the first texel, and for linear filtering to the one after it. */
    void wrap(int mode, int[] size, boolean powerOfTwo, boolean linear, int count) {
        int[] in = texel[0];
        for (int step = linear ? 1 : 0; step >= 0; step--) {
            int[] out = texel[step];
            switch (mode) {
                case VK_SAMPLER_ADDRESS_MODE_REPEAT -> {
                    if (powerOfTwo) repeatByMask(in, step, size, count, out);
                    else remainder(in, step, size, 1, count, out);
                }
                case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT -> {
                    remainder(in, step, size, 2, count, out);
                    fold(size, count, out);
                }
                case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE -> clamp(in, step, size, count, out);
                case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER -> {
                    findBorder(in, step, size, count, outside[step]);
                    clamp(in, step, size, count, out);
                }
                case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE -> mirrorOnce(in, step, size, count, out);
                default -> {
                    for (int i = 0; i < count; i++) out[i] = in[i] + step;
                }
            }
        }
    }

    private static void repeatByMask(int[] in, int step, int[] size, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = (in[i] + step) & (size[i] - 1);
    }

    /** Integer division does not vectorise. The float quotient is exact wherever a coordinate still has a fraction. */
    private static void remainder(int[] in, int step, int[] size, int sizes, int count, int[] out) {
        for (int i = 0; i < count; i++) {
            int period = size[i] * sizes;
            int at = in[i] + step;
            int rest = at - period * (int) ((float) at / period);
            out[i] = Math.min(Math.max(rest + (period & rest >> 31), 0), period - 1);
        }
    }

    private static void fold(int[] size, int count, int[] texel) {
        for (int i = 0; i < count; i++) texel[i] = Math.min(texel[i], 2 * size[i] - 1 - texel[i]);
    }

    private static void clamp(int[] in, int step, int[] size, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.min(Math.max(in[i] + step, 0), size[i] - 1);
    }

    private static void findBorder(int[] in, int step, int[] size, int count, int[] outside) {
        for (int i = 0; i < count; i++) outside[i] = ((in[i] + step) | (size[i] - 1 - step - in[i])) >> 31;
    }

    private static void mirrorOnce(int[] in, int step, int[] size, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.min((in[i] + step) ^ (in[i] + step) >> 31, size[i] - 1);
    }
}
