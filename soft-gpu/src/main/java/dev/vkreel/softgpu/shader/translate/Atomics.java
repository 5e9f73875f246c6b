package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.texture.Texture.Atomic;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Atomics and barriers. The lanes of a run move in step and touch memory in program order, and shaders with atomics that others
 * can see run on one thread. That is stronger than any scope or semantics asks, so barriers translate to nothing.
 */
final class Atomics implements Family {
    private static final int VALUE = 3;

    private final Context context;
    private final Builder b;
    private final Images images;

    Atomics(Context context, Images images) {
        this.context = context;
        this.b = context.builder;
        this.images = images;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        if (at.opcode() == Op.ControlBarrier || at.opcode() == Op.MemoryBarrier) {
            return Value.NONE;
        }
        if (at.opcode() == Op.ReadClockKHR) {
            return readClock(at);
        }
        Atomic operation = operation(at.opcode());
        if (operation == null) {
            return null;
        }
        Type.Pointer pointerType = (Type.Pointer) context.module.typeOf(at.operand(0));
        Type.Scalar type = Shapes.component(context.module.pointee(pointerType));
        // Zink adds floats through pointers to integers, which is invalid and runs on lavapipe.
        if (at.opcode() == Op.AtomicFAddEXT
                && context.type(at) instanceof Type.Scalar result
                && result.width() == type.width()) {
            type = result;
        }
        if (type.width() < Integer.SIZE) {
            throw new UnsupportedShaderException("atomics of " + type.width() + " bits");
        }
        Kind kind = type.width() > Integer.SIZE ? Kind.LONG : Kind.INT;
        Node value = switch (at.opcode()) {
            case Op.AtomicLoad -> b.bits(kind, 0);
            case Op.AtomicIIncrement -> b.bits(kind, 1);
            case Op.AtomicIDecrement -> b.bits(kind, -1);
            case Op.AtomicISub -> b.op(Operation.NEG, context.scalar(at, VALUE));
            default ->
                context.numbers.toBits(
                        context.scalar(at, operation == Atomic.COMPARE_EXCHANGE ? VALUE + 1 : VALUE), type);
        };
        Node comparator = operation == Atomic.COMPARE_EXCHANGE ? context.scalar(at, VALUE + 2) : value;
        boolean visible = Buffers.isVisible(pointerType.storageClass());
        context.hasSideEffects |= visible;
        context.isOrderDependent |= visible;
        Node old;
        if (pointerType.storageClass() == StorageClass.Image) {
            old = images.atomic(context.operand(at, 0), operation, value, comparator);
        } else {
            Value.Memory pointer = Pointers.memory(context.operand(at, 0));
            if (context.probes != null) {
                context.probes.memory(pointer, Layout.bytes(type), operation != Atomic.LOAD);
            }
            old = b.call(
                    new Action.Atomic(operation),
                    kind,
                    context.writingLanes(),
                    pointer.handle(),
                    pointer.address(),
                    value,
                    comparator);
        }
        return at.opcode() == Op.AtomicStore ? Value.NONE : context.result(at, context.numbers.fromBits(old, type));
    }

    /** The clock counts its readings, so it rises, and gives the same values in every run. */
    private Value readClock(Instruction at) {
        context.hasSideEffects = true;
        context.isOrderDependent = true;
        Node tick = b.bits(Kind.LONG, 1);
        Node now = b.call(
                new Action.Atomic(Atomic.ADD),
                Kind.LONG,
                b.mask().guard().lanes(),
                context.space(new Space.Clock()),
                b.integer(0),
                tick,
                tick);
        return context.type(at) instanceof Type.Vector
                ? context.result(at, List.of(context.numbers.low(now), context.numbers.high(now)))
                : context.result(at, now);
    }

    private static @Nullable Atomic operation(int opcode) {
        return switch (opcode) {
            case Op.AtomicLoad -> Atomic.LOAD;
            case Op.AtomicStore, Op.AtomicExchange -> Atomic.EXCHANGE;
            case Op.AtomicCompareExchange, Op.AtomicCompareExchangeWeak -> Atomic.COMPARE_EXCHANGE;
            case Op.AtomicIIncrement, Op.AtomicIDecrement, Op.AtomicIAdd, Op.AtomicISub -> Atomic.ADD;
            case Op.AtomicSMin -> Atomic.SMIN;
            case Op.AtomicUMin -> Atomic.UMIN;
            case Op.AtomicSMax -> Atomic.SMAX;
            case Op.AtomicUMax -> Atomic.UMAX;
            case Op.AtomicAnd -> Atomic.AND;
            case Op.AtomicOr -> Atomic.OR;
            case Op.AtomicXor -> Atomic.XOR;
            case Op.AtomicFAddEXT -> Atomic.FADD;
            case Op.AtomicFMinEXT -> Atomic.FMIN;
            case Op.AtomicFMaxEXT -> Atomic.FMAX;
            default -> null;
        };
    }
}
