package dev.vkreel.replay.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.Chained;
import dev.vkreel.vulkan.struct.UnknownStruct;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.lwjgl.system.jni.JNINativeInterface;
import org.lwjgl.system.libc.LibCStdlib;

/** The native memory of one call's arguments. It is handed out zeroed, and taken back all at once. */
public final class Marshal implements AutoCloseable {
    /** The offset of {@code pNext} in every struct that has one. */
    static final int P_NEXT = 8;

    /** Only the pages that a call touches take memory. */
    private static final int CAPACITY = 256 << 20;

    private static final int LARGE_DATA = 1 << 20;

    private final Names names;
    private final long base = calloc(CAPACITY);
    private final ByteBuffer memory = view(base, CAPACITY);
    private final List<Long> large = new ArrayList<>();

    /** Push constants pass through here, which spares making a view of each. */
    private final byte[] small = new byte[256];

    private int used;
    private long pointerRoom;
    private MemorySegment hostRoom = MemorySegment.NULL;

    /** Stands between the ids of a trace and a driver's handles. Neither method is given 0. */
    public interface Names {
        long handle(int objectType, long id);

        /** The driver has returned the handle of the object with this id. */
        default void bind(int objectType, long id, long handle) {}
    }

    public Marshal(Names names) {
        this.names = names;
    }

    public void reset() {
        for (int i = 0; i < used; i += Long.BYTES) memory.putLong(i, 0);
        used = 0;
        if (!large.isEmpty()) {
            large.forEach(LibCStdlib::nfree);
            large.clear();
        }
    }

    @Override
    public void close() {
        reset();
        LibCStdlib.nfree(base);
    }

    static void covers(String array, int size, long count) {
        if (size != 0 && (count < 0 || size < count))
            throw new InvalidCall(array + " has " + size + " elements, but its count says " + count);
    }

    /** A struct that the layer did not know is not in the trace. One that a newer vkreel stored must not be dropped. */
    static boolean leavesOut(Chained struct) {
        if (struct instanceof UnknownStruct unknown && unknown.recorded())
            throw new InvalidCall(
                    "it has a struct of type " + struct.sType() + " that only a newer vkreel knows; upgrade vkreel");
        return struct instanceof UnknownStruct;
    }

    static void fits(int size, int capacity) {
        if (size > capacity) throw new InvalidCall("an array has " + size + " elements, with room for " + capacity);
    }

    /** The count that is safe for two output arrays, of which either may be absent. */
    static int sharedCount(int first, int second) {
        return first == 0 || second == 0 ? first + second : Math.min(first, second);
    }

    /** Room for elements; the null pointer for none. */
    long allocate(long count, int size) {
        if (count == 0) return 0;
        if (count < 0 || count > CAPACITY || count * size > CAPACITY - used)
            throw new InvalidCall("its arguments would take more than " + (CAPACITY >> 20) + " MiB");
        long at = base + used;
        used += (int) (count * size + 7) & -8;
        return at;
    }

    /** Room for untyped data of any size. */
    long data(long size) {
        if (size < LARGE_DATA) return allocate(size, 1);
        large.add(calloc(size));
        return large.getLast();
    }

    private static long calloc(long size) {
        long at = LibCStdlib.ncalloc(1, size);
        if (at == 0) throw new InvalidCall("there is no memory for its " + size + " bytes of data");
        return at;
    }

    /** Room for texels that the driver copies to the host. */
    @SuppressWarnings("restricted") // Just that much was allocated.
    long hostRoom(long size) {
        hostRoom = MemorySegment.ofAddress(data(size)).reinterpret(size);
        return hostRoom.address();
    }

    MemorySegment lastHostRoom() {
        return hostRoom;
    }

    /** Room for the pointer that a mapping command returns. */
    long pointerRoom() {
        pointerRoom = allocate(1, Long.BYTES);
        return pointerRoom;
    }

    long returnedPointer() {
        return getLong(pointerRoom);
    }

    /** A count of either width, as the machine is little-endian. */
    long count(int value) {
        long at = allocate(1, Long.BYTES);
        putLong(at, value);
        return at;
    }

    long handle(int objectType, long id) {
        return id == 0 ? 0 : names.handle(objectType, id);
    }

    long handles(int objectType, Longs ids) {
        return fillHandles(allocate(ids.size(), Long.BYTES), ids.size(), objectType, ids);
    }

    long fillHandles(long at, int capacity, int objectType, Longs ids) {
        fits(ids.size(), capacity);
        for (int i = 0; i < ids.size(); i++) putLong(at + 8L * i, handle(objectType, ids.get(i)));
        return at;
    }

    /** Gives a returned handle its id, and answers that id, or 0 if the driver returned none. */
    long name(int objectType, long id, long at) {
        long handle = getLong(at);
        if (handle == 0 || id == 0) return 0;
        names.bind(objectType, id, handle);
        return id;
    }

