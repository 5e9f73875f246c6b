package dev.vkreel.softgpu.object;

import dev.vkreel.softgpu.shader.Resources;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Device addresses. They follow from the order of allocation alone, so they are the same in every run. */
public final class AddressSpace {
    private static final long PAGE = 1 << 16;
    private static final long FIRST_REPLAYABLE = 1L << 60;
    private static final long END_OF_REPLAYABLE = 1L << 62;

    private final NavigableMap<Long, List<Resources.AddressRange>> buffers = new TreeMap<>();

    final List<SparseBacking> sparse = new ArrayList<>();
    private final MemorySegment clock = MemorySegment.ofArray(new long[1]);
    private long next = 1L << 40;
    private long longest;

    /** Memory whose address may be asked for again lies apart, so that no other can have taken its place. */
    private final NavigableMap<Long, Memory> replayable = new TreeMap<>();

    private long nextReplayable = FIRST_REPLAYABLE;

    public long reserve(long size) {
        long address = next;
        next += span(size);
        return address;
    }

    /** Memory at the wanted address, or at a new one for 0. Null if that address is taken or was never one of these. */
    public @Nullable Memory replayable(long size, long wanted, LongFunction<Memory> allocation) {
        long address = wanted == 0 ? nextReplayable : wanted;
        if (address < FIRST_REPLAYABLE || address >= END_OF_REPLAYABLE || address % PAGE != 0) return null;
        replayable.values().removeIf(memory -> !memory.isAlive());
        var before = replayable.lowerEntry(address + span(size));
        if (before != null && before.getKey() + span(before.getValue().size()) > address) return null;
        Memory memory = allocation.apply(address);
        replayable.put(address, memory);
        nextReplayable = Math.max(nextReplayable, address + span(size));
        return memory;
    }

    /** With a gap, so that an access just past the end reaches nothing. */
    private static long span(long size) {
        return (Math.ceilDiv(size, PAGE) + 1) * PAGE;
    }

    /** Where shaders count their readings of the clock. It has no address. */
    public MemorySegment clock() {
        return clock;
    }

    /** Makes sparse buffers and their memory agree. */
    public void exchange() {
        for (SparseBacking buffer : sparse) buffer.publish();
        for (SparseBacking buffer : sparse) buffer.refresh();
    }

    void add(Resources.AddressRange buffer) {
        buffers.computeIfAbsent(buffer.address(), _ -> new ArrayList<>()).add(buffer);
        longest = Math.max(longest, buffer.memory().byteSize());
    }

    void remove(Resources.AddressRange buffer) {
        buffers.computeIfPresent(buffer.address(), (_, list) -> list.remove(buffer) && list.isEmpty() ? null : list);
    }

    /** A live buffer that holds the address. Buffers may overlap, so the nearest start need not be the one. */
    public Resources.@Nullable AddressRange find(long address) {
        for (var entry = buffers.floorEntry(address);
                entry != null && address - entry.getKey() < longest;
                entry = buffers.lowerEntry(entry.getKey())) {
            for (Resources.AddressRange buffer : entry.getValue()) {
                MemorySegment memory = buffer.memory();
                if (address - buffer.address() < memory.byteSize()
                        && memory.scope().isAlive()) return buffer;
            }
        }
        return null;
    }
}
