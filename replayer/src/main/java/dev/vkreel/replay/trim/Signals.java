package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Workbench;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/** The state of fences, semaphores, events, queries and swapchain images once all work so far has finished. */
final class Signals implements CallVisitor {
    /** For a fence, an event or a binary semaphore, 1 when it is signalled; for a timeline, its value. */
    private final Map<Long, Long> values = new HashMap<>();

    private final Map<Long, SortedMap<Integer, Cmd>> queries = new HashMap<>();
    private final Map<Long, Set<Integer>> acquired = new HashMap<>();
    private final Set<Long> setByHost = new HashSet<>();

    /** A wait must name the stages, or the whole dependency, of the command that set its event. */
    private final Map<Long, Cmd> setters = new HashMap<>();

    private final ObjectTracker objects;

    Signals(ObjectTracker objects) {
        this.objects = objects;
    }

    void forget(long id) {
        values.remove(id);
        queries.remove(id);
        acquired.remove(id);
        setByHost.remove(id);
        setters.remove(id);
    }

    /** A fence's or timeline's creation, with the state that it has now. */
    Call created(Call call) {
        if (call instanceof CreateFence create && values.containsKey(create.pFence())) {
            return create.withPCreateInfo(
                    create.pCreateInfo().withFlags(value(create.pFence()) == 0 ? 0 : VK_FENCE_CREATE_SIGNALED_BIT));
        }
        if (call instanceof CreateSemaphore create && isTimeline(create.pSemaphore())) {
            return create.withPCreateInfo(create.pCreateInfo()
                    .withPNext(create.pCreateInfo()
                            .pNext()
                            .map(
                                    VkSemaphoreTypeCreateInfo.class,
                                    type -> type.withInitialValue(
                                            Math.max(type.initialValue(), value(create.pSemaphore()))))));
        }
        return call;
    }

    /** Writes the calls for a state that creation cannot give. */
    void restore(TrackedObject object, Workbench bench, LongPredicate exists) {
        long id = object.id();
        switch (object.createdBy()) {
            case CreateSemaphore _
            when value(id) != 0 && !isTimeline(id) ->
                bench.call(new QueueSubmit(
                        bench.queue(),
                        List.of(VkSubmitInfo.ZERO.withPSignalSemaphores(Longs.of(id))),
                        VK_NULL_HANDLE,
                        VK_SUCCESS));
            case CreateEvent _
            when value(id) != 0 && setByHost.contains(id) -> bench.call(new SetEvent(bench.device(), id, VK_SUCCESS));
            case CreateEvent _ when value(id) != 0 -> bench.run(List.of(setter(id, exists)));
            case CreateQueryPool create -> {
                List<Cmd> work = new ArrayList<>(List.of(
                        new CmdResetQueryPool(0, id, 0, create.pCreateInfo().queryCount())));
                // The results are those of an empty query: nothing can set a query to a chosen value.
                queries.getOrDefault(id, new TreeMap<>()).forEach((query, last) -> {
                    if (last instanceof CmdEndQuery) work.add(new CmdBeginQuery(0, id, query, 0));
                    work.add(last);
                });
                bench.run(work);
            }
            case CreateSwapchainKHR _ ->
                acquired.getOrDefault(id, Set.of()).forEach(index -> acquire(bench, id, index));
            default -> {}
        }
    }

    /** When the range does not wait for an event, what its command names may be gone. */
    private Cmd setter(long event, LongPredicate exists) {
        Cmd plain = new CmdSetEvent(0, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        Cmd own = setters.getOrDefault(event, plain).withCommandBuffer(0);
        boolean[] whole = {true};
        Handles.forEach(own, (_, _, id) -> whole[0] &= id == 0 || exists.test(id));
        return whole[0] ? own : plain;
    }

    private static void acquire(Workbench bench, long swapchain, int index) {
        long fence = bench.newId();
        bench.call(new CreateFence(bench.device(), VkFenceCreateInfo.ZERO, fence, VK_SUCCESS));
        bench.call(new AcquireNextImageKHR(bench.device(), swapchain, -1, VK_NULL_HANDLE, fence, index, VK_SUCCESS));
        bench.call(new WaitForFences(bench.device(), Longs.of(fence), true, -1, VK_SUCCESS));
        bench.call(new DestroyFence(bench.device(), fence));
    }

    private long value(long id) {
        return values.getOrDefault(id, 0L);
    }

    private boolean isTimeline(long id) {
        TrackedObject semaphore = objects.find(id);
        VkSemaphoreTypeCreateInfo type = semaphore != null && semaphore.createdBy() instanceof CreateSemaphore create
                ? create.pCreateInfo().pNext().find(VkSemaphoreTypeCreateInfo.class)
                : null;
        return type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE;
    }

    private void signal(long id, long timelineValue) {
        values.put(id, isTimeline(id) ? Math.max(timelineValue, value(id)) : 1);
    }

    private void clear(long id) {
        if (!isTimeline(id)) values.put(id, 0L);
        setByHost.remove(id);
    }

    private void batch(Longs waits, Longs signals, Chain chain) {
        Longs timeline = Objects.requireNonNullElse(
                        chain.find(VkTimelineSemaphoreSubmitInfo.class), VkTimelineSemaphoreSubmitInfo.ZERO)
                .pSignalSemaphoreValues();
        waits.stream().forEach(this::clear);
        for (int i = 0; i < signals.size(); i++) signal(signals.get(i), i < timeline.size() ? timeline.get(i) : 0);
    }

    private void acquired(long swapchain, int index, long semaphore, long fence, int result) {
        if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
            acquired.computeIfAbsent(swapchain, _ -> new LinkedHashSet<>()).add(index);
            signal(semaphore, 0);
            signal(fence, 0);
        }
    }

