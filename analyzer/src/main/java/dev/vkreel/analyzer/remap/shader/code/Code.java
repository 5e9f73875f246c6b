package dev.vkreel.analyzer.remap.shader.code;

import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.FunctionControl;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Emits instructions in place of those of a module. Values and types are ids; a word is a 32-bit unsigned integer. */
public final class Code {
    private final SpirvModule module;
    private final Editor editor;
    private final Map<List<Integer>, Integer> declared = new HashMap<>();
    private final List<List<Instruction>> functions = new ArrayList<>();
    private List<Instruction> out = new ArrayList<>();

    public Code(SpirvModule module) {
        this.module = module;
        editor = module.edit();
    }

    /** The module as it was. */
    public SpirvModule module() {
        return module;
    }

    public Editor editor() {
        return editor;
    }

    /** Replaces each instruction of the functions by what the rewrite emits for it. */
    public void rewriteCode(Consumer<Instruction> rewrite) {
        editor.rewriteCode(at -> collect(() -> rewrite.accept(at)));
    }

    /** The same outside the functions. A type may be emitted again: {@link #build} merges equal ones. */
    public void rewriteHead(Consumer<Instruction> rewrite) {
        editor.rewriteHead(at -> collect(() -> rewrite.accept(at)));
    }

    private List<Instruction> collect(Runnable body) {
        List<Instruction> outer = out;
        out = new ArrayList<>();
        body.run();
        List<Instruction> collected = out;
        out = outer;
        return collected;
    }

    /** Adds a function. The body gets the parameters, starts inside the first block, and must end its last. */
    public int function(int returnType, int[] parameterTypes, Consumer<int[]> body) {
        int id = editor.newId();
        int type = declare(Op.TypeFunction, 0, prepend(returnType, parameterTypes));
        functions.add(collect(() -> {
            emit(Instruction.withResult(Op.Function, returnType, id, FunctionControl.None, type));
            int[] parameters = Arrays.stream(parameterTypes)
                    .map(parameter -> op(Op.FunctionParameter, parameter))
                    .toArray();
            label(editor.newId());
            body.accept(parameters);
            emit(Op.FunctionEnd);
        }));
        return id;
    }

    public SpirvModule build() {
        functions.forEach(editor::addFunction);
        return Tidy.of(editor.build());
    }

    public void emit(Instruction instruction) {
        out.add(instruction);
    }

    public void emit(int opcode, int... operands) {
        emit(Instruction.of(opcode, operands));
    }

    /** Emits an instruction with a new result. */
    public int op(int opcode, int type, int... operands) {
        int id = editor.newId();
        emit(Instruction.withResult(opcode, type, id, operands));
        return id;
    }

    public int glsl(int instruction, int type, int... operands) {
        return op(Op.ExtInst, type, prepend(editor.glsl(), prepend(instruction, operands)));
    }

    public void label(int id) {
        emit(Instruction.withResult(Op.Label, 0, id));
    }

    /** Gives a value the id of the instruction that it replaces. */
    public void stand(Instruction replaced, int value) {
        emit(Instruction.withResult(Op.CopyObject, replaced.type(), replaced.id(), value));
    }

    /** The number of a GLSL.std.450 instruction, or 0 for any other instruction. */
    public int glslInstruction(Instruction at) {
        return at.opcode() == Op.ExtInst
                        && module.definition(at.operand(0)).string(0).equals("GLSL.std.450")
                ? at.operand(1)
                : 0;
    }

    /** The ids among the operands. */
    public int[] inputs(Instruction at) {
        return Arrays.stream(module.idOperands(at)).map(at::operand).toArray();
    }

    /** An instruction with some of its operands' ids replaced. */
    public Instruction renamed(Instruction at, Map<Integer, Integer> names) {
        int[] operands = at.operands();
        for (int index : module.idOperands(at)) {
            operands[index] = names.getOrDefault(operands[index], operands[index]);
        }
        return at.withOperands(operands);
    }

    public int declare(int opcode, int type, int... operands) {
        List<Integer> key =
                Arrays.stream(prepend(opcode, prepend(type, operands))).boxed().toList();
        return declared.computeIfAbsent(key, _ -> editor.declare(opcode, type, operands));
    }

    public int bool() {
        return declare(Op.TypeBool, 0);
    }

    public int word() {
        return declare(Op.TypeInt, 0, Integer.SIZE, 0);
    }

    public int float32() {
        return declare(Op.TypeFloat, 0, Float.SIZE);
    }

    /** A vector type, or the component's own type for a count below 2. */
    public int vector(int component, int count) {
        return count < 2 ? component : declare(Op.TypeVector, 0, component, count);
    }

    public int pointer(int storageClass, int pointee) {
        return declare(Op.TypePointer, 0, storageClass, pointee);
    }

    public int constant(int value) {
        return declare(Op.Constant, word(), value);
    }

    public int constant(float value) {
        return declare(Op.Constant, float32(), Float.floatToRawIntBits(value));
    }

    /** A constant word, or a vector of so many. */
    public int splat(int value, int count) {
        return count < 2
                ? constant(value)
                : declare(
                        Op.ConstantComposite,
                        vector(word(), count),
                        IntStream.range(0, count).map(_ -> constant(value)).toArray());
    }

    /** An operation on words. */
    public int words(int opcode, int... operands) {
        return op(opcode, word(), operands);
    }

    /** An operation on a word and a constant. */
    public int with(int opcode, int value, int constant) {
        return words(opcode, value, constant(constant));
    }

    public int test(int opcode, int... operands) {
        return op(opcode, bool(), operands);
    }

    public int select(int condition, int whenTrue, int whenFalse) {
        return words(Op.Select, condition, whenTrue, whenFalse);
    }

    /** A component of a vector, or a scalar itself. */
    public int component(Type type, int value, int index) {
        return type instanceof Type.Vector vector
                ? op(Op.CompositeExtract, vector.component().id(), value, index)
                : value;
    }

    /** A vector of the type, or for a scalar type the first component itself. */
    public int compose(Type type, IntUnaryOperator components) {
        return type instanceof Type.Vector vector
                ? op(
                        Op.CompositeConstruct,
                        type.id(),
                        IntStream.range(0, vector.count()).map(components).toArray())
                : components.applyAsInt(0);
    }

    public static int[] prepend(int first, int... rest) {
        return IntStream.concat(IntStream.of(first), Arrays.stream(rest)).toArray();
    }
}
