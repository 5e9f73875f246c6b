package dev.vkreel.analyzer.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows what the host and transfer commands put in buffers. What a shader may have written is unknown, and so is
 * whatever did not fit the budget.
 */
public final class BufferContents {
    private static final int BUDGET_IN_PAGES = (64 << 20) / Shadow.PAGE;
    private static final int PIECE = 1 << 16;
    private static final int READ_BY_DRAWS = VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

    private final ObjectTracker objects;
    /** By allocation, the least recently used first. */
    private final Map<Long, Shadow> shadows = new LinkedHashMap<>(16, 0.75f, true);

    /** Where the buffers lie that a shader may write. */
    private final Map<Long, Span> shaderWritable = new HashMap<>();

    /** Whether a buffer overlaps one of those, for the buffers that have been read since they last changed. */
    private final Map<Long, Boolean> overlapsWritable = new HashMap<>();

    private final Set<Long> readByDraws = new HashSet<>();
    private int pages;

    private record Span(long memory, long offset, long size) {
        boolean overlaps(Span other) {
            return memory == other.memory && offset < other.offset + other.size && other.offset < offset + size;
        }
    }

    public BufferContents(ObjectTracker objects) {
        this.objects = objects;
    }

    public void hostWrote(Event.MemoryWrite write) {
        if (write.offset() < 0) return;
        for (int done = 0; done < write.data().size(); done += PIECE) {
            int size = Math.min(PIECE, write.data().size() - done);
            store(
                    new Span(write.memory(), write.offset() + done, size),
                    write.data().slice(done, size).toArray());
        }
    }

    /** From now on a shader may write this buffer, and so any other on the same bytes. */
    public void expose(long buffer) {
        if (shaderWritable.containsKey(buffer)) return;
        Span span = span(buffer, 0, VK_WHOLE_SIZE);
        if (span == null) return;
        shaderWritable.put(buffer, span);
        overlapsWritable.clear();
    }

    /** A buffer was given its memory. */
    public void bound(long buffer) {
        Span span = span(buffer, 0, VK_WHOLE_SIZE);
        if (span != null && (usage(buffer) & READ_BY_DRAWS) != 0) readByDraws.add(span.memory);
    }

    /** An object has ended. */
    public void ended(long id) {
        Shadow shadow = shadows.remove(id);
        if (shadow != null) pages -= shadow.pageCount();
        overlapsWritable.remove(id);
        Span written = shaderWritable.remove(id);
        if (written != null) {
            overlapsWritable.clear();
            if (objects.find(written.memory) != null) store(written, null);
        }
        readByDraws.remove(id);
    }

    /** Whether writes to this buffer can ever reach a draw's indices or arguments. */
    public boolean matters(long buffer) {
        if ((usage(buffer) & (READ_BY_DRAWS | VK_BUFFER_USAGE_TRANSFER_SRC_BIT)) != 0) return true;
        Span span = span(buffer, 0, VK_WHOLE_SIZE);
        return span != null && readByDraws.contains(span.memory);
    }

    /** Little-endian bytes, cut at the end of the buffer; null when any of them is unknown. */
    public @Nullable ByteBuffer read(long buffer, long offset, int size) {
        byte[] data = bytes(buffer, offset, size);
        return data == null ? null : ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    }

    public void update(long buffer, long offset, byte[] data) {
        Span span = span(buffer, offset, data.length);
        if (span != null) store(span, Arrays.copyOf(data, (int) span.size));
    }

    public void fill(long buffer, long offset, long size, int word) {
        Span whole = span(buffer, offset, size);
        if (whole == null || whole.size > (long) BUDGET_IN_PAGES * Shadow.PAGE) {
            forget(buffer, offset, size);
            return;
        }
        ByteBuffer piece =
                ByteBuffer.allocate((int) Math.min(PIECE, whole.size)).order(ByteOrder.LITTLE_ENDIAN);
        while (piece.remaining() >= Integer.BYTES) piece.putInt(word);
        for (long done = 0; done < whole.size; done += PIECE)
            update(buffer, offset + done, Arrays.copyOf(piece.array(), (int) Math.min(PIECE, whole.size - done)));
    }

    public void copy(long source, long sourceOffset, long destination, long offset, long size) {
        Span whole = span(destination, offset, size);
        if (whole == null || whole.size > (long) BUDGET_IN_PAGES * Shadow.PAGE) {
            forget(destination, offset, size);
            return;
        }
        for (long done = 0; done < whole.size; done += PIECE) {
            int length = (int) Math.min(PIECE, whole.size - done);
            byte[] piece = bytes(source, sourceOffset + done, length);
            if (piece == null) forget(destination, offset + done, length);
            else update(destination, offset + done, piece);
        }
    }

    /** The device wrote something here. The size may be {@code VK_WHOLE_SIZE}. */
    public void forget(long buffer, long offset, long size) {
        Span span = span(buffer, offset, size);
        if (span != null) store(span, null);
    }

    private byte @Nullable [] bytes(long buffer, long offset, int size) {
        Span span = span(buffer, offset, size);
        return span == null || isShaderWritable(buffer)
                ? null
                : shadow(span.memory).read(span.offset, (int) span.size);
    }

    private boolean isShaderWritable(long buffer) {
        return overlapsWritable.computeIfAbsent(buffer, _ -> {
            Span whole = span(buffer, 0, VK_WHOLE_SIZE);
            return whole == null || shaderWritable.values().stream().anyMatch(whole::overlaps);
        });
    }

    private void store(Span span, byte @Nullable [] data) {
        Shadow shadow = shadow(span.memory);
        pages -= shadow.pageCount();
        if (data == null) shadow.forget(span.offset, span.size);
        else shadow.write(span.offset, data);
        pages += shadow.pageCount();
        if (pages > BUDGET_IN_PAGES) {
            evict(false);
            evict(true);
        }
    }

    private void evict(boolean evenWhatDrawsRead) {
        for (Map.Entry<Long, Shadow> each : shadows.entrySet()) {
            if (pages <= BUDGET_IN_PAGES * 3 / 4) return;
            if (evenWhatDrawsRead || !readByDraws.contains(each.getKey())) {
                pages -= each.getValue().pageCount();
                each.getValue().forgetAll();
            }
        }
    }

    private Shadow shadow(long memory) {
        return shadows.computeIfAbsent(memory, _ -> new Shadow());
    }

    private long usage(long id) {
        TrackedObject buffer = objects.find(id);
        if (buffer == null || !(buffer.createdBy() instanceof CreateBuffer create)) return 0;
        VkBufferUsageFlags2CreateInfo wide = create.pCreateInfo().pNext().find(VkBufferUsageFlags2CreateInfo.class);
        return wide == null ? create.pCreateInfo().usage() : wide.usage();
    }

    /** Where a range of a buffer lies; null for a sparse or unbound buffer. */
    private @Nullable Span span(long id, long offset, long size) {
        TrackedObject buffer = objects.find(id);
        TrackedObject.Binding binding = buffer == null ? null : buffer.binding();
        if (buffer == null
                || binding == null
                || !(buffer.createdBy() instanceof CreateBuffer create)
                || offset < 0
                || binding.offset() + offset < 0) return null;
        long left = Math.max(0, create.pCreateInfo().size() - offset);
        return new Span(binding.memory().id(), binding.offset() + offset, size < 0 ? left : Math.min(size, left));
    }
}
