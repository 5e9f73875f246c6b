package dev.vkreel.softgpu.texture;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * An array of texel blocks of one size in device memory, moved as raw words or as bytes. Ordinary memory has a loop
 * for each common size; sparse memory goes texel by texel.
 */
final class Texels {
    final int size;
    final @Nullable SparsePages pages;
    private MemorySegment memory = MemorySegment.NULL;

    Texels(int size, @Nullable SparsePages pages) {
        this.size = size;
        this.pages = pages;
    }

    void bind(MemorySegment memory) {
        this.memory = memory;
    }

    boolean isBound() {
        return pages != null || memory.byteSize() > 0;
    }

    /** The segment that holds a texel, or null where a sparse image has no memory. */
    @Nullable
    MemorySegment segment(int index) {
        return pages == null ? memory : pages.page(index);
    }

    long offset(int index) {
        return pages == null ? (long) index * size : pages.offset(index);
    }

    /** The memory of an image that is not sparse. */
    MemorySegment memory() {
        return memory;
    }

    void load(int[] index, int count, int[][] raw) {
        switch (pages == null ? size : 0) {
            case 1 -> loadBytes(memory, index, count, raw[0]);
            case 2 -> loadShorts(memory, index, count, raw[0]);
            case 4 -> loadInts(memory, index, count, raw[0]);
            case 8, 12, 16 -> {
                for (int w = 0; w < size / 4; w++) loadWords(memory, size, 4 * w, index, count, raw[w]);
            }
            default -> {
                for (int i = 0; i < count; i++) loadOne(index[i], raw, i);
            }
        }
    }

    void store(int[] index, int[] mask, int count, int[][] raw) {
        switch (pages == null ? size : 0) {
            case 1 -> storeBytes(memory, index, mask, count, raw[0]);
            case 2 -> storeShorts(memory, index, mask, count, raw[0]);
            case 4 -> storeInts(memory, index, mask, count, raw[0]);
            case 8, 12, 16 -> {
                for (int w = 0; w < size / 4; w++) storeWords(memory, size, 4 * w, index, mask, count, raw[w]);
            }
            default -> {
                for (int i = 0; i < count; i++) {
                    if (mask[i] != 0) storeOne(index[i], raw, i);
                }
            }
        }
    }

    void loadRun(int index, int count, int[][] raw, int at) {
        if (pages == null && size == Integer.BYTES)
            MemorySegment.copy(memory, JAVA_INT_UNALIGNED, offset(index), raw[0], at, count);
        else for (int i = 0; i < count; i++) loadOne(index + i, raw, at + i);
    }

    void storeRun(int index, int count, int[][] raw, int at) {
        if (pages == null && size == Integer.BYTES)
            MemorySegment.copy(raw[0], at, memory, JAVA_INT_UNALIGNED, offset(index), count);
        else for (int i = 0; i < count; i++) storeOne(index + i, raw, at + i);
    }

    /** Copies texels out as bytes. */
    void read(int index, int count, MemorySegment target, long at) {
        int run = pages == null ? count : 1;
        for (int done = 0; done < count; done += run) {
            MemorySegment source = segment(index + done);
            if (source == null) target.asSlice(at + (long) done * size, size).fill((byte) 0);
            else MemorySegment.copy(source, offset(index + done), target, at + (long) done * size, (long) run * size);
        }
    }

    void write(int index, int count, MemorySegment source, long at) {
        int run = pages == null ? count : 1;
        for (int done = 0; done < count; done += run) {
            MemorySegment target = segment(index + done);
            if (target != null)
                MemorySegment.copy(source, at + (long) done * size, target, offset(index + done), (long) run * size);
        }
    }

    void copyTo(int index, int count, Texels target, int targetIndex) {
        if (pages == null) target.write(targetIndex, count, memory, offset(index));
        else {
            MemorySegment bytes = MemorySegment.ofArray(new byte[count * size]);
            read(index, count, bytes, 0);
            target.write(targetIndex, count, bytes, 0);
        }
    }

    /** Reads a block of 8 or 16 bytes, a half at a time. */
    long half(int index, int which) {
        MemorySegment source = segment(index);
        return source == null || Long.BYTES * which >= size
                ? 0
                : source.get(JAVA_LONG_UNALIGNED, offset(index) + (long) Long.BYTES * which);
    }

    private void loadOne(int index, int[][] raw, int lane) {
        MemorySegment source = segment(index);
        long at = offset(index);
        for (int done = 0; done < size; done += Integer.BYTES) {
            int word = 0;
            if (source != null && size - done >= Integer.BYTES) word = source.get(JAVA_INT_UNALIGNED, at + done);
            else if (source != null)
                for (int b = done; b < size; b++) word |= (source.get(JAVA_BYTE, at + b) & 0xFF) << (8 * b);
            raw[done >> 2][lane] = word;
        }
    }

    private void storeOne(int index, int[][] raw, int lane) {
        MemorySegment target = segment(index);
        long at = offset(index);
        for (int done = 0; target != null && done < size; done += Integer.BYTES) {
            int word = raw[done >> 2][lane];
            if (size - done >= Integer.BYTES) target.set(JAVA_INT_UNALIGNED, at + done, word);
            else for (int b = done; b < size; b++) target.set(JAVA_BYTE, at + b, (byte) (word >> (8 * b)));
        }
    }

    private static void loadBytes(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_BYTE, index[i]) & 0xFF;
    }

    private static void loadShorts(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_SHORT_UNALIGNED, 2L * index[i]) & 0xFFFF;
    }

    private static void loadInts(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_INT_UNALIGNED, 4L * index[i]);
    }

    private static void loadWords(MemorySegment memory, long size, int offset, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_INT_UNALIGNED, size * index[i] + offset);
    }

    private static void storeBytes(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_BYTE, index[i], (byte) in[i]);
        }
    }

    private static void storeShorts(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_SHORT_UNALIGNED, 2L * index[i], (short) in[i]);
        }
    }

    private static void storeInts(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_INT_UNALIGNED, 4L * index[i], in[i]);
        }
    }

    private static void storeWords(
            MemorySegment memory, long size, int offset, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_INT_UNALIGNED, size * index[i] + offset, in[i]);
        }
    }
}
