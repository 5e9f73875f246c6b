package dev.vkreel.softgpu.shader.run;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.vkreel.softgpu.shader.Resources.AddressRange;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A step that reaches memory through a pointer in each lane. Every access is checked: none leaves its own buffer. */
abstract class MemoryStep implements Step {
    final Bindings bindings;
    final Register mask;
    final Register handle;
    final Register address;

    private MemorySegment memory = MemorySegment.NULL;
    private long position;
    private @Nullable AddressRange range;

    /** The first three operands are the mask, the handle and the address. */
    MemoryStep(Bindings bindings, Register[] operands) {
        this.bindings = bindings;
        mask = operands[0];
        handle = operands[1];
        address = operands[2];
    }

    /** Whether all lanes point into the same memory, each at its own offset. */
    final boolean isOneBuffer() {
        return !handle.varying && address.varying && !address.kind.isWide();
    }

    /** Whether the lanes point at neighbouring words, all in range. */
    final boolean isContiguous(MemorySegment buffer, int offset, int[] wordOffsets, int count) {
        int[] addresses = address.ints;
        int start = addresses[0];
        if (start < 0
                || addresses[count - 1] != start + wordOffsets[count - 1]
                || (long) start + offset + (long) count * Integer.BYTES > buffer.byteSize()) {
            return false;
        }
        int astray = 0;
        for (int i = 0; i < count; i++) {
            astray |= (addresses[i] - wordOffsets[i]) ^ start;
        }
        return astray == 0;
    }

    /** Follows the pointer of a lane. Lanes are sought in order, and {@code fresh} is true for the first of a run. */
    final void seek(int lane, boolean fresh) {
        long target = address.get(lane);
        if (!address.kind.isWide()) {
            memory = bindings.memory((int) handle.get(lane));
            position = Integer.toUnsignedLong((int) target);
            return;
        }
        if (fresh
                || range == null
                || Long.compareUnsigned(target - range.address(), range.memory().byteSize()) >= 0) {
            range = bindings.resources().bufferAt(target);
        }
        memory = range == null ? MemorySegment.NULL : range.memory();
        position = range == null ? 0 : target - range.address();
    }

    final long read(int offset, int bytes) {
        long at = position + offset;
        if (at < 0 || at > memory.byteSize() - bytes) {
            return 0;
        }
        return switch (bytes) {
            case Integer.BYTES -> memory.get(JAVA_INT_UNALIGNED, at);
            case Long.BYTES -> memory.get(JAVA_LONG_UNALIGNED, at);
            case Short.BYTES -> Short.toUnsignedInt(memory.get(JAVA_SHORT_UNALIGNED, at));
            default -> Byte.toUnsignedInt(memory.get(JAVA_BYTE, at));
        };
    }

    final void write(int offset, int bytes, long value) {
        long at = position + offset;
        if (at < 0 || at > memory.byteSize() - bytes) {

            return;
        }
        switch (bytes) {
            case Integer.BYTES -> memory.set(JAVA_INT_UNALIGNED, at, (int) value);
            case Long.BYTES -> memory.set(JAVA_LONG_UNALIGNED, at, value);
            case Short.BYTES -> memory.set(JAVA_SHORT_UNALIGNED, at, (short) value);
            default -> memory.set(JAVA_BYTE, at, (byte) value);
        }
    }
}
