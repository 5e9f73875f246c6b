package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.numbers.PairArithmetic.Pair;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Holds a 64-bit integer as a vector of two words, and a vector of them as an array of such pairs. */
final class WideIntegers extends Lowering {
    private final PairArithmetic pairs;

    /** Each switch on a 64-bit value, by its merge instruction: new code must come before both. */
    private final Map<Instruction, Instruction> switches = new HashMap<>();

    WideIntegers(Code code) {
        super(code, NumberType.INT64);
        pairs = new PairArithmetic(code);
        List<Instruction> all = module.instructions();
        for (int i = 1; i < all.size(); i++) {
            if (all.get(i).opcode() == Op.Switch && isLowered(all.get(i).operand(0))) {
                switches.put(all.get(i - 1), all.get(i));
            }
        }
        for (Variable variable : module.variables()) {
            boolean passed =
                    variable.storageClass() == StorageClass.Input || variable.storageClass() == StorageClass.Output;
            if (passed && number.isIn(variable.type()) && !(variable.type().withoutArrays() instanceof Type.Int)) {
                throw new Unfit("a vector or struct of " + number + " passes between stages");
            }
        }
    }

    @Override
    void declaration(Instruction at) {
        if (at.opcode() == Op.TypeInt && number.is(module.type(at.id()))) {
            code.emit(Instruction.withResult(Op.TypeVector, 0, at.id(), wordHere(), 2));
        } else if (at.opcode() == Op.TypeVector && number.is(module.type(at.id()))) {
            code.emit(Instruction.withResult(Op.TypeArray, 0, at.id(), at.operand(0), constantHere(at.operand(1))));
        } else if (at.opcode() == Op.TypeArray && isLowered(at.operand(1))) {
            code.emit(at.withOperand(1, constantHere(module.intConstant(at.operand(1)))));
        } else if (at.opcode() == Op.Constant && number.is(module.type(at.type()))) {
            code.emit(Instruction.withResult(
                    Op.ConstantComposite,
                    at.type(),
                    at.id(),
                    constantHere(at.operand(0)),
                    constantHere(at.operand(1))));
        } else if (at.opcode() == Op.Capability
                && (at.operand(0) == Capability.Int64Atomics || at.operand(0) == Capability.Int64ImageEXT)) {
            throw new Unfit("it declares " + Capability.name(at.operand(0)));
        } else if (!NarrowIntegers.promisesNoWrap(at)) {
            code.emit(at);
        }
    }

    private int wordHere() {
        return code.op(Op.TypeInt, 0, Integer.SIZE, 0);
    }

    private int constantHere(int value) {
        return code.op(Op.Constant, wordHere(), value);
    }

    @Override
    void instruction(Instruction at) {
        Instruction branch = switches.get(at);
        if (branch != null) {
            switchByPosition(at, branch);
        } else if (!(at.opcode() == Op.Switch && isLowered(at.operand(0)))) {
            super.instruction(at);
        }
    }

    private void switchByPosition(Instruction merge, Instruction branch) {
        Pair selector = pair(branch.operand(0), 0);
        int position = code.constant(0);
        List<Integer> cases = new ArrayList<>();
        for (int i = 2; i < branch.count(); i += 3) {
            int matches = pairs.equal(
                    selector, new Pair(code.constant(branch.operand(i)), code.constant(branch.operand(i + 1))));
            position = code.select(matches, code.constant(i), position);
            cases.addAll(List.of(i, branch.operand(i + 2)));
        }
        code.emit(merge);
        code.emit(
                Op.Switch,
                Code.prepend(
                        position,
                        Code.prepend(
                                branch.operand(1),
                                cases.stream().mapToInt(Integer::intValue).toArray())));
    }

    @Override
    void operation(Instruction at) {
        Type type = at.type() == 0 ? null : module.type(at.type());
        if (type == null) {
            throw unknown(at);
        }
        switch (at.opcode()) {
            case Op.AccessChain, Op.InBoundsAccessChain, Op.PtrAccessChain -> code.emit(withLowWords(at, 1));
            case Op.ReadClockKHR -> code.emit(at);
            case Op.ConvertUToPtr, Op.ConvertPtrToU -> code.stand(at, bitcast(type, at.operand(0)));
            case Op.CompositeConstruct -> construct(at, type);
            case Op.VectorShuffle -> {
                int split = module.typeOf(at.operand(0)).parts();
                code.stand(at, code.compose(type, i -> {
                    int pick = Math.max(0, at.operand(2 + i));
                    return pick < split ? component(at.operand(0), pick) : component(at.operand(1), pick - split);
                }));
            }
            case Op.VectorExtractDynamic, Op.VectorInsertDynamic -> {
                if (number.is(type)) {
                    componentwise(at, type);
                } else {
                    code.emit(withLowWords(at, 1));
                }
            }
            default -> componentwise(at, type);
        }
    }

