package dev.vkreel.softgpu.shader.ir;

/**
 * The pure operations. Each is defined for all operands, so idle lanes can run it on junk, and gives the same result on
 * every machine. {@link #evaluate} is the definition that the faster forms must agree with.
 */
public enum Operation {
    ADD,
    SUB,
    MUL,
    /** Signed for integers, where a divisor of 0 gives -1. */
    DIV,
    UDIV,
    REM,
    UREM,
    NEG,
    ABS,
    /** Signed for integers. Of floats, a NaN loses against a number. */
    MIN,
    MAX,
    /** As {@link Math#min}: cheaper than {@link #MIN}, and a NaN wins. */
    NAN_MIN,
    NAN_MAX,
    SIGN,
    SQRT,
    FLOOR,
    CEIL,
    RINT,
    AND,
    OR,
    XOR,
    SHL,
    SHR,
    USHR,
    BIT_COUNT,
    BIT_REVERSE,
    LEADING_ZEROS,
    /** The comparisons are signed, and false for NaN. */
    EQ,
    LT,
    LE,
    /** Condition, value if true, value if false. */
    SELECT,
    /** Between kinds, taking integers as signed. */
    CONVERT,
    BITCAST,
    TO_HALF,
    FROM_HALF,
    /** Turns every NaN into the same one. */
    CANONICAL,
    /** The operand again, in a register of its own; it spreads a uniform value over the lanes. */
    COPY;

    /** Takes and gives bits. {@code from} is the kind of the last operand. */
    public long evaluate(Kind from, Kind to, long a, long b, long c) {
        long result = switch (this) {
            case SELECT -> a != 0 ? b : c;
            case COPY, BITCAST -> a;
            case TO_HALF -> Float.floatToFloat16(Float.intBitsToFloat((int) a)) & 0xffff;
            case FROM_HALF -> Float.floatToRawIntBits(Float.float16ToFloat((short) a));
            case CONVERT -> convert(from, to, a);
            case CANONICAL -> Double.isNaN(from.valueOf(a)) ? to.bitsOf(Double.NaN) : a;
            default ->
                from.isFloating() ? floating(to, from.valueOf(a), from.valueOf(b)) : integer(from.isWide(), a, b);
        };
        return to.isWide() ? result : (int) result;
    }

    private static long convert(Kind from, Kind to, long bits) {
        if (!from.isFloating() && to != Kind.DOUBLE) {
            return to == Kind.FLOAT ? Float.floatToRawIntBits((float) bits) : bits;
        }
        return to.bitsOf(from.valueOf(bits));
    }

    /** A double has more than twice a float's precision, so rounding through it gives the float operation's result. */
    private long floating(Kind to, double a, double b) {
        return to.bitsOf(
                switch (this) {
                    case ADD -> a + b;
                    case SUB -> a - b;
                    case MUL -> a * b;
                    case DIV -> a / b;
                    case NEG -> -a;
                    case ABS -> Math.abs(a);
                    case MIN -> Double.isNaN(a) ? b : Double.isNaN(b) ? a : Math.min(a, b);
                    case MAX -> Double.isNaN(a) ? b : Double.isNaN(b) ? a : Math.max(a, b);
                    case NAN_MIN -> Math.min(a, b);
                    case NAN_MAX -> Math.max(a, b);
                    case SIGN -> Math.signum(a);
                    case SQRT -> Math.sqrt(a);
                    case FLOOR -> Math.floor(a);
                    case CEIL -> Math.ceil(a);
                    case RINT -> Math.rint(a);
                    case EQ -> a == b ? -1 : 0;
                    case LT -> a < b ? -1 : 0;
                    case LE -> a <= b ? -1 : 0;
                    default -> throw new IllegalArgumentException(this + " of a float");
                });
    }

    private long integer(boolean wide, long a, long b) {
        int width = wide ? Long.SIZE : Integer.SIZE;
        long all = wide ? -1 : 0xffffffffL;
        return switch (this) {
            case ADD -> a + b;
            case SUB -> a - b;
            case MUL -> a * b;
            case DIV -> b == 0 ? -1 : a / b;
            case REM -> b == 0 ? -1 : a % b;
            case UDIV -> b == 0 ? -1 : Long.divideUnsigned(a & all, b & all);
            case UREM -> b == 0 ? -1 : Long.remainderUnsigned(a & all, b & all);
            case NEG -> -a;
            case ABS -> Math.abs(a);
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case AND -> a & b;
            case OR -> a | b;
            case XOR -> a ^ b;
            case SHL -> a << (b & (width - 1));
            case SHR -> a >> (b & (width - 1));
            case USHR -> (a & all) >>> (b & (width - 1));
            case BIT_COUNT -> Long.bitCount(a & all);
            case BIT_REVERSE -> Long.reverse(a) >> (Long.SIZE - width);
            case LEADING_ZEROS -> Long.numberOfLeadingZeros(a & all) - (Long.SIZE - width);
            case EQ -> a == b ? -1 : 0;
            case LT -> a < b ? -1 : 0;
            case LE -> a <= b ? -1 : 0;
            default -> throw new IllegalArgumentException(this + " of an integer");
        };
    }

    /** Whether the bits of a NaN that it takes can reach its result. */
    boolean showsBits() {
        return this == BITCAST || this == TO_HALF || this == COPY || this == SELECT || this == CANONICAL;
    }

    /** Whether the operation is defined on a kind. */
    boolean takes(Kind kind) {
        return switch (this) {
            case NAN_MIN, NAN_MAX, SIGN, SQRT, FLOOR, CEIL, RINT -> kind.isFloating();
            case UDIV, REM, UREM, AND, OR, XOR, SHL, SHR, USHR, BIT_COUNT, BIT_REVERSE, LEADING_ZEROS ->
                !kind.isFloating();
            case TO_HALF -> kind == Kind.FLOAT;
            case FROM_HALF -> kind == Kind.INT;
            default -> true;
        };
    }
}