    private SortedMap<Integer, Cmd> pool(long id) {
        return queries.computeIfAbsent(id, _ -> new TreeMap<>());
    }

    private void resetQueries(long id, int first, int count) {
        pool(id).keySet().removeIf(query -> query >= first && query - first < count);
    }

    private void timestamp(long id, int query) {
        pool(id).put(query, new CmdWriteTimestamp(0, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, id, query));
    }

    @Override
    public void queueSubmit(QueueSubmit call) {
        call.pSubmits().forEach(info -> batch(info.pWaitSemaphores(), info.pSignalSemaphores(), info.pNext()));
        signal(call.fence(), 0);
    }

    @Override
    public void queueSubmit2(QueueSubmit2 call) {
        for (VkSubmitInfo2 info : call.pSubmits()) {
            info.pWaitSemaphoreInfos().forEach(wait -> clear(wait.semaphore()));
            info.pSignalSemaphoreInfos().forEach(signal -> signal(signal.semaphore(), signal.value()));
        }
        signal(call.fence(), 0);
    }

    @Override
    public void queueBindSparse(QueueBindSparse call) {
        call.pBindInfo().forEach(info -> batch(info.pWaitSemaphores(), info.pSignalSemaphores(), info.pNext()));
        signal(call.fence(), 0);
    }

    @Override
    public void queuePresentKHR(QueuePresentKHR call) {
        VkPresentInfoKHR info = call.pPresentInfo();
        info.pWaitSemaphores().stream().forEach(this::clear);
        for (int i = 0; i < info.swapchainCount(); i++)
            acquired.getOrDefault(info.pSwapchains().get(i), new HashSet<>())
                    .remove(info.pImageIndices().get(i));
        VkSwapchainPresentFenceInfoKHR fences = info.pNext().find(VkSwapchainPresentFenceInfoKHR.class);
        if (fences != null) fences.pFences().stream().forEach(fence -> signal(fence, 0));
    }

    @Override
    public void acquireNextImageKHR(AcquireNextImageKHR call) {
        acquired(call.swapchain(), call.pImageIndex(), call.semaphore(), call.fence(), call.result());
    }

    @Override
    public void acquireNextImage2KHR(AcquireNextImage2KHR call) {
        acquired(
                call.pAcquireInfo().swapchain(),
                call.pImageIndex(),
                call.pAcquireInfo().semaphore(),
                call.pAcquireInfo().fence(),
                call.result());
    }

    @Override
    public void resetFences(ResetFences call) {
        call.pFences().stream().forEach(this::clear);
    }

    @Override
    public void signalSemaphore(SignalSemaphore call) {
        signal(call.pSignalInfo().semaphore(), call.pSignalInfo().value());
    }

    @Override
    public void setEvent(SetEvent call) {
        setByHost.add(call.event());
        signal(call.event(), 0);
    }

    @Override
    public void cmdSetEvent(CmdSetEvent call) {
        setters.put(call.event(), call);
        signal(call.event(), 0);
    }

    @Override
    public void cmdSetEvent2(CmdSetEvent2 call) {
        setters.put(call.event(), call);
        signal(call.event(), 0);
    }

    @Override
    public void resetEvent(ResetEvent call) {
        clear(call.event());
    }

    @Override
    public void cmdResetEvent(CmdResetEvent call) {
        clear(call.event());
    }

    @Override
    public void cmdResetEvent2(CmdResetEvent2 call) {
        clear(call.event());
    }

    @Override
    public void resetQueryPool(ResetQueryPool call) {
        resetQueries(call.queryPool(), call.firstQuery(), call.queryCount());
    }

    @Override
    public void cmdResetQueryPool(CmdResetQueryPool call) {
        resetQueries(call.queryPool(), call.firstQuery(), call.queryCount());
    }

    @Override
    public void cmdEndQuery(CmdEndQuery call) {
        pool(call.queryPool()).put(call.query(), call);
    }

    @Override
    public void cmdEndQueryIndexedEXT(CmdEndQueryIndexedEXT call) {
        cmdEndQuery(new CmdEndQuery(0, call.queryPool(), call.query()));
    }

    @Override
    public void cmdWriteTimestamp(CmdWriteTimestamp call) {
        timestamp(call.queryPool(), call.query());
    }

    @Override
    public void cmdWriteTimestamp2(CmdWriteTimestamp2 call) {
        timestamp(call.queryPool(), call.query());
    }
}
