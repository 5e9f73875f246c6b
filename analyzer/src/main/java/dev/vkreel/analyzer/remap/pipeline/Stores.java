package dev.vkreel.analyzer.remap.pipeline;

import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the resources that a shader writes. */
public final class Stores {
    private Stores() {}

    /** The ids of the buffer and image variables that it may write; 0 stands for a pointer of unknown origin. */
    public static Set<Integer> written(Shader shader) {
        SpirvModule module = shader.module();
        Set<Integer> written = new HashSet<>();
        for (Instruction at : module.reachable(shader.entry())) {
            int opcode = at.opcode();
            boolean writes = opcode == Op.Store
                    || opcode == Op.CopyMemory
                    || opcode == Op.ImageWrite
                    || (opcode != Op.AtomicLoad && Op.name(opcode).contains("Atomic"));
            if (writes && (opcode == Op.ImageWrite || isShared(module.typeOf(at.operand(0)))))
                written.add(root(module, at.operand(0)));
        }
        return written;
    }

    private static boolean isShared(Type type) {
        return type instanceof Type.Pointer pointer
                && List.of(
                                StorageClass.Uniform,
                                StorageClass.StorageBuffer,
                                StorageClass.PhysicalStorageBuffer,
                                StorageClass.Image)
                        .contains(pointer.storageClass());
    }

    private static int root(SpirvModule module, int pointer) {
        Instruction at = module.definition(pointer);
        // A damaged module may define a pointer in terms of itself.
        for (int steps = 0; steps < module.bound(); steps++) {
            switch (at.opcode()) {
                case Op.Variable -> {
                    return at.operand(0) == StorageClass.Function || at.operand(0) == StorageClass.Private
                            ? 0
                            : at.id();
                }
                case Op.AccessChain,
                        Op.InBoundsAccessChain,
                        Op.PtrAccessChain,
                        Op.CopyObject,
                        Op.Load,
                        Op.ImageTexelPointer -> at = module.definition(at.operand(0));
                default -> {
                    return 0;
                }
            }
        }
        return 0;
    }
}
