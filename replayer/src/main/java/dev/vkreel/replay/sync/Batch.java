package dev.vkreel.replay.sync;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One batch of {@code vkQueueSubmit}, {@code vkQueueSubmit2} or {@code vkQueueBindSparse}.
 *
 * @param call makes a call for this batch alone, with only the waits at the given positions
 */
record Batch(List<Point> waits, List<Point> signals, long fence, Function<int[], Call> call) {
    /** A semaphore, with its value if it is a timeline. */
    record Point(long semaphore, long value) {}

    /** The call's batches, of which the last has its fence. */
    static List<Batch> of(Call call) {
        return switch (call) {
            case QueueSubmit submit ->
                split(submit, submit.pSubmits(), submit.fence(), (info, fence) -> batch(submit.withFence(fence), info));
            case QueueSubmit2 submit ->
                split(submit, submit.pSubmits(), submit.fence(), (info, fence) -> batch(submit.withFence(fence), info));
            case QueueBindSparse bind ->
                split(bind, bind.pBindInfo(), bind.fence(), (info, fence) -> batch(bind.withFence(fence), info));
            default -> throw new IllegalArgumentException(call.command() + " submits nothing");
        };
    }

    private static <T> List<Batch> split(Call call, List<T> infos, long fence, BiFunction<T, Long, Batch> batch) {
        if (infos.isEmpty()) return List.of(new Batch(List.of(), List.of(), fence, _ -> call));
        List<Batch> batches = new ArrayList<>();
        for (int i = 0; i < infos.size(); i++)
            batches.add(batch.apply(infos.get(i), i == infos.size() - 1 ? fence : VK_NULL_HANDLE));
        return batches;
    }

    private static Batch batch(QueueSubmit call, VkSubmitInfo info) {
        VkTimelineSemaphoreSubmitInfo values = values(info.pNext());
        return new Batch(
                points(info.pWaitSemaphores(), values.pWaitSemaphoreValues()),
                points(info.pSignalSemaphores(), values.pSignalSemaphoreValues()),
                call.fence(),
                kept -> call.withPSubmits(List.of(
                        kept.length == info.pWaitSemaphores().size()
                                ? info
                                : info.withPNext(keep(info.pNext(), kept))
                                        .withPWaitSemaphores(keep(info.pWaitSemaphores(), kept))
                                        .withPWaitDstStageMask(Ints.wrap(IntStream.of(kept)
                                                .map(info.pWaitDstStageMask()::get)
                                                .toArray())))));
    }

    private static Batch batch(QueueSubmit2 call, VkSubmitInfo2 info) {
        return new Batch(
                points(info.pWaitSemaphoreInfos()),
                points(info.pSignalSemaphoreInfos()),
                call.fence(),
                kept -> call.withPSubmits(List.of(info.withPWaitSemaphoreInfos(IntStream.of(kept)
                        .mapToObj(info.pWaitSemaphoreInfos()::get)
                        .toList()))));
    }

    private static Batch batch(QueueBindSparse call, VkBindSparseInfo info) {
        VkTimelineSemaphoreSubmitInfo values = values(info.pNext());
        return new Batch(
                points(info.pWaitSemaphores(), values.pWaitSemaphoreValues()),
                points(info.pSignalSemaphores(), values.pSignalSemaphoreValues()),
                call.fence(),
                kept -> call.withPBindInfo(List.of(info.withPNext(keep(info.pNext(), kept))
                        .withPWaitSemaphores(keep(info.pWaitSemaphores(), kept)))));
    }

    private static VkTimelineSemaphoreSubmitInfo values(Chain chain) {
        VkTimelineSemaphoreSubmitInfo values = chain.find(VkTimelineSemaphoreSubmitInfo.class);
        return values == null ? VkTimelineSemaphoreSubmitInfo.ZERO : values;
    }

    static List<Point> points(Longs semaphores, Longs values) {
        List<Point> points = new ArrayList<>(semaphores.size());
        for (int i = 0; i < semaphores.size(); i++)
            points.add(new Point(semaphores.get(i), i < values.size() ? values.get(i) : 0));
        return points;
    }

    private static List<Point> points(List<VkSemaphoreSubmitInfo> infos) {
        return infos.stream()
                .map(info -> new Point(info.semaphore(), info.value()))
                .toList();
    }

    private static Longs keep(Longs all, int[] kept) {
        return Longs.wrap(IntStream.of(kept)
                .filter(i -> i < all.size())
                .mapToLong(all::get)
                .toArray());
    }

    private static Chain keep(Chain chain, int[] kept) {
        return chain.without(VkDeviceGroupSubmitInfo.class)
                .map(
                        VkTimelineSemaphoreSubmitInfo.class,
                        values -> values.withWaitSemaphoreValueCount(0)
                                .withPWaitSemaphoreValues(keep(values.pWaitSemaphoreValues(), kept)));
    }
}
