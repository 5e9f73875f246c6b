package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Holds a value: in the one array that suits its kind if it is varying, else in {@link #bits}. */
final class Register {
    private static final int[] NO_INTS = {};
    private static final float[] NO_FLOATS = {};
    private static final long[] NO_LONGS = {};

    final Kind kind;
    final boolean varying;
    int[] ints;
    float[] floats;
    /** Doubles are held as their bits. */
    long[] longs;

    long bits;

    private @Nullable MemorySegment bytes;

    /** With no lanes, the register is uniform. */
    Register(Kind kind, int lanes) {
        this.kind = kind;
        varying = lanes > 0;
        ints = varying && kind == Kind.INT ? new int[lanes] : NO_INTS;
        floats = varying && kind == Kind.FLOAT ? new float[lanes] : NO_FLOATS;
        longs = varying && kind.isWide() ? new long[lanes] : NO_LONGS;
    }

    long get(int lane) {
        if (!varying) {
            return bits;
        }
        return kind == Kind.INT ? ints[lane] : kind == Kind.FLOAT ? Float.floatToRawIntBits(floats[lane]) : longs[lane];
    }

    void set(int lane, long value) {
        if (!varying) {
            bits = kind.isWide() ? value : (int) value;
        } else if (kind == Kind.INT) {
            ints[lane] = (int) value;
        } else if (kind == Kind.FLOAT) {
            floats[lane] = Float.intBitsToFloat((int) value);
        } else {
            longs[lane] = value;
        }
    }

    float asFloat() {
        return Float.intBitsToFloat((int) bits);
    }

    void assign(Register from, int count) {
        if (!varying) {
            bits = from.bits;
        } else if (!from.varying) {
            fill(from.bits, 0, count);
        } else if (kind == Kind.INT) {
            System.arraycopy(from.ints, 0, ints, 0, count);
        } else if (kind == Kind.FLOAT) {
            System.arraycopy(from.floats, 0, floats, 0, count);
        } else {
            System.arraycopy(from.longs, 0, longs, 0, count);
        }
    }

    /** Takes the lanes of another varying register of its kind, and leaves junk there. Neither may be a port. */
    void take(Register from) {
        int[] ownInts = ints;
        float[] ownFloats = floats;
        long[] ownLongs = longs;
        MemorySegment ownBytes = bytes;
        ints = from.ints;
        floats = from.floats;
        longs = from.longs;
        bytes = from.bytes;
        from.ints = ownInts;
        from.floats = ownFloats;
        from.longs = ownLongs;
        from.bytes = ownBytes;
    }

    /** Between varying registers of one width. HotSpot does not vectorise a loop of bit casts, so this copies bytes. */
    void assignBits(Register from, int count) {
        MemorySegment.copy(from.bytes(), 0, bytes(), 0, (long) count * (kind.isWide() ? Long.BYTES : Integer.BYTES));
    }

    private MemorySegment bytes() {
        if (bytes == null) {
            bytes = kind == Kind.INT
                    ? MemorySegment.ofArray(ints)
                    : kind == Kind.FLOAT ? MemorySegment.ofArray(floats) : MemorySegment.ofArray(longs);
        }
        return bytes;
    }

    void fill(long value, int from, int to) {
        if (!varying) {
            bits = value;
        } else if (kind == Kind.INT) {
            Arrays.fill(ints, from, to, (int) value);
        } else if (kind == Kind.FLOAT) {
            Arrays.fill(floats, from, to, Float.intBitsToFloat((int) value));
        } else {
            Arrays.fill(longs, from, to, value);
        }
    }

    /** Whether a mask has a lane set. */
    boolean any(int count) {
        return varying ? ints[0] != 0 || IntLoops.any(ints, count) : bits != 0;
    }
}
