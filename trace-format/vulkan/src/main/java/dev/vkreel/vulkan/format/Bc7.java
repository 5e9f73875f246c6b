package dev.vkreel.vulkan.format;

import java.util.Arrays;

/** BC7: up to three pairs of RGBA endpoints, in one of eight modes. */
final class Bc7 implements BlockDecoder.Scheme {
    /** The widths of a mode's fields. {@code endpointsPerPBit} is 0 without P-bits. */
    private record Mode(
            int subsets,
            int partition,
            int rotation,
            int selection,
            int colour,
            int alpha,
            int endpointsPerPBit,
            int index,
            int secondIndex) {}

    private static final Mode[] MODES = {
        new Mode(3, 4, 0, 0, 4, 0, 1, 3, 0), new Mode(2, 6, 0, 0, 6, 0, 2, 3, 0), new Mode(3, 6, 0, 0, 5, 0, 0, 2, 0),
                new Mode(2, 6, 0, 0, 7, 0, 1, 2, 0),
        new Mode(1, 0, 2, 1, 5, 6, 0, 2, 3), new Mode(1, 0, 2, 0, 7, 8, 0, 2, 2), new Mode(1, 0, 0, 0, 7, 7, 1, 4, 0),
                new Mode(2, 6, 0, 0, 5, 5, 1, 2, 0),
    };

    private final BlockBits bits = new BlockBits();
    private final int[][] endpoints = new int[4][6];
    private final int[] primary = new int[16];
    private final int[] secondary = new int[16];

    @Override
    public void decode(long low, long high, int[] texels) {
        Arrays.fill(texels, 0, 16, 0);
        int number = Long.numberOfTrailingZeros(low);
        if (number >= MODES.length) return;
        Mode mode = MODES[number];
        bits.start(low, high, number + 1, 128);
        int partition = bits.next(mode.partition);
        int swappedWithAlpha = bits.next(mode.rotation) - 1;
        boolean colourIsSecondary = bits.next(mode.selection) == 1;
        readEndpoints(mode);
        Bptc.readWeights(bits, mode.index, mode.subsets, partition, primary);
        if (mode.secondIndex > 0) Bptc.readWeights(bits, mode.secondIndex, 1, 0, secondary);
        for (int c = 0; c < 4; c++) {
            int[] weights = mode.secondIndex > 0 && colourIsSecondary != (c == 3) ? secondary : primary;
            int place = c == swappedWithAlpha ? 3 : c == 3 && swappedWithAlpha >= 0 ? swappedWithAlpha : c;
            for (int i = 0; i < 16; i++) {
                int first = 2 * Bptc.subset(mode.subsets, partition, i);
                texels[i] |= Bptc.interpolate(endpoints[c][first], endpoints[c][first + 1], weights[i]) << (8 * place);
            }
        }
    }

    private void readEndpoints(Mode mode) {
        int count = 2 * mode.subsets;
        for (int c = 0; c < 4; c++) {
            for (int e = 0; e < count; e++) endpoints[c][e] = bits.next(c < 3 ? mode.colour : mode.alpha);
        }
        int extra = Math.min(mode.endpointsPerPBit, 1);
        int pBit = 0;
        for (int e = 0; e < count; e++) {
            if (extra > 0 && e % mode.endpointsPerPBit == 0) pBit = bits.next(1);
            for (int c = 0; c < 4; c++) {
                int width = c < 3 ? mode.colour : mode.alpha;
                endpoints[c][e] =
                        width == 0 ? 255 : BlockBits.replicate(endpoints[c][e] << extra | pBit, width + extra, 8);
            }
        }
    }
}
