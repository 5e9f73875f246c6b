package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Operation;

/** A ready-made loop for each common operation on 32-bit integers, as in {@link FloatLoops}. */
final class IntLoops {
    private IntLoops() {}

    /** All operands are varying. False if there is no loop for the operation. */
    static boolean run(Operation operation, Register a, Register b, Register c, Register out, int count) {
        switch (operation) {
            case NEG -> negate(a.ints, out.ints, count);
            case ABS -> abs(a.ints, out.ints, count);
            case ADD -> add(a.ints, b.ints, out.ints, count);
            case SUB -> subtract(a.ints, b.ints, out.ints, count);
            case MUL -> multiply(a.ints, b.ints, out.ints, count);
            case DIV -> divide(a.ints, b.ints, out.ints, count);
            case REM -> remainder(a.ints, b.ints, out.ints, count);
            case UDIV -> divideUnsigned(a.ints, b.ints, out.ints, count);
            case UREM -> remainderUnsigned(a.ints, b.ints, out.ints, count);
            case MIN -> min(a.ints, b.ints, out.ints, count);
            case MAX -> max(a.ints, b.ints, out.ints, count);
            case AND -> and(a.ints, b.ints, out.ints, count);
            case OR -> or(a.ints, b.ints, out.ints, count);
            case XOR -> xor(a.ints, b.ints, out.ints, count);
            case SHL -> shiftLeft(a.ints, b.ints, out.ints, count);
            case SHR -> shiftRight(a.ints, b.ints, out.ints, count);
            case USHR -> shiftRightUnsigned(a.ints, b.ints, out.ints, count);
            case EQ -> equal(a.ints, b.ints, out.ints, count);
            case LT -> less(a.ints, b.ints, out.ints, count);
            case SELECT -> select(a.ints, b.ints, c.ints, out.ints, count);

            case FROM_HALF -> fromHalf(a.ints, out.floats, count);
            case CONVERT -> toFloat(a.ints, out.floats, count);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** The same for the operations that have a loop of their own for a uniform second operand. */
    static boolean run(Operation operation, int[] a, int b, int[] out, int count) {
        switch (operation) {
            case ADD -> add(a, b, out, count);
            case MUL -> multiply(a, b, out, count);
            case AND -> and(a, b, out, count);
            case XOR -> xor(a, b, out, count);
            case SHL -> shiftLeft(a, b, out, count);
            case SHR -> shiftRight(a, b, out, count);
            case USHR -> shiftRightUnsigned(a, b, out, count);
            case DIV, REM, UDIV, UREM -> {
                if (b < 2) {
                    return false;
                }
                divide(
                        a,
                        b,
                        operation == Operation.UDIV || operation == Operation.UREM ? Integer.MIN_VALUE : 0,
                        out,
                        count);
                if (operation == Operation.REM || operation == Operation.UREM) {
                    quotientToRemainder(a, b, out, count);
                }
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private static void add(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] + b;
        }
    }

    private static void multiply(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] * b;
        }
    }

    private static void and(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] & b;
        }
    }

    private static void xor(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] ^ b;
        }
    }

    private static void shiftLeft(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] << b;
        }
    }

    private static void shiftRight(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] >> b;
        }
    }

    private static void shiftRightUnsigned(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] >>> b;
        }
    }

    /** Division of doubles vectorises, and is exact for 32 bits. Flipping the top bit and adding it back makes a dividend unsigned. */
    private static void divide(int[] a, double b, int flip, int[] out, int count) {
        double back = -(double) flip;
        for (int i = 0; i < count; i++) {
            out[i] = (int) (((a[i] ^ flip) + back) / b);
        }
    }

    private static void quotientToRemainder(int[] a, int b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] - out[i] * b;
        }
    }

    static boolean any(int[] mask, int count) {
        int any = 0;
        for (int i = 0; i < count; i++) {
            any |= mask[i];
        }
        return any != 0;
    }

    static boolean all(int[] mask, int count) {
        int all = -1;
        for (int i = 0; i < count; i++) {
            all &= mask[i];
        }
        return all != 0;
    }

    private static void select(int[] mask, int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.select(mask[i], a[i], b[i]);
        }
    }

    private static void fromHalf(int[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Float.float16ToFloat((short) a[i]);
        }
    }

    private static void toFloat(int[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i];
        }
    }

    private static void negate(int[] a, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = -a[i];
        }
    }

    private static void abs(int[] a, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.abs(a[i]);
        }
    }

    private static void add(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] + b[i];
        }
    }

    private static void subtract(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] - b[i];
        }
    }

    private static void multiply(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] * b[i];
        }
    }

    private static void divide(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = b[i] == 0 ? -1 : a[i] / b[i];
        }
    }

    private static void remainder(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = b[i] == 0 ? -1 : a[i] % b[i];
        }
    }

    private static void divideUnsigned(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = b[i] == 0 ? -1 : Integer.divideUnsigned(a[i], b[i]);
        }
    }

    private static void remainderUnsigned(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = b[i] == 0 ? -1 : Integer.remainderUnsigned(a[i], b[i]);
        }
    }

    private static void min(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.min(a[i], b[i]);
        }
    }

    private static void max(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.max(a[i], b[i]);
        }
    }

    private static void and(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] & b[i];
        }
    }

    private static void or(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] | b[i];
        }
    }

    private static void xor(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] ^ b[i];
        }
    }

    private static void shiftLeft(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] << b[i];
        }
    }

    private static void shiftRight(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] >> b[i];
        }
    }

    private static void shiftRightUnsigned(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] >>> b[i];
        }
    }

    private static void equal(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.equal(a[i], b[i]);
        }
    }

    private static void less(int[] a, int[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.less(a[i], b[i]);
        }
    }
}
