package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.LoopControl;
import dev.vkreel.spirv.grammar.Op;
import java.util.stream.IntStream;

/** Emits 64-bit integer arithmetic on pairs of words. */
final class PairArithmetic {
    private static final float TWO_TO_THE_32 = 0x1p32f;
    private static final int TOP_BIT = Integer.SIZE - 1;

    private final Code code;
    private int productType;
    private int divider;

    /** The ids of the two words of a number. */
    record Pair(int low, int high) {}

    /** The results of a division. */
    record Division(Pair quotient, Pair remainder) {}

    PairArithmetic(Code code) {
        this.code = code;
    }

    Pair of(long value) {
        return new Pair(code.constant((int) value), code.constant((int) (value >>> Integer.SIZE)));
    }

    Pair extend(int word, boolean signed) {
        return new Pair(word, signed ? code.with(Op.ShiftRightArithmetic, word, TOP_BIT) : code.constant(0));
    }

    Pair bitwise(int opcode, Pair a, Pair b) {
        return new Pair(code.words(opcode, a.low, b.low), code.words(opcode, a.high, b.high));
    }

    Pair select(int condition, Pair a, Pair b) {
        return new Pair(code.select(condition, a.low, b.low), code.select(condition, a.high, b.high));
    }

    Pair add(Pair a, Pair b) {
        Pair sum = bitwise(Op.IAdd, a, b);
        return new Pair(sum.low, code.words(Op.IAdd, sum.high, bit(code.test(Op.ULessThan, sum.low, a.low))));
    }

    Pair subtract(Pair a, Pair b) {
        Pair difference = bitwise(Op.ISub, a, b);
        return new Pair(
                difference.low, code.words(Op.ISub, difference.high, bit(code.test(Op.ULessThan, a.low, b.low))));
    }

    Pair negateIf(int condition, Pair a) {
        return select(condition, subtract(of(0), a), a);
    }

    Pair absolute(Pair a) {
        return negateIf(isNegative(a), a);
    }

    Pair multiply(Pair a, Pair b) {
        if (productType == 0) {
            productType = code.editor().type(Op.TypeStruct, code.word(), code.word());
        }
        int product = code.op(Op.UMulExtended, productType, a.low, b.low);
        int cross = code.words(Op.IAdd, code.words(Op.IMul, a.low, b.high), code.words(Op.IMul, a.high, b.low));
        return new Pair(
                code.words(Op.CompositeExtract, product, 0),
                code.words(Op.IAdd, code.words(Op.CompositeExtract, product, 1), cross));
    }

    int isNegative(Pair a) {
        return code.test(Op.SLessThan, a.high, code.constant(0));
    }

    int equal(Pair a, Pair b) {
        return code.test(Op.LogicalAnd, code.test(Op.IEqual, a.low, b.low), code.test(Op.IEqual, a.high, b.high));
    }

    int less(Pair a, Pair b, boolean signed) {
        return code.test(
                Op.Select,
                code.test(Op.IEqual, a.high, b.high),
                code.test(Op.ULessThan, a.low, b.low),
                code.test(signed ? Op.SLessThan : Op.ULessThan, a.high, b.high));
    }

    Pair min(Pair a, Pair b, boolean signed) {
        return select(less(a, b, signed), a, b);
    }

    Pair max(Pair a, Pair b, boolean signed) {
        return select(less(a, b, signed), b, a);
    }

    Pair shiftLeft(Pair a, int count) {
        int within = code.with(Op.BitwiseAnd, count, TOP_BIT);
        int low = code.words(Op.ShiftLeftLogical, a.low, within);
        int high = code.words(
                Op.BitwiseOr,
                code.words(Op.ShiftLeftLogical, a.high, within),
                crossing(Op.ShiftRightLogical, a.low, within));
        return select(isBelowWord(count), new Pair(low, high), new Pair(code.constant(0), low));
    }

    Pair shiftRight(Pair a, int count, boolean signed) {
        int within = code.with(Op.BitwiseAnd, count, TOP_BIT);
        int high = code.words(signed ? Op.ShiftRightArithmetic : Op.ShiftRightLogical, a.high, within);
        int low = code.words(
                Op.BitwiseOr,
                code.words(Op.ShiftRightLogical, a.low, within),
                crossing(Op.ShiftLeftLogical, a.high, within));
        return select(isBelowWord(count), new Pair(low, high), extend(high, signed));
    }

    /** The bits that a shift moves into the other word. It takes two steps, since a shift by 32 is undefined. */
    private int crossing(int opcode, int word, int count) {
        return code.words(opcode, code.with(opcode, word, 1), code.with(Op.BitwiseXor, count, TOP_BIT));
    }

    private int isBelowWord(int count) {
        return code.test(Op.ULessThan, count, code.constant(Integer.SIZE));
    }

    private int bit(int condition) {
        return code.select(condition, code.constant(1), code.constant(0));
    }

    /** The remainder has the sign of the dividend. */
    Division divideSigned(Pair a, Pair b) {
        Division result = divide(absolute(a), absolute(b));
        return new Division(
                negateIf(code.test(Op.LogicalNotEqual, isNegative(a), isNegative(b)), result.quotient),
                negateIf(isNegative(a), result.remainder));
    }

    /** The result has the sign of the divisor. */
    Pair modulo(Pair a, Pair b) {
        Pair remainder = divideSigned(a, b).remainder;
        int agrees = code.test(
                Op.LogicalOr,
                equal(remainder, of(0)),
                code.test(Op.LogicalEqual, isNegative(remainder), isNegative(b)));
        return select(agrees, remainder, add(remainder, b));
    }

