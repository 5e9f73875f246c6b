package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Integer instructions that see past their operands' width: carries, extended products and dot products. */
final class WideArithmetic implements Family {
    private final Context context;
    private final Builder b;
    private final Numbers numbers;

    WideArithmetic(Context context) {
        this.context = context;
        this.b = context.builder;
        this.numbers = context.numbers;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.IAddCarry, Op.ISubBorrow, Op.UMulExtended, Op.SMulExtended -> extended(at);
            case Op.SDot -> dot(at, true, true, false);
            case Op.UDot -> dot(at, false, false, false);
            case Op.SUDot -> dot(at, true, false, false);
            case Op.SDotAccSat -> dot(at, true, true, true);
            case Op.UDotAccSat -> dot(at, false, false, true);
            case Op.SUDotAccSat -> dot(at, true, false, true);
            default -> null;
        };
    }

    private Value extended(Instruction at) {
        Type.Scalar type = context.component(at, 0);
        List<Node> results = new ArrayList<>();
        List<Node> highs = new ArrayList<>();
        for (int i = 0; i < context.nodes(at, 0).size(); i++) {
            Node x = context.nodes(at, 0).get(i);
            Node y = context.nodes(at, 1).get(i);
            Node low = numbers.fit(
                    b.op(at.opcode() == Op.IAddCarry ? ADD : at.opcode() == Op.ISubBorrow ? SUB : MUL, x, y), type);
            Node high = switch (at.opcode()) {
                case Op.IAddCarry -> b.with(AND, numbers.unsignedLess(low, x), 1);
                case Op.ISubBorrow -> b.with(AND, numbers.unsignedLess(x, y), 1);
                default -> highProduct(x, y, type, at.opcode() == Op.SMulExtended);
            };
            results.add(low);
            highs.add(numbers.fit(b.convert(x.kind(), high), type));
        }
        results.addAll(highs);
        return context.result(at, results);
    }

    private Node highProduct(Node x, Node y, Type.Scalar type, boolean signed) {
        if (!x.kind().isWide()) {
            return b.with(USHR, b.mul(widen(x, type, signed), widen(y, type, signed)), type.width());
        }
        Node xLow = lowHalf(x);
        Node yLow = lowHalf(y);
        Node first = b.add(b.mul(highHalf(x), yLow), highHalf(b.mul(xLow, yLow)));
        Node second = b.add(b.mul(xLow, highHalf(y)), lowHalf(first));
        Node high = b.add(b.mul(highHalf(x), highHalf(y)), b.add(highHalf(first), highHalf(second)));
        return signed ? b.sub(high, b.add(b.and(sign(x), y), b.and(sign(y), x))) : high;
    }

    private Node lowHalf(Node wide) {
        return b.with(AND, wide, 0xffffffffL);
    }

    private Node highHalf(Node wide) {
        return b.with(USHR, wide, Integer.SIZE);
    }

    private Node sign(Node wide) {
        return b.with(SHR, wide, Long.SIZE - 1);
    }

    private Node widen(Node value, Type.Scalar type, boolean signed) {
        return signed ? b.convert(Kind.LONG, numbers.signed(value, type)) : numbers.zeroExtend(value, Kind.LONG);
    }

    private Value dot(Instruction at, boolean firstSigned, boolean secondSigned, boolean saturates) {
        Type.Scalar type = Shapes.component(context.type(at));
        Kind kind = saturates ? Kind.LONG : Shapes.kind(type);
        Node sum = numbers.dot(factors(at, 0, firstSigned, kind), factors(at, 1, secondSigned, kind));
        if (saturates) {
            sum = saturatingAdd(sum, widen(context.scalar(at, 2), type, firstSigned), type.width(), firstSigned);
        }
        return context.result(at, numbers.fit(b.convert(Shapes.kind(type), sum), type));
    }

    /** A scalar operand is four packed bytes. */
    private List<Node> factors(Instruction at, int operand, boolean signed, Kind kind) {
        List<Node> nodes = context.nodes(at, operand);
        List<Node> factors = new ArrayList<>();
        for (int i = 0; i < (nodes.size() == 1 ? Integer.BYTES : nodes.size()); i++) {
            Node factor = nodes.size() == 1
                    ? b.with(
                            signed ? SHR : USHR,
                            b.with(SHL, nodes.getFirst(), Integer.SIZE - Byte.SIZE * (i + 1)),
                            Integer.SIZE - Byte.SIZE)
                    : signed ? numbers.signed(nodes.get(i), context.component(at, operand)) : nodes.get(i);
            factors.add(signed ? b.convert(kind, factor) : numbers.zeroExtend(factor, kind));
        }
        return factors;
    }

    private Node saturatingAdd(Node x, Node y, int width, boolean signed) {
        Node sum = b.add(x, y);
        Node most = b.bits(Kind.LONG, -1L >>> (Long.SIZE - width + (signed ? 1 : 0)));
        if (!signed) {
            return b.select(numbers.unsignedLess(sum, x), most, numbers.unsigned(MIN, sum, most));
        }
        Node overflow = b.with(LT, b.and(b.op(XOR, x, sum), b.op(XOR, y, sum)), 0);
        return b.select(overflow, b.op(XOR, most, sign(x)), b.op(MAX, b.op(MIN, sum, most), b.not(most)));
    }
}
