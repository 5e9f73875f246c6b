package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The GLSL.std.450 instruction set. */
final class StandardFunctions implements Family, Components.Rule {
    /** Arguments follow the set and the instruction's number. */
    static final int FIRST_ARGUMENT = 2;

    private final Context context;
    private final Builder b;
    private final Numbers numbers;
    private final Transcendentals functions;
    private final Matrices matrices;
    private final FloatFields fields;
    private final StageInterface stage;

    /** Translators such as Zink write a power as {@code exp2(y * log2(x))}. */
    private boolean tookLog2;

    StandardFunctions(Context context, Pointers pointers, StageInterface stage) {
        this.context = context;
        this.b = context.builder;
        this.numbers = context.numbers;
        Set<Integer> capabilities = context.module.capabilities();
        this.functions = new Transcendentals(
                b,
                capabilities.contains(Capability.FloatControls2)
                        || capabilities.contains(Capability.SignedZeroInfNanPreserve));
        this.matrices = new Matrices(context);
        this.fields = new FloatFields(context, pointers);
        this.stage = stage;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        if (at.opcode() != Op.ExtInst && at.opcode() != Op.ExtInstWithForwardRefsKHR) {
            return null;
        }
        String set = context.module.definition(at.operand(0)).string(0);
        if (set.startsWith("NonSemantic.")) {
            return Value.NONE;
        }
        if (!set.equals("GLSL.std.450")) {
            throw new UnsupportedShaderException("the instruction set " + set.replaceAll("[^ -~]", "?"));
        }
        Value result = switch (at.operand(1)) {
            case Glsl.InterpolateAtCentroid, Glsl.InterpolateAtSample, Glsl.InterpolateAtOffset ->
                stage.interpolate(at);
            case Glsl.Modf, Glsl.ModfStruct, Glsl.Frexp, Glsl.FrexpStruct -> fields.split(at);
            default -> Components.map(context, at, FIRST_ARGUMENT, this);
        };
        if (result == null) {
            throw new UnsupportedShaderException("GLSL.std.450's " + Glsl.name(at.operand(1)));
        }
        return result;
    }

    @Override
    public @Nullable Node apply(Components in) {
        Node x = in.all(0).get(Math.min(in.index(), in.all(0).size() - 1));
        return switch (in.at().operand(1)) {
            case Glsl.Round, Glsl.RoundEven -> b.op(RINT, x);
            case Glsl.Trunc -> numbers.truncate(x);
            case Glsl.FAbs, Glsl.SAbs -> b.op(ABS, in.signed(0));
            case Glsl.FSign -> b.op(SIGN, x);
            case Glsl.SSign -> numbers.clamp(in.signed(0), -1, 1);
            case Glsl.Floor -> b.op(FLOOR, x);
            case Glsl.Ceil -> b.op(CEIL, x);
            case Glsl.Fract -> b.sub(x, b.op(FLOOR, x));
            case Glsl.Radians -> b.mul(x, Math.PI / 180);
            case Glsl.Degrees -> b.mul(x, 180 / Math.PI);
            case Glsl.Sqrt -> b.op(SQRT, x);
            case Glsl.InverseSqrt -> inverseSqrt(x);
            case Glsl.Determinant -> matrices.determinant(in.all(0));
            case Glsl.MatrixInverse -> matrices.inverse(in.all(0), in.index());
            case Glsl.FMin, Glsl.NMin, Glsl.SMin -> b.op(MIN, in.signed(0), in.signed(1));
            case Glsl.FMax, Glsl.NMax, Glsl.SMax -> b.op(MAX, in.signed(0), in.signed(1));
            case Glsl.FClamp, Glsl.NClamp, Glsl.SClamp ->
                b.op(MIN, b.op(MAX, in.signed(0), in.signed(1)), in.signed(2));
            case Glsl.UMin -> numbers.unsigned(MIN, x, in.get(1));
            case Glsl.UMax -> numbers.unsigned(MAX, x, in.get(1));
            case Glsl.UClamp -> numbers.unsigned(MIN, numbers.unsigned(MAX, x, in.get(1)), in.get(2));
            case Glsl.FMix -> b.add(b.mul(x, b.sub(b.like(x, 1), in.get(2))), b.mul(in.get(1), in.get(2)));
            case Glsl.Step -> b.add(b.convert(x.kind(), b.less(in.get(1), x)), 1);
            case Glsl.SmoothStep -> smoothStep(numbers.clamp(b.div(b.sub(in.get(2), x), b.sub(in.get(1), x)), 0, 1));
            case Glsl.Fma -> b.add(b.mul(x, in.get(1)), in.get(2));
            case Glsl.Ldexp -> fields.ldexp(x, b.convert(Kind.INT, in.signed(1)));
            case Glsl.FindILsb -> found(in, numbers.lowestBit(x));
            case Glsl.FindUMsb -> found(in, numbers.highestBit(x));
            case Glsl.FindSMsb -> found(in, numbers.highestBit(b.op(MAX, in.signed(0), b.not(in.signed(0)))));
            case Glsl.Length -> b.op(SQRT, numbers.dot(in.all(0), in.all(0)));
            case Glsl.Distance -> distance(in.all(0), in.all(1));
            case Glsl.Cross -> cross(in.all(0), in.all(1), (in.index() + 1) % 3, (in.index() + 2) % 3);
            case Glsl.Normalize -> b.mul(x, inverseSqrt(numbers.dot(in.all(0), in.all(0))));
            case Glsl.FaceForward -> b.select(b.less(numbers.dot(in.all(2), in.all(1)), b.like(x, 0)), x, b.op(NEG, x));
            case Glsl.Reflect -> b.sub(x, b.mul(b.mul(numbers.dot(in.all(1), in.all(0)), 2), in.get(1)));
            case Glsl.Refract ->
                refract(x, in.get(1), numbers.dot(in.all(1), in.all(0)), b.convert(x.kind(), in.get(2)));
            default -> transcendental(in, x);
        };
    }

