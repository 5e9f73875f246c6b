package dev.vkreel.softgpu.texture;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** The inner loops of {@link Texels}: one for each size, by index and by run, so that HotSpot sees constant strides. */
final class TexelLoops {
    private TexelLoops() {}

    static void loadBytes(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_BYTE, index[i]) & 0xFF;
    }

    static void loadShorts(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_SHORT_UNALIGNED, 2L * index[i]) & 0xFFFF;
    }

    static void loadInts(MemorySegment memory, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_INT_UNALIGNED, 4L * index[i]);
    }

    static void loadWords(MemorySegment memory, long size, int offset, int[] index, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = memory.get(JAVA_INT_UNALIGNED, size * index[i] + offset);
    }

    static void loadPairs(MemorySegment memory, long size, int offset, int[] index, int count, int[] low, int[] high) {
        for (int i = 0; i < count; i++) {
            long pair = memory.get(JAVA_LONG_UNALIGNED, size * index[i] + offset);
            low[i] = (int) pair;
            high[i] = (int) (pair >> 32);
        }
    }

    static void storeBytes(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_BYTE, index[i], (byte) in[i]);
        }
    }

    static void storeShorts(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_SHORT_UNALIGNED, 2L * index[i], (short) in[i]);
        }
    }

    static void storeInts(MemorySegment memory, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_INT_UNALIGNED, 4L * index[i], in[i]);
        }
    }

    static void storeWords(MemorySegment memory, long size, int offset, int[] index, int[] mask, int count, int[] in) {
        for (int i = 0; i < count; i++) {
            if (mask[i] != 0) memory.set(JAVA_INT_UNALIGNED, size * index[i] + offset, in[i]);
        }
    }

    static void loadByteRun(MemorySegment memory, long from, int count, int[] out, int at) {
        for (int i = 0; i < count; i++) out[at + i] = memory.get(JAVA_BYTE, from + i) & 0xFF;
    }

    static void loadShortRun(MemorySegment memory, long from, int count, int[] out, int at) {
        for (int i = 0; i < count; i++) out[at + i] = memory.get(JAVA_SHORT_UNALIGNED, from + 2L * i) & 0xFFFF;
    }

    static void loadWordPairs(MemorySegment memory, long from, int count, int[] low, int[] high, int at) {
        for (int i = 0; i < count; i++) {
            long texel = memory.get(JAVA_LONG_UNALIGNED, from + 8L * i);
            low[at + i] = (int) texel;
            high[at + i] = (int) (texel >> 32);
        }
    }

    static void loadWordQuads(MemorySegment memory, long from, int count, int[][] raw, int at) {
        for (int w = 0; w < 4; w++) {
            int[] out = raw[w];
            long first = from + 4L * w;
            for (int i = 0; i < count; i++) out[at + i] = memory.get(JAVA_INT_UNALIGNED, first + 16L * i);
        }
    }

    static void storeByteRun(MemorySegment memory, long to, int count, int[] in, int at) {
        for (int i = 0; i < count; i++) memory.set(JAVA_BYTE, to + i, (byte) in[at + i]);
    }

    static void storeShortRun(MemorySegment memory, long to, int count, int[] in, int at) {
        for (int i = 0; i < count; i++) memory.set(JAVA_SHORT_UNALIGNED, to + 2L * i, (short) in[at + i]);
    }

    static void storeWordPairs(MemorySegment memory, long to, int count, int[] low, int[] high, int at) {
        for (int i = 0; i < count; i++)
            memory.set(
                    JAVA_LONG_UNALIGNED, to + 8L * i, Integer.toUnsignedLong(low[at + i]) | (long) high[at + i] << 32);
    }

    static void storeWordQuads(MemorySegment memory, long to, int count, int[][] raw, int at) {
        for (int w = 0; w < 4; w++) {
            int[] in = raw[w];
            long first = to + 4L * w;
            for (int i = 0; i < count; i++) memory.set(JAVA_INT_UNALIGNED, first + 16L * i, in[at + i]);
        }
    }
}
