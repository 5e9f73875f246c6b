package dev.vkreel.analyzer.remap.pipeline;

import dev.vkreel.analyzer.remap.pipeline.Kernel.Words;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;

/** The code of {@link Kernel#CONVERT_DEPTH}. Depth of 16 bits is two texels a word, of 24 a word's low bits, and of 32 a float. */
final class DepthConversion {
    private DepthConversion() {}

    static int word(Words code, int index) {
        int unit = code.parameter(Kernel.UNIT);
        int from = code.op(Op.BitwiseAnd, unit, code.constant(0xff));
        int to = code.op(Op.ShiftRightLogical, unit, code.constant(Byte.SIZE));
        int even = code.op(Op.IMul, index, code.constant(2));
        int odd = texel(code, code.op(Op.IAdd, even, code.constant(1)), from, to);
        int pair = code.op(
                Op.BitwiseOr,
                texel(code, even, from, to),
                code.op(Op.ShiftLeftLogical, odd, code.constant(Short.SIZE)));
        return code.select(is(code, to, Short.SIZE), pair, texel(code, index, from, to));
    }

    private static int texel(Words code, int index, int from, int to) {
        ShaderEdit edit = code.edit();
        int shift = code.op(Op.IMul, code.op(Op.UMod, index, code.constant(2)), code.constant(Short.SIZE));
        int half = code.op(Op.ShiftRightLogical, code.source(code.op(Op.UDiv, index, code.constant(2))), shift);
        int stored = code.op(
                Op.BitwiseAnd, code.select(is(code, from, Short.SIZE), half, code.source(index)), largest(code, from));
        int fraction = edit.op(Op.FDiv, edit.real(), real(code, stored), real(code, largest(code, from)));
        int depth = edit.op(
                Op.Select, edit.real(), is(code, from, Float.SIZE), edit.op(Op.Bitcast, edit.real(), stored), fraction);
        int scaled = edit.glsl(
                Glsl.RoundEven, edit.real(), edit.op(Op.FMul, edit.real(), depth, real(code, largest(code, to))));
        int fixed = edit.glsl(Glsl.UMin, edit.uint(), edit.op(Op.ConvertFToU, edit.uint(), scaled), largest(code, to));
        return code.select(is(code, to, Float.SIZE), edit.op(Op.Bitcast, edit.uint(), depth), fixed);
    }

    private static int largest(Words code, int bits) {
        return code.op(Op.ShiftRightLogical, code.constant(-1), code.op(Op.ISub, code.constant(Integer.SIZE), bits));
    }

    private static int is(Words code, int bits, int wanted) {
        return code.test(Op.IEqual, bits, code.constant(wanted));
    }

    private static int real(Words code, int value) {
        return code.edit().op(Op.ConvertUToF, code.edit().real(), value);
    }
}
