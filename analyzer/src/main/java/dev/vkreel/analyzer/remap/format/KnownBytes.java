package dev.vkreel.analyzer.remap.format;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The contents of a memory object or image, as far as the trace tells them. Bytes that nothing wrote count as zero. */
final class KnownBytes {
    private static final int PAGE = 1 << 16;

    private final Map<Long, byte[]> pages = new HashMap<>();
    /** Ranges that only the GPU knows, from start to end. They do not overlap. */
    private final TreeMap<Long, Long> unknown = new TreeMap<>();

    void write(long offset, MemorySegment data) {
        for (long done = 0; done < data.byteSize(); ) {
            long at = offset + done;
            int within = Math.floorMod(at, PAGE);
            int count = (int) Math.min(PAGE - within, data.byteSize() - done);
            MemorySegment.copy(
                    data,
                    done,
                    MemorySegment.ofArray(pages.computeIfAbsent(at - within, _ -> new byte[PAGE])),
                    within,
                    count);
            done += count;
        }
        cut(offset, offset + data.byteSize());
    }

    /** Returns false when some of the bytes are not known. */
    boolean read(long offset, MemorySegment into) {
        Map.Entry<Long, Long> last = unknown.lowerEntry(offset + into.byteSize());
        if (last != null && last.getValue() > offset) return false;
        for (long done = 0; done < into.byteSize(); ) {
            long at = offset + done;
            int within = Math.floorMod(at, PAGE);
            int count = (int) Math.min(PAGE - within, into.byteSize() - done);
            byte[] page = pages.get(at - within);
            if (page == null) into.asSlice(done, count).fill((byte) 0);
            else MemorySegment.copy(MemorySegment.ofArray(page), within, into, done, count);
            done += count;
        }
        return true;
    }

    void forget(long offset, long size) {
        if (size <= 0) return;
        cut(offset, offset + size);
        unknown.put(offset, offset + size);
    }

    private void cut(long start, long end) {
        if (unknown.isEmpty() || end <= start) return;
        Map.Entry<Long, Long> last = unknown.lowerEntry(end);
        if (last != null && last.getValue() > end) unknown.put(end, last.getValue());
        Map.Entry<Long, Long> before = unknown.lowerEntry(start);
        if (before != null && before.getValue() > start) unknown.put(before.getKey(), start);
        unknown.subMap(start, end).clear();
    }
}
