package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.format.HostBytes;
import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.value.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A survey that finds the indirect draws whose records the host wrote, and that are the same each time they run. */
final class HostRecords extends Pass {
    private static final long BUDGET_IN_BYTES = 64 << 20;

    /** By the position of the draw. */
    private final Map<Long, Bytes> records = new HashMap<>();

    private final Set<Long> unknown = new HashSet<>();
    private @Nullable HostBytes contents;
    private long kept;

    /** The memory of indirect buffers, and of the buffers that are copied to them. */
    private record Watched(Set<Long> memories) {
        static Watched of(Trace trace) {
            ObjectTracker objects = new ObjectTracker();
            Set<Long> memories = new HashSet<>();
            trace.forEach(event -> {
                objects.accept(event);
                if (!(event instanceof Event.Called called) || !(called.call() instanceof Cmd cmd)) return;
                if (Indirect.of(cmd) == null
                        && !(cmd instanceof CmdCopyBuffer copy && isIndirect(objects, copy.dstBuffer()))
                        && !(cmd instanceof CmdCopyBuffer2 newer
                                && isIndirect(objects, newer.pCopyBufferInfo().dstBuffer()))) return;
                Handles.forEach(cmd, (_, _, id) -> {
                    TrackedObject buffer = objects.find(id);
                    if (buffer != null && buffer.binding() != null)
                        memories.add(buffer.binding().memory().id());
                });
            });
            return new Watched(memories);
        }

        private static boolean isIndirect(ObjectTracker objects, long id) {
            TrackedObject buffer = objects.find(id);
            return buffer != null
                    && buffer.createdBy() instanceof CreateBuffer create
                    && (create.pCreateInfo().usage() & VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT) != 0;
        }
    }

    HostRecords(Context context) {
        super(context);
    }

    /** The direct draws that the indirect one at a position stands for; null when only the GPU knows them. */
    @Nullable
    List<Cmd> direct(long position, Indirect indirect) {
        Bytes known = records.get(position);
        if (known == null) return null;
        ByteBuffer words = known.buffer();
        List<Cmd> draws = new ArrayList<>();
        while (words.hasRemaining()) {
            draws.add(
                    indirect.indexed()
                            ? new CmdDrawIndexed(
                                    indirect.commandBuffer(),
                                    words.getInt(),
                                    words.getInt(),
                                    words.getInt(),
                                    words.getInt(),
                                    words.getInt())
                            : new CmdDraw(
                                    indirect.commandBuffer(),
                                    words.getInt(),
                                    words.getInt(),
                                    words.getInt(),
                                    words.getInt()));
        }
        return draws;
    }

    @Override
    public List<String> removes() {
        return List.of(FirstInstance.FEATURE);
    }

    @Override
    protected void rewriteEvent(Event event) {
        if (event instanceof Event.MemoryWrite write) contents().follow(write);
    }

    @Override
    protected void rewrite(Call call) {
        Indirect given = call instanceof Cmd cmd ? Indirect.of(cmd) : null;
        if (given != null) watch(given.within(Buffers.remaining(this, given.records())));
        contents().follow(call);
    }

    private void watch(Indirect indirect) {
        long position = position();
        if (indirect.count() == 0 || indirect.bytes() > BUDGET_IN_BYTES) return;
        Supplier<byte @Nullable []> all =
                contents().reader(indirect.records(), indirect.recordSize(), indirect.stride(), (int) indirect.count());
        Supplier<byte @Nullable []> counter = indirect.counter() == null
                ? Scratch.words((int) indirect.count())::toArray
                : contents().reader(indirect.counter(), Integer.BYTES, Integer.BYTES, 1);
        contents().whenRun(indirect.commandBuffer(), () -> {
            if (unknown.contains(position)) return;
            byte[] bytes = all.get();
            byte[] count = counter.get();
            Bytes now = bytes == null || count == null
                    ? null
                    : Bytes.wrap(bytes)
                            .slice(
                                    0,
                                    indirect.recordSize()
                                            * (int) Math.min(
                                                    indirect.count(),
                                                    Integer.toUnsignedLong(Bytes.wrap(count)
                                                            .buffer()
                                                            .getInt())));
            if (now != null && kept < BUDGET_IN_BYTES && !records.containsKey(position)) {
                records.put(position, now);
                kept += now.size();
            } else if (now == null || !now.equals(records.get(position))) {
                records.remove(position);
                unknown.add(position);
            }
        });
    }

    private HostBytes contents() {
        if (contents == null) contents = new HostBytes(this, survey(Watched.class, Watched::of).memories);
        return contents;
    }
}