    private @Nullable Node transcendental(Components in, Node x) {
        return switch (in.at().operand(1)) {
            case Glsl.Sin -> functions.sin(x);
            case Glsl.Cos -> functions.cos(x);
            case Glsl.Tan -> b.div(functions.sin(x), functions.cos(x));
            case Glsl.Asin -> functions.asin(x);
            case Glsl.Acos -> functions.acos(x);
            case Glsl.Atan -> functions.atan2(x, b.like(x, 1));
            case Glsl.Atan2 -> functions.atan2(x, in.get(1));
            case Glsl.Sinh -> functions.sinh(x);
            case Glsl.Cosh -> functions.cosh(x);
            case Glsl.Tanh -> functions.tanh(x);
            case Glsl.Asinh -> functions.asinh(x);
            case Glsl.Acosh -> functions.acosh(x);
            case Glsl.Atanh -> functions.atanh(x);
            case Glsl.Pow -> functions.pow(x, in.get(1));
            case Glsl.Exp -> functions.exp(x);
            case Glsl.Log -> functions.log(x);
            case Glsl.Exp2 -> tookLog2 ? functions.power(x) : functions.exp2(x);
            case Glsl.Log2 -> {
                tookLog2 = true;
                yield functions.log2(x);
            }
            default -> fields.packing(in);
        };
    }

    private Node found(Components in, Node bit) {
        return b.convert(Shapes.kind(in.resultType()), bit);
    }

    private Node inverseSqrt(Node x) {
        return b.div(b.like(x, 1), b.op(SQRT, x));
    }

    private Node smoothStep(Node t) {
        return b.mul(b.mul(t, t), b.add(b.mul(t, -2), 3));
    }

    private Node distance(List<Node> from, List<Node> to) {
        List<Node> difference = new ArrayList<>();
        for (int i = 0; i < from.size(); i++) {
            difference.add(b.sub(from.get(i), to.get(i)));
        }
        return b.op(SQRT, numbers.dot(difference, difference));
    }

    private Node cross(List<Node> x, List<Node> y, int next, int last) {
        return b.sub(b.mul(x.get(next), y.get(last)), b.mul(y.get(next), x.get(last)));
    }

    private Node refract(Node incident, Node normal, Node cosine, Node eta) {
        Node one = b.like(eta, 1);
        Node zero = b.like(eta, 0);
        Node k = b.sub(one, b.mul(b.mul(eta, eta), b.sub(one, b.mul(cosine, cosine))));
        Node bend = b.add(b.mul(eta, cosine), b.op(SQRT, b.op(NAN_MAX, k, zero)));
        return b.select(b.less(k, zero), zero, b.sub(b.mul(eta, incident), b.mul(bend, normal)));
    }
}
