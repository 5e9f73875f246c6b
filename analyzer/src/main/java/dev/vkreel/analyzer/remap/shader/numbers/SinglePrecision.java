package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import java.util.Set;

/** Computes with 32-bit floats in place of halves or doubles, and converts wherever their bits are seen. */
final class SinglePrecision extends Lowering {
    private static final int SIGN = 0x80000000;
    private static final int INFINITY = 0x7f800000;
    private static final int NAN = 0x7fc00000;
    private static final int FRACTION_BITS = 23;
    private static final int MAX_EXPONENT = 0xff;
    private static final int DOUBLE_MAX_EXPONENT = 0x7ff;

    /** A double's fraction has so many bits in its high word. */
    private static final int HIGH_FRACTION_BITS = 20;

    private static final int LOW_SHIFT = Integer.SIZE - (FRACTION_BITS - HIGH_FRACTION_BITS);
    private static final int BIAS_DIFFERENCE = Double.MAX_EXPONENT - Float.MAX_EXPONENT;
    private static final Set<Integer> FLOAT_CONTROLS = Set.of(
            ExecutionMode.DenormPreserve,
            ExecutionMode.DenormFlushToZero,
            ExecutionMode.SignedZeroInfNanPreserve,
            ExecutionMode.RoundingModeRTE,
            ExecutionMode.RoundingModeRTZ);

    SinglePrecision(Code code, NumberType number) {
        super(code, number);
    }

    @Override
    void declaration(Instruction at) {
        if (at.opcode() == Op.TypeFloat && number.is(module.type(at.id()))) {
            code.emit(at.withOperands(Float.SIZE));
        } else if (at.opcode() == Op.Constant && number.is(module.type(at.type()))) {
            long bits = module.constant(at.id()).orElseThrow().scalar().bits();
            code.emit(at.withOperands(Float.floatToIntBits(
                    number == NumberType.FLOAT16
                            ? Float.float16ToFloat((short) bits)
                            : (float) Double.longBitsToDouble(bits))));
        } else if (!controlsRounding(at)) {
            code.emit(at);
        }
    }

    private boolean controlsRounding(Instruction at) {
        return (at.opcode() == Op.ExecutionMode
                        && FLOAT_CONTROLS.contains(at.operand(1))
                        && at.operand(2) == number.width())
                || (at.opcode() == Op.Decorate
                        && at.operand(1) == Decoration.FPRoundingMode
                        && number == NumberType.FLOAT16);
    }

    @Override
    void operation(Instruction at) {
        int extended = code.glslInstruction(at);
        if (extended == Glsl.PackDouble2x32 || extended == Glsl.UnpackDouble2x32) {
            code.stand(at, bitcast(module.type(at.type()), at.operand(2)));
        } else if (at.opcode() == Op.FConvert
                && isSingle(module.type(at.type()))
                && isSingle(module.typeOf(at.operand(0)))) {
            code.stand(at, at.operand(0));
        } else if (Op.name(at.opcode()).startsWith("OpAtomic")) {
            throw unknown(at);
        } else {
            code.emit(at);
        }
    }

    private boolean isSingle(Type type) {
        return number.is(type) || width(type) == Float.SIZE;
    }

    @Override
    int[] toWords(Type type, int value) {
        if (!number.is(type)) {
            return super.toWords(type, value);
        } else if (number == NumberType.FLOAT16) {
            return new int[] {
                code.glsl(
                        Glsl.PackHalf2x16,
                        code.word(),
                        code.op(Op.CompositeConstruct, code.vector(code.float32(), 2), value, code.constant(0f)))
            };
        }
        int bits = code.words(Op.Bitcast, value);
        int magnitude = code.with(Op.BitwiseAnd, bits, ~SIGN);
        int tiny = code.test(Op.ULessThan, magnitude, code.constant(1 << FRACTION_BITS));
        int finite = code.test(Op.ULessThan, magnitude, code.constant(INFINITY));
        int rebias = code.select(
                finite,
                code.constant(BIAS_DIFFERENCE << HIGH_FRACTION_BITS),
                code.constant((DOUBLE_MAX_EXPONENT - MAX_EXPONENT) << HIGH_FRACTION_BITS));
        int high = code.words(
                Op.IAdd, code.with(Op.ShiftRightLogical, magnitude, FRACTION_BITS - HIGH_FRACTION_BITS), rebias);
        return new int[] {
            code.select(tiny, code.constant(0), code.with(Op.ShiftLeftLogical, bits, LOW_SHIFT)),
            code.words(Op.BitwiseOr, code.with(Op.BitwiseAnd, bits, SIGN), code.select(tiny, code.constant(0), high))
        };
    }

    @Override
    int fromWords(Type type, int... words) {
        if (!number.is(type)) {
            return super.fromWords(type, words);
        } else if (number == NumberType.FLOAT16) {
            return code.op(
                    Op.CompositeExtract,
                    code.float32(),
                    code.glsl(Glsl.UnpackHalf2x16, code.vector(code.float32(), 2), words[0]),
                    0);
        }
        int high = code.with(Op.BitwiseAnd, words[1], ~SIGN);
        int rebiased = code.with(Op.ISub, high, BIAS_DIFFERENCE << HIGH_FRACTION_BITS);
        int cut = code.words(
                Op.BitwiseOr,
                code.with(Op.ShiftLeftLogical, rebiased, FRACTION_BITS - HIGH_FRACTION_BITS),
                code.with(Op.ShiftRightLogical, words[0], LOW_SHIFT));
        int bits = code.words(
                Op.IAdd, cut, code.with(Op.BitwiseAnd, code.with(Op.ShiftRightLogical, words[0], LOW_SHIFT - 1), 1));
        bits = code.select(exponentBelow(high, BIAS_DIFFERENCE + 1), code.constant(0), bits);
        bits = code.select(exponentBelow(high, BIAS_DIFFERENCE + MAX_EXPONENT), bits, code.constant(INFINITY));
        bits = code.select(
                code.test(Op.UGreaterThan, high, code.constant(DOUBLE_MAX_EXPONENT << HIGH_FRACTION_BITS)),
                code.constant(NAN),
                bits);
        return code.op(
                Op.Bitcast, code.float32(), code.words(Op.BitwiseOr, bits, code.with(Op.BitwiseAnd, words[1], SIGN)));
    }

    private int exponentBelow(int high, int exponent) {
        return code.test(Op.ULessThan, high, code.constant(exponent << HIGH_FRACTION_BITS));
    }
}
