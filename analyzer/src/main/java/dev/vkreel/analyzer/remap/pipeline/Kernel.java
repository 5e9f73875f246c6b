package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * Small compute shaders that prepare data for a draw when only the GPU knows it. Each works on one storage buffer: a
 * few parameters, a copy of the source, and the result, one word for each invocation.
 */
public enum Kernel {
    /** Keeps as many groups of {@code unit} words as the control word says, and empties the rest. */
    KEEP_FIRST {
        @Override
        int word(Words code, int index) {
            int group = code.op(Op.UDiv, index, code.parameter(UNIT));
            return code.select(
                    code.test(Op.ULessThan, group, code.parameter(CONTROL)), code.source(index), code.constant(0));
        }
    },
    /** Leaves out as many groups of {@code unit} bytes from the start as the control word says. */
    SKIP_FIRST {
        @Override
        int word(Words code, int index) {
            int skipped = code.op(Op.IMul, code.parameter(CONTROL), code.parameter(UNIT));
            int start = code.op(Op.IAdd, skipped, code.op(Op.IMul, index, code.constant(Integer.BYTES)));
            int word = code.constant(0);
            for (int i = 0; i < Integer.BYTES; i++) {
                int part = code.sourceByte(code.op(Op.IAdd, start, code.constant(i)));
                word = code.op(Op.BitwiseOr, word, code.op(Op.ShiftLeftLogical, part, code.constant(i * Byte.SIZE)));
            }
            return word;
        }
    },
    /** The outlines of a list of triangles: see {@link #outline}. */
    OUTLINE_LIST {
        @Override
        int word(Words code, int index) {
            return outline(
                    code,
                    index,
                    (triangle, corner) ->
                            code.op(Op.IAdd, code.op(Op.IMul, triangle, code.constant(3)), code.constant(corner)));
        }
    },
    OUTLINE_STRIP {
        @Override
        int word(Words code, int index) {
            return outline(code, index, (triangle, corner) -> code.op(Op.IAdd, triangle, code.constant(corner)));
        }
    },
    OUTLINE_FAN {
        @Override
        int word(Words code, int index) {
            return outline(
                    code,
                    index,
                    (triangle, corner) ->
                            corner == 2 ? code.constant(0) : code.op(Op.IAdd, triangle, code.constant(corner + 1)));
        }
    },
    /** Makes a word of each byte. A byte equal to {@code unit} becomes the index that restarts a primitive. */
    WIDEN_BYTES {
        @Override
        int word(Words code, int index) {
            int value = code.sourceByte(index);
            return code.select(code.test(Op.IEqual, value, code.parameter(UNIT)), code.constant(-1), value);
        }
    },
    /** Converts depth as buffer copies hold it. The low bytes of {@code unit} are the bits before and after: 16, 24 or 32. */
    CONVERT_DEPTH {
        @Override
        int word(Words code, int index) {
            return DepthConversion.word(code, index);
        }
    };

    /** The indices in the outline of one triangle. */
    public static final int OUTLINE_WORDS = 5;

    /** The parameters, by word. */
    static final int CONTROL = 0;

    static final int UNIT = 1;
    static final int RESULT_START = 2;
    static final int RESULT_WORDS = 3;
    static final int SOURCE_START = 4;
    static final int GROUP_SIZE = 64;
    static final int GROUPS_IN_ROW = 1024;

    /** The value of one word of the result. */
    abstract int word(Words code, int index);

    /**
     * A closed line strip and a restart for each triangle. The source holds indices of {@code unit} bytes; with a unit of 0
     * there are none. A triangle with a corner equal to the control word is left out.
     */
    private static int outline(Words code, int index, IntBinaryOperator positionOfCorner) {
        int triangle = code.op(Op.UDiv, index, code.constant(OUTLINE_WORDS));
        int step = code.op(Op.UMod, index, code.constant(OUTLINE_WORDS));
        int[] corners = IntStream.range(0, 3)
                .map(corner -> code.sourceIndex(positionOfCorner.applyAsInt(triangle, corner)))
                .toArray();
        int word = code.constant(-1);
        for (int i = 0; i < OUTLINE_WORDS - 1; i++)
            word = code.select(code.test(Op.IEqual, step, code.constant(i)), corners[i % 3], word);
        for (int corner : corners)
            word = code.select(code.test(Op.IEqual, corner, code.parameter(CONTROL)), code.constant(-1), word);
        return word;
    }