    private Instruction withLowWords(Instruction at, int from) {
        return at.withOperands(IntStream.range(0, at.count())
                .map(i -> i >= from && isLowered(at.operand(i)) ? word(at.operand(i), 0) : at.operand(i))
                .toArray());
    }

    /** A vector may be made from smaller vectors, and an array may not. */
    private void construct(Instruction at, Type type) {
        code.emit(
                !number.is(type)
                        ? at
                        : at.withOperands(Arrays.stream(at.operands())
                                .flatMap(part -> IntStream.range(
                                                0,
                                                Math.max(1, module.typeOf(part).parts()))
                                        .map(i -> component(part, i)))
                                .toArray()));
    }

    private void componentwise(Instruction at, Type type) {
        code.stand(at, code.compose(type, i -> {
            if (!number.is(type)) {
                return narrowResult(at, scalar(type), i);
            }
            Pair result = at.opcode() == Op.ExtInst ? extended(at, i) : wideResult(at, i);
            return fromWords(scalar(type), result.low(), result.high());
        }));
    }

    private Pair wideResult(Instruction at, int i) {
        int first = at.operand(0);
        int last = at.operand(at.count() - 1);
        return switch (at.opcode()) {
            case Op.IAdd -> pairs.add(pair(first, i), pair(last, i));
            case Op.ISub -> pairs.subtract(pair(first, i), pair(last, i));
            case Op.IMul -> pairs.multiply(pair(first, i), pair(last, i));
            case Op.SNegate -> pairs.subtract(pairs.of(0), pair(first, i));
            case Op.UDiv -> pairs.divide(pair(first, i), pair(last, i)).quotient();
            case Op.UMod -> pairs.divide(pair(first, i), pair(last, i)).remainder();
            case Op.SDiv -> pairs.divideSigned(pair(first, i), pair(last, i)).quotient();
            case Op.SRem -> pairs.divideSigned(pair(first, i), pair(last, i)).remainder();
            case Op.SMod -> pairs.modulo(pair(first, i), pair(last, i));
            case Op.Not -> pairs.bitwise(Op.BitwiseXor, pair(first, i), pairs.of(-1));
            case Op.BitwiseAnd, Op.BitwiseOr, Op.BitwiseXor ->
                pairs.bitwise(at.opcode(), pair(first, i), pair(last, i));
            case Op.ShiftLeftLogical -> pairs.shiftLeft(pair(first, i), word(last, i));
            case Op.ShiftRightLogical -> pairs.shiftRight(pair(first, i), word(last, i), false);
            case Op.ShiftRightArithmetic -> pairs.shiftRight(pair(first, i), word(last, i), true);
            case Op.UConvert -> pairs.extend(word(first, i), false);
            case Op.SConvert ->
                pairs.extend(
                        width(module.typeOf(first)) < Integer.SIZE
                                ? code.words(Op.SConvert, component(first, i))
                                : word(first, i),
                        true);
            case Op.ConvertFToS, Op.ConvertFToU ->
                pairs.fromFloat(floating(module.typeOf(first), at), component(first, i));
            case Op.Select -> pairs.select(component(first, i), pair(at.operand(1), i), pair(last, i));
            case Op.VectorInsertDynamic -> pairs.select(isIndex(last, i), pair(at.operand(1), 0), pair(first, i));
            case Op.VectorExtractDynamic -> {
                Pair chosen = pair(first, 0);
                for (int other = 1; other < module.typeOf(first).parts(); other++) {
                    chosen = pairs.select(isIndex(last, other), pair(first, other), chosen);
                }
                yield chosen;
            }
            case Op.GroupNonUniformBroadcast,
                    Op.GroupNonUniformBroadcastFirst,
                    Op.GroupNonUniformShuffle,
                    Op.GroupNonUniformShuffleXor,
                    Op.GroupNonUniformShuffleUp,
                    Op.GroupNonUniformShuffleDown,
                    Op.GroupNonUniformQuadBroadcast,
                    Op.GroupNonUniformQuadSwap -> {
                Pair value = pair(at.operand(1), i);
                yield new Pair(
                        code.words(at.opcode(), at.withOperand(1, value.low()).operands()),
                        code.words(at.opcode(), at.withOperand(1, value.high()).operands()));
            }
            default -> throw unknown(at);
        };
    }

