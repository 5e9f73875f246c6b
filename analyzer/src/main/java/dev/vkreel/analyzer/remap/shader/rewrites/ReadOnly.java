package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import java.util.List;
import java.util.stream.IntStream;

/** Declares storage resources read-only. */
public final class ReadOnly {
    private ReadOnly() {}

    /** The storage resources that an entry point uses without declaring them read-only. */
    public static List<Variable> writable(SpirvModule module, EntryPoint entry) {
        Decorations decorations = module.decorations();
        return module.usedVariables(entry).stream()
                .filter(variable -> Resource.of(module, variable).isStorage()
                        && !decorations.has(variable.id(), Decoration.NonWritable))
                .filter(variable -> !(variable.type().withoutArrays() instanceof Type.Struct block
                        && IntStream.range(0, block.parts())
                                .allMatch(i -> decorations.memberHas(block.id(), i, Decoration.NonWritable))))
                .toList();
    }

    public static SpirvModule declare(SpirvModule module, EntryPoint entry) {
        Editor editor = module.edit();
        writable(module, entry).forEach(variable -> editor.decorate(variable.id(), Decoration.NonWritable));
        return editor.build();
    }
}