    Shader shader() {
        ShaderEdit edit = new ShaderEdit(
                ShaderEdit.empty(VK_SHADER_STAGE_COMPUTE_BIT, ExecutionMode.LocalSize, GROUP_SIZE, 1, 1));
        Editor editor = edit.editor();
        int array = editor.type(Op.TypeRuntimeArray, edit.uint());
        editor.decorate(array, Decoration.ArrayStride, Integer.BYTES);
        int block = editor.type(Op.TypeStruct, array);
        editor.decorate(block, Decoration.BufferBlock);
        editor.decorateMember(block, 0, Decoration.Offset, 0);
        int buffer = edit.declare(StorageClass.Uniform, block, Decoration.DescriptorSet, 0);
        editor.decorate(buffer, Decoration.Binding, 0);
        int triple = editor.type(Op.TypeVector, edit.uint(), 3);
        int invocation = edit.declare(StorageClass.Input, triple, Decoration.BuiltIn, BuiltIn.GlobalInvocationId);
        Words code = new Words(edit, buffer);
        edit.atStart(() -> {
            int id = edit.op(Op.Load, triple, invocation);
            int row = code.op(Op.IMul, code.op(Op.CompositeExtract, id, 1), code.constant(GROUP_SIZE * GROUPS_IN_ROW));
            int index = code.op(Op.IAdd, row, code.op(Op.CompositeExtract, id, 0));
            // Invocations past the end all write one spare word, which spares the shader a branch.
            index = edit.glsl(Glsl.UMin, edit.uint(), index, code.parameter(RESULT_WORDS));
            edit.store(code.pointer(code.op(Op.IAdd, code.parameter(RESULT_START), index)), word(code, index));
        });
        return edit.build();
    }

    /** Arithmetic on unsigned words, and access to the buffer. */
    record Words(ShaderEdit edit, int buffer) {
        int constant(int value) {
            return edit.editor().uintConstant(value);
        }

        int op(int opcode, int left, int right) {
            return edit.op(opcode, edit.uint(), left, right);
        }

        int test(int opcode, int left, int right) {
            return edit.op(opcode, edit.bool(), left, right);
        }

        int select(int condition, int then, int otherwise) {
            return edit.op(Op.Select, edit.uint(), condition, then, otherwise);
        }

        int pointer(int index) {
            return edit.part(StorageClass.Uniform, edit.uint(), buffer, constant(0), index);
        }

        int parameter(int which) {
            return edit.op(Op.Load, edit.uint(), pointer(constant(which)));
        }

        /** A word of the source; any value past its end. */
        int source(int index) {
            int last = op(Op.ISub, parameter(RESULT_START), constant(1));
            return edit.op(
                    Op.Load,
                    edit.uint(),
                    pointer(edit.glsl(Glsl.UMin, edit.uint(), op(Op.IAdd, index, constant(SOURCE_START)), last)));
        }

        int sourceIndex(int position) {
            int size = parameter(UNIT);
            int value = constant(0);
            for (int i = 0; i < Integer.BYTES; i++) {
                int part = op(
                        Op.ShiftLeftLogical,
                        sourceByte(op(Op.IAdd, op(Op.IMul, position, size), constant(i))),
                        constant(i * Byte.SIZE));
                value = op(Op.BitwiseOr, value, select(test(Op.ULessThan, constant(i), size), part, constant(0)));
            }
            return select(test(Op.IEqual, size, constant(0)), position, value);
        }

        int sourceByte(int offset) {
            int word = source(op(Op.UDiv, offset, constant(Integer.BYTES)));
            int shift = op(Op.IMul, op(Op.UMod, offset, constant(Integer.BYTES)), constant(Byte.SIZE));
            return op(Op.BitwiseAnd, op(Op.ShiftRightLogical, word, shift), constant(0xff));
        }
    }
}
