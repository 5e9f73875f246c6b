package dev.vkreel.softgpu.object;

import dev.vkreel.softgpu.shader.Resources;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Device addresses. They follow from the order of allocation alone, so they are the same in every run. */
public final class AddressSpace {
    private static final long PAGE = 1 << 16;

    private final NavigableMap<Long, List<Resources.AddressRange>> buffers = new TreeMap<>();

    final List<SparseBacking> sparse = new ArrayList<>();
    private long next = 1L << 40;
    private long longest;

    public long reserve(long size) {
        long address = next;
        next += (Math.ceilDiv(size, PAGE) + 1) * PAGE;
        return address;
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
