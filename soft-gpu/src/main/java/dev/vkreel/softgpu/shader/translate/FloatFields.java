package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Glsl;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions of GLSL.std.450 that take floats apart or pack them into words. */
final class FloatFields {
    private static final int X = StandardFunctions.FIRST_ARGUMENT;

    private final Context context;
    private final Builder b;
    private final Numbers numbers;
    private final Pointers pointers;

    FloatFields(Context context, Pointers pointers) {
        this.context = context;
        this.b = context.builder;
        this.numbers = context.numbers;
        this.pointers = pointers;
    }

    /** Modf and Frexp, whose second result goes to a pointer or into a struct. */
    Value split(Instruction at) {
        int function = at.operand(1);
        boolean toPointer = function == Glsl.Modf || function == Glsl.Frexp;
        Type.Scalar secondType = Shapes.component(
                toPointer ? context.operand(at, X + 1).type() : context.type(at).part(1));
        List<Node> first = new ArrayList<>();
        List<Node> second = new ArrayList<>();
        for (Node x : context.nodes(at, X)) {
            if (function == Glsl.Modf || function == Glsl.ModfStruct) {
                second.add(numbers.truncate(x));
                first.add(b.sub(x, second.getLast()));
            } else {
                Node exponent = exponent(x);
                second.add(numbers.fit(b.convert(Shapes.kind(secondType), exponent), secondType));
                first.add(ldexp(x, b.op(NEG, exponent)));
            }
        }
        if (toPointer) {
            pointers.store(context.operand(at, X + 1), second);
        } else {
            first.addAll(second);
        }
        return context.result(at, first);
    }

    private Node exponent(Node x) {
        Node bits = b.cast(BITCAST, x.kind().isWide() ? Kind.LONG : Kind.INT, b.op(ABS, x));
        Node field = b.convert(Kind.INT, b.with(USHR, bits, fractionBits(x)));
        return b.and(b.add(field, 1 - bias(x)), b.isNonZero(bits));
    }

    /** Scales in two steps, since the whole power of two may not be a float. */
    Node ldexp(Node x, Node exponent) {
        Node bounded = numbers.clamp(exponent, 2 - 2 * bias(x), 2 * bias(x));
        Node half = b.with(SHR, bounded, 1);
        return b.mul(b.mul(x, powerOfTwo(x, half)), powerOfTwo(x, b.sub(bounded, half)));
    }

    private Node powerOfTwo(Node like, Node exponent) {
        Node field = b.convert(like.kind().isWide() ? Kind.LONG : Kind.INT, b.add(exponent, bias(like)));
        return b.cast(BITCAST, like.kind(), b.with(SHL, field, fractionBits(like)));
    }

    private static int fractionBits(Node x) {
        return (x.kind().isWide() ? Double.PRECISION : Float.PRECISION) - 1;
    }

    private static int bias(Node x) {
        return x.kind().isWide() ? Double.MAX_EXPONENT : Float.MAX_EXPONENT;
    }

    @Nullable
    Node packing(Components in) {
        List<Node> all = in.all(0);
        Type.Scalar half = new Type.FloatingPoint(0, Short.SIZE);
        return switch (in.at().operand(1)) {
            case Glsl.PackSnorm4x8, Glsl.PackSnorm2x16 -> pack(all, true);
            case Glsl.PackUnorm4x8, Glsl.PackUnorm2x16 -> pack(all, false);
            case Glsl.PackHalf2x16 ->
                b.or(numbers.toBits(all.get(0), half), b.with(SHL, numbers.toBits(all.get(1), half), Short.SIZE));
            case Glsl.PackDouble2x32 -> b.cast(BITCAST, Kind.DOUBLE, numbers.join(all.get(0), all.get(1)));
            case Glsl.UnpackSnorm4x8 -> unpack(in, Byte.SIZE, true);
            case Glsl.UnpackUnorm4x8 -> unpack(in, Byte.SIZE, false);
            case Glsl.UnpackSnorm2x16 -> unpack(in, Short.SIZE, true);
            case Glsl.UnpackUnorm2x16 -> unpack(in, Short.SIZE, false);
            case Glsl.UnpackHalf2x16 -> numbers.fromBits(b.with(USHR, in.get(0), (long) in.index() * Short.SIZE), half);
            case Glsl.UnpackDouble2x32 ->
                numbers.low(b.with(USHR, numbers.toBits(in.get(0), in.type(0)), (long) in.index() * Integer.SIZE));
            default -> null;
        };
    }

    private Node pack(List<Node> components, boolean signed) {
        int width = Integer.SIZE / components.size();
        Node word = b.integer(0);
        for (int i = 0; i < components.size(); i++) {
            Node scaled = b.mul(numbers.clamp(components.get(i), signed ? -1 : 0, 1), largest(width, signed));
            Node field = b.with(AND, b.convert(Kind.INT, b.op(RINT, scaled)), largest(width, false));
            word = b.or(word, b.with(SHL, field, (long) i * width));
        }
        return word;
    }

    private Node unpack(Components in, int width, boolean signed) {
        Node field = b.with(
                signed ? SHR : USHR,
                b.with(SHL, in.get(0), Integer.SIZE - (in.index() + 1L) * width),
                Integer.SIZE - width);
        Node value = b.div(b.convert(Kind.FLOAT, field), b.bits(Kind.FLOAT, Kind.FLOAT.bitsOf(largest(width, signed))));
        return signed ? b.op(NAN_MAX, value, b.like(value, -1)) : value;
    }

    private static int largest(int width, boolean signed) {
        return (1 << (signed ? width - 1 : width)) - 1;
    }
}
