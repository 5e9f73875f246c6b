package dev.vkreel.replay.memory;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * An allocation on the replay device.
 *
 * @param shift what a mirror adds to the trace's offsets
 * @param mapping all of it, if the host can see it
 */
record Block(
        long id, int type, long size, long shift, @Nullable MemorySegment mapping) {
    boolean hasTypeIn(int memoryTypeBits) {
        return (memoryTypeBits >>> type & 1) != 0;
    }
}
