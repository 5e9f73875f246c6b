package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.FPRoundingMode;
import dev.vkreel.spirv.grammar.Op;
import org.jspecify.annotations.Nullable;

/** The core instructions that work component by component: arithmetic, bits, comparisons, conversions and derivatives. */
final class Arithmetic implements Family, Components.Rule {
    private static final double SMALLEST_NORMAL_HALF = 0x1p-14;

    private final Context context;
    private final Builder b;
    private final Numbers numbers;

    Arithmetic(Context context) {
        this.context = context;
        this.b = context.builder;
        this.numbers = context.numbers;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return at.type() == 0 ? null : Components.map(context, at, 0, this);
    }

    @Override
    public @Nullable Node apply(Components in) {
        return switch (in.at().opcode()) {
            case Op.SNegate, Op.FNegate -> b.op(NEG, in.get(0));
            case Op.IAdd, Op.FAdd -> plain(ADD, in);
            case Op.ISub, Op.FSub -> plain(SUB, in);
            case Op.IMul, Op.FMul, Op.VectorTimesScalar, Op.MatrixTimesScalar -> plain(MUL, in);
            case Op.FDiv -> plain(DIV, in);
            case Op.UDiv -> plain(UDIV, in);
            case Op.UMod -> plain(UREM, in);
            case Op.SDiv -> b.div(in.signed(0), in.signed(1));
            case Op.SRem -> b.op(REM, in.signed(0), in.signed(1));
            case Op.SMod -> modulo(in.signed(0), in.signed(1));
            case Op.FMod -> b.sub(in.get(0), b.mul(in.get(1), b.op(FLOOR, plain(DIV, in))));
            case Op.FRem -> b.sub(in.get(0), b.mul(in.get(1), numbers.truncate(plain(DIV, in))));
            case Op.Dot -> numbers.dot(in.all(0), in.all(1));
            case Op.Not, Op.LogicalNot -> b.not(in.get(0));
            case Op.BitwiseAnd, Op.LogicalAnd -> plain(AND, in);
            case Op.BitwiseOr, Op.LogicalOr -> plain(OR, in);
            case Op.BitwiseXor, Op.LogicalNotEqual -> plain(XOR, in);
            case Op.LogicalEqual -> b.not(plain(XOR, in));
            case Op.Any -> fold(OR, in);
            case Op.All -> fold(AND, in);
            case Op.ShiftLeftLogical -> b.op(SHL, in.get(0), amount(in, 1));
            case Op.ShiftRightLogical -> b.op(USHR, in.get(0), amount(in, 1));
            case Op.ShiftRightArithmetic -> b.op(SHR, in.signed(0), amount(in, 1));
            case Op.BitCount -> b.convert(resultKind(in), b.op(BIT_COUNT, in.get(0)));
            case Op.BitReverse ->
                b.with(
                        USHR,
                        b.op(BIT_REVERSE, in.get(0)),
                        Math.max(Integer.SIZE - in.type(0).width(), 0));
            case Op.BitFieldInsert -> insert(in.get(0), in.get(1), amount(in, 2), amount(in, 3));
            case Op.BitFieldUExtract -> extract(USHR, in.get(0), amount(in, 1), amount(in, 2));
            case Op.BitFieldSExtract -> extract(SHR, in.get(0), amount(in, 1), amount(in, 2));
            case Op.FConvert -> convertFloat(in);
            case Op.ConvertFToS -> b.convert(resultKind(in), in.get(0));
            case Op.ConvertSToF, Op.SConvert -> b.convert(resultKind(in), in.signed(0));
            case Op.ConvertFToU -> numbers.floatToUnsigned(in.get(0), resultKind(in));
            case Op.ConvertUToF -> numbers.unsignedToFloat(in.get(0), resultKind(in));
            case Op.UConvert, Op.ConvertPtrToU -> numbers.zeroExtend(in.get(0), resultKind(in));
            case Op.QuantizeToF16 -> quantize(in.get(0));
            case Op.DPdx, Op.DPdxCoarse, Op.DPdxFine -> derivative(in, false);
            case Op.DPdy, Op.DPdyCoarse, Op.DPdyFine -> derivative(in, true);
            case Op.Fwidth, Op.FwidthCoarse, Op.FwidthFine ->
                b.add(b.op(ABS, derivative(in, false)), b.op(ABS, derivative(in, true)));
            default -> comparison(in);
        };
    }

