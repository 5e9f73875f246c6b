package dev.vkreel.softgpu.shader.run;

/**
 * Operations in forms that HotSpot vectorises: no branches, and no moving of bits between floats and integers. The forms whose
 * names end in {@code OrNaN} are right unless their stated witness is NaN; the caller checks with {@link #isFinite}.
 */
final class LaneMath {
    private static final int SIGN = Integer.SIZE - 1;

    private LaneMath() {}

    static int equal(int a, int b) {
        int difference = a ^ b;
        return ((difference - 1) & ~difference) >> SIGN;
    }

    static int less(int a, int b) {
        int difference = a - b;
        return (difference ^ ((a ^ b) & (difference ^ a))) >> SIGN;
    }

    static int select(int mask, int a, int b) {
        return b ^ ((a ^ b) & mask);
    }

    /** The difference of unequal floats is never 0, and a NaN converts to 0. */
    static int less(float a, float b) {
        return (int) ((a - b) * Float.POSITIVE_INFINITY) >> SIGN;
    }

    /** The witness is {@code a - b}. */
    static int lessOrEqualOrNaN(float a, float b) {
        return ~less(b, a);
    }

    /** The witness is {@code a - b}. */
    static int equalOrNaN(float a, float b) {
        return ~((int) (Math.abs(a - b) * Float.NEGATIVE_INFINITY) >> SIGN);
    }

    /** The witness is the result. The side that is not chosen becomes the zero that leaves even a signed zero as it is. */
    static float selectOrNaN(int mask, float a, float b) {
        float minusOne = mask;
        float zero = (minusOne + 0.5f) * 0;
        return -(zero + a * minusOne) - (-zero - b * (minusOne + 1));
    }

    /** 1 or 0. */
    static int isFinite(float witness) {
        return (int) (witness * 0 + 1);
    }

    static float sqrt(float a) {
        return (float) Math.sqrt(a);
    }

    static float floor(float a) {
        return (float) Math.floor(a);
    }

    static float ceil(float a) {
        return (float) Math.ceil(a);
    }

    static float rint(float a) {
        return (float) Math.rint(a);
    }
}
