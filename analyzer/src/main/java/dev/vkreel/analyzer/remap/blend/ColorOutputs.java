package dev.vkreel.analyzer.remap.blend;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The colour outputs of a fragment shader, for code added at its end. */
final class ColorOutputs {
    static final int ALPHA = 3;

    private final ShaderEdit edit;
    private final List<Slot> slots = new ArrayList<>();

    /** One scalar of an output, reached from its variable by a path of indices. */
    private record Slot(
            int location, int index, int channel, Type.Scalar type, Variable variable, List<Integer> path) {}

    ColorOutputs(Shader shader, ShaderEdit edit) {
        this.edit = edit;
        Decorations decorations = shader.module().decorations();
        for (Variable variable : edit.variables(StorageClass.Output)) {
            int id = variable.id();
            decorations
                    .value(id, Decoration.Location)
                    .ifPresent(location -> add(
                            variable,
                            variable.type(),
                            location,
                            decorations.value(id, Decoration.Index).orElse(0),
                            decorations.value(id, Decoration.Component).orElse(0),
                            List.of()));
        }
    }

    private void add(Variable variable, Type type, int location, int index, int channel, List<Integer> path) {
        if (type instanceof Type.Scalar scalar) slots.add(new Slot(location, index, channel, scalar, variable, path));
        for (int i = 0; i < type.parts(); i++) {
            boolean vector = type instanceof Type.Vector;
            add(
                    variable,
                    type.part(i),
                    vector ? location : location + i,
                    index,
                    vector ? channel + i : channel,
                    Lists.plus(path, i));
        }
    }

    /** Takes the second source out of the interface. It can still be read. */
    void hideSecondSource() {
        slots.stream()
                .filter(slot -> slot.index == 1)
                .map(Slot::variable)
                .distinct()
                .forEach(variable -> {
                    edit.shadow(variable);
                    edit.editor().remove(variable.id());
                });
    }

    /** One channel of a floating-point output as a 32-bit float; 0 where the shader has none. */
    int read(int location, int index, int channel) {
        Slot slot = find(location, index, channel);
        if (slot == null || !(slot.type instanceof Type.FloatingPoint))
            return edit.editor().floatConstant(0);
        int value = edit.op(Op.Load, slot.type.id(), pointer(slot));
        return slot.type.width() == Float.SIZE ? value : edit.op(Op.FConvert, edit.real(), value);
    }

    /** Sets one channel of a floating-point output, if the shader has it. */
    void write(int location, int channel, int value) {
        Slot slot = find(location, 0, channel);
        if (slot != null && slot.type instanceof Type.FloatingPoint)
            edit.store(
                    pointer(slot),
                    slot.type.width() == Float.SIZE ? value : edit.op(Op.FConvert, slot.type.id(), value));
    }

    void writeInteger(int location, int channel, int bits) {
        Slot slot = find(location, 0, channel);
        if (slot != null && slot.type instanceof Type.Int number) {
            int value = number.signed() || number.width() >= Integer.SIZE ? bits : bits & ((1 << number.width()) - 1);
            edit.store(pointer(slot), edit.editor().declare(Op.Constant, number.id(), value));
        }
    }

    boolean has(int location, int channel) {
        return find(location, 0, channel) != null;
    }

    private @Nullable Slot find(int location, int index, int channel) {
        return slots.stream()
                .filter(slot -> slot.location == location && slot.index == index && slot.channel == channel)
                .findFirst()
                .orElse(null);
    }

    private int pointer(Slot slot) {
        boolean hidden = slot.index == 1;
        return edit.part(
                hidden ? StorageClass.Private : StorageClass.Output,
                slot.type.id(),
                hidden ? edit.shadow(slot.variable) : slot.variable.id(),
                slot.path.stream().mapToInt(edit.editor()::intConstant).toArray());
    }
}
