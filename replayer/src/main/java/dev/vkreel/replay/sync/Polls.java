package dev.vkreel.replay.sync;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Repeats a poll of an event or a query until it gives what the program saw. If the device runs out of work first, that
 * state has come and gone, and the replay goes on.
 */
public final class Polls extends Stage {
    private static final long STEP = TimeUnit.MICROSECONDS.toNanos(200);

    /** How long a device that may be waiting for the host gets to show that it is not. */
    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);

    private final Set<Long> queues = new LinkedHashSet<>();

    /** What the program last saw of each event, or did to it. */
    private final IdMap<Integer> events = new IdMap<>();

    /** For each event that the device may reset, how many submissions there had been when it was last polled. */
    private final IdMap<Long> resettable = new IdMap<>();

    private long submissions;

    /** Fences behind all that was submitted when a poll began. */
    private final List<Probe> probes = new ArrayList<>();

    private record Probe(long device, long fence) {}

    public Polls(Context context) {
        super(context);
        context.onEnd(object -> {
            if (object.type() == VK_OBJECT_TYPE_QUEUE) queues.remove(object.id());
            events.remove(object.id());
            resettable.remove(object.id());
        });
    }

    @Override
    public boolean watches(Command command) {
        return command == Command.vkCmdWaitEvents
                || command == Command.vkCmdWaitEvents2
                || command == Command.vkCmdResetEvent
                || command == Command.vkCmdResetEvent2;
    }

    @Override
    public Call execute(Call call) {
        switch (call.command().canonical()) {
            case vkCmdWaitEvents, vkCmdWaitEvents2 -> context.noteEventAwaited();
            case vkCmdResetEvent -> noteReset(((CmdResetEvent) call).event());
            case vkCmdResetEvent2 -> noteReset(((CmdResetEvent2) call).event());
            case vkQueueSubmit, vkQueueSubmit2 -> {
                queues.add(call.dispatchedOn());
                submissions++;
            }
            case vkDestroyDevice -> destroyProbes(call.dispatchedOn());
            case vkSetEvent -> note(((SetEvent) call).event(), VK_EVENT_SET);
            case vkResetEvent -> note(((ResetEvent) call).event(), VK_EVENT_RESET);
            case vkGetEventStatus -> {
                return poll((GetEventStatus) call);
            }
            case vkGetQueryPoolResults -> {
                return poll((GetQueryPoolResults) call);
            }
            default -> {}
        }
        return pass(call);
    }

    /** Waits for the work that has been submitted. */
    public void settle() {
        until(() -> false);
    }

    /** A trace may end while the device waits for an event that the host was about to set. */
    @Override
    public void finish() {
        if (context.eventsAwaited()) {
            for (TrackedObject object : context.objects().all()) {
                if (object.createdBy() instanceof CreateEvent create
                        && (create.pCreateInfo().flags() & VK_EVENT_CREATE_DEVICE_ONLY_BIT) == 0
                        && !isIdle(create.device())) pass(new SetEvent(create.device(), object.id(), VK_SUCCESS));
            }
        }
        for (long queue : queues) require(new QueueWaitIdle(queue, VK_SUCCESS));
    }

    private boolean isIdle(long device) {
        return queues.stream().noneMatch(queue -> context.deviceOf(queue) == device);
    }

    private void note(long event, int status) {
        if (event != 0) events.put(event, status);
    }

    private void noteReset(long event) {
        if (event != 0 && resettable.get(event) == null) resettable.put(event, -1L);
    }

    private Call poll(GetEventStatus call) {
        Integer before = events.get(call.event());
        Long polledAt = resettable.get(call.event());
        boolean news = call.result() == VK_EVENT_SET
                || (before != null && before == VK_EVENT_SET)
                || (polledAt != null && polledAt != submissions);
        if (polledAt != null) resettable.put(call.event(), submissions);
        note(call.event(), call.result());
        if (news) until(() -> require(call).result() == call.result());
        return call;
    }

    private Call poll(GetQueryPoolResults call) {
        // A query that was reset again would keep a waiting call for ever.
        GetQueryPoolResults look = call.withFlags(call.flags() & ~VK_QUERY_RESULT_WAIT_BIT);
        if (call.result() != VK_NOT_READY) until(() -> require(look).result() == VK_SUCCESS);
        else {
            for (int query : available(call)) {
                GetQueryPoolResults one = look.withFirstQuery(query).withQueryCount(1);
                until(() -> require(one).result() == VK_SUCCESS);
            }
        }
        return call;
    }

    /** The queries that a poll shows to be available, although not all of its queries are. */
    private int[] available(GetQueryPoolResults call) {
        if ((call.flags() & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) == 0) return new int[0];
        VkQueryPoolCreateInfo pool =
                context.creation(call.queryPool(), CreateQueryPool.class).pCreateInfo();
        int values = switch (pool.queryType()) {
            case VK_QUERY_TYPE_PIPELINE_STATISTICS -> Integer.bitCount(pool.pipelineStatistics());
            case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT -> 2;
            default -> 1;
        };
        long flag = (long) values * ((call.flags() & VK_QUERY_RESULT_64_BIT) == 0 ? Integer.BYTES : Long.BYTES);
        ByteBuffer data = call.pData().buffer();
        IntStream.Builder found = IntStream.builder();
        for (int i = 0; i < call.queryCount() && call.stride() > 0; i++) {
            long at = i * call.stride() + flag;
            if (at < 0 || at > data.limit() - Integer.BYTES) break;
            if (data.getInt((int) at) != 0) found.add(call.firstQuery() + i);
        }
        return found.build().toArray();
    }

    private void until(BooleanSupplier seen) {
        if (seen.getAsBoolean()) return;
        long start = System.nanoTime();
        for (long queue : List.copyOf(queues)) {
            long device = context.deviceOf(queue);
            long fence = require(new CreateFence(device, VkFenceCreateInfo.ZERO, context.newId(), VK_SUCCESS))
                    .pFence();
            require(new QueueSubmit(queue, List.of(), fence, VK_SUCCESS));
            probes.add(new Probe(device, fence));
        }
        while (!reap() && !seen.getAsBoolean()) {
            if (context.eventsAwaited() && System.nanoTime() - start > PATIENCE) {
                context.warn(
                        "the device has not reached the state that the program saw, and may be waiting for the host; going on");
                return;
            }
        }
    }

    /** Waits a moment for the probes, destroys those that are signalled, and says whether that was all of them. */
    private boolean reap() {
        while (!probes.isEmpty()) {
            Probe probe = probes.getFirst();
            if (require(new WaitForFences(probe.device(), Longs.of(probe.fence()), true, STEP, VK_SUCCESS))
                            .result()
                    != VK_SUCCESS) return false;
            pass(new DestroyFence(probe.device(), probes.removeFirst().fence()));
        }
        return true;
    }

    private void destroyProbes(long device) {
        for (Probe probe : probes) {
            if (probe.device() != device) continue;
            require(new WaitForFences(device, Longs.of(probe.fence()), true, Waits.FOREVER, VK_SUCCESS));
            pass(new DestroyFence(device, probe.fence()));
        }
        probes.removeIf(probe -> probe.device() == device);
    }
}
