package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.texture.Texture.Atomic;

/** Applies an atomic for each active lane in turn. It takes no lock: see {@code Shader.isOrderDependent}. */
final class AtomicStep extends MemoryStep {
    private final Atomic operation;
    private final Register value;
    private final Register comparator;
    private final Register result;

    AtomicStep(Bindings bindings, Atomic operation, Register[] operands, Register result) {
        super(bindings, operands);
        this.operation = operation;
        this.value = operands[3];
        this.comparator = operands[4];
        this.result = result;
    }

    @Override
    public void run(int count) {
        int bytes = result.kind.isWide() ? Long.BYTES : Integer.BYTES;
        boolean fresh = true;
        for (int i = 0; i < count; i++) {
            long old = 0;
            if (mask.get(i) != 0) {
                seek(i, fresh);
                fresh = false;
                old = read(0, bytes);
                if (operation != Atomic.LOAD) {
                    write(0, bytes, combine(old, value.get(i), comparator.get(i)));
                }
            }
            result.set(i, old);
        }
    }

    /** Sign extension keeps the unsigned order of 32-bit values. */
    private long combine(long old, long operand, long expected) {
        return switch (operation) {
            case LOAD -> old;
            case EXCHANGE -> operand;
            case COMPARE_EXCHANGE -> old == expected ? operand : old;
            case ADD -> old + operand;
            case SMIN -> Math.min(old, operand);
            case SMAX -> Math.max(old, operand);
            case UMIN -> Long.compareUnsigned(old, operand) < 0 ? old : operand;
            case UMAX -> Long.compareUnsigned(old, operand) > 0 ? old : operand;
            case AND -> old & operand;
            case OR -> old | operand;
            case XOR -> old ^ operand;
            case FADD -> floating(Operation.ADD, old, operand);
            case FMIN -> floating(Operation.MIN, old, operand);
            case FMAX -> floating(Operation.MAX, old, operand);
        };
    }

    private long floating(Operation arithmetic, long a, long b) {
        Kind kind = result.kind.isWide() ? Kind.DOUBLE : Kind.FLOAT;
        return arithmetic.evaluate(kind, kind, a, b, b);
    }
}
