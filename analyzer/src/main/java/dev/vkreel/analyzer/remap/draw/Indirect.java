package dev.vkreel.analyzer.remap.draw;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import org.jspecify.annotations.Nullable;

/**
 * An indirect draw of vertices, indexed or not.
 *
 * @param count the number of records; with a counter, the most there may be
 * @param counter where the GPU finds the number of records, or null
 */
record Indirect(
        long commandBuffer,
        boolean indexed,
        Range records,
        long count,
        int stride,
        @Nullable Range counter) {
    static @Nullable Indirect of(Cmd cmd) {
        return switch (cmd) {
            case CmdDrawIndirect d -> of(d, false, new Range(d.buffer(), d.offset()), d.drawCount(), d.stride(), null);
            case CmdDrawIndexedIndirect d ->
                of(d, true, new Range(d.buffer(), d.offset()), d.drawCount(), d.stride(), null);
            case CmdDrawIndirectCount d ->
                of(
                        d,
                        false,
                        new Range(d.buffer(), d.offset()),
                        d.maxDrawCount(),
                        d.stride(),
                        new Range(d.countBuffer(), d.countBufferOffset()));
            case CmdDrawIndexedIndirectCount d ->
                of(
                        d,
                        true,
                        new Range(d.buffer(), d.offset()),
                        d.maxDrawCount(),
                        d.stride(),
                        new Range(d.countBuffer(), d.countBufferOffset()));
            default -> null;
        };
    }

    /** The stride of a single record is ignored, and may be anything. */
    private static Indirect of(
            Cmd cmd, boolean indexed, Range records, int count, int stride, @Nullable Range counter) {
        return new Indirect(
                cmd.commandBuffer(),
                indexed,
                records,
                Integer.toUnsignedLong(count),
                count == 1 ? recordSize(indexed) : stride,
                counter);
    }

    private static int recordSize(boolean indexed) {
        return (indexed ? 5 : 4) * Integer.BYTES;
    }

    int recordSize() {
        return recordSize(indexed);
    }

    /** From the start of the first record to the end of the last. */
    long bytes() {
        return count == 0 ? 0 : (count - 1) * stride + recordSize();
    }

    Range record(long index) {
        return records.plus(index * stride);
    }

    /** The offset in a record of {@code firstInstance}, which is last. The base vertex stands just before it. */
    int firstInstance() {
        return recordSize() - Integer.BYTES;
    }

    Indirect at(Range others) {
        return new Indirect(commandBuffer, indexed, others, count, stride, null);
    }

    /** The same, with no more records than its buffer holds. */
    Indirect within(long available) {
        if (stride < recordSize() && count > 1) throw new InvalidCall("its stride is less than a record");
        long fitting = available < recordSize() ? 0 : (available - recordSize()) / Math.max(stride, 1) + 1;
        return new Indirect(commandBuffer, indexed, records, Math.min(count, fitting), stride, counter);
    }

    /** The command for some of the records. */
    Cmd part(long first, long records) {
        Range start = record(first);
        return indexed
                ? new CmdDrawIndexedIndirect(commandBuffer, start.buffer(), start.offset(), (int) records, stride)
                : new CmdDrawIndirect(commandBuffer, start.buffer(), start.offset(), (int) records, stride);
    }
}
