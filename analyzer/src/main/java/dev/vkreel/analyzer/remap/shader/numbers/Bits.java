package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Converts between scalars and the words that hold their bits: two for 64 bits, and otherwise one. */
class Bits {
    final Code code;
    final SpirvModule module;

    Bits(Code code) {
        this.code = code;
        module = code.module();
    }

    /** A buffer address counts as a 64-bit scalar. */
    static int width(Type type) {
        return switch (type) {
            case Type.Scalar scalar -> scalar.width();
            case Type.Vector vector -> vector.component().width();
            default -> Long.SIZE;
        };
    }

    static Type scalar(Type type) {
        return type instanceof Type.Vector vector ? vector.component() : type;
    }

    static int mask(int width) {
        return -1 >>> (Integer.SIZE - width);
    }

    /** The low word first. Bits above a narrow scalar are zero. */
    int[] toWords(Type type, int value) {
        if (width(type) == Long.SIZE) {
            return halves(code.op(Op.Bitcast, code.vector(code.word(), 2), value));
        } else if (width(type) == Integer.SIZE) {
            return new int[] {type.id() == code.word() ? value : code.words(Op.Bitcast, value)};
        } else if (type instanceof Type.Int) {
            return new int[] {code.words(Op.UConvert, value)};
        }
        int twice = code.op(Op.CompositeConstruct, code.vector(type.id(), 2), value, value);
        return new int[] {code.with(Op.BitwiseAnd, code.words(Op.Bitcast, twice), mask(Short.SIZE))};
    }

    /** Bits above a narrow scalar are ignored. */
    int fromWords(Type type, int... words) {
        if (width(type) == Long.SIZE) {
            return code.op(Op.Bitcast, type.id(), code.op(Op.CompositeConstruct, code.vector(code.word(), 2), words));
        } else if (width(type) == Integer.SIZE) {
            return type.id() == code.word() ? words[0] : code.op(Op.Bitcast, type.id(), words[0]);
        } else if (type instanceof Type.Int integer) {
            return code.op(integer.signed() ? Op.SConvert : Op.UConvert, type.id(), words[0]);
        }
        return code.op(Op.CompositeExtract, type.id(), code.op(Op.Bitcast, code.vector(type.id(), 2), words[0]), 0);
    }

    final int[] halves(int pair) {
        return new int[] {code.words(Op.CompositeExtract, pair, 0), code.words(Op.CompositeExtract, pair, 1)};
    }

    /** The bits of a scalar or vector, as another. */
    final int bitcast(Type to, int value) {
        Type from = module.typeOf(value);
        List<Integer> words = new ArrayList<>();
        for (int i = 0; i < Math.max(1, from.parts()); i++) {
            int[] next = toWords(scalar(from), code.component(from, value, i));
            int shift = i * width(from) % Integer.SIZE;
            if (shift == 0) {
                Arrays.stream(next).forEach(words::add);
            } else {
                words.add(code.words(Op.BitwiseOr, words.removeLast(), code.with(Op.ShiftLeftLogical, next[0], shift)));
            }
        }
        return code.compose(to, i -> {
            int first = i * width(to) / Integer.SIZE;
            return width(to) == Long.SIZE
                    ? fromWords(scalar(to), words.get(first), words.get(first + 1))
                    : fromWords(
                            scalar(to),
                            code.with(Op.ShiftRightLogical, words.get(first), i * width(to) % Integer.SIZE));
        });
    }
}