    private Pair extended(Instruction at, int i) {
        int instruction = code.glslInstruction(at);
        Pair x = pair(at.operand(2), i);
        return switch (instruction) {
            case Glsl.SAbs -> pairs.absolute(x);
            case Glsl.SSign -> pairs.max(pairs.min(x, pairs.of(1), true), pairs.of(-1), true);
            case Glsl.SMin, Glsl.UMin -> pairs.min(x, pair(at.operand(3), i), instruction == Glsl.SMin);
            case Glsl.SMax, Glsl.UMax -> pairs.max(x, pair(at.operand(3), i), instruction == Glsl.SMax);
            case Glsl.SClamp, Glsl.UClamp ->
                pairs.min(
                        pairs.max(x, pair(at.operand(3), i), instruction == Glsl.SClamp),
                        pair(at.operand(4), i),
                        instruction == Glsl.SClamp);
            default -> throw unknown(at);
        };
    }

    /** One component of an operation that takes 64-bit integers and gives something else. */
    private int narrowResult(Instruction at, Type type, int i) {
        int first = at.operand(0);
        int last = at.operand(at.count() - 1);
        return switch (at.opcode()) {
            case Op.IEqual -> pairs.equal(pair(first, i), pair(last, i));
            case Op.INotEqual -> not(pairs.equal(pair(first, i), pair(last, i)));
            case Op.ULessThan, Op.SLessThan -> pairs.less(pair(first, i), pair(last, i), at.opcode() == Op.SLessThan);
            case Op.UGreaterThan, Op.SGreaterThan ->
                pairs.less(pair(last, i), pair(first, i), at.opcode() == Op.SGreaterThan);
            case Op.ULessThanEqual, Op.SLessThanEqual ->
                not(pairs.less(pair(last, i), pair(first, i), at.opcode() == Op.SLessThanEqual));
            case Op.UGreaterThanEqual, Op.SGreaterThanEqual ->
                not(pairs.less(pair(first, i), pair(last, i), at.opcode() == Op.SGreaterThanEqual));
            case Op.UConvert, Op.SConvert -> fromWords(type, word(first, i));
            case Op.ShiftLeftLogical, Op.ShiftRightLogical, Op.ShiftRightArithmetic ->
                code.op(at.opcode(), type.id(), component(first, i), word(last, i));
            case Op.BitCount ->
                fromWords(
                        type,
                        code.words(
                                Op.IAdd,
                                code.words(Op.BitCount, pair(first, i).low()),
                                code.words(Op.BitCount, pair(first, i).high())));
            case Op.ConvertUToF -> pairs.toFloat(floating(type, at), pair(first, i));
            case Op.ConvertSToF -> {
                Pair value = pair(first, i);
                int size = pairs.toFloat(floating(type, at), pairs.absolute(value));
                yield code.op(
                        Op.Select, type.id(), pairs.isNegative(value), code.op(Op.FNegate, type.id(), size), size);
            }
            default -> throw unknown(at);
        };
    }

    private Type.FloatingPoint floating(Type type, Instruction at) {
        if (scalar(type) instanceof Type.FloatingPoint floating) {
            return floating;
        }
        throw unknown(at);
    }

    private int not(int condition) {
        return code.test(Op.LogicalNot, condition);
    }

    private int isIndex(int index, int value) {
        return code.test(Op.IEqual, word(index, 0), code.constant(value));
    }

    private int component(int value, int i) {
        return code.component(module.typeOf(value), value, i);
    }

    /** The low word of one component of an integer of any width. */
    private int word(int value, int i) {
        return toWords(scalar(module.typeOf(value)), component(value, i))[0];
    }

    private Pair pair(int value, int i) {
        int[] words = halves(component(value, i));
        return new Pair(words[0], words[1]);
    }

    @Override
    int[] toWords(Type type, int value) {
        return number.is(type) ? halves(value) : super.toWords(type, value);
    }

    @Override
    int fromWords(Type type, int... words) {
        return number.is(type) ? code.op(Op.CompositeConstruct, type.id(), words) : super.fromWords(type, words);
    }
}
