package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The physical layout of a module: a header of five words, then instructions. */
final class Binary {
    private static final int MAGIC = 0x07230203;
    private static final int HEADER_WORDS = 5;
    private static final int MAX_INSTRUCTIONS = 1 << 21;
    private static final int MAX_INSTRUCTION_WORDS = 0xffff;

    private Binary() {}

    static SpirvModule read(int[] words) {
        if (words.length < HEADER_WORDS) {
            throw new SpirvException("shorter than a header");
        }
        if (words[0] == Integer.reverseBytes(MAGIC)) {
            return read(Arrays.stream(words).map(Integer::reverseBytes).toArray());
        }
        if (words[0] != MAGIC) {
            throw new SpirvException("wrong magic number");
        }
        List<Instruction> instructions = new ArrayList<>();
        for (int at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
            if (instructions.size() == MAX_INSTRUCTIONS) {
                throw new SpirvException("it has more than " + MAX_INSTRUCTIONS + " instructions");
            }
            int opcode = words[at] & 0xffff;
            int length = words[at] >>> 16;
            String kinds = Op.operands(opcode);
            int typed = kinds.startsWith("IdResultType") ? 1 : 0;
            int result = kinds.startsWith("IdResult") ? 1 : 0;
            if (length < 1 + typed + result || length > words.length - at) {
                throw new SpirvException(Op.name(opcode) + " at word " + at + " has the impossible length " + length);
            }
            int type = typed == 0 ? 0 : words[at + 1];
            int id = result == 0 ? 0 : words[at + 1 + typed];
            if ((typed == 1 && type == 0) || (result == 1 && id == 0)) {
                throw new SpirvException(Op.name(opcode) + " at word " + at + " uses the id 0");
            }
            instructions.add(Instruction.withResult(
                    opcode, type, id, Arrays.copyOfRange(words, at + 1 + typed + result, at + length)));
        }
        return new SpirvModule(words[1], words[2], words[3], instructions);
    }

    static int[] write(int version, int generator, int bound, List<Instruction> instructions) {
        int[] words = new int
                [HEADER_WORDS + instructions.stream().mapToInt(Binary::length).sum()];
        words[0] = MAGIC;
        words[1] = version;
        words[2] = generator;
        words[3] = bound;
        int at = HEADER_WORDS;
        for (Instruction instruction : instructions) {
            words[at++] = (length(instruction) << 16) | instruction.opcode();
            if (instruction.type() != 0) {
                words[at++] = instruction.type();
            }
            if (instruction.id() != 0) {
                words[at++] = instruction.id();
            }
            for (int operand : instruction.operands()) {
                words[at++] = operand;
            }
        }
        return words;
    }

    private static int length(Instruction instruction) {
        int length = 1 + (instruction.type() == 0 ? 0 : 1) + (instruction.id() == 0 ? 0 : 1) + instruction.count();
        if (length > MAX_INSTRUCTION_WORDS) {
            throw new SpirvException(Op.name(instruction.opcode()) + " has too many operands");
        }
        return length;
    }
}
