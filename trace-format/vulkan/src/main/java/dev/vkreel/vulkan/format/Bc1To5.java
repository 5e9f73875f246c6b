package dev.vkreel.vulkan.format;

import java.util.Arrays;

/** S3TC and RGTC: two endpoints and a ramp between them, for the colour and for single channels. */
final class Bc1To5 implements BlockDecoder.Scheme {
    enum Kind {
        BC1_RGB,
        BC1_RGBA,
        BC2,
        BC3,
        BC4,
        BC5
    }

    private static final int OPAQUE = 0xFF000000;

    private final Kind kind;
    private final boolean signed;
    private final int[] palette = new int[8];

    Bc1To5(Kind kind, boolean signed) {
        this.kind = kind;
        this.signed = signed;
    }

    @Override
    public void decode(long low, long high, int[] texels) {
        switch (kind) {
            case BC1_RGB, BC1_RGBA -> colour(low, OPAQUE, texels);
            case BC2 -> {
                colour(high, 0, texels);
                for (int i = 0; i < 16; i++) texels[i] |= (((int) (low >>> (4 * i)) & 15) * 0x11) << 24;
            }
            case BC3 -> {
                colour(high, 0, texels);
                channel(low, 24, texels);
            }
            case BC4, BC5 -> {
                Arrays.fill(texels, 0, 16, 0);
                channel(low, 0, texels);
                if (kind == Kind.BC5) channel(high, 8, texels);
            }
        }
    }

    private void colour(long block, int alpha, int[] texels) {
        int first = (int) block & 0xFFFF;
        int second = (int) block >>> 16;
        boolean fourColours = first > second || kind == Kind.BC2 || kind == Kind.BC3;
        palette[0] = mix(first, 1, second, 0) | alpha;
        palette[1] = mix(first, 0, second, 1) | alpha;
        palette[2] = mix(first, fourColours ? 2 : 1, second, 1) | alpha;
        palette[3] = fourColours ? mix(first, 1, second, 2) | alpha : kind == Kind.BC1_RGB ? OPAQUE : 0;
        for (int i = 0; i < 16; i++) texels[i] = palette[(int) (block >>> (32 + 2 * i)) & 3];
    }

    /** The weighted mean of two R5G6B5 colours, rounded once to 8 bits a channel. */
    private static int mix(int a, int weightA, int b, int weightB) {
        int total = weightA + weightB;
        return divide(255 * ((a >> 11) * weightA + (b >> 11) * weightB), 31 * total)
                | divide(255 * ((a >> 5 & 63) * weightA + (b >> 5 & 63) * weightB), 63 * total) << 8
                | divide(255 * ((a & 31) * weightA + (b & 31) * weightB), 31 * total) << 16;
    }

    private void channel(long block, int shift, int[] texels) {
        int first = signed ? (byte) block : (int) block & 0xFF;
        int second = signed ? (byte) (block >> 8) : (int) block >> 8 & 0xFF;
        int steps = first > second ? 7 : 5;
        palette[0] = Math.max(first, -127);
        palette[1] = Math.max(second, -127);
        palette[6] = signed ? -127 : 0;
        palette[7] = signed ? 127 : 255;
        for (int step = 1; step < steps; step++)
            palette[step + 1] = divide(palette[0] * (steps - step) + palette[1] * step, steps);
        for (int i = 0; i < 16; i++) texels[i] |= (palette[(int) (block >>> (16 + 3 * i)) & 7] & 0xFF) << shift;
    }

    private static int divide(int dividend, int divisor) {
        return Math.floorDiv(2 * dividend + divisor, 2 * divisor);
    }
}
