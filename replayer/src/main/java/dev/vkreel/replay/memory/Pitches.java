package dev.vkreel.replay.memory;

import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Where the bytes of a linear image lie on the replay device, given where they lay in the capture. */
record Pitches(List<Subresource> subresources) {
    /** A buffer, or an image that both devices lay out alike. */
    static final Pitches SAME = new Pitches(List.of());

    /** One level of one layer of one aspect, with rows of texel blocks. */
    record Subresource(
            VkSubresourceLayout captured, VkSubresourceLayout replayed, long rowBytes, int rows, int slices) {
        boolean isMoved() {
            return captured.offset() != replayed.offset()
                    || (rows > 1 && captured.rowPitch() != replayed.rowPitch())
                    || (slices > 1 && captured.depthPitch() != replayed.depthPitch());
        }
    }

    /** Takes bytes that are contiguous on both devices. Offsets are from the start of the resource. */
    interface Run {
        void accept(long captured, long replayed, long size);
    }

    boolean areSame() {
        return subresources.isEmpty();
    }

    /** Visits the texels in a range of the captured layout; padding is left out. */
    void forEachRun(long offset, long size, Run run) {
        if (areSame()) run.accept(offset, offset, size);
        for (Subresource part : subresources) {
            long pitch = Math.max(1, part.captured().rowPitch());
            for (int slice = 0; slice < part.slices(); slice++) {
                long start = part.captured().offset() + slice * part.captured().depthPitch();
                long moved = part.replayed().offset() + slice * part.replayed().depthPitch();
                for (long row = Math.max(0, (offset - start) / pitch);
                        row < part.rows() && start + row * pitch < offset + size;
                        row++) {
                    long rowStart = start + row * pitch;
                    long from = Math.max(offset, rowStart);
                    long to = Math.min(offset + size, rowStart + part.rowBytes());
                    if (from < to)
                        run.accept(from, moved + row * part.replayed().rowPitch() + from - rowStart, to - from);
                }
            }
        }
    }
}
