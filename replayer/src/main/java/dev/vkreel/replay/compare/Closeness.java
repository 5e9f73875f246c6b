package dev.vkreel.replay.compare;

import dev.vkreel.replay.picture.Texels;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Numeric;
import dev.vkreel.vulkan.format.Srgb;
import dev.vkreel.vulkan.format.TexelCodec;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.function.IntPredicate;

/** Tells rounding from a difference, for one texel or word. */
final class Closeness {
    /** What drivers meet for depth, and for floats in a buffer. */
    private static final float RELATIVE_ERROR = 1e-3f;

    private static final int FINEST_DEPTH_BITS = 24;
    private static final int LEVELS = 255;
    private static final int CHANNELS = 4;

    private Closeness() {}

    /**
     * Whether the texels at an index differ. The formats need not be the same, since a remap swaps them. The predicate
     * serves one thread.
     */
    static IntPredicate differingTexels(Texels a, Texels b, int tolerance) {
        Format format = a.format();
        boolean alike = format.equals(b.format());
        if (alike && (tolerance == 0 || format.isInteger())) return differingBytes(a, b, 0);
        if (alike && Texels.isLikeRgba8(format)) return differingBytes(a, b, tolerance);
        IntPredicate bits = alike ? differingBytes(a, b, 0) : _ -> true;
        Values first = new Values(a);
        Values second = new Values(b);
        Rule rule = rule(format, b.format(), tolerance);
        return texel -> {
            if (!bits.test(texel)) return false;
            double[] x = first.at(texel);
            double[] y = second.at(texel);
            for (int i = 0; i < CHANNELS; i++) {
                boolean finite = Double.isFinite(x[i]) && Double.isFinite(y[i]);
                boolean close = finite ? rule.allows(x[i], y[i]) : Double.compare(x[i], y[i]) == 0;
                if (!close) return true;
            }
            return false;
        };
    }

    /** Words may be floats. Small integers read as subnormal floats, and must be equal. */
    static boolean differingWords(int first, int second, int tolerance) {
        if (first == second) return false;
        float a = Float.intBitsToFloat(first);
        float b = Float.intBitsToFloat(second);
        return tolerance == 0
                || !(Float.isFinite(a)
                        && Math.abs(a) >= Float.MIN_NORMAL
                        && Math.abs(a - b) <= RELATIVE_ERROR * Math.abs(a));
    }

    private interface Rule {
        boolean allows(double a, double b);
    }

    private static Rule rule(Format first, Format second, int tolerance) {
        if (tolerance == 0 || first.isInteger() || second.isInteger()) return (a, b) -> a == b;
        if (first.hasDepth() && second.hasDepth()) {
            // Near zero, one step of the format is more than the relative error.
            int bits = Math.min(FINEST_DEPTH_BITS, Math.min(first.bits('D'), second.bits('D')));
            double step = Math.scalb(1.5, -bits);
            return (a, b) -> Math.abs(a - b) <= Math.max(step, RELATIVE_ERROR * Math.abs(a));
        }
        if (hasLevels(first) && hasLevels(second))
            return (a, b) -> Math.abs(Math.round(a * LEVELS) - Math.round(b * LEVELS)) <= tolerance;
        return (a, b) -> Math.abs(a - b) * LEVELS <= tolerance * Math.max(1, Math.min(Math.abs(a), Math.abs(b)));
    }

    private static boolean hasLevels(Format format) {
        return format.numeric() == Numeric.UNORM || format.isSrgb();
    }

    private static IntPredicate differingBytes(Texels a, Texels b, int tolerance) {
        ByteBuffer first = a.bytes().buffer();
        ByteBuffer second = b.bytes().buffer();
        int size = a.format().blockSize();
        return texel -> {
            for (int at = texel * size; at < (texel + 1) * size; at++) {
                if (Math.abs((first.get(at) & 255) - (second.get(at) & 255)) > tolerance) return true;
            }
            return false;
        };
    }

    /** The stored numbers of texels: sRGB stays encoded, as in a picture. */
    private static final class Values {
        private final TexelCodec codec;
        private final MemorySegment memory;
        private final Numeric numeric;
        private final int[] words = new int[CHANNELS];
        private final double[] values = new double[CHANNELS];

        Values(Texels texels) {
            codec = TexelCodec.of(texels.format());
            memory = texels.bytes().segment();
            numeric = texels.format().numeric();
        }

        double[] at(int texel) {
            codec.decode(memory, (long) texel * codec.format().blockSize(), words);
            for (int i = 0; i < CHANNELS; i++) {
                float value = Float.intBitsToFloat(words[i]);
                if (numeric.isInteger()) values[i] = numeric.isSigned() ? words[i] : Integer.toUnsignedLong(words[i]);
                else if (numeric == Numeric.SRGB && i < CHANNELS - 1) values[i] = Srgb.encode(value) / (float) LEVELS;
                else values[i] = value;
            }
            return values;
        }
    }
}
