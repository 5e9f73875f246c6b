package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Kinds;
import dev.vkreel.spirv.grammar.Op;
import java.util.Arrays;

/** Walks an instruction by the grammar to find which of its operands are ids. */
final class IdOperands {
    private final Instruction instruction;
    private final int caseWords;
    private final int[] found;
    private int count;
    private int at;

    private IdOperands(Instruction instruction, int caseWords) {
        this.instruction = instruction;
        this.caseWords = caseWords;
        this.found = new int[instruction.count()];
    }

    /** {@code caseWords} is the width of each literal, should this be an {@code OpSwitch}. */
    static int[] of(Instruction instruction, int caseWords) {
        IdOperands walk = new IdOperands(instruction, caseWords);
        walk.operands(Op.operands(instruction.opcode()));
        return Arrays.copyOf(walk.found, walk.count);
    }

    private void operands(String kinds) {
        for (String kind : kinds.split(" ", -1)) {
            if (kind.endsWith("*") || kind.endsWith("?")) {
                String bare = kind.substring(0, kind.length() - 1);
                for (boolean more = true; more && at < instruction.count(); more = kind.endsWith("*")) {
                    operand(bare);
                }
            } else if (!kind.isEmpty() && !kind.startsWith("IdResult")) {
                operand(kind);
            }
        }
    }

    private void operand(String kind) {
        int word = instruction.operand(at);
        switch (kind) {
            case "IdRef", "IdScope", "IdMemorySemantics" -> found[count++] = at++;
            case "LiteralString" -> at = instruction.afterString(at);
            case "LiteralContextDependentNumber" -> at = instruction.count();
            case "PairIdRefIdRef" -> operands("IdRef IdRef");
            case "PairIdRefLiteralInteger" -> operands("IdRef LiteralInteger");
            case "PairLiteralIntegerIdRef" -> {
                at += caseWords;
                operand("IdRef");
            }
            case "LiteralSpecConstantOpInteger" -> {
                at++;
                if (word == Op.SpecConstantOp) {
                    throw new SpirvException("OpSpecConstantOp names itself as its operation");
                }
                operands(Op.operands(word));
            }
            default -> {
                at++;
                if (Kinds.isMask(kind)) {
                    for (int bits = word; bits != 0; bits &= bits - 1) {
                        operands(Kinds.operands(kind, Integer.lowestOneBit(bits)));
                    }
                } else {
                    operands(Kinds.operands(kind, word));
                }
            }
        }
    }
}
