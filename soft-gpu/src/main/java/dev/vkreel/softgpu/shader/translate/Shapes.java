package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How types flatten into scalars. */
final class Shapes {
    /** The most scalars in a value. Larger variables live in memory. */
    static final int MAX_SCALARS = 1 << 16;

    private static final int HUGE = 1 << 30;

    private final Map<Integer, List<Kind>> kinds = new HashMap<>();
    private final Map<Integer, Integer> sizes = new HashMap<>();

    static Kind kind(Type.Scalar scalar) {
        int width = scalar.width();
        boolean floating = scalar instanceof Type.FloatingPoint;
        if (width != Long.SIZE
                && width != Integer.SIZE
                && width != Short.SIZE
                && (floating || width != Byte.SIZE)
                && !(scalar instanceof Type.Bool)) {
            throw new UnsupportedShaderException(width + "-bit " + (floating ? "floats" : "integers"));
        }
        return floating ? (width == Long.SIZE ? Kind.DOUBLE : Kind.FLOAT) : (width == Long.SIZE ? Kind.LONG : Kind.INT);
    }

    /** The type of the components of a scalar, vector or matrix. */
    static Type.Scalar component(Type type) {
        if (type instanceof Type.Scalar scalar) {
            return scalar;
        }
        if (type instanceof Type.Vector || type instanceof Type.Matrix) {
            return component(type.part(0));
        }
        throw new SpirvException("type %" + type.id() + " stands where numbers must");
    }

    List<Kind> kinds(Type type) {
        List<Kind> known = kinds.get(type.id());
        if (known == null) {
            known = flatten(type);
            kinds.put(type.id(), known);
        }
        return known;
    }

    int count(Type type) {
        return kinds(type).size();
    }

    /** The index of the first scalar of a part. */
    int start(Type whole, int index) {
        if (index < 0 || index >= whole.parts()) {
            throw new SpirvException("type %" + whole.id() + " has no part " + index);
        }
        if (!(whole instanceof Type.Struct)) {
            return index * count(whole.part(0));
        }
        int start = 0;
        for (int i = 0; i < index; i++) {
            start += count(whole.part(i));
        }
        return start;
    }

    /** The size in memory with no explicit layout. Never less than a word, and it stops growing at a gigabyte. */
    int bytes(Type type) {
        Integer known = sizes.get(type.id());
        if (known != null) {
            return known;
        }
        long size = 0;
        if (type instanceof Type.Struct) {
            for (int i = 0; i < type.parts(); i++) {
                size += bytes(type.part(i));
            }
        } else {
            size = type.parts() > 0 ? (long) type.parts() * bytes(type.part(0)) : Layout.bytes(type);
        }
        int bytes = Math.clamp(size, Integer.BYTES, HUGE);
        sizes.put(type.id(), bytes);
        return bytes;
    }

    private List<Kind> flatten(Type type) {
        if (bytes(type) > MAX_SCALARS * Integer.BYTES) {
            throw new UnsupportedShaderException("a value of more than " + MAX_SCALARS + " words");
        }
        if (type instanceof Type.Scalar scalar) {
            return List.of(kind(scalar));
        }
        if (type instanceof Type.Pointer pointer) {
            return pointer.storageClass() == StorageClass.PhysicalStorageBuffer
                    ? List.of(Kind.LONG)
                    : List.of(Kind.INT, Kind.INT);
        }
        if (type instanceof Type.SampledImage) {
            return List.of(Kind.INT, Kind.INT);
        }
        if (type instanceof Type.Image) {
            return List.of(Kind.INT);
        }
        if (type instanceof Type.Opaque opaque) {
            return switch (opaque.opcode()) {
                case Op.TypeVoid -> List.of();
                case Op.TypeSampler -> List.of(Kind.INT);
                default -> throw new UnsupportedShaderException(Op.name(opaque.opcode()));
            };
        }
        List<Kind> all = new ArrayList<>();
        for (int i = 0; i < type.parts(); i++) {
            all.addAll(kinds(type.part(i)));
        }
        return all;
    }
}
