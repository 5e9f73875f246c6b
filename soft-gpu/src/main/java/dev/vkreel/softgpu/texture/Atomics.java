package dev.vkreel.softgpu.texture;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/** Atomic operations on a texel of 4 or 8 bytes. */
final class Atomics {
    private static final VarHandle INT = ValueLayout.JAVA_INT.varHandle();
    private static final VarHandle LONG = ValueLayout.JAVA_LONG.varHandle();

    private Atomics() {}

    /** Returns the old value. */
    static long update(
            MemorySegment memory, long offset, int size, Texture.Atomic operation, long value, long comparator) {
        while (size == Long.BYTES) {
            long old = (long) LONG.getVolatile(memory, offset);
            if (LONG.compareAndSet(memory, offset, old, apply(operation, old, value, comparator))) return old;
        }
        while (true) {
            // Sign extension keeps both the signed and the unsigned order.
            int old = (int) INT.getVolatile(memory, offset);
            if (INT.compareAndSet(
                    memory, offset, old, (int) apply(operation, old, value << 32 >> 32, comparator << 32 >> 32)))
                return old;
        }
    }

    private static long apply(Texture.Atomic operation, long old, long value, long comparator) {
        float oldFloat = Float.intBitsToFloat((int) old);
        float valueFloat = Float.intBitsToFloat((int) value);
        return switch (operation) {
            case LOAD -> old;
            case EXCHANGE -> value;
            case COMPARE_EXCHANGE -> old == comparator ? value : old;
            case ADD -> old + value;
            case SMIN -> Math.min(old, value);
            case SMAX -> Math.max(old, value);
            case UMIN -> Long.compareUnsigned(value, old) < 0 ? value : old;
            case UMAX -> Long.compareUnsigned(value, old) > 0 ? value : old;
            case AND -> old & value;
            case OR -> old | value;
            case XOR -> old ^ value;
            case FADD -> Float.floatToIntBits(oldFloat + valueFloat);
            case FMIN -> valueFloat < oldFloat || Float.isNaN(oldFloat) ? value : old;
            case FMAX -> valueFloat > oldFloat || Float.isNaN(oldFloat) ? value : old;
        };
    }
}
