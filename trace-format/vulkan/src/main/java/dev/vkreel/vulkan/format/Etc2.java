package dev.vkreel.vulkan.format;

import static dev.vkreel.vulkan.format.BlockBits.replicate;
import static dev.vkreel.vulkan.format.BlockBits.signExtend;

import java.util.Arrays;

/** ETC2 and EAC. Each 64-bit half of a block is big-endian, and numbers its texels column by column. */
final class Etc2 implements BlockDecoder.Scheme {
    enum Kind {
        ETC2_RGB,
        ETC2_RGBA,
        ETC2_EAC_RGBA,
        EAC_R,
        EAC_RG
    }

    private static final int OPAQUE = 0xFF000000;
    private static final int[] SMALL_MODIFIERS = {2, 5, 9, 13, 18, 24, 33, 47};
    private static final int[] LARGE_MODIFIERS = {8, 17, 29, 42, 60, 80, 106, 183};
    private static final int[] DISTANCES = {3, 6, 11, 16, 23, 32, 41, 64};
    /** Modifiers for indices 4 to 7, a hexadecimal digit each; those for 0 to 3 are their complements. */
    private static final int[] EAC_MODIFIERS = {
        0x258E, 0x269C, 0x147C, 0x135C, 0x257B, 0x268A, 0x367A, 0x247A, 0x1579, 0x1479, 0x1379, 0x1469, 0x2369, 0x0129,
        0x3578, 0x2468,
    };

    private final Kind kind;
    private final boolean signed;
    /** Four colours for each half of the block. */
    private final int[] palette = new int[8];

    private long block;

    Etc2(Kind kind, boolean signed) {
        this.kind = kind;
        this.signed = signed;
    }

    @Override
    public void decode(long low, long high, int[] texels) {
        switch (kind) {
            case ETC2_RGB, ETC2_RGBA -> colour(low, texels);
            case ETC2_EAC_RGBA -> {
                colour(high, texels);
                block = Long.reverseBytes(low);
                for (int i = 0; i < 16; i++)
                    texels[i] = (texels[i] & ~OPAQUE) | clamp(field(56, 8) + modifier(i) * field(52, 4)) << 24;
            }
            case EAC_R, EAC_RG -> {
                Arrays.fill(texels, 0, 16, 0);
                elevenBits(low, 0, texels);
                if (kind == Kind.EAC_RG) elevenBits(high, 16, texels);
            }
        }
    }

    private void colour(long stored, int[] texels) {
        block = Long.reverseBytes(stored);
        // With punch-through alpha the "differential" bit says "opaque", and there is no individual mode.
        boolean transparent = kind == Kind.ETC2_RGBA && field(33, 1) == 0;
        if (field(33, 1) == 0 && !transparent) {
            halves(
                    rgb4(field(60, 4), field(52, 4), field(44, 4)),
                    rgb4(field(56, 4), field(48, 4), field(40, 4)),
                    false);
        } else if (overflows(59)) {
            int second = rgb4(field(44, 4), field(40, 4), field(36, 4));
            int distance = DISTANCES[field(34, 2) << 1 | field(32, 1)];
            paint(
                    rgb4(field(59, 2) << 2 | field(56, 2), field(52, 4), field(48, 4)),
                    shift(second, distance),
                    second,
                    shift(second, -distance));
        } else if (overflows(51)) {
            int first = rgb4(field(59, 4), field(56, 3) << 1 | field(52, 1), field(51, 1) << 3 | field(47, 3));
            int second = rgb4(field(43, 4), field(39, 4), field(35, 4));
            int order = Integer.compareUnsigned(Integer.reverseBytes(first), Integer.reverseBytes(second)) >= 0 ? 1 : 0;
            int distance = DISTANCES[field(34, 1) << 2 | field(32, 1) << 1 | order];
            paint(shift(first, distance), shift(first, -distance), shift(second, distance), shift(second, -distance));
        } else if (overflows(43)) {
            planar(texels);
            return;
        } else {
            halves(rgb5(field(59, 5), field(51, 5), field(43, 5)), rgb5(sum(59), sum(51), sum(43)), transparent);
        }
        for (int i = 0; i < 16; i++) {
            int index = field(16 + column(i), 1) << 1 | field(column(i), 1);
            int half = field(32, 1) == 1 ? i >> 3 : i >> 1 & 1;
            texels[i] = transparent && index == 2 ? 0 : palette[4 * half + index];
        }
    }