    Division divide(Pair a, Pair b) {
        int quad = code.vector(code.word(), 4);
        if (divider == 0) {
            divider = code.function(
                    quad,
                    new int[] {quad, code.word(), code.word()},
                    parameters -> longDivision(quad, parameters[0], new Pair(parameters[1], parameters[2])));
        }
        return unpack(code.op(Op.FunctionCall, quad, divider, pack(quad, a, of(0)), b.low, b.high));
    }

    /** Each round moves a bit of the dividend into the remainder, and a bit of the quotient into its place. */
    private void longDivision(int quad, int start, Pair divisor) {
        Editor ids = code.editor();
        int entry = ids.newId();
        int loop = ids.newId();
        int exit = ids.newId();
        int nextState = ids.newId();
        int nextRound = ids.newId();
        code.emit(Op.Branch, entry);
        code.label(entry);
        code.emit(Op.Branch, loop);
        code.label(loop);
        int round = code.words(Op.Phi, code.constant(0), entry, nextRound, loop);
        Division state = unpack(code.op(Op.Phi, quad, start, entry, nextState, loop));
        Pair widened = doubled(state.remainder, code.with(Op.ShiftRightLogical, state.quotient.high, TOP_BIT));
        int fits = code.test(Op.LogicalNot, less(widened, divisor, false));
        int packed = pack(quad, doubled(state.quotient, bit(fits)), select(fits, subtract(widened, divisor), widened));
        code.emit(Instruction.withResult(Op.CopyObject, quad, nextState, packed));
        code.emit(Instruction.withResult(Op.IAdd, code.word(), nextRound, round, code.constant(1)));
        int more = code.test(Op.ULessThan, nextRound, code.constant(Long.SIZE));
        code.emit(Op.LoopMerge, exit, loop, LoopControl.DontUnroll);
        code.emit(Op.BranchConditional, more, loop, exit);
        code.label(exit);
        code.emit(Op.ReturnValue, nextState);
    }

    private Pair doubled(Pair a, int lowestBit) {
        Pair twice = add(a, a);
        return new Pair(code.words(Op.BitwiseOr, twice.low, lowestBit), twice.high);
    }

    private int pack(int quad, Pair first, Pair second) {
        return code.op(Op.CompositeConstruct, quad, first.low, first.high, second.low, second.high);
    }

    private Division unpack(int quad) {
        int[] words = IntStream.range(0, 4)
                .map(i -> code.words(Op.CompositeExtract, quad, i))
                .toArray();
        return new Division(new Pair(words[0], words[1]), new Pair(words[2], words[3]));
    }

    /** Converts an unsigned number with a single rounding. */
    int toFloat(Type.FloatingPoint type, Pair a) {
        if (type.width() == Double.SIZE) {
            int high = code.op(
                    Op.FMul, type.id(), code.op(Op.ConvertUToF, type.id(), a.high), constant(type, TWO_TO_THE_32));
            return code.op(Op.FAdd, type.id(), high, code.op(Op.ConvertUToF, type.id(), a.low));
        }
        // The top 32 bits decide the result, if their lowest tells whether any bit below them is set.
        int dropped = code.with(Op.IAdd, code.glsl(Glsl.FindUMsb, code.word(), a.high), 1);
        Pair top = shiftRight(a, dropped, false);
        int sticky =
                code.words(Op.BitwiseOr, top.low, bit(code.test(Op.LogicalNot, equal(shiftLeft(top, dropped), a))));
        int scale = code.op(
                Op.Bitcast,
                code.float32(),
                code.with(Op.ShiftLeftLogical, code.with(Op.IAdd, dropped, Float.MAX_EXPONENT), Float.PRECISION - 1));
        int single = code.op(Op.FMul, code.float32(), toSingle(sticky), scale);
        return type.width() == Float.SIZE ? single : code.op(Op.FConvert, type.id(), single);
    }

    /** By exact halves, since drivers round twice when they convert a word above 2^31. */
    private int toSingle(int word) {
        int high = code.op(Op.ConvertUToF, code.float32(), code.with(Op.BitwiseAnd, word, -1 << Short.SIZE));
        return code.op(
                Op.FAdd,
                code.float32(),
                high,
                code.op(Op.ConvertUToF, code.float32(), code.with(Op.BitwiseAnd, word, Bits.mask(Short.SIZE))));
    }

    /** Converts a float, rounding towards zero. */
    Pair fromFloat(Type.FloatingPoint type, int value) {
        if (type.width() < Float.SIZE) {
            return fromFloat(
                    new Type.FloatingPoint(code.float32(), Float.SIZE), code.op(Op.FConvert, code.float32(), value));
        }
        int size = code.glsl(Glsl.FAbs, type.id(), value);
        int high =
                code.glsl(Glsl.Floor, type.id(), code.op(Op.FMul, type.id(), size, constant(type, 1 / TWO_TO_THE_32)));
        int low = code.op(Op.FSub, type.id(), size, code.op(Op.FMul, type.id(), high, constant(type, TWO_TO_THE_32)));
        return negateIf(
                code.test(Op.FOrdLessThan, value, constant(type, 0)),
                new Pair(code.words(Op.ConvertFToU, low), code.words(Op.ConvertFToU, high)));
    }

    private int constant(Type.FloatingPoint type, float value) {
        long bits = Double.doubleToLongBits(value);
        return type.width() == Float.SIZE
                ? code.constant(value)
                : code.declare(Op.Constant, type.id(), (int) bits, (int) (bits >>> Integer.SIZE));
    }
}
