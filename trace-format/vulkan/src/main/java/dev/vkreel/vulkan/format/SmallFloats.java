package dev.vkreel.vulkan.format;

/** Unsigned 10- and 11-bit floats, and the shared-exponent format. All have 5 exponent bits with a bias of 15. */
public final class SmallFloats {
    private static final int BIAS = 15;
    private static final int MAX_EXPONENT = 31;
    private static final int HALF_MANTISSA_BITS = 10;
    private static final int SHARED_MANTISSA_BITS = 9;
    private static final float SHARED_MAX = 511f / 512 * 65536;

    private SmallFloats() {}

    public static float decodeUnsigned(int code, int bits) {
        return Float.float16ToFloat((short) (code << (HALF_MANTISSA_BITS - (bits - 5))));
    }

    /** Rounds to nearest. Negative values become 0, and finite values stay finite. */
    public static int encodeUnsigned(float value, int bits) {
        int mantissaBits = bits - 5;
        int infinity = MAX_EXPONENT << mantissaBits;
        if (Float.isNaN(value)) return infinity | 1 << (mantissaBits - 1);
        if (value <= 0) return 0;
        if (value == Float.POSITIVE_INFINITY) return infinity;
        int exponent = Math.max(Math.getExponent(value), 1 - BIAS);
        // The implicit one, and any carry from rounding, add into the exponent field.
        int significand = (int) Math.rint(Math.scalb(value, mantissaBits - exponent));
        return Math.min(((exponent + BIAS - 1) << mantissaBits) + significand, infinity - 1);
    }

    public static float decodeShared(int texel, int channel) {
        int mantissa = (texel >>> (channel * SHARED_MANTISSA_BITS)) & 0x1FF;
        return Math.scalb((float) mantissa, (texel >>> 27) - BIAS - SHARED_MANTISSA_BITS);
    }

    /** The specification's "RGB to Shared Exponent Conversion". */
    public static int encodeShared(float red, float green, float blue) {
        float r = clampShared(red);
        float g = clampShared(green);
        float b = clampShared(blue);
        float largest = Math.max(r, Math.max(g, b));
        int exponent = Math.max(-BIAS - 1, Math.getExponent(largest)) + BIAS + 1;
        if (mantissa(largest, exponent) == 1 << SHARED_MANTISSA_BITS) exponent++;
        return exponent << 27 | mantissa(b, exponent) << 18 | mantissa(g, exponent) << 9 | mantissa(r, exponent);
    }

    private static float clampShared(float value) {
        return value > 0 ? Math.min(value, SHARED_MAX) : 0;
    }

    private static int mantissa(float value, int exponent) {
        return (int) (Math.scalb((double) value, BIAS + SHARED_MANTISSA_BITS - exponent) + 0.5);
    }
}
