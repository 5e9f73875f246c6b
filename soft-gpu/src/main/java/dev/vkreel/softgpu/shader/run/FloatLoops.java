package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Operation;

/** A ready-made loop for each operation on floats. All shaders share them, so HotSpot compiles each only once. */
final class FloatLoops {
    private FloatLoops() {}

    /** All operands are varying. False if there is no loop for the operation. */
    static boolean run(Operation operation, Register a, Register b, Register c, Register out, int count) {
        switch (operation) {
            case NEG -> negate(a.floats, out.floats, count);
            case ABS -> abs(a.floats, out.floats, count);
            case SIGN -> sign(a.floats, out.floats, count);
            case SQRT -> sqrt(a.floats, out.floats, count);
            case FLOOR -> floor(a.floats, out.floats, count);
            case CEIL -> ceil(a.floats, out.floats, count);
            case RINT -> rint(a.floats, out.floats, count);
            case ADD -> add(a.floats, b.floats, out.floats, count);
            case SUB -> subtract(a.floats, b.floats, out.floats, count);
            case MUL -> multiply(a.floats, b.floats, out.floats, count);
            case DIV -> divide(a.floats, b.floats, out.floats, count);
            case NAN_MIN -> min(a.floats, b.floats, out.floats, count);
            case NAN_MAX -> max(a.floats, b.floats, out.floats, count);
            case LT -> less(a.floats, b.floats, out.ints, count);
            case LE -> lessOrEqual(a.floats, b.floats, out.ints, count);
            case EQ -> equal(a.floats, b.floats, out.ints, count);
            case MIN, MAX -> {
                run(operation == Operation.MIN ? Operation.NAN_MIN : Operation.NAN_MAX, a, b, c, out, count);
                preferNumbers(a.floats, b.floats, out.floats, allFinite(out.floats, count) ? 0 : count);
            }
            case CANONICAL -> {
                out.assign(a, count);
                canonicalize(out.floats, allFinite(out.floats, count) ? 0 : count);
            }
            case SELECT -> {
                if (!selectFinite(a.ints, b.floats, c.floats, out.floats, count)) {
                    select(a.ints, b.floats, c.floats, out.floats, count);
                }
            }

            case TO_HALF -> toHalf(a.floats, out.ints, count);
            case CONVERT -> toInt(a.floats, out.ints, count);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** The same for the operations that have a loop of their own for a uniform second operand. */
    static boolean run(Operation operation, float[] a, float b, float[] out, int count) {
        switch (operation) {
            case ADD -> add(a, b, out, count);
            case MUL -> multiply(a, b, out, count);
            default -> {
                return false;
            }
        }
        return true;
    }

    private static void add(float[] a, float b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] + b;
        }
    }

    private static void multiply(float[] a, float b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] * b;
        }
    }

    private static boolean allFinite(float[] a, int count) {
        int finite = 1;
        for (int i = 0; i < count; i++) {
            finite &= LaneMath.isFinite(a[i]);
        }
        return finite != 0;
    }

    private static void preferNumbers(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Float.isNaN(a[i]) ? b[i] : Float.isNaN(b[i]) ? a[i] : out[i];
        }
    }

    private static void canonicalize(float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Float.isNaN(out[i]) ? Float.NaN : out[i];
        }
    }

    private static boolean selectFinite(int[] mask, float[] a, float[] b, float[] out, int count) {
        int finite = 1;
        for (int i = 0; i < count; i++) {
            float chosen = LaneMath.selectOrNaN(mask[i], a[i], b[i]);
            out[i] = chosen;
            finite &= LaneMath.isFinite(chosen);
        }
        return finite != 0;
    }

    private static void select(int[] mask, float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Float.intBitsToFloat(
                    LaneMath.select(mask[i], Float.floatToRawIntBits(a[i]), Float.floatToRawIntBits(b[i])));
        }
    }

    private static void toHalf(float[] a, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Float.floatToFloat16(a[i]) & 0xffff;
        }
    }

    private static void toInt(float[] a, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = (int) a[i];
        }
    }

    private static void negate(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = -a[i];
        }
    }

    private static void abs(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.abs(a[i]);
        }
    }

    private static void sign(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.signum(a[i]);
        }
    }

    private static void sqrt(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.sqrt(a[i]);
        }
    }

    private static void floor(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.floor(a[i]);
        }
    }

    private static void ceil(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.ceil(a[i]);
        }
    }

    private static void rint(float[] a, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.rint(a[i]);
        }
    }

    private static void add(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] + b[i];
        }
    }

    private static void subtract(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] - b[i];
        }
    }

    private static void multiply(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] * b[i];
        }
    }

    private static void divide(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] / b[i];
        }
    }

    private static void min(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.min(a[i], b[i]);
        }
    }

    private static void max(float[] a, float[] b, float[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.max(a[i], b[i]);
        }
    }

    private static void less(float[] a, float[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = LaneMath.less(a[i], b[i]);
        }
    }

    private static void lessOrEqual(float[] a, float[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] <= b[i] ? -1 : 0;
        }
    }

    private static void equal(float[] a, float[] b, int[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i] == b[i] ? -1 : 0;
        }
    }
}
