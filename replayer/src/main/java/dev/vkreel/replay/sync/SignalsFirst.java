package dev.vkreel.replay.sync;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.VkExportSemaphoreCreateInfo;
import dev.vkreel.vulkan.struct.VkSemaphoreTypeCreateInfo;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Moves a submission that waits for a later signal of a timeline, and what follows it on its queue, behind that signal. It
 * could not have run sooner, and the trace can then be cut between any two frames.
 */
public final class SignalsFirst implements Rewritten.Rewriter {
    private final FrameBy frameBy;

    /** The highest value so far of each timeline that only this trace signals. */
    private final Map<Long, Long> promised = new HashMap<>();

    private final Map<Long, Deque<Called>> held = new LinkedHashMap<>();

    /** The frame of the next call that is written. */
    private int frame = 1;

    private SignalsFirst(FrameBy frameBy) {
        this.frameBy = frameBy;
    }

    public static Trace of(Trace trace) {
        return new Rewritten(trace, () -> new SignalsFirst(trace.frameBy()));
    }

    @Override
    public boolean rewrite(Event event, Consumer<Event> out) {
        if (!(event instanceof Called called)) {
            out.accept(event);
            return true;
        }
        Call call = called.call();
        boolean queued = submits(call) || call instanceof QueuePresentKHR;
        if (queued && (held.containsKey(call.dispatchedOn()) || isBlocked(call))) {
            held.computeIfAbsent(call.dispatchedOn(), _ -> new ArrayDeque<>()).add(called);
            return true;
        }
        if (call instanceof DeviceWaitIdle || call instanceof DestroyDevice) finish(out);
        write(called, out);
        if (!held.isEmpty() && (queued || call instanceof SignalSemaphore)) release(out);
        return true;
    }

    @Override
    public void finish(Consumer<Event> out) {
        held.values().forEach(queue -> queue.forEach(called -> write(called, out)));
        held.clear();
    }

    private void release(Consumer<Event> out) {
        for (boolean moved = true; moved; ) {
            moved = false;
            for (Deque<Called> queue : held.values()) {
                while (!queue.isEmpty() && !isBlocked(queue.getFirst().call())) {
                    write(queue.removeFirst(), out);
                    moved = true;
                }
            }
        }
        held.values().removeIf(Deque::isEmpty);
    }

    /** Only the first batch counts, since the host may answer one batch with the signal for the next. */
    private boolean isBlocked(Call call) {
        return submits(call)
                && Batch.of(call).getFirst().waits().stream()
                        .anyMatch(wait ->
                                Long.compareUnsigned(wait.value(), promised.getOrDefault(wait.semaphore(), -1L)) > 0);
    }

    private void write(Called called, Consumer<Event> out) {
        Call call = called.call();
        out.accept(
                called.frame() == frame
                        ? called
                        : new Called(called.index(), frame, called.thread(), call, called.returned()));
        if (call instanceof Cmd) return;
        if (frameBy.endsFrame(call)) frame++;
        if (submits(call)) {
            for (Batch batch : Batch.of(call)) promise(batch.signals());
        } else if (call instanceof SignalSemaphore signal) {
            promise(List.of(new Batch.Point(
                    signal.pSignalInfo().semaphore(), signal.pSignalInfo().value())));
        } else if (call instanceof CreateSemaphore create) {
            VkSemaphoreTypeCreateInfo type = create.pCreateInfo().pNext().find(VkSemaphoreTypeCreateInfo.class);
            if (type != null
                    && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE
                    && create.pCreateInfo().pNext().find(VkExportSemaphoreCreateInfo.class) == null)
                promised.put(create.pSemaphore(), type.initialValue());
        } else if (call instanceof ImportSemaphoreFdKHR imported) {
            promised.remove(imported.pImportSemaphoreFdInfo().semaphore());
        } else if (call instanceof DestroySemaphore destroy) {
            promised.remove(destroy.semaphore());
        }
    }

    private void promise(List<Batch.Point> signals) {
        for (Batch.Point signal : signals)
            promised.computeIfPresent(
                    signal.semaphore(),
                    (_, value) -> Long.compareUnsigned(value, signal.value()) > 0 ? value : signal.value());
    }

    private static boolean submits(Call call) {
        return call instanceof QueueSubmit || call instanceof QueueSubmit2 || call instanceof QueueBindSparse;
    }
}
