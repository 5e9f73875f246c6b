package dev.vkreel.softgpu.texture;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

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
            case 1 -> TexelLoops.loadBytes(memory, index, count, raw[0]);
            case 2 -> TexelLoops.loadShorts(memory, index, count, raw[0]);
            case 4 -> TexelLoops.loadInts(memory, index, count, raw[0]);
            case 8 -> TexelLoops.loadPairs(memory, size, 0, index, count, raw[0], raw[1]);
            case 16 -> {
                TexelLoops.loadPairs(memory, size, 0, index, count, raw[0], raw[1]);
                TexelLoops.loadPairs(memory, size, Long.BYTES, index, count, raw[2], raw[3]);
            }
            case 12 -> {
                for (int w = 0; w < size / 4; w++) TexelLoops.loadWords(memory, size, 4 * w, index, count, raw[w]);
            }
            default -> {
                for (int i = 0; i < count; i++) loadOne(index[i], raw, i);
            }
        }
    }

    void store(int[] index, int[] mask, int count, int[][] raw) {
        switch (pages == null ? size : 0) {
            case 1 -> TexelLoops.storeBytes(memory, index, mask, count, raw[0]);
            case 2 -> TexelLoops.storeShorts(memory, index, mask, count, raw[0]);
            case 4 -> TexelLoops.storeInts(memory, index, mask, count, raw[0]);
            case 8, 12, 16 -> {
                for (int w = 0; w < size / 4; w++)
                    TexelLoops.storeWords(memory, size, 4 * w, index, mask, count, raw[w]);
            }
            default -> {
                for (int i = 0; i < count; i++) {
                    if (mask[i] != 0) storeOne(index[i], raw, i);
                }
            }
        }
    }

    void loadRun(int index, int count, int[][] raw, int at) {
        long from = (long) index * size;
        switch (pages == null ? size : 0) {
            case 1 -> TexelLoops.loadByteRun(memory, from, count, raw[0], at);
            case 2 -> TexelLoops.loadShortRun(memory, from, count, raw[0], at);
            case 4 -> MemorySegment.copy(memory, JAVA_INT_UNALIGNED, from, raw[0], at, count);
            case 8 -> TexelLoops.loadWordPairs(memory, from, count, raw[0], raw[1], at);
            case 16 -> TexelLoops.loadWordQuads(memory, from, count, raw, at);
            default -> {
                for (int i = 0; i < count; i++) loadOne(index + i, raw, at + i);
            }
        }
    }

    void storeRun(int index, int count, int[][] raw, int at) {
        long to = (long) index * size;
        switch (pages == null ? size : 0) {
            case 1 -> TexelLoops.storeByteRun(memory, to, count, raw[0], at);
            case 2 -> TexelLoops.storeShortRun(memory, to, count, raw[0], at);
            case 4 -> MemorySegment.copy(raw[0], at, memory, JAVA_INT_UNALIGNED, to, count);
            case 8 -> TexelLoops.storeWordPairs(memory, to, count, raw[0], raw[1], at);
            case 16 -> TexelLoops.storeWordQuads(memory, to, count, raw, at);
            default -> {
                for (int i = 0; i < count; i++) storeOne(index + i, raw, at + i);
            }
        }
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
}
