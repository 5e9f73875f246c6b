package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.Type;

/**
 * Where the parts of an object lie in memory. A matrix takes its strides from the struct member that holds it, so they travel
 * with the pointer. Memory with no explicit layout has a word for each scalar, or two for a wide one.
 *
 * @param vectorStride the distance between the components of a column of a row-major matrix, else 0
 * @param readOnly whether nothing can change the memory during a draw
 */
record Layout(boolean explicit, boolean readOnly, int matrixStride, boolean rowMajor, int vectorStride) {
    static Layout of(boolean explicit, boolean readOnly) {
        return new Layout(explicit, readOnly, 0, false, 0);
    }

    /** The bytes that a scalar or a pointer takes. */
    static int bytes(Type type) {
        return switch (type) {
            case Type.Bool _ -> Integer.BYTES;
            case Type.Scalar scalar -> scalar.width() / Byte.SIZE;
            default -> Long.BYTES;
        };
    }

    /** The layout of a part. */
    Layout inside(Type whole, int index) {
        if (whole instanceof Type.Struct struct) {
            Type.Member member = struct.members().get(index);
            return new Layout(explicit, readOnly, member.matrixStride(), member.rowMajor(), 0);
        }
        return whole instanceof Type.Matrix && rowMajor ? new Layout(explicit, readOnly, 0, false, matrixStride) : this;
    }

    /** The distance between the parts of anything but a struct. */
    int stride(Type whole, Shapes shapes) {
        if (!explicit) {
            return shapes.bytes(whole.part(0));
        }
        return switch (whole) {
            case Type.Array array -> array.stride();
            case Type.RuntimeArray array -> array.stride();
            case Type.Matrix matrix -> rowMajor ? bytes(matrix.column().component()) : matrixStride;
            default -> vectorStride != 0 ? vectorStride : bytes(whole.part(0));
        };
    }

    int offset(Type whole, int index, Shapes shapes) {
        if (!(whole instanceof Type.Struct struct)) {
            return index * stride(whole, shapes);
        }
        if (explicit) {
            int offset = struct.members().get(index).offset();
            if (offset < 0) {
                throw new SpirvException("member " + index + " of block type %" + struct.id() + " has no offset");
            }
            return offset;
        }
        int offset = 0;
        for (int i = 0; i < index; i++) {
            offset += shapes.bytes(struct.part(i));
        }
        return offset;
    }
}
