package dev.vkreel.softgpu.shader.ir;

/**
 * What a value is held in. A boolean is an {@code INT} of 0 or -1, a narrow integer is a zero-extended {@code INT}, and a half
 * is a {@code FLOAT} that has been rounded. As bits in a {@code long}, the 32-bit kinds are sign-extended.
 */
public enum Kind {
    INT,
    FLOAT,
    LONG,
    DOUBLE;

    public boolean isFloating() {
        return this == FLOAT || this == DOUBLE;
    }

    public boolean isWide() {
        return this == LONG || this == DOUBLE;
    }

    public long bitsOf(double value) {
        return switch (this) {
            case INT -> (int) value;
            case FLOAT -> Float.floatToRawIntBits((float) value);
            case LONG -> (long) value;
            case DOUBLE -> Double.doubleToRawLongBits(value);
        };
    }

    public double valueOf(long bits) {
        return switch (this) {
            case INT, LONG -> (double) bits;
            case FLOAT -> Float.intBitsToFloat((int) bits);
            case DOUBLE -> Double.longBitsToDouble(bits);
        };
    }
}
