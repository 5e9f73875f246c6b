package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.ImageOperands;
import dev.vkreel.spirv.grammar.Op;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/** Moves the offsets of gathers into their coordinates. */
public final class GatherOffsets {
    private static final int OFFSETS =
            ImageOperands.ConstOffset | ImageOperands.Offset | ImageOperands.ConstOffsets | ImageOperands.Offsets;

    /** Of a gather's four results, the one at the lowest coordinates, which is the one that four offsets select. */
    private static final int CORNER = 3;

    private static final int GATHER_MASK = 3;
    private static final int FETCH_MASK = 2;

    private final SpirvModule module;
    private final Code code;

    private GatherOffsets(SpirvModule module) {
        this.module = module;
        code = new Code(module);
    }

    public static boolean areIn(SpirvModule module) {
        return module.instructions().stream()
                .anyMatch(at -> isGather(at) && at.count() > GATHER_MASK && (at.operand(GATHER_MASK) & OFFSETS) != 0);
    }

    private static boolean isGather(Instruction at) {
        return at.opcode() == Op.ImageGather || at.opcode() == Op.ImageDrefGather;
    }

    public static SpirvModule removed(SpirvModule module) {
        var rewrite = new GatherOffsets(module);
        rewrite.code.rewriteCode(rewrite::instruction);
        rewrite.code.editor().removeCapability(Capability.ImageGatherExtended);
        return rewrite.code.build();
    }

    private void instruction(Instruction at) {
        int maskAt = maskIndex(at);
        int mask = maskAt >= 0 && maskAt < at.count() ? at.operand(maskAt) : 0;
        boolean gather = isGather(at);
        int offsetBit = mask & (gather ? OFFSETS : OFFSETS & ~ImageOperands.ConstOffset);
        if (offsetBit == 0) {
            code.emit(at);
            return;
        } else if ((!gather && at.opcode() != Op.ImageFetch) || offsetBit == ImageOperands.Offsets) {
            throw new Unfit(Op.name(at.opcode()) + " has an offset that is not constant");
        }
        // Operands follow the mask in the order of their bits; neither instruction has gradients.
        int offsetAt = maskAt + 1 + Integer.bitCount(mask & (ImageOperands.Bias | ImageOperands.Lod));
        int offset = at.operand(offsetAt);
        Instruction plain = at.withOperands(IntStream.range(0, at.count())
                .filter(i -> i != offsetAt)
                .map(i -> i == maskAt ? mask & ~offsetBit : at.operand(i))
                .toArray());
        if (!gather) {
            code.emit(plain.withOperand(
                    1,
                    moved(
                            at.operand(1),
                            Math.max(1, module.typeOf(offset).parts()),
                            (axis, x) -> code.op(
                                    Op.IAdd,
                                    scalarType(at.operand(1)),
                                    x,
                                    code.component(module.typeOf(offset), offset, axis)))));
        } else if (offsetBit == ImageOperands.ConstOffsets) {
            Type pair = module.typeOf(offset).part(0);
            Type type = module.type(at.type());
            code.stand(
                    at,
                    code.compose(
                            type,
                            i -> code.component(
                                    type,
                                    gather(plain, pair, code.op(Op.CompositeExtract, pair.id(), offset, i)),
                                    CORNER)));
        } else {
            code.stand(at, gather(plain, module.typeOf(offset), offset));
        }
    }

    private static int maskIndex(Instruction at) {
        String name = Op.name(at.opcode());
        if (name.contains("Gather")) {
            return GATHER_MASK;
        }
        boolean reads = name.startsWith("OpImage")
                && (name.contains("Fetch") || name.contains("Lod") || name.contains("Read"))
                && !name.contains("Query");
        return reads ? FETCH_MASK + (name.contains("Dref") ? 1 : 0) : -1;
    }

    /** Gathers from the very middle of the four texels, so that no rounding can pick others. */
    private int gather(Instruction plain, Type offsetType, int offset) {
        if (!(module.typeOf(plain.operand(0)) instanceof Type.SampledImage sampled)
                || scalarType(plain.operand(1)) != code.float32()) {
            throw new Unfit("a gather has operands of unusual types");
        }
        code.editor().capability(Capability.ImageQuery);
        int image = code.op(Op.Image, sampled.image().id(), plain.operand(0));
        int sizes = code.op(
                Op.ImageQuerySizeLod,
                code.vector(code.word(), sampled.image().arrayed() ? 3 : 2),
                image,
                code.constant(0));
        int real = code.float32();
        int coordinate = moved(plain.operand(1), 2, (axis, u) -> {
            int size = code.op(Op.ConvertUToF, real, code.words(Op.CompositeExtract, sizes, axis));
            int middle = code.glsl(
                    Glsl.Floor, real, code.op(Op.FAdd, real, code.op(Op.FMul, real, u, size), code.constant(0.5f)));
            int shifted = code.op(
                    Op.FAdd, real, middle, code.op(Op.ConvertSToF, real, code.component(offsetType, offset, axis)));
            return code.op(Op.FDiv, real, shifted, size);
        });
        return code.op(
                plain.opcode(), plain.type(), plain.withOperand(1, coordinate).operands());
    }

    /** A coordinate with its first axes changed by a function of the axis and the value. */
    private int moved(int coordinate, int axes, IntBinaryOperator change) {
        Type type = module.typeOf(coordinate);
        return code.compose(type, axis -> {
            int value = code.component(type, coordinate, axis);
            return axis < axes ? change.applyAsInt(axis, value) : value;
        });
    }

    private int scalarType(int value) {
        Type type = module.typeOf(value);
        return type instanceof Type.Vector vector ? vector.component().id() : type.id();
    }
}
