package dev.vkreel.analyzer.remap.shader.code;

import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Op;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Mends what rewrites leave behind: types that became equal, and names and decorations of ids that are gone. */
final class Tidy {
    /** SPIR-V forbids declaring these twice. */
    private static final Set<Integer> UNIQUE = Set.of(
            Op.TypeInt, Op.TypeFloat, Op.TypeVector, Op.TypeMatrix, Op.TypeImage, Op.TypeSampledImage, Op.TypeFunction);

    private static final Set<Integer> REMARKS =
            Set.of(Op.Name, Op.MemberName, Op.Decorate, Op.DecorateId, Op.DecorateString, Op.MemberDecorate);

    private final SpirvModule module;
    private final Code code;
    private final Map<Integer, Integer> merged = new HashMap<>();
    private final Set<Integer> defined = new HashSet<>();

    private Tidy(SpirvModule module) {
        this.module = module;
        code = new Code(module);
    }

    static SpirvModule of(SpirvModule module) {
        return new Tidy(module).tidy();
    }

    private SpirvModule tidy() {
        Map<List<Integer>, Integer> types = new HashMap<>();
        for (Instruction at : module.instructions()) {
            Integer first = UNIQUE.contains(at.opcode())
                    ? types.putIfAbsent(
                            Arrays.stream(Code.prepend(at.opcode(), renamed(at).operands()))
                                    .boxed()
                                    .toList(),
                            at.id())
                    : null;
            if (first == null) {
                defined.add(at.id());
            } else {
                merged.put(at.id(), first);
            }
        }
        Editor editor = code.editor();
        editor.removeIf(at -> !defined.contains(REMARKS.contains(at.opcode()) ? at.operand(0) : at.id()));
        editor.rewriteHead(at -> List.of(renamed(at)));
        editor.rewriteCode(at -> List.of(renamed(at)));
        return editor.build();
    }

    private Instruction renamed(Instruction at) {
        return merged.isEmpty() ? at : code.renamed(at, merged).withType(merged.getOrDefault(at.type(), at.type()));
    }
}