    private void halves(int first, int second, boolean transparent) {
        for (int half = 0; half < 2; half++) {
            int base = half == 0 ? first : second;
            int table = field(37 - 3 * half, 3);
            int small = transparent ? 0 : SMALL_MODIFIERS[table];
            palette[4 * half] = shift(base, small);
            palette[4 * half + 1] = shift(base, LARGE_MODIFIERS[table]);
            palette[4 * half + 2] = shift(base, -small);
            palette[4 * half + 3] = shift(base, -LARGE_MODIFIERS[table]);
        }
    }

    /** The T and H modes have one palette for the whole block. */
    private void paint(int a, int b, int c, int d) {
        palette[0] = a;
        palette[1] = b;
        palette[2] = c;
        palette[3] = d;
        System.arraycopy(palette, 0, palette, 4, 4);
    }

    private void planar(int[] texels) {
        Arrays.fill(texels, 0, 16, OPAQUE);
        gradient(field(57, 6), field(34, 5) << 1 | field(32, 1), field(13, 6), 6, 0, texels);
        gradient(field(56, 1) << 6 | field(49, 6), field(25, 7), field(6, 7), 7, 8, texels);
        gradient(field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3), field(19, 6), field(0, 6), 6, 16, texels);
    }

    private static void gradient(int origin, int right, int below, int bits, int shift, int[] texels) {
        int start = replicate(origin, bits, 8);
        int across = replicate(right, bits, 8) - start;
        int down = replicate(below, bits, 8) - start;
        for (int i = 0; i < 16; i++)
            texels[i] |= clamp(((i & 3) * across + (i >> 2) * down + 4 * start + 2) >> 2) << shift;
    }

    private void elevenBits(long stored, int shift, int[] texels) {
        block = Long.reverseBytes(stored);
        int base = signed ? 8 * Math.max(signExtend(field(56, 8), 8), -127) : 8 * field(56, 8) + 4;
        int multiplier = Math.max(8 * field(52, 4), 1);
        for (int i = 0; i < 16; i++) {
            int value = base + modifier(i) * multiplier;
            int wide = signed
                    ? Integer.signum(value) * replicate(Math.min(Math.abs(value), 1023), 10, 15)
                    : replicate(Math.clamp(value, 0, 2047), 11, 16);
            texels[i] |= (wide & 0xFFFF) << shift;
        }
    }

    private int modifier(int texel) {
        int index = field(45 - 3 * column(texel), 3);
        int positive = EAC_MODIFIERS[field(48, 4)] >> (4 * (3 - (index & 3))) & 15;
        return index < 4 ? ~positive : positive;
    }

    private int field(int position, int count) {
        return (int) (block >>> position) & ((1 << count) - 1);
    }

    /** A 5-bit base plus the 3-bit difference below it. */
    private int sum(int position) {
        return field(position, 5) + signExtend(field(position - 3, 3), 3);
    }

    private boolean overflows(int position) {
        return (sum(position) & ~31) != 0;
    }

    private static int column(int texel) {
        return (texel & 3) << 2 | texel >> 2;
    }

    private static int rgb4(int r, int g, int b) {
        return (r | g << 8 | b << 16) * 0x11 | OPAQUE;
    }

    private static int rgb5(int r, int g, int b) {
        return replicate(r, 5, 8) | replicate(g, 5, 8) << 8 | replicate(b, 5, 8) << 16 | OPAQUE;
    }

    private static int shift(int colour, int amount) {
        return clamp((colour & 0xFF) + amount)
                | clamp((colour >> 8 & 0xFF) + amount) << 8
                | clamp((colour >> 16 & 0xFF) + amount) << 16
                | OPAQUE;
    }

    private static int clamp(int value) {
        return Math.clamp(value, 0, 255);
    }
}
