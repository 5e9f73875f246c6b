package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Operation;

/** Ready-made loops for the 64-bit operations that step a device address. */
final class LongLoops {
    private LongLoops() {}

    /** At least one operand is varying. False if there is no loop for the operation. */
    static boolean run(Operation operation, Register a, Register b, Register out, int count) {
        if (out.kind != Kind.LONG) {
            return false;
        }
        if (operation == Operation.CONVERT && a.kind == Kind.INT) {
            widen(a.ints, out.longs, count);
        } else if (operation == Operation.ADD) {
            out.assign(a.varying ? b : a, count);
            add(a.varying ? a.longs : b.longs, out.longs, count);
        } else if (operation == Operation.MUL) {
            out.assign(a.varying ? b : a, count);
            multiply(a.varying ? a.longs : b.longs, out.longs, count);
        } else {
            return false;
        }
        return true;
    }

    private static void widen(int[] a, long[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = a[i];
        }
    }

    private static void add(long[] a, long[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] += a[i];
        }
    }

    private static void multiply(long[] a, long[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] *= a[i];
        }
    }
}
