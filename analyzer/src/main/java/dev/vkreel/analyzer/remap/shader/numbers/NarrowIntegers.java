package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.GroupOperation;
import dev.vkreel.spirv.grammar.Op;

/** Holds 8- or 16-bit integers in 32 bits, extended as the signedness of their type says. SPIR-V's literals already are. */
final class NarrowIntegers extends Lowering {
    NarrowIntegers(Code code, NumberType number) {
        super(code, number);
    }

    @Override
    void declaration(Instruction at) {
        if (at.opcode() == Op.TypeInt && number.is(module.type(at.id()))) {
            code.emit(at.withOperand(0, Integer.SIZE));
        } else if (!promisesNoWrap(at)) {
            code.emit(at);
        }
    }

    /** Such a promise cannot move to the instruction that now has the id. */
    static boolean promisesNoWrap(Instruction at) {
        return at.opcode() == Op.Decorate
                && (at.operand(1) == Decoration.NoSignedWrap || at.operand(1) == Decoration.NoUnsignedWrap);
    }

    @Override
    void operation(Instruction at) {
        switch (at.opcode()) {
            case Op.SDiv,
                    Op.SRem,
                    Op.SMod,
                    Op.ShiftRightArithmetic,
                    Op.SLessThan,
                    Op.SLessThanEqual,
                    Op.SGreaterThan,
                    Op.SGreaterThanEqual,
                    Op.ConvertSToF,
                    Op.SConvert,
                    Op.GroupNonUniformSMin,
                    Op.GroupNonUniformSMax -> compute(at, true);
            case Op.IAdd,
                    Op.ISub,
                    Op.IMul,
                    Op.SNegate,
                    Op.Not,
                    Op.BitwiseAnd,
                    Op.BitwiseOr,
                    Op.BitwiseXor,
                    Op.ShiftLeftLogical,
                    Op.ShiftRightLogical,
                    Op.UDiv,
                    Op.UMod,
                    Op.IEqual,
                    Op.INotEqual,
                    Op.ULessThan,
                    Op.ULessThanEqual,
                    Op.UGreaterThan,
                    Op.UGreaterThanEqual,
                    Op.ConvertUToF,
                    Op.ConvertFToS,
                    Op.ConvertFToU,
                    Op.UConvert,
                    Op.BitCount,
                    Op.GroupNonUniformIAdd,
                    Op.GroupNonUniformIMul,
                    Op.GroupNonUniformUMin,
                    Op.GroupNonUniformUMax,
                    Op.GroupNonUniformBitwiseAnd,
                    Op.GroupNonUniformBitwiseOr,
                    Op.GroupNonUniformBitwiseXor -> compute(at, false);
            case Op.ExtInst -> {
                switch (code.glslInstruction(at)) {
                    case Glsl.SAbs, Glsl.SSign, Glsl.SMin, Glsl.SMax, Glsl.SClamp, Glsl.Ldexp -> compute(at, true);
                    case Glsl.UMin, Glsl.UMax, Glsl.UClamp -> compute(at, false);
                    default -> throw unknown(at);
                }
            }
            case Op.CompositeConstruct,
                    Op.VectorShuffle,
                    Op.VectorExtractDynamic,
                    Op.VectorInsertDynamic,
                    Op.Select,
                    Op.Switch,
                    Op.AccessChain,
                    Op.InBoundsAccessChain,
                    Op.PtrAccessChain,
                    Op.BitFieldInsert,
                    Op.BitFieldSExtract,
                    Op.BitFieldUExtract,
                    Op.GroupNonUniformAllEqual,
                    Op.GroupNonUniformBroadcast,
                    Op.GroupNonUniformBroadcastFirst,
                    Op.GroupNonUniformShuffle,
                    Op.GroupNonUniformShuffleXor,
                    Op.GroupNonUniformShuffleUp,
                    Op.GroupNonUniformShuffleDown,
                    Op.GroupNonUniformQuadBroadcast,
                    Op.GroupNonUniformQuadSwap -> code.emit(at);
            default -> throw unknown(at);
        }
    }

    /** Runs the operation on operands that are extended as it reads them, and cuts the result back to size. */
    private void compute(Instruction at, boolean signed) {
        if ((at.opcode() == Op.GroupNonUniformSMin || at.opcode() == Op.GroupNonUniformSMax)
                && at.operand(1) == GroupOperation.ExclusiveScan) {
            // The first invocation would get the identity of 32 bits.
            throw unknown(at);
        }
        int[] operands = at.operands();
        for (int index : module.idOperands(at)) {
            if (isLowered(operands[index]) && isSigned(module.typeOf(operands[index])) != signed) {
                operands[index] = extend(module.typeOf(operands[index]), operands[index], signed);
            }
        }
        Type type = module.type(at.type());
        boolean sameWidth = (at.opcode() == Op.SConvert || at.opcode() == Op.UConvert)
                && isWord(type)
                && isWord(module.typeOf(at.operand(0)));
        // Unlike a conversion, an OR accepts operands of its own width and of either signedness.
        int result = sameWidth
                ? code.op(Op.BitwiseOr, at.type(), operands[0], operands[0])
                : code.op(at.opcode(), at.type(), operands);
        code.stand(at, number.is(type) ? extend(type, result, isSigned(type)) : result);
    }

    private boolean isWord(Type type) {
        return number.is(type) || width(type) == Integer.SIZE;
    }

    private static boolean isSigned(Type type) {
        return scalar(type) instanceof Type.Int integer && integer.signed();
    }

    private int extend(Type type, int value, boolean signed) {
        if (!signed) {
            return code.op(Op.BitwiseAnd, type.id(), value, code.splat(mask(number.width()), type.parts()));
        }
        int spare = code.splat(Integer.SIZE - number.width(), type.parts());
        return code.op(
                Op.ShiftRightArithmetic, type.id(), code.op(Op.ShiftLeftLogical, type.id(), value, spare), spare);
    }

    @Override
    int[] toWords(Type type, int value) {
        return number.is(type)
                ? new int[] {code.with(Op.BitwiseAnd, value, mask(number.width()))}
                : super.toWords(type, value);
    }

    @Override
    int fromWords(Type type, int... words) {
        return number.is(type) ? extend(type, words[0], isSigned(type)) : super.fromWords(type, words);
    }
}
