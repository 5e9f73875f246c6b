package dev.vkreel.analyzer.remap.shader.code;

import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Cuts a module down to one entry point, so that what the others do cannot stand in a rewrite's way. */
public final class Alone {
    private Alone() {}

    public static SpirvModule of(SpirvModule module, EntryPoint entry) {
        Set<Instruction> reached = new HashSet<>(module.reachable(entry));
        Set<Integer> kept = new HashSet<>(entry.interfaceIds());
        module.usedVariables(entry).forEach(variable -> kept.add(variable.id()));
        var code = new Code(module);
        code.editor().rewriteCode(at -> reached.contains(at) ? List.of(at) : List.of());
        code.editor().removeIf(at -> switch (at.opcode()) {
            case Op.EntryPoint ->
                at.operand(0) != entry.model() || !at.string(2).equals(entry.name());
            case Op.ExecutionMode, Op.ExecutionModeId -> at.operand(0) != entry.function();
            case Op.Variable -> at.operand(0) != StorageClass.Function && !kept.contains(at.id());
            // Debug information names functions and variables that may be gone.
            case Op.ExtInst -> module.definition(at.operand(0)).string(0).contains("DebugInfo");
            default -> false;
        });
        return code.build();
    }
}
