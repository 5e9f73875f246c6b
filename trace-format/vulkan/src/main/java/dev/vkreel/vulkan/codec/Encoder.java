package dev.vkreel.vulkan.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Packs values into a growing array. Subclasses may watch or change handles, chains and data on the way. */
public class Encoder {
    static final int LONGEST_NUMBER = 10;

    private byte[] buffer = new byte[256];
    private int size;

    public final int size() {
        return size;
    }

    /** The array in use, of which the first {@link #size()} bytes count. */
    public final byte[] array() {
        return buffer;
    }

    public final byte[] toArray() {
        return Arrays.copyOf(buffer, size);
    }

    /** Says how many of the first bytes count. */
    public final void truncate(int newSize) {
        size = newSize;
    }

    public final void bool(boolean value) {
        u64(value ? 1 : 0);
    }

    public final void u32(int value) {
        u64(Integer.toUnsignedLong(value));
    }

    public final void u64(long value) {
        reserve(LONGEST_NUMBER);
        byte[] target = buffer;
        int at = size;
        long rest = value;
        for (; (rest & ~0x7fL) != 0; rest >>>= 7) target[at++] = (byte) (rest | 0x80);
        target[at] = (byte) rest;
        size = at + 1;
    }

    public final void f32(float value) {
        fixed32(Float.floatToRawIntBits(value));
    }

    public final void f64(double value) {
        long bits = Double.doubleToRawLongBits(value);
        fixed32((int) bits);
        fixed32((int) (bits >>> 32));
    }

    public final void fixed32(int value) {
        reserve(Integer.BYTES);
        size += Integer.BYTES;
        patch32(size - Integer.BYTES, value);
    }

    /** Overwrites four bytes that were written before. */
    public final void patch32(int position, int value) {
        byte[] target = buffer;
        target[position] = (byte) value;
        target[position + 1] = (byte) (value >>> 8);
        target[position + 2] = (byte) (value >>> 16);
        target[position + 3] = (byte) (value >>> 24);
    }

    public final void raw(byte[] source, int offset, int length) {
        reserve(length);
        System.arraycopy(source, offset, buffer, size, length);
        size += length;
    }

    public final void text(String value) {
        optionalText(value);
    }

    public final void optionalText(@Nullable String value) {
        if (value == null) {
            u32(0);
            return;
        }
        byte[] text = value.getBytes(UTF_8);
        u32(text.length + 1);
        raw(text, 0, text.length);
    }

    public final void texts(List<String> values) {
        u32(values.size());
        values.forEach(this::text);
    }

    public final void ints(Ints values) {
        u32(values.size());
        for (int i = 0; i < values.size(); i++) u32(values.get(i));
    }

    public final void longs(Longs values) {
        u32(values.size());
        for (int i = 0; i < values.size(); i++) u64(values.get(i));
    }

    public final void floats(Floats values) {
        u32(values.size());
        for (int i = 0; i < values.size(); i++) f32(values.get(i));
    }

    public void bytes(Bytes data) {
        u64((long) data.size() << 1);
        reserve(data.size());
        data.copyTo(buffer, size);
        size += data.size();
    }

    public void handle(int objectType, Origin origin, long handle) {
        u64(handle);
    }

    public final void handles(int objectType, Origin origin, Longs handles) {
        u32(handles.size());
        for (int i = 0; i < handles.size(); i++) handle(objectType, origin, handles.get(i));
    }

    public final void pointer(@Nullable Struct struct) {
        bool(struct != null);
        if (struct != null) struct.write(this);
    }

    public final void structs(List<? extends Struct> structs) {
        u32(structs.size());
        for (int i = 0; i < structs.size(); i++) structs.get(i).write(this);
    }

    public void chain(Chain chain) {
        for (Chained struct : chain) {
            u32(struct.sType());
            int start = size;
            fixed32(0);
            if (!(struct instanceof UnknownStruct unknown) || unknown.recorded()) {
                struct.writeMembers(this);
                patch32(start, size - start - Integer.BYTES + 1);
            }
        }
        u32(0);
    }

    final void reserve(int more) {
        if (buffer.length - size < more) {
            buffer = Arrays.copyOf(buffer, Math.max(Math.addExact(size, more), buffer.length + buffer.length / 2));
        }
    }
}
