package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import java.util.List;
import java.util.Optional;

/** An {@code OpEntryPoint} with its {@code OpExecutionMode} and {@code OpExecutionModeId} instructions. */
public record EntryPoint(int model, int function, String name, List<Integer> interfaceIds, List<Instruction> modes) {
    /** The instruction that declares an execution mode; the mode's own operands start at index 2. */
    public Optional<Instruction> mode(int executionMode) {
        for (Instruction mode : modes) {
            if (mode.operand(1) == executionMode) {
                return Optional.of(mode);
            }
        }
        return Optional.empty();
    }

    public boolean has(int executionMode) {
        return mode(executionMode).isPresent();
    }

    static boolean isMode(Instruction instruction) {
        return instruction.opcode() == Op.ExecutionMode || instruction.opcode() == Op.ExecutionModeId;
    }
}