    Longs names(int objectType, Longs ids, long at, int count) {
        long[] named = new long[Math.min(count, ids.size())];
        for (int i = 0; i < named.length; i++) named[i] = name(objectType, ids.get(i), at + 8L * i);
        return Longs.wrap(named);
    }

    long text(@Nullable String text) {
        if (text == null) return 0;
        byte[] bytes = text.getBytes(UTF_8);
        long at = allocate(bytes.length + 1, 1);
        memory.put(index(at), bytes);
        return at;
    }

    long texts(List<String> texts) {
        long at = allocate(texts.size(), Long.BYTES);
        for (int i = 0; i < texts.size(); i++) putLong(at + 8L * i, text(texts.get(i)));
        return at;
    }

    long array(Bytes values) {
        if (values.size() < LARGE_DATA) return fill(allocate(values.size(), 1), values.size(), values);
        long at = data(values.size());
        view(at, values.size()).put(values.buffer());
        return at;
    }

    long array(Ints values) {
        return fill(allocate(values.size(), Integer.BYTES), values.size(), values);
    }

    long array(Longs values) {
        return fill(allocate(values.size(), Long.BYTES), values.size(), values);
    }

    long array(Floats values) {
        return fill(allocate(values.size(), Float.BYTES), values.size(), values);
    }

    void fill(long at, int capacity, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        memory.put(index(at), bytes, 0, Math.min(bytes.length, capacity - 1));
    }

    long fill(long at, int capacity, Bytes values) {
        fits(values.size(), capacity);
        if (values.size() > small.length) {
            memory.put(index(at), values.buffer(), 0, values.size());
        } else if (!values.isEmpty()) {
            values.copyTo(small, 0);
            memory.put(index(at), small, 0, values.size());
        }
        return at;
    }

    long fill(long at, int capacity, Ints values) {
        fits(values.size(), capacity);
        for (int i = 0; i < values.size(); i++) putInt(at + 4L * i, values.get(i));
        return at;
    }

    long fill(long at, int capacity, Longs values) {
        fits(values.size(), capacity);
        for (int i = 0; i < values.size(); i++) putLong(at + 8L * i, values.get(i));
        return at;
    }

    long fill(long at, int capacity, Floats values) {
        fits(values.size(), capacity);
        for (int i = 0; i < values.size(); i++) putFloat(at + 4L * i, values.get(i));
        return at;
    }

    void putBool(long at, boolean value) {
        putInt(at, value ? 1 : 0);
    }

    void putByte(long at, int value) {
        memory.put(index(at), (byte) value);
    }

    void putShort(long at, int value) {
        memory.putShort(index(at), (short) value);
    }

    void putInt(long at, int value) {
        memory.putInt(index(at), value);
    }

    void putLong(long at, long value) {
        memory.putLong(index(at), value);
    }

    void putFloat(long at, float value) {
        memory.putFloat(index(at), value);
    }

    void putDouble(long at, double value) {
        memory.putDouble(index(at), value);
    }

    boolean getBool(long at) {
        return getInt(at) != 0;
    }

    int getByte(long at) {
        return Byte.toUnsignedInt(memory.get(index(at)));
    }

    int getShort(long at) {
        return Short.toUnsignedInt(memory.getShort(index(at)));
    }

    int getInt(long at) {
        return memory.getInt(index(at));
    }

    long getLong(long at) {
        return memory.getLong(index(at));
    }

    float getFloat(long at) {
        return memory.getFloat(index(at));
    }

    double getDouble(long at) {
        return memory.getDouble(index(at));
    }

    String getText(long at, int capacity) {
        int length = 0;
        while (length < capacity && getByte(at + length) != 0) length++;
        return new String(getBytes(at, length).toArray(), UTF_8);
    }

    Bytes getBytes(long at, int count) {
        byte[] values = new byte[count];
        if (count > 0) view(at, count).get(values);
        return Bytes.wrap(values);
    }

    Ints getInts(long at, int count) {
        int[] values = new int[count];
        for (int i = 0; i < count; i++) values[i] = getInt(at + 4L * i);
        return Ints.wrap(values);
    }

    Longs getLongs(long at, int count) {
        long[] values = new long[count];
        for (int i = 0; i < count; i++) values[i] = getLong(at + 8L * i);
        return Longs.wrap(values);
    }

    Floats getFloats(long at, int count) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) values[i] = getFloat(at + 4L * i);
        return Floats.wrap(values);
    }

    /** LWJGL's {@code MemoryUtil} has this too, but is slow to start. */
    private static ByteBuffer view(long address, int size) {
        return Objects.requireNonNull(JNINativeInterface.nNewDirectByteBuffer(address, size))
                .order(ByteOrder.nativeOrder());
    }

    private int index(long address) {
        return (int) (address - base);
    }
}
