package dev.vkreel.replay.sync;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.replay.sync.Semaphore.Mark;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes waits on fences and semaphores follow the capture. What the program saw finished is waited for without a time
 * limit; a wait that timed out told it nothing, and is left out. Nothing waits for a signal that has not been submitted.
 */
public final class Waits extends Stage {
    /** The timeout of a wait that has none. */
    public static final long FOREVER = -1;

    private final IdMap<Semaphore> semaphores = new IdMap<>();

    /** The fences that are signalled or submitted. */
    private final IdMap<Boolean> armed = new IdMap<>();

    private final Schedule schedule;
    private long lastQueue;

    public Waits(Context context) {
        super(context);
        schedule = new Schedule(this::require, context::warn);
        context.onEnd(object -> {
            semaphores.remove(object.id());
            armed.remove(object.id());
            if (object.type() == VK_OBJECT_TYPE_QUEUE) schedule.discard(entry -> entry.queue == object.id());
        });
    }

    @Override
    public Call execute(Call call) {
        switch (call.command().canonical()) {
            case vkQueueSubmit, vkQueueSubmit2, vkQueueBindSparse -> submit(call);
            case vkWaitForFences -> {
                WaitForFences wait = (WaitForFences) call;
                if (call.result() != VK_TIMEOUT) awaitFences(wait.device(), wait.pFences(), wait.waitAll());
            }
            case vkGetFenceStatus -> {
                if (call.result() != VK_NOT_READY)
                    awaitFences(call.dispatchedOn(), Longs.of(((GetFenceStatus) call).fence()), true);
            }
            case vkWaitSemaphores -> {
                if (call.result() != VK_TIMEOUT) awaitSemaphores((WaitSemaphores) call);
            }
            case vkGetSemaphoreCounterValue -> {
                GetSemaphoreCounterValue get = (GetSemaphoreCounterValue) call;
                awaitSemaphores(WaitSemaphores.ZERO
                        .withDevice(get.device())
                        .withPWaitInfo(waitInfo(0, List.of(new Mark(semaphore(get.semaphore()), get.pValue())))));
            }
            case vkImportSemaphoreFdKHR ->
                semaphore(((ImportSemaphoreFdKHR) call).pImportSemaphoreFdInfo().semaphore()).imported = true;
            case vkImportFenceFdKHR ->
                armed.remove(((ImportFenceFdKHR) call).pImportFenceFdInfo().fence());
            case vkGetSemaphoreFdKHR -> export((GetSemaphoreFdKHR) call);
            case vkGetFenceFdKHR -> export((GetFenceFdKHR) call);
            default -> {
                return follow(call);
            }
        }
        return call;
    }

    /** Passes a call on, and notes what it means for later waits. */
    private Call follow(Call call) {
        switch (call) {
            case CreateFence create
            when create.pFence() != 0 && (create.pCreateInfo().flags() & VK_FENCE_CREATE_SIGNALED_BIT) != 0 ->
                armed.put(create.pFence(), true);
            case ResetFences reset -> {
                for (long fence : reset.pFences().toArray()) armed.remove(fence);
            }
            case CreateSemaphore create
            when create.pSemaphore() != 0 -> {
                var type = create.pCreateInfo().pNext().find(VkSemaphoreTypeCreateInfo.class);
                boolean timeline = type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE;
                semaphores.put(
                        create.pSemaphore(),
                        new Semaphore(create.pSemaphore(), timeline, type == null ? 0 : type.initialValue()));
            }
            case SignalSemaphore signal -> {
                Call answer = pass(call);
                new Mark(
                                semaphore(signal.pSignalInfo().semaphore()),
                                signal.pSignalInfo().value())
                        .promise();
                schedule.advance();
                return answer;
            }
            case QueueWaitIdle idle -> schedule.force(entry -> entry.queue == idle.queue());
            case DeviceWaitIdle idle -> schedule.force(entry -> context.deviceOf(entry.queue) == idle.device());
            default -> {}
        }
        return pass(call);
    }

    private void submit(Call call) {
        lastQueue = call.dispatchedOn();
        // What stands in for an acquire or a present does not wait for the program's batches that are held back.
        long lane = context.isPresenting() ? ~lastQueue : lastQueue;
        for (Batch batch : Batch.of(call)) {
            List<Mark> waits = new ArrayList<>();
            List<Mark> signals = new ArrayList<>();
            for (Batch.Point point : batch.waits())
                waits.add(semaphore(point.semaphore()).await(point.value()));
            for (Batch.Point point : batch.signals())
                signals.add(semaphore(point.semaphore()).signal(point.value()));
            if (batch.fence() != 0) armed.put(batch.fence(), true);
            schedule.add(new Schedule.Entry(lastQueue, lane, batch, waits, signals));
        }
    }

    private void awaitFences(long device, Longs fences, boolean all) {
        if (all || running(fences).isEmpty()) schedule.force(entry -> fences.contains(entry.batch.fence()));
        Longs running = running(fences);
        if (!running.isEmpty()) require(new WaitForFences(device, running, all, FOREVER, VK_SUCCESS));
    }

    private Longs running(Longs fences) {
        return Longs.wrap(fences.stream()
                .filter(fence -> armed.get(fence) != null && !schedule.holds(entry -> entry.batch.fence() == fence))
                .toArray());
    }

    private void awaitSemaphores(WaitSemaphores call) {
        VkSemaphoreWaitInfo info = call.pWaitInfo();
        List<Mark> marks = new ArrayList<>();
        for (Batch.Point point : Batch.points(info.pSemaphores(), info.pValues()))
            marks.add(new Mark(semaphore(point.semaphore()), point.value()));
        if ((info.flags() & VK_SEMAPHORE_WAIT_ANY_BIT) == 0 || marks.stream().noneMatch(Mark::isSettled))
            marks.forEach(schedule::force);
        marks.removeIf(mark -> !mark.isPromised());
        if (!marks.isEmpty())
            require(call.withPWaitInfo(waitInfo(info.flags(), marks)).withTimeout(FOREVER));
    }

    private static VkSemaphoreWaitInfo waitInfo(int flags, List<Mark> marks) {
        return new VkSemaphoreWaitInfo(
                Chain.EMPTY,
                flags,
                Longs.wrap(marks.stream().mapToLong(mark -> mark.semaphore().id).toArray()),
                Longs.wrap(marks.stream().mapToLong(Mark::value).toArray()));
    }

    /** Exporting a sync file consumes a semaphore's signal. */
    private void export(GetSemaphoreFdKHR call) {
        if (call.pGetFdInfo().handleType() != VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT || lastQueue == 0) return;
        VkSubmitInfo consume = VkSubmitInfo.ZERO
                .withPWaitSemaphores(Longs.of(call.pGetFdInfo().semaphore()))
                .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT));
        submit(new QueueSubmit(lastQueue, List.of(consume), VK_NULL_HANDLE, VK_SUCCESS));
    }

    /** Exporting a sync file resets a fence. The program may wait on the file, where the trace cannot see it. */
    private void export(GetFenceFdKHR call) {
        if (call.pGetFdInfo().handleType() != VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT) return;
        Longs fence = Longs.of(call.pGetFdInfo().fence());
        awaitFences(call.device(), fence, true);
        follow(new ResetFences(call.device(), fence, VK_SUCCESS));
    }

    private Semaphore semaphore(long id) {
        Semaphore semaphore = semaphores.get(id);
        if (semaphore == null) throw new InvalidCall("object " + id + " is no living semaphore");
        return semaphore;
    }
}
