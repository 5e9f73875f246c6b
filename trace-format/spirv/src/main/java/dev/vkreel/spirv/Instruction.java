package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One immutable instruction. Its operands are the words after the result type and the result. Compared by identity. */
public final class Instruction {
    private final int opcode;
    private final int type;
    private final int id;
    private final int[] operands;

    private Instruction(int opcode, int type, int id, int[] operands) {
        this.opcode = opcode;
        this.type = type;
        this.id = id;
        this.operands = operands;
    }

    /** An instruction with no result. */
    public static Instruction of(int opcode, int... operands) {
        return new Instruction(opcode, 0, 0, operands.clone());
    }

    /** An instruction with a result. The type is 0 for those that have none, such as types and labels. */
    public static Instruction withResult(int opcode, int type, int id, int... operands) {
        return new Instruction(opcode, type, id, operands.clone());
    }

    /** The words of a literal string. */
    public static int[] words(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        int[] words = new int[bytes.length / 4 + 1];
        for (int i = 0; i < bytes.length; i++) {
            words[i / 4] |= (bytes[i] & 0xff) << (i % 4 * 8);
        }
        return words;
    }

    public int opcode() {
        return opcode;
    }

    /** The id of the result's type, or 0. */
    public int type() {
        return type;
    }

    /** The id of the result, or 0. */
    public int id() {
        return id;
    }

    public int count() {
        return operands.length;
    }

    public int operand(int index) {
        if (index >= operands.length) {
            throw new SpirvException(Op.name(opcode) + " has too few operands");
        }
        return operands[index];
    }

    public int[] operands() {
        return operands.clone();
    }

    public int[] operandsFrom(int index) {
        return Arrays.copyOfRange(operands, Math.min(index, operands.length), operands.length);
    }

    /** The literal string that starts at an operand. */
    public String string(int index) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int i = 0; ; i++) {
            int next = (operand(index + i / 4) >>> (i % 4 * 8)) & 0xff;
            if (next == 0) {
                return bytes.toString(StandardCharsets.UTF_8);
            }
            bytes.write(next);
        }
    }

    /** The index of the operand after the literal string that starts at an operand. */
    public int afterString(int index) {
        int last = index;
        while (operand(last) >>> 24 != 0) {
            last++;
        }
        return last + 1;
    }

    public Instruction withOperand(int index, int value) {
        int[] changed = operands.clone();
        changed[index] = value;
        return new Instruction(opcode, type, id, changed);
    }

    public Instruction withOperands(int... changed) {
        return withResult(opcode, type, id, changed);
    }

    public Instruction withType(int changed) {
        return new Instruction(opcode, changed, id, operands);
    }

    public Instruction withId(int changed) {
        return new Instruction(opcode, type, changed, operands);
    }

    @Override
    public String toString() {
        return (id == 0 ? "" : "%" + id + " = ")
                + Op.name(opcode)
                + (type == 0 ? " " : " %" + type + " ")
                + Arrays.toString(operands);
    }
}
