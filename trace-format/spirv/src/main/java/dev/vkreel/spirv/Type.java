package dev.vkreel.spirv;

import java.util.List;

/** A declared type. Two types of one module are the same when their ids are. */
public sealed interface Type {
    int id();

    /** A boolean, an integer or a float. */
    sealed interface Scalar extends Type {
        /** The size in bits; 1 for a boolean. */
        int width();
    }

    record Bool(int id) implements Scalar {
        @Override
        public int width() {
            return 1;
        }
    }

    record Int(int id, int width, boolean signed) implements Scalar {}

    record FloatingPoint(int id, int width) implements Scalar {}

    record Vector(int id, Scalar component, int count) implements Type {}

    record Matrix(int id, Vector column, int count) implements Type {}

    /** The stride is the {@code ArrayStride} decoration, or 0. */
    record Array(int id, Type element, int length, int stride) implements Type {}

    record RuntimeArray(int id, Type element, int stride) implements Type {}

    record Struct(int id, List<Member> members) implements Type {}

    /** A struct member with its layout: an offset of -1 and a stride of 0 stand for no decoration. */
    record Member(Type type, int offset, int matrixStride, boolean rowMajor) {}

    /** The pointee is an id, since a struct may point to itself: see {@link SpirvModule#pointee}. */
    record Pointer(int id, int storageClass, int pointee) implements Type {}

    /** {@code sampled} is 1 for use with a sampler and 2 for storage. */
    record Image(
            int id,
            Type sampledType,
            int dim,
            int depth,
            boolean arrayed,
            boolean multisampled,
            int sampled,
            int format)
            implements Type {}

    record SampledImage(int id, Image image) implements Type {}

    /** Void, sampler, function and every extension's type, told apart by the opcode that declares them. */
    record Opaque(int id, int opcode) implements Type {}

    /** The type of the part that an index selects. */
    default Type part(int index) {
        return switch (this) {
            case Vector vector -> vector.component();
            case Matrix matrix -> matrix.column();
            case Array array -> array.element();
            case RuntimeArray array -> array.element();
            case Struct struct
            when index >= 0 && index < struct.members().size() ->
                struct.members().get(index).type();
            default -> throw new SpirvException("type %" + id() + " has no part " + index);
        };
    }

    /** The number of parts of a composite of known size, else 0. */
    default int parts() {
        return switch (this) {
            case Vector vector -> vector.count();
            case Matrix matrix -> matrix.count();
            case Array array -> array.length();
            case Struct struct -> struct.members().size();
            default -> 0;
        };
    }

    /** This type without any arrays around it. */
    default Type withoutArrays() {
        return this instanceof Array || this instanceof RuntimeArray ? part(0).withoutArrays() : this;
    }
}