    private @Nullable Node comparison(Components in) {
        return switch (in.at().opcode()) {
            case Op.IEqual, Op.FOrdEqual -> plain(EQ, in);
            case Op.INotEqual, Op.FUnordNotEqual -> b.not(plain(EQ, in));
            case Op.SLessThan, Op.FOrdLessThan -> b.less(in.signed(0), in.signed(1));
            case Op.SGreaterThan, Op.FOrdGreaterThan -> b.less(in.signed(1), in.signed(0));
            case Op.SLessThanEqual, Op.FUnordLessThanEqual -> b.not(b.less(in.signed(1), in.signed(0)));
            case Op.SGreaterThanEqual, Op.FUnordGreaterThanEqual -> b.not(b.less(in.signed(0), in.signed(1)));
            case Op.ULessThan -> numbers.unsignedLess(in.get(0), in.get(1));
            case Op.UGreaterThan -> numbers.unsignedLess(in.get(1), in.get(0));
            case Op.ULessThanEqual -> b.not(numbers.unsignedLess(in.get(1), in.get(0)));
            case Op.UGreaterThanEqual -> b.not(numbers.unsignedLess(in.get(0), in.get(1)));
            case Op.FOrdLessThanEqual -> plain(LE, in);
            case Op.FOrdGreaterThanEqual -> b.op(LE, in.get(1), in.get(0));
            case Op.FUnordGreaterThan -> b.not(plain(LE, in));
            case Op.FUnordLessThan -> b.not(b.op(LE, in.get(1), in.get(0)));
            case Op.FOrdNotEqual -> b.or(plain(LT, in), b.less(in.get(1), in.get(0)));
            case Op.FUnordEqual -> b.not(b.or(plain(LT, in), b.less(in.get(1), in.get(0))));
            case Op.IsNan -> b.not(b.op(EQ, in.get(0), in.get(0)));
            case Op.IsInf -> b.op(EQ, b.op(ABS, in.get(0)), b.like(in.get(0), Double.POSITIVE_INFINITY));
            default -> null;
        };
    }

    private Node plain(Operation operation, Components in) {
        return b.op(operation, in.get(0), in.get(1));
    }

    private Node fold(Operation operation, Components in) {
        Node result = in.all(0).getFirst();
        for (Node next : in.all(0)) {
            result = b.op(operation, result, next);
        }
        return result;
    }

    private static Kind resultKind(Components in) {
        return Shapes.kind(in.resultType());
    }

    /** A count of bits, which may have another width than the first operand. */
    private Node amount(Components in, int operand) {
        return b.convert(in.get(0).kind(), in.get(operand));
    }

    /** The remainder with the sign of the divisor. */
    private Node modulo(Node x, Node y) {
        if (y.isConstant() && y.bits() > 0 && Long.bitCount(y.bits()) == 1) {
            return b.with(AND, x, y.bits() - 1);
        }
        Node remainder = b.op(REM, x, y);
        Node wrongSign = b.and(b.isNonZero(remainder), b.with(LT, b.op(XOR, remainder, y), 0));
        return b.select(wrongSign, b.add(remainder, y), remainder);
    }

    private Node insert(Node base, Node field, Node offset, Node count) {
        Node mask = b.op(SHL, extract(USHR, b.like(base, -1), b.like(base, 0), count), offset);
        return b.or(b.and(base, b.not(mask)), b.and(b.op(SHL, field, offset), mask));
    }

    /** Shifts count modulo the width, so a negated count moves the field to the top and back. */
    private Node extract(Operation shift, Node base, Node offset, Node count) {
        Node field = b.op(shift, b.op(SHL, base, b.op(NEG, b.add(offset, count))), b.op(NEG, count));
        return b.select(b.isNonZero(count), field, b.like(base, 0));
    }

    /** A conversion to a half that is about to be stored may ask to round towards zero. */
    private Node convertFloat(Components in) {
        Node value = b.convert(resultKind(in), in.get(0));
        int rounding = context.module
                .decorations()
                .value(in.at().id(), Decoration.FPRoundingMode)
                .orElse(FPRoundingMode.RTE);
        if (rounding != FPRoundingMode.RTZ || in.resultType().width() != Short.SIZE) {
            return value;
        }
        Node nearest = b.cast(TO_HALF, Kind.INT, value);
        Node overshot = b.less(b.op(ABS, value), b.op(ABS, b.cast(FROM_HALF, Kind.FLOAT, nearest)));
        return b.cast(FROM_HALF, Kind.FLOAT, b.add(nearest, overshot));
    }

    private Node quantize(Node value) {
        Node rounded = b.cast(FROM_HALF, Kind.FLOAT, b.cast(TO_HALF, Kind.INT, value));
        return b.select(b.less(b.op(ABS, value), b.like(value, SMALLEST_NORMAL_HALF)), b.mul(value, 0), rounded);
    }

    private Node derivative(Components in, boolean alongY) {
        int opcode = in.at().opcode();
        boolean coarse = opcode == Op.DPdxCoarse || opcode == Op.DPdyCoarse || opcode == Op.FwidthCoarse;
        Node value = b.convert(Kind.FLOAT, in.get(0));
        return value.isVarying() ? b.call(new Action.Derivative(alongY, !coarse), Kind.FLOAT, value) : b.like(value, 0);
    }
}
