package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.BlockLayout;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A buffer or push-constant variable, declared anew as an array of words.
 *
 * @param struct the id of the new block type
 * @param start the offset of the first word in bytes
 * @param inVectors whether the words come in fours, as the layout rules of uniform buffers demand
 */
record FlatBlock(Variable variable, int struct, int start, boolean inVectors) {
    private static final int VECTOR_BYTES = 16;

    static FlatBlock declare(Code code, Variable variable) {
        Editor editor = code.editor();
        Decorations decorations = code.module().decorations();
        if (!(variable.type().withoutArrays() instanceof Type.Struct old)) {
            throw new Unfit("a buffer variable is no block");
        }
        boolean bufferBlock = decorations.has(old.id(), Decoration.BufferBlock);
        boolean storage = bufferBlock || variable.storageClass() == StorageClass.StorageBuffer;
        boolean inVectors = !storage && variable.storageClass() == StorageClass.Uniform;
        int first = old.members().stream().mapToInt(Type.Member::offset).min().orElse(0);
        int start = variable.storageClass() == StorageClass.PushConstant ? first & -Integer.BYTES : 0;
        int stride = inVectors ? VECTOR_BYTES : Integer.BYTES;
        int element = code.vector(code.word(), stride / Integer.BYTES);
        int words = storage
                ? editor.type(Op.TypeRuntimeArray, element)
                : editor.type(Op.TypeArray, element, code.constant((int)
                        Math.ceilDiv(BlockLayout.size(old) - start, stride)));
        editor.decorate(words, Decoration.ArrayStride, stride);
        int block = editor.type(Op.TypeStruct, words);
        editor.decorate(block, bufferBlock ? Decoration.BufferBlock : Decoration.Block);
        editor.decorateMember(block, 0, Decoration.Offset, start);
        for (int decoration : List.of(Decoration.NonWritable, Decoration.Coherent, Decoration.Volatile)) {
            long members = IntStream.range(0, old.parts())
                    .filter(i -> decorations.memberHas(old.id(), i, decoration))
                    .count();
            if (decoration == Decoration.NonWritable ? members == old.parts() : members > 0) {
                editor.decorateMember(block, 0, decoration);
            }
        }
        int type = switch (variable.type()) {
            case Type.Array array -> editor.type(Op.TypeArray, block, code.constant(array.length()));
            case Type.RuntimeArray _ -> editor.type(Op.TypeRuntimeArray, block);
            default -> block;
        };
        Instruction declaration = code.module().definition(variable.id());
        editor.removeIf(declaration::equals);
        editor.add(declaration.withType(code.pointer(variable.storageClass(), type)));
        return new FlatBlock(variable, block, start, inVectors);
    }

    /** A pointer to the word that holds a byte. The descriptor is an index into an array of blocks, or 0 without one. */
    int word(Code code, int descriptor, int offset) {
        int index = code.with(Op.ShiftRightLogical, start == 0 ? offset : code.with(Op.ISub, offset, start), 2);
        int[] path = inVectors
                ? new int[] {
                    code.constant(0), code.with(Op.ShiftRightLogical, index, 2), code.with(Op.BitwiseAnd, index, 3)
                }
                : new int[] {code.constant(0), index};
        return code.op(
                Op.AccessChain,
                code.pointer(variable.storageClass(), code.word()),
                Code.prepend(variable.id(), descriptor == 0 ? path : Code.prepend(descriptor, path)));
    }

    int lengthInBytes(Code code, int descriptor) {
        int block = descriptor == 0
                ? variable.id()
                : code.op(Op.AccessChain, code.pointer(variable.storageClass(), struct), variable.id(), descriptor);
        return code.with(Op.IMul, code.words(Op.ArrayLength, block, 0), Integer.BYTES);
    }
}
