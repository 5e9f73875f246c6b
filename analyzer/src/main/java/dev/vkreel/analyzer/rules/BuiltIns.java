package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.rules.DrawState.PointSize;
import dev.vkreel.spirv.Constant;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** What an entry point's code does with built-in inputs and outputs. */
final class BuiltIns {
    private final SpirvModule module;
    private final Map<Integer, List<Integer>> stored = new HashMap<>();
    private final List<Integer> loaded = new ArrayList<>();

    BuiltIns(SpirvModule module, List<Instruction> code) {
        this.module = module;
        for (Instruction load : code) {
            if (load.opcode() == Op.Load
                    && module.typeOf(load.operand(0)) instanceof Type.Pointer pointer
                    && pointer.storageClass() == StorageClass.Input) loaded.addAll(builtInsAt(load.operand(0)));
        }
        for (Instruction store : code) {
            if ((store.opcode() == Op.Store || store.opcode() == Op.CopyMemory)
                    && module.typeOf(store.operand(0)) instanceof Type.Pointer pointer
                    && pointer.storageClass() == StorageClass.Output) {
                for (int builtIn : builtInsAt(store.operand(0)))
                    stored.computeIfAbsent(builtIn, _ -> new ArrayList<>()).add(store.operand(1));
            }
        }
    }

    /** The ids of the values that are stored in a built-in, or in a block around it. */
    List<Integer> stored(int builtIn) {
        return stored.getOrDefault(builtIn, List.of());
    }

    boolean touches(int builtIn) {
        return loaded.contains(builtIn) || stored.containsKey(builtIn);
    }

    PointSize pointSize() {
        return stored(BuiltIn.PointSize).stream()
                .map(this::sizeOf)
                .max(Comparator.naturalOrder())
                .orElse(PointSize.NOT_WRITTEN);
    }

    private PointSize sizeOf(int value) {
        Instruction definition = module.definition(value);
        // Translators from other languages pass constants through casts.
        int source = definition.opcode() == Op.Bitcast || definition.opcode() == Op.CopyObject
                ? definition.operand(0)
                : value;
        if (module.constant(source).orElse(null) instanceof Constant.Scalar size
                && size.type().width() == Float.SIZE)
            return Float.intBitsToFloat((int) size.bits()) > 1 ? PointSize.ABOVE_ONE : PointSize.AT_MOST_ONE;
        return PointSize.COMPUTED;
    }

    private List<Integer> builtInsAt(int pointer) {
        Deque<Integer> indices = new ArrayDeque<>();
        Instruction base = module.definition(pointer);
        // A valid module defines each pointer before it is used, so the bound only stops a malformed one.
        for (int depth = 0;
                depth < Byte.MAX_VALUE && (base.opcode() == Op.AccessChain || base.opcode() == Op.InBoundsAccessChain);
                depth++) {
            for (int i = base.count() - 1; i > 0; i--) indices.addFirst(base.operand(i));
            base = module.definition(base.operand(0));
        }
        OptionalInt own = module.decorations().value(base.id(), Decoration.BuiltIn);
        if (own.isPresent()) return List.of(own.getAsInt());
        Type type = module.pointee(module.typeOf(base.id()));
        for (; type instanceof Type.Array array; type = array.element()) indices.pollFirst();
        List<Integer> builtIns = new ArrayList<>();
        for (int member = 0; type instanceof Type.Struct && member < type.parts(); member++) {
            if (indices.isEmpty() || module.intConstant(indices.getFirst()) == member)
                module.decorations()
                        .memberValue(type.id(), member, Decoration.BuiltIn)
                        .ifPresent(builtIns::add);
        }
        return builtIns;
    }
}
