package dev.vkreel.replay.memory;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.BitSet;

/**
 * The pages of a CPU driver's new allocation that this process has never touched. They are zero, and reading them to
 * make sure would cost a page fault each.
 */
final class FreshPages {
    static final FreshPages NONE = new FreshPages(0, new BitSet());

    private static final long PAGE = 4096;
    private static final long WORTH_ASKING = 1 << 20;
    private static final int BATCH = 8192;
    private static final long PRESENT_OR_SWAPPED = 3L << 62;

    private final long address;
    private final BitSet fresh;

    private FreshPages(long address, BitSet fresh) {
        this.address = address;
        this.fresh = fresh;
    }

    static FreshPages of(MemorySegment memory) {
        // Only there is the size of a page known without asking.
        if (!memory.isNative()
                || memory.byteSize() < WORTH_ASKING
                || !System.getProperty("os.arch").equals("amd64")) return NONE;
        long first = memory.address() / PAGE;
        long count = Math.ceilDiv(memory.address() + memory.byteSize(), PAGE) - first;
        BitSet fresh = new BitSet();
        ByteBuffer bytes = ByteBuffer.allocateDirect(BATCH * Long.BYTES).order(ByteOrder.nativeOrder());
        long[] entries = new long[BATCH];
        try (FileChannel pagemap = FileChannel.open(Path.of("/proc/self/pagemap"))) {
            for (int page = 0; page < count; page += BATCH) {
                int batch = (int) Math.min(BATCH, count - page);
                if (pagemap.read(bytes.clear().limit(batch * Long.BYTES), (first + page) * Long.BYTES) != bytes.limit())
                    return NONE;
                bytes.flip().asLongBuffer().get(entries, 0, batch);
                fresh.set(page, page + batch);
                for (int i = 0; i < batch; i++) {
                    if ((entries[i] & PRESENT_OR_SWAPPED) != 0) fresh.clear(page + i);
                }
            }
        } catch (IOException _) {
            return NONE;
        }
        return new FreshPages(memory.address(), fresh);
    }

    /** The first offset from this one on that is not in a fresh page. */
    long skip(long offset) {
        long page = (address + offset) / PAGE - address / PAGE;
        return Math.max(offset, (address / PAGE + fresh.nextClearBit(Math.toIntExact(page))) * PAGE - address);
    }
}
