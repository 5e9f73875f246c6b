package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;

/** A kind of number that not every device has. */
public enum NumberType {
    INT8(Type.Int.class, Byte.SIZE, Capability.Int8),
    INT16(Type.Int.class, Short.SIZE, Capability.Int16),
    INT64(Type.Int.class, Long.SIZE, Capability.Int64),
    FLOAT16(Type.FloatingPoint.class, Short.SIZE, Capability.Float16),
    FLOAT64(Type.FloatingPoint.class, Double.SIZE, Capability.Float64);

    private final Class<? extends Type.Scalar> kind;
    private final int width;
    private final int capability;

    NumberType(Class<? extends Type.Scalar> kind, int width, int capability) {
        this.kind = kind;
        this.width = width;
        this.capability = capability;
    }

    public int width() {
        return width;
    }

    /** The capability that allows arithmetic on it. */
    public int capability() {
        return capability;
    }

    /** Whether a type is this number, or a vector or matrix of it. */
    boolean is(Type type) {
        return switch (type) {
            case Type.Scalar scalar -> kind.isInstance(scalar) && scalar.width() == width;
            case Type.Vector vector -> is(vector.component());
            case Type.Matrix matrix -> is(matrix.column());
            default -> false;
        };
    }

    public boolean isIn(Type type) {
        Type element = type.withoutArrays();
        return element instanceof Type.Struct struct
                ? struct.members().stream().anyMatch(member -> isIn(member.type()))
                : is(element);
    }

    public boolean isIn(SpirvModule module) {
        return module.instructions().stream()
                .anyMatch(at -> (at.opcode() == Op.TypeInt || at.opcode() == Op.TypeFloat) && is(module.type(at.id())));
    }

    /** Whether an input or output of a stage holds it. */
    public boolean passesStages(SpirvModule module) {
        return module.variables().stream()
                .anyMatch(variable -> (variable.storageClass() == StorageClass.Input
                                || variable.storageClass() == StorageClass.Output)
                        && isIn(variable.type()));
    }

    /** Whether any constant or result is of this kind. */
    public boolean isComputed(SpirvModule module) {
        return module.instructions().stream().anyMatch(at -> at.type() != 0 && isIn(module.type(at.type())));
    }

    @Override
    public String toString() {
        return width + "-bit " + (kind == Type.Int.class ? "integers" : "floats");
    }
}
