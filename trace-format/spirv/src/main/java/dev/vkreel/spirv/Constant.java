package dev.vkreel.spirv;

import java.util.List;

/** The value of a constant. */
public sealed interface Constant {
    Type type();

    /** Bits above the type's width are zero; true is 1. */
    record Scalar(Type.Scalar type, long bits) implements Constant {
        public Scalar {
            bits &= -1L >>> (Long.SIZE - type.width());
        }

        public long signed() {
            return bits << (Long.SIZE - type.width()) >> (Long.SIZE - type.width());
        }
    }

    record Composite(Type type, List<Constant> parts) implements Constant {}

    /** A null or undefined value of a type that is not scalar. */
    record Zero(Type type) implements Constant {}

    static Constant zero(Type type) {
        return type instanceof Type.Scalar scalar ? new Scalar(scalar, 0) : new Zero(type);
    }

    default Constant part(int index) {
        if (index < 0 || index >= type().parts()) {
            throw new SpirvException("a constant of type %" + type().id() + " has no part " + index);
        }
        return this instanceof Composite composite ? composite.parts().get(index) : zero(type().part(index));
    }

    default Scalar scalar() {
        if (this instanceof Scalar scalar) {
            return scalar;
        }
        throw new SpirvException("a constant of type %" + type().id() + " stands where a scalar must");
    }

    default int intValue() {
        return (int) scalar().bits();
    }
}
