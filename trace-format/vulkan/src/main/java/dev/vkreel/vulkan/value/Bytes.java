package dev.vkreel.vulkan.value;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Immutable untyped data. */
public final class Bytes {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    private final byte[] values;

    private Bytes(byte[] values) {
        this.values = values;
    }

    public static Bytes of(byte... values) {
        return wrap(values.clone());
    }

    public static Bytes copyOf(MemorySegment source) {
        return wrap(source.toArray(ValueLayout.JAVA_BYTE));
    }

    /** Takes the array over without a copy; the caller must not change it afterwards. */
    public static Bytes wrap(byte[] values) {
        return values.length == 0 ? EMPTY : new Bytes(values);
    }

    public static Bytes zeros(int size) {
        return wrap(new byte[size]);
    }

    public int size() {
        return values.length;
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    public byte get(int index) {
        return values[index];
    }

    public byte[] toArray() {
        return values.clone();
    }

    public Bytes slice(int offset, int size) {
        Objects.checkFromIndexSize(offset, size, values.length);
        return wrap(Arrays.copyOfRange(values, offset, offset + size));
    }

    public void copyTo(byte[] target, int offset) {
        System.arraycopy(values, 0, target, offset, values.length);
    }

    /** A read-only view. */
    public MemorySegment segment() {
        return MemorySegment.ofArray(values).asReadOnly();
    }

    /** A read-only little-endian view. */
    public ByteBuffer buffer() {
        return ByteBuffer.wrap(values).asReadOnlyBuffer().order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return "<" + values.length + " bytes>";
    }
}
