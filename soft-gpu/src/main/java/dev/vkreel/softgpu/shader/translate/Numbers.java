package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.spirv.Constant;
import dev.vkreel.spirv.Type;
import java.util.List;

/** Scalar arithmetic that depends on a SPIR-V type's width or sign, and what several families share. */
final class Numbers {
    private final Builder b;

    Numbers(Builder builder) {
        this.b = builder;
    }

    Node constant(Constant.Scalar constant) {
        Type.Scalar type = constant.type();
        if (type instanceof Type.Bool) {
            return b.integer(constant.bits() != 0 ? -1 : 0);
        }
        return fromBits(b.bits(type.width() > Integer.SIZE ? Kind.LONG : Kind.INT, constant.bits()), type);
    }

    /** Wraps or rounds a result to a narrow type. */
    Node fit(Node value, Type.Scalar type) {
        if (type.width() >= Integer.SIZE || type instanceof Type.Bool) {
            return value;
        }
        return type instanceof Type.Int
                ? b.with(AND, value, (1L << type.width()) - 1)
                : fromBits(toBits(value, type), type);
    }

    /** Extends the sign of a narrow integer. */
    Node signed(Node value, Type.Scalar type) {
        int spare = type instanceof Type.Int ? Math.max(Integer.SIZE - type.width(), 0) : 0;
        return spare == 0 ? value : b.with(SHR, b.with(SHL, value, spare), spare);
    }

    /** Flips the top bit, so that signed comparisons order unsigned values. */
    Node biased(Node value) {
        return b.with(XOR, value, value.kind().isWide() ? Long.MIN_VALUE : Integer.MIN_VALUE);
    }

    Node unsigned(Operation minOrMax, Node x, Node y) {
        return biased(b.op(minOrMax, biased(x), biased(y)));
    }

    Node unsignedLess(Node x, Node y) {
        return b.less(biased(x), biased(y));
    }

    Node zeroExtend(Node value, Kind to) {
        return to.isWide() && !value.kind().isWide()
                ? b.with(AND, b.convert(to, value), 0xffffffffL)
                : b.convert(to, value);
    }

    Node clamp(Node value, double low, double high) {
        return b.op(MIN, b.op(MAX, value, b.like(value, low)), b.like(value, high));
    }

    /** A scalar's bits, as an integer of its width. */
    Node toBits(Node value, Type.Scalar type) {
        if (!value.kind().isFloating()) {
            return value;
        }
        Node shown = b.canonical(value);
        return type.width() == Short.SIZE
                ? b.cast(TO_HALF, Kind.INT, shown)
                : b.cast(BITCAST, value.kind().isWide() ? Kind.LONG : Kind.INT, shown);
    }

    Node fromBits(Node bits, Type.Scalar type) {
        return type instanceof Type.FloatingPoint
                ? b.cast(type.width() == Short.SIZE ? FROM_HALF : BITCAST, Shapes.kind(type), bits)
                : bits;
    }

    Node low(Node wide) {
        return b.convert(Kind.INT, wide);
    }

    Node high(Node wide) {
        return low(b.with(USHR, wide, Integer.SIZE));
    }

    Node join(Node low, Node high) {
        return b.or(zeroExtend(low, Kind.LONG), b.with(SHL, b.convert(Kind.LONG, high), Integer.SIZE));
    }

    Node unsignedToFloat(Node value, Kind to) {
        if (to == Kind.DOUBLE && !value.kind().isWide()) {
            return b.convert(to, zeroExtend(value, Kind.LONG));
        }
        if (value.kind().isWide()) {
            // Halving keeps the lost bit sticky, so that the one rounding is right.
            Node half = b.convert(to, b.or(b.with(USHR, value, 1), b.with(AND, value, 1)));
            return b.select(b.with(LT, value, 0), b.add(half, half), b.convert(to, value));
        }
        return b.add(
                b.mul(b.convert(to, b.with(USHR, value, Short.SIZE)), 0x1p16),
                b.convert(to, b.with(AND, value, 0xffff)));
    }

    /** The signed conversion saturates one short of the top bit, and the excess is converted apart. */
    Node floatToUnsigned(Node value, Kind to) {
        Node excess = b.add(value, to.isWide() ? -0x1p63 : -0x1p31);
        Node large = b.convert(to, b.not(b.less(excess, b.like(value, 0))));
        return b.add(b.convert(to, value), b.and(large, b.add(b.convert(to, excess), 1)));
    }

    Node dot(List<Node> x, List<Node> y) {
        Node sum = b.mul(x.getFirst(), y.getFirst());
        for (int i = 1; i < x.size(); i++) {
            sum = b.add(sum, b.mul(x.get(i), y.get(i)));
        }
        return sum;
    }

    Node truncate(Node value) {
        return b.mul(b.op(SIGN, value), b.op(FLOOR, b.op(ABS, value)));
    }

    /** The number of the highest set bit, or -1. */
    Node highestBit(Node value) {
        return b.sub(
                b.like(value, value.kind().isWide() ? Long.SIZE - 1 : Integer.SIZE - 1), b.op(LEADING_ZEROS, value));
    }

    Node lowestBit(Node value) {
        return highestBit(b.and(value, b.op(NEG, value)));
    }
}
