package dev.vkreel.vulkan.format;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** BC6H: half floats interpolated as integers, from endpoints whose bits are scattered differently in each mode. */
final class Bc6h implements BlockDecoder.Scheme {
    private static final int OPAQUE = 0x3C00 << 16;
    private static final @Nullable Mode[] MODES = new Mode[32];

    private static final class Mode {
        /** Where each bit after the mode goes: 16 * (3 * endpoint + channel) + bit. */
        final int[] targets = new int[80];

        final int[] storedBits = new int[12];
        int targetCount;
        int endpointBits;
    }

    static {
        // Fields in block order, as channel, endpoint, and the first and last bit in hexadecimal.
        define(
                0,
                10,
                "g2:4 b2:4 b3:4 r0:09 g0:09 b0:09 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 b1:04 b3:1 b2:03 r2:04 b3:2 r3:04 b3:3");
        define(
                1,
                7,
                "g2:5 g3:4 g3:5 r0:06 b3:0 b3:1 b2:4 g0:06 b2:5 b3:2 g2:4 b0:06 b3:3 b3:5 b3:4 r1:05 g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05");
        define(
                2,
                11,
                "r0:09 g0:09 b0:09 r1:04 r0:a g2:03 g1:03 g0:a b3:0 g3:03 b1:03 b0:a b3:1 b2:03 r2:04 b3:2 r3:04 b3:3");
        define(
                6,
                11,
                "r0:09 g0:09 b0:09 r1:03 r0:a g3:4 g2:03 g1:04 g0:a g3:03 b1:03 b0:a b3:1 b2:03 r2:03 b3:0 b3:2 r3:03 g2:4 b3:3");
        define(
                10,
                11,
                "r0:09 g0:09 b0:09 r1:03 r0:a b2:4 g2:03 g1:03 g0:a b3:0 g3:03 b1:04 b0:a b2:03 r2:03 b3:1 b3:2 r3:03 b3:4 b3:3");
        define(
                14,
                9,
                "r0:08 b2:4 g0:08 g2:4 b0:08 b3:4 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 b1:04 b3:1 b2:03 r2:04 b3:2 r3:04 b3:3");
        define(
                18,
                8,
                "r0:07 g3:4 b2:4 g0:07 b3:2 g2:4 b0:07 b3:3 b3:4 r1:05 g2:03 g1:04 b3:0 g3:03 b1:04 b3:1 b2:03 r2:05 r3:05");
        define(
                22,
                8,
                "r0:07 b3:0 b2:4 g0:07 g2:5 g2:4 b0:07 g3:5 b3:4 r1:04 g3:4 g2:03 g1:05 g3:03 b1:04 b3:1 b2:03 r2:04 b3:2 r3:04 b3:3");
        define(
                26,
                8,
                "r0:07 b3:1 b2:4 g0:07 b2:5 g2:4 b0:07 b3:5 b3:4 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 b1:05 b2:03 r2:04 b3:2 r3:04 b3:3");
        define(
                30,
                6,
                "r0:05 g3:4 b3:0 b3:1 b2:4 g0:05 g2:5 b2:5 b3:2 g2:4 b0:05 g3:5 b3:3 b3:5 b3:4 r1:05 g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05");
        define(3, 10, "r0:09 g0:09 b0:09 r1:09 g1:09 b1:09");
        define(7, 11, "r0:09 g0:09 b0:09 r1:08 r0:a g1:08 g0:a b1:08 b0:a");
        define(11, 12, "r0:09 g0:09 b0:09 r1:07 r0:ba g1:07 g0:ba b1:07 b0:ba");
        define(15, 16, "r0:09 g0:09 b0:09 r1:03 r0:fa g1:03 g0:fa b1:03 b0:fa");
    }

    private final boolean signed;
    private final BlockBits bits = new BlockBits();
    private final int[] endpoints = new int[12];
    private final int[] weights = new int[16];

    Bc6h(boolean signed) {
        this.signed = signed;
    }

    private static void define(int number, int endpointBits, String fields) {
        Mode mode = new Mode();
        mode.endpointBits = endpointBits;
        for (String field : fields.split(" ", -1)) {
            int value = 3 * (field.charAt(1) - '0') + "rgb".indexOf(field.charAt(0));
            int first = Character.digit(field.charAt(3), 16);
            int last = Character.digit(field.charAt(field.length() - 1), 16);
            for (int i = 0; i <= Math.abs(last - first); i++) {
                mode.targets[mode.targetCount++] = 16 * value + first + i * Integer.signum(last - first);
                mode.storedBits[value]++;
            }
        }
        MODES[number] = mode;
    }

    @Override
    public void decode(long low, long high, int[] texels) {
        bits.start(low, high, 0, 128);
        Mode mode = MODES[bits.next((low & 3) < 2 ? 2 : 5)];
        if (mode == null) {
            for (int i = 0; i < 32; i++) texels[i] = (i & 1) * OPAQUE;
            return;
        }
        int subsets = mode.storedBits[6] > 0 ? 2 : 1;
        readEndpoints(mode, 6 * subsets);
        int partition = subsets == 2 ? bits.next(5) : 0;
        Bptc.readWeights(bits, subsets == 2 ? 3 : 4, subsets, partition, weights);
        for (int i = 0; i < 16; i++) {
            int first = 6 * Bptc.subset(subsets, partition, i);
            texels[2 * i] = half(first, weights[i]) | half(first + 1, weights[i]) << 16;
            texels[2 * i + 1] = half(first + 2, weights[i]) | OPAQUE;
        }
    }

    private void readEndpoints(Mode mode, int count) {
        Arrays.fill(endpoints, 0);
        for (int i = 0; i < mode.targetCount; i++)
            endpoints[mode.targets[i] >> 4] |= bits.next(1) << (mode.targets[i] & 15);
        // Downwards, because endpoints stored with fewer bits are offsets from the first one as it was stored.
        for (int i = count - 1; i >= 0; i--) {
            int value = endpoints[i];
            if (mode.storedBits[i] < mode.endpointBits) {
                value = (endpoints[i % 3] + BlockBits.signExtend(value, mode.storedBits[i]))
                        & ((1 << mode.endpointBits) - 1);
            }
            endpoints[i] =
                    unquantize(signed ? BlockBits.signExtend(value, mode.endpointBits) : value, mode.endpointBits);
        }
    }

    private int unquantize(int value, int endpointBits) {
        if (value == 0 || endpointBits == 16) return value;
        int magnitude = Math.abs(value);
        boolean largest = magnitude >= (1 << (signed ? endpointBits - 1 : endpointBits)) - 1;
        int widened = largest ? (signed ? 0x7FFF : 0xFFFF) : ((magnitude << 15) + 0x4000) >> (endpointBits - 1);
        return value < 0 ? -widened : widened;
    }

    private int half(int first, int weight) {
        int value = Bptc.interpolate(endpoints[first], endpoints[first + 3], weight);
        if (!signed) return (value * 31) >> 6;
        return (Math.abs(value) * 31) >> 5 | (value < 0 ? 0x8000 : 0);
    }
}
