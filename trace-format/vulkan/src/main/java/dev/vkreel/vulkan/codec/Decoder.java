package dev.vkreel.vulkan.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks values from a range of an array. Every length is untrusted: nothing is allocated that the bytes left
 * could not fill. Subclasses may translate handles, and resolve data that is stored elsewhere.
 */
public class Decoder {
    /** Chains hold structs that point to structs with chains. Vulkan needs three levels. */
    private static final int MAX_CHAIN_DEPTH = 16;

    /** An element of one byte can take dozens once it is unpacked. A million descriptor writes in one call fit. */
    private static final int MAX_ELEMENTS = 1 << 22;

    private byte[] buffer = new byte[0];
    private int position;
    private int limit;
    private int chainDepth;
    private int elements;

    /** Starts on the bytes from {@code from} up to {@code to}. */
    public final void reset(byte[] source, int from, int to) {
        Objects.checkFromToIndex(from, to, source.length);
        buffer = source;
        position = from;
        limit = to;
        chainDepth = 0;
        elements = 0;
    }

    public final int position() {
        return position;
    }

    public final int remaining() {
        return limit - position;
    }

    public final boolean bool() {
        return u64() != 0;
    }

    public final int u32() {
        return (int) u64();
    }

    public final long u64() {
        int at = position;
        if (at < limit && buffer[at] >= 0) {
            position = at + 1;
            return buffer[at];
        }
        return longNumber();
    }

    private long longNumber() {
        byte[] bytes = buffer;
        int at = position;
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            if (at == limit) throw pastTheEnd();
            byte next = bytes[at++];
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
                position = at;
                return value;
            }
        }
        throw new MalformedException("a number is longer than 64 bits");
    }

    public final float f32() {
        return Float.intBitsToFloat(fixed32());
    }

    public final double f64() {
        return Double.longBitsToDouble(Integer.toUnsignedLong(fixed32()) | ((long) fixed32() << 32));
    }

    public final int fixed32() {
        int at = take(Integer.BYTES);
        return (buffer[at] & 255)
                | ((buffer[at + 1] & 255) << 8)
                | ((buffer[at + 2] & 255) << 16)
                | (buffer[at + 3] << 24);
    }

    /** The number of elements that follow, each of which takes at least a byte. */
    public final int count() {
        long count = u64();
        if (count < 0 || count > remaining()) throw new MalformedException("an array is longer than its record");
        spend(count);
        return (int) count;
    }

    private void spend(long count) {
        if (count > MAX_ELEMENTS - elements)
            throw new MalformedException(
                    "a record has more than " + MAX_ELEMENTS + " array elements and chained structs");
        elements += (int) count;
    }

    public final String text() {
        return Objects.requireNonNullElse(optionalText(), "");
    }

    public final @Nullable String optionalText() {
        long length = u64();
        return length == 0 ? null : new String(buffer, take(length - 1), (int) length - 1, UTF_8);
    }

    public final List<String> texts() {
        String[] values = new String[count()];
        for (int i = 0; i < values.length; i++) values[i] = text();
        return List.of(values);
    }

    public final Ints ints() {
        int[] values = new int[count()];
        for (int i = 0; i < values.length; i++) values[i] = u32();
        return Ints.wrap(values);
    }

    public final Longs longs() {
        long[] values = new long[count()];
        for (int i = 0; i < values.length; i++) values[i] = u64();
        return Longs.wrap(values);
    }

    public final Floats floats() {
        float[] values = new float[count()];
        for (int i = 0; i < values.length; i++) values[i] = f32();
        return Floats.wrap(values);
    }

    public final Bytes bytes() {
        long header = u64();
        if ((header & 1) != 0) return repeated(header >>> 1, u64(), u64());
        int start = take(header >>> 1);
        return Bytes.wrap(Arrays.copyOfRange(buffer, start, position));
    }

    /** Data that stood earlier in the same file. */
    protected Bytes repeated(long size, long chunk, long offset) {
        throw new MalformedException("data refers to a place outside its record");
    }

    public long handle(int objectType, Origin origin) {
        return u64();
    }

    public final Longs handles(int objectType, Origin origin) {
        long[] values = new long[count()];
        for (int i = 0; i < values.length; i++) values[i] = handle(objectType, origin);
        return Longs.wrap(values);
    }

    public final Chain chain() {
        int sType = u32();
        if (sType == 0) return Chain.EMPTY;
        if (++chainDepth > MAX_CHAIN_DEPTH)
            throw new MalformedException("structs nest more than " + MAX_CHAIN_DEPTH + " deep");
        List<Chained> structs = new ArrayList<>();
        for (; sType != 0; sType = u32()) structs.add(chained(sType));
        chainDepth--;
        return new Chain(structs);
    }

    private Chained chained(int sType) {
        spend(1);
        long length = Integer.toUnsignedLong(fixed32()) - 1;
        if (length < 0) return new UnknownStruct(sType, false);
        long end = position + length;
        Chained struct = Structs.read(sType, this);
        if (struct == null) {
            take(length);
            return new UnknownStruct(sType, true);
        }
        if (position != end) throw new MalformedException(struct.getClass().getSimpleName() + " has the wrong length");
        return struct;
    }

    /** Steps over bytes, and returns where they start. */
    public final int take(long length) {
        if (length < 0 || length > limit - position) throw pastTheEnd();
        int start = position;
        position += (int) length;
        return start;
    }

    final void copyTo(Encoder out, int length) {
        out.raw(buffer, take(length), length);
    }

    final void copyNumbers(Encoder out, int count) {
        out.reserve(count * Encoder.LONGEST_NUMBER);
        byte[] source = buffer;
        byte[] target = out.array();
        int from = position;
        int to = out.size();
        for (int left = count; left > 0; left--) {
            byte next;
            do {
                if (from == limit) throw pastTheEnd();
                next = source[from++];
                target[to++] = next;
            } while (next < 0);
        }
        position = from;
        out.truncate(to);
    }

    private static MalformedException pastTheEnd() {
        return new MalformedException("a value runs past the end of its record");
    }
}
