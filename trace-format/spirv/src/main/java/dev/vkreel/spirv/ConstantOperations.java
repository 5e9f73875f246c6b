package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Evaluates {@code OpSpecConstantOp} for the operations that shaders may use. */
final class ConstantOperations {
    private static final int MAX_PARTS = 0xffff;

    private ConstantOperations() {}

    /** Null where an operand or the operation is not one whose value is known. */
    static @Nullable Constant evaluate(Instruction instruction, Type type, IntFunction<@Nullable Constant> known) {
        List<Constant> operands = new ArrayList<>();
        for (int index : IdOperands.of(instruction, 1)) {
            Constant operand = known.apply(instruction.operand(index));
            if (operand == null) {
                return null;
            }
            operands.add(operand);
        }
        if (operands.isEmpty()) {
            return null;
        }
        int[] literals = instruction.operandsFrom(1 + operands.size());
        Constant result = switch (instruction.operand(0)) {
            case Op.CompositeExtract -> extract(operands.getFirst(), literals);
            case Op.CompositeInsert -> insert(operands.getFirst(), operands.get(1), literals, 0);
            case Op.VectorShuffle -> shuffle(type, operands.getFirst(), operands.get(1), literals);
            default -> componentwise(instruction.operand(0), type, operands);
        };
        if (result != null
                && (result.type().id() != type.id()
                        || (result instanceof Constant.Composite made
                                && made.parts().size() != type.parts()))) {
            throw new SpirvException("constant %" + instruction.id() + " does not have the type of its operation");
        }
        return result;
    }

    private static Constant extract(Constant whole, int[] path) {
        Constant part = whole;
        for (int index : path) {
            part = part.part(index);
        }
        return part;
    }

    private static Constant insert(Constant object, Constant whole, int[] path, int depth) {
        if (depth == path.length) {
            return object;
        }
        if (whole.type().parts() > MAX_PARTS) {
            throw new SpirvException("a constant has more than " + MAX_PARTS + " parts");
        }
        Constant changed = insert(object, whole.part(path[depth]), path, depth + 1);
        List<Constant> parts = new ArrayList<>();
        for (int i = 0; i < whole.type().parts(); i++) {
            parts.add(i == path[depth] ? changed : whole.part(i));
        }
        return new Constant.Composite(whole.type(), List.copyOf(parts));
    }

    private static Constant shuffle(Type type, Constant first, Constant second, int[] picks) {
        List<Constant> parts = new ArrayList<>();
        int split = first.type().parts();
        for (int pick : picks) {
            parts.add(pick < split ? first.part(Math.max(pick, 0)) : second.part(pick - split));
        }
        return new Constant.Composite(type, List.copyOf(parts));
    }

    private static @Nullable Constant componentwise(int opcode, Type type, List<Constant> operands) {
        if (opcode == Op.Select && operands.getFirst() instanceof Constant.Scalar condition) {
            return operands.get(condition.bits() != 0 ? 1 : 2);
        }
        if (type instanceof Type.Scalar scalar) {
            Long bits = scalar(
                    opcode,
                    scalar,
                    operands.getFirst().scalar(),
                    operands.getLast().scalar());
            return bits == null ? null : new Constant.Scalar(scalar, bits);
        }
        if (!(type instanceof Type.Vector vector)) {
            return null;
        }
        List<Constant> parts = new ArrayList<>();
        for (int i = 0; i < vector.count(); i++) {
            int index = i;
            Constant part = componentwise(
                    opcode,
                    vector.component(),
                    operands.stream().map(operand -> operand.part(index)).toList());
            if (part == null) {
                return null;
            }
            parts.add(part);
        }
        return new Constant.Composite(type, List.copyOf(parts));
    }

    private static @Nullable Long scalar(int opcode, Type.Scalar type, Constant.Scalar first, Constant.Scalar second) {
        long a = first.bits();
        long b = second.bits();
        long signedA = first.signed();
        long signedB = second.signed();
        return switch (opcode) {
            case Op.UConvert -> a;
            case Op.SConvert -> signedA;
            case Op.FConvert -> floatBits(floatValue(first), type.width());
            case Op.QuantizeToF16 -> quantize(Float.intBitsToFloat((int) a));
            case Op.SNegate -> -a;
            case Op.Not, Op.LogicalNot -> ~a;
            case Op.IAdd -> a + b;
            case Op.ISub -> a - b;
            case Op.IMul -> a * b;
            case Op.UDiv -> b == 0 ? 0 : Long.divideUnsigned(a, b);
            case Op.UMod -> b == 0 ? 0 : Long.remainderUnsigned(a, b);
            case Op.SDiv -> b == 0 ? 0 : signedA / signedB;
            case Op.SRem -> b == 0 ? 0 : signedA % signedB;
            case Op.SMod -> b == 0 ? 0 : Math.floorMod(signedA, signedB);
            case Op.ShiftLeftLogical -> a << b;
            case Op.ShiftRightLogical -> a >>> b;
            case Op.ShiftRightArithmetic -> signedA >> b;
            case Op.BitwiseOr, Op.LogicalOr -> a | b;
            case Op.BitwiseAnd, Op.LogicalAnd -> a & b;
            case Op.BitwiseXor -> a ^ b;
            case Op.IEqual, Op.LogicalEqual -> bit(a == b);
            case Op.INotEqual, Op.LogicalNotEqual -> bit(a != b);
            case Op.ULessThan -> bit(Long.compareUnsigned(a, b) < 0);
            case Op.ULessThanEqual -> bit(Long.compareUnsigned(a, b) <= 0);
            case Op.UGreaterThan -> bit(Long.compareUnsigned(a, b) > 0);
            case Op.UGreaterThanEqual -> bit(Long.compareUnsigned(a, b) >= 0);
            case Op.SLessThan -> bit(signedA < signedB);
            case Op.SLessThanEqual -> bit(signedA <= signedB);
            case Op.SGreaterThan -> bit(signedA > signedB);
            case Op.SGreaterThanEqual -> bit(signedA >= signedB);
            default -> null;
        };
    }

    private static long bit(boolean value) {
        return value ? 1 : 0;
    }

    private static long quantize(float value) {
        float smallestNormal = 0x1p-14f;
        return floatBits(
                Math.abs(value) < smallestNormal
                        ? Math.copySign(0, value)
                        : Float.float16ToFloat(Float.floatToFloat16(value)),
                Float.SIZE);
    }

    private static double floatValue(Constant.Scalar value) {
        return switch (value.type().width()) {
            case Double.SIZE -> Double.longBitsToDouble(value.bits());
            case Float.SIZE -> Float.intBitsToFloat((int) value.bits());
            default -> Float.float16ToFloat((short) value.bits());
        };
    }

    private static long floatBits(double value, int width) {
        return switch (width) {
            case Double.SIZE -> Double.doubleToLongBits(value);
            case Float.SIZE -> Float.floatToIntBits((float) value);
            default -> Float.floatToFloat16((float) value);
        };
    }
}
