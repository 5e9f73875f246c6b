package dev.vkreel.analyzer.memory;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The known bytes of one allocation. Traces record only changes, so what nobody has written is zero. */
final class Shadow {
    static final int PAGE = 4096;
    /** A range that would take more pages than this to describe is given up. */
    private static final long MOST_PAGES_AT_ONCE = 1 << 16;

    private static final Page UNKNOWN = new Page(0);

    private final Map<Long, Page> pages = new HashMap<>();
    private boolean restUnknown;

    private static final class Page {
        final byte[] bytes;
        final BitSet unknown = new BitSet();

        Page(int size) {
            bytes = new byte[size];
        }
    }

    int pageCount() {
        return pages.size();
    }

    void forgetAll() {
        pages.clear();
        restUnknown = true;
    }

    void write(long offset, byte[] data) {
        for (int done = 0; done < data.length; ) {
            int at = (int) ((offset + done) % PAGE);
            int size = Math.min(PAGE - at, data.length - done);
            Page page = writable((offset + done) / PAGE);
            System.arraycopy(data, done, page.bytes, at, size);
            page.unknown.clear(at, at + size);
            done += size;
        }
    }

    void forget(long offset, long size) {
        if (size / PAGE > MOST_PAGES_AT_ONCE) {
            forgetAll();
            return;
        }
        for (long done = 0; done < size; ) {
            int at = (int) ((offset + done) % PAGE);
            int length = (int) Math.min(PAGE - at, size - done);
            if (length == PAGE) pages.put((offset + done) / PAGE, UNKNOWN);
            else writable((offset + done) / PAGE).unknown.set(at, at + length);
            done += length;
        }
    }

    /** Null when any of the bytes is unknown. */
    byte @Nullable [] read(long offset, int size) {
        byte[] data = new byte[size];
        for (int done = 0; done < size; ) {
            int at = (int) ((offset + done) % PAGE);
            int length = Math.min(PAGE - at, size - done);
            Page page = pages.get((offset + done) / PAGE);
            if (page == null ? restUnknown : page.bytes.length == 0) return null;
            if (page != null) {
                int firstUnknown = page.unknown.nextSetBit(at);
                if (firstUnknown >= 0 && firstUnknown < at + length) return null;
                System.arraycopy(page.bytes, at, data, done, length);
            }
            done += length;
        }
        return data;
    }

    private Page writable(long index) {
        Page page = pages.get(index);
        if (page != null && page.bytes.length != 0) return page;
        Page fresh = new Page(PAGE);
        if (page != null || restUnknown) fresh.unknown.set(0, PAGE);
        pages.put(index, fresh);
        return fresh;
    }
}
