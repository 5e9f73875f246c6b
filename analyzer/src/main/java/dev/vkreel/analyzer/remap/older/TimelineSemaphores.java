package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Does the work of timeline semaphores on the host. A fence follows each batch that signals one, and a batch that waits
 * is held back until its signal has been submitted, and then follows a wait for that fence.
 */
public final class TimelineSemaphores extends Pass {
    private final Map<Long, Timeline> timelines = new HashMap<>();
    private final Map<Long, Deque<Held>> queues = new LinkedHashMap<>();

    private static final class Timeline {
        /** The value that the host knows it to have reached. */
        long reached;

        final NavigableMap<Long, Long> fences = new TreeMap<>(Long::compareUnsigned);
    }

    private record Point(long semaphore, long value) {}

    /** A call on a queue, without the timeline operations around it. */
    private record Held(List<Point> waits, Call call, List<Point> signals) {}

    public TimelineSemaphores(Context context) {
        super(context);
    }

    static boolean isTimeline(Pass pass, long semaphore) {
        VkSemaphoreTypeCreateInfo type = pass.creation(semaphore, CreateSemaphore.class)
                .pCreateInfo()
                .pNext()
                .find(VkSemaphoreTypeCreateInfo.class);
        return type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE;
    }

    @Override
    public List<String> removes() {
        return List.of("timelineSemaphore", "VK_KHR_timeline_semaphore");
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateSemaphore create when create.pSemaphore() != 0 -> create(create);
            case SignalSemaphore signal -> {
                Timeline timeline = timeline(signal.pSignalInfo().semaphore());
                timeline.reached = signal.pSignalInfo().value();
                release();
            }
            case WaitSemaphores wait -> {
                VkSemaphoreWaitInfo info = wait.pWaitInfo();
                List<Point> points = IntStream.range(0, info.pSemaphores().size())
                        .mapToObj(i -> new Point(
                                info.pSemaphores().get(i), info.pValues().get(i)))
                        .toList();
                if (wait.result() == VK_SUCCESS)
                    points.stream().filter(this::isSubmitted).forEach(this::await);
            }
            case GetSemaphoreCounterValue get -> await(new Point(get.semaphore(), get.pValue()));
            case QueueSubmit submit
            when !submit.pSubmits().isEmpty() -> {
                for (int i = 0; i < submit.pSubmits().size(); i++)
                    hold(batch(
                            submit.withFence(i == submit.pSubmits().size() - 1 ? submit.fence() : 0),
                            submit.pSubmits().get(i)));
            }
            case QueueSubmit2 submit
            when !submit.pSubmits().isEmpty() -> {
                for (int i = 0; i < submit.pSubmits().size(); i++)
                    hold(batch(
                            submit.withFence(i == submit.pSubmits().size() - 1 ? submit.fence() : 0),
                            submit.pSubmits().get(i)));
            }
            case WaitForFences wait when wait.result() == VK_TIMEOUT -> {}
            case GetSemaphoreFdKHR get
            when isDropped(get.pGetFdInfo().semaphore()) ->
                throw blocked("shares a timeline semaphore with another process");
            case ImportSemaphoreFdKHR given
            when isDropped(given.pImportSemaphoreFdInfo().semaphore()) ->
                throw blocked("shares a timeline semaphore with another process");
            default -> {
                if (call.command().dispatchType() == VK_OBJECT_TYPE_QUEUE) hold(new Held(List.of(), call, List.of()));
                else emit(call);
            }
        }
    }

    private void create(CreateSemaphore create) {
        VkSemaphoreCreateInfo info = create.pCreateInfo();
        long id = create.pSemaphore();
        if (!isTimeline(this, id)) {
            emit(create.withPCreateInfo(info.withPNext(info.pNext().without(VkSemaphoreTypeCreateInfo.class))));
            return;
        }
        Timeline timeline = new Timeline();
        timeline.reached = requireNonNull(info.pNext().find(VkSemaphoreTypeCreateInfo.class))
                .initialValue();
        timelines.put(id, timeline);
        drop(id);
        atEndOf(id, () -> {
            while (!timeline.fences.isEmpty()) retire(create.device(), timeline);
            timelines.remove(id);
        });
        timeline(id);
    }

    private Timeline timeline(long semaphore) {
        Timeline timeline = timelines.get(semaphore);
        if (timeline == null) throw new InvalidCall("semaphore " + semaphore + " is no timeline");
        exact("timelineSemaphore", "the host orders the submissions with fences");
        return timeline;
    }

    private Held batch(QueueSubmit submit, VkSubmitInfo batch) {
        VkTimelineSemaphoreSubmitInfo values = requireNonNullElse(
                batch.pNext().find(VkTimelineSemaphoreSubmitInfo.class), VkTimelineSemaphoreSubmitInfo.ZERO);
        Longs waits = batch.pWaitSemaphores();
        VkSubmitInfo plain = new VkSubmitInfo(
                batch.pNext().without(VkTimelineSemaphoreSubmitInfo.class),
                binary(waits),
                Ints.wrap(IntStream.range(0, waits.size())
                        .filter(i -> !isDropped(waits.get(i)))
                        .map(batch.pWaitDstStageMask()::get)
                        .toArray()),
                batch.pCommandBuffers(),
                binary(batch.pSignalSemaphores()));
        return new Held(
                points(waits, values.pWaitSemaphoreValues()),
                submit.withPSubmits(List.of(plain)),
                points(batch.pSignalSemaphores(), values.pSignalSemaphoreValues()));
    }

    private Held batch(QueueSubmit2 submit, VkSubmitInfo2 batch) {
        VkSubmitInfo2 plain = batch.withPWaitSemaphoreInfos(binary(batch.pWaitSemaphoreInfos()))
                .withPSignalSemaphoreInfos(binary(batch.pSignalSemaphoreInfos()));
        return new Held(
                points(batch.pWaitSemaphoreInfos()),
                submit.withPSubmits(List.of(plain)),
                points(batch.pSignalSemaphoreInfos()));
    }

    private Longs binary(Longs semaphores) {
        return Longs.wrap(
                semaphores.stream().filter(semaphore -> !isDropped(semaphore)).toArray());
    }

    private List<VkSemaphoreSubmitInfo> binary(List<VkSemaphoreSubmitInfo> infos) {
        return infos.stream().filter(info -> !isDropped(info.semaphore())).toList();
    }

    private List<Point> points(Longs semaphores, Longs values) {
        return IntStream.range(0, semaphores.size())
                .filter(i -> isDropped(semaphores.get(i)))
                .mapToObj(i -> new Point(semaphores.get(i), values.get(i)))
                .toList();
    }

    private List<Point> points(List<VkSemaphoreSubmitInfo> infos) {
        return infos.stream()
                .filter(info -> isDropped(info.semaphore()))
                .map(info -> new Point(info.semaphore(), info.value()))
                .toList();
    }

    private void hold(Held held) {
        queues.computeIfAbsent(held.call.dispatchedOn(), _ -> new ArrayDeque<>())
                .add(held);
        release();
    }

    /** Submits what waits for nothing that is still to come, in the order of each queue. */
    private void release() {
        for (boolean moved = true; moved; ) {
            moved = false;
            for (Deque<Held> queue : queues.values()) {
                while (!queue.isEmpty() && queue.getFirst().waits.stream().allMatch(this::isSubmitted)) {
                    submit(queue.removeFirst());
                    moved = true;
                }
            }
        }
    }

    private void submit(Held held) {
        held.waits.forEach(this::await);
        emit(held.call);
        for (Point signal : held.signals) {
            long fence = newId();
            emit(new CreateFence(deviceOf(signal.semaphore), VkFenceCreateInfo.ZERO, fence, VK_SUCCESS));
            emit(new QueueSubmit(held.call.dispatchedOn(), List.of(), fence, VK_SUCCESS));
            timeline(signal.semaphore).fences.put(signal.value, fence);
        }
    }

    private boolean isSubmitted(Point point) {
        Timeline timeline = timeline(point.semaphore);
        return Long.compareUnsigned(timeline.reached, point.value) >= 0
                || timeline.fences.ceilingKey(point.value) != null;
    }

    private void await(Point point) {
        Timeline timeline = timeline(point.semaphore);
        while (!timeline.fences.isEmpty()
                && (Long.compareUnsigned(timeline.reached, point.value) < 0
                        || Long.compareUnsigned(timeline.fences.firstKey(), point.value) <= 0))
            retire(deviceOf(point.semaphore), timeline);
    }

    private void retire(long device, Timeline timeline) {
        Map.Entry<Long, Long> first = timeline.fences.pollFirstEntry();
        emit(new WaitForFences(device, Longs.of(first.getValue()), true, -1, VK_SUCCESS));
        emit(new DestroyFence(device, first.getValue()));
        if (Long.compareUnsigned(first.getKey(), timeline.reached) > 0) timeline.reached = first.getKey();
    }
}
