package dev.vkreel.softgpu.object;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.vkreel.softgpu.texture.Image;
import dev.vkreel.vulkan.device.InvalidCall;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a sparse buffer. Shaders need one flat segment, so the buffer has a copy of its own, and exchanges what
 * changed with the memory that it is bound to wherever Vulkan makes writes visible: at barriers and around submissions.
 */
public final class SparseBacking {
    public static final int PAGE = Image.SPARSE_BLOCK_SIZE;

    private final Memory copy;
    private final Map<Long, Page> pages = new TreeMap<>();

    /** The baseline is what the copy held after the last exchange. */
    private record Page(MemorySegment memory, MemorySegment copy, MemorySegment baseline) {}

    public SparseBacking(Memory copy) {
        this.copy = copy;
    }

    Memory copy() {
        return copy;
    }

    /** Binds a range to the start of some memory; null unbinds. */
    public void bind(long offset, long size, @Nullable MemorySegment memory) {
        if (offset % PAGE != 0) throw new InvalidCall("a sparse bind starts inside a page");
        MemorySegment range = copy.range(offset, size);
        for (long at = 0; at < range.byteSize(); at += PAGE) {
            MemorySegment own = range.asSlice(at, Math.min(PAGE, range.byteSize() - at));
            if (memory == null) pages.remove(offset + at);
            else
                pages.put(
                        offset + at,
                        new Page(
                                memory.asSlice(at, own.byteSize()),
                                own,
                                MemorySegment.ofArray(own.toArray(JAVA_BYTE))));
        }
    }

    /** Carries the bytes that were written through this buffer to its memory. */
    void publish() {
        for (Page page : pages.values()) {
            long first = page.memory().scope().isAlive() ? page.copy().mismatch(page.baseline()) : -1;
            for (long at = first; at >= 0 && at < page.copy().byteSize(); at++) {
                byte value = page.copy().get(JAVA_BYTE, at);
                if (value != page.baseline().get(JAVA_BYTE, at)) page.memory().set(JAVA_BYTE, at, value);
            }
        }
    }

    void refresh() {
        for (Page page : pages.values()) {
            if (page.memory().scope().isAlive())
                page.copy().copyFrom(page.baseline().copyFrom(page.memory()));
        }
    }
}
