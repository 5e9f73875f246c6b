package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Operation;

/** Runs one pure operation: once if it is uniform, else by a ready-made loop, else lane by lane from its definition. */
final class OperationStep implements Step {
    private final Operation operation;
    private final Register a;
    private final Register b;
    private final Register c;
    private final Register result;
    private final Spares spares;

    /** An operation with fewer than three operands repeats its last. */
    OperationStep(Operation operation, Register[] operands, Register result, Spares spares) {
        this.operation = operation;
        this.a = operands[0];
        this.b = operands[Math.min(1, operands.length - 1)];
        this.c = operands[operands.length - 1];
        this.result = result;
        this.spares = spares;
    }

    @Override
    public void run(int count) {
        if (!result.varying) {
            result.bits = operation.evaluate(c.kind, result.kind, a.bits, b.bits, c.bits);
        } else if (operation == Operation.COPY) {
            result.assign(a, count);
        } else if (operation == Operation.BITCAST) {
            result.assignBits(a, count);
        } else if (operation == Operation.SELECT && !a.varying) {
            result.assign(a.bits != 0 ? b : c, count);
        } else if (!inLoop(count)) {
            for (int i = 0; i < count; i++) {
                result.set(i, operation.evaluate(c.kind, result.kind, a.get(i), b.get(i), c.get(i)));
            }
        }
    }

    /** Returns false when the operation has no ready-made loop. */
    private boolean inLoop(int count) {
        if (c.kind.isWide() || result.kind.isWide()) return LongLoops.run(operation, a, b, result, count);
        return withUniform(count) || withLanes(count);
    }

    private boolean withUniform(int count) {
        if (a.varying == b.varying) {
            return false;
        }
        boolean commutes = operation == Operation.ADD || operation == Operation.MUL;
        Register lanes = a.varying ? a : b;
        Register uniform = a.varying ? b : a;
        return (a.varying || commutes)
                && (c.kind == Kind.FLOAT
                        ? FloatLoops.run(operation, lanes.floats, uniform.asFloat(), result.floats, count)
                        : IntLoops.run(operation, lanes.ints, (int) uniform.bits, result.ints, count));
    }

    private boolean withLanes(int count) {
        Register first = spares.spread(a, 0, count);
        Register second = spares.spread(b, 1, count);
        Register third = c == b ? second : spares.spread(c, 2, count);
        return c.kind == Kind.FLOAT
                ? FloatLoops.run(operation, first, second, third, result, count)
                : IntLoops.run(operation, first, second, third, result, count);
    }
}
