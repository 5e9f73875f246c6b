package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.command.CommandBuffer;
import dev.vkreel.softgpu.command.Device;
import dev.vkreel.softgpu.command.Queues;
import dev.vkreel.softgpu.command.Queues.Batch;
import dev.vkreel.softgpu.command.Queues.Point;
import dev.vkreel.softgpu.command.Queues.Queue;
import dev.vkreel.softgpu.object.Event;
import dev.vkreel.softgpu.object.Fence;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.Pool;
import dev.vkreel.softgpu.object.QueryPool;
import dev.vkreel.softgpu.object.Semaphore;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Command buffers, submissions, and all that the host waits for or signals. */
public final class QueueCalls extends Calls {
    private static final int MAX_RESULT_BYTES = 1 << 27;
    private static final long FOREVER = -1;

    private final ObjectTable objects;
    private final Queues queues;
    private final Map<QueueName, Queue> byName = new HashMap<>();

    private record QueueName(long device, int index) {}

    public QueueCalls(Device device, Calls next) {
        super(next);
        objects = device.objects();
        queues = new Queues(device);
    }

    @Override
    public void getDeviceQueue(GetDeviceQueue call) {
        findQueue(call.device(), call.queueFamilyIndex(), call.queueIndex(), call.pQueue());
    }

    @Override
    public void getDeviceQueue2(GetDeviceQueue2 call) {
        findQueue(
                call.device(),
                call.pQueueInfo().queueFamilyIndex(),
                call.pQueueInfo().queueIndex(),
                call.pQueue());
    }

    private void findQueue(long device, int family, int index, long id) {
        if (family != 0) throw new Refusal("soft has one queue family");
        objects.put(id, byName.computeIfAbsent(new QueueName(device, index), _ -> queues.newQueue()));
    }

    @Override
    public void createCommandPool(CreateCommandPool call) {
        objects.put(call.pCommandPool(), new Pool());
    }

    @Override
    public void resetCommandPool(ResetCommandPool call) {
        for (long member : objects.get(call.commandPool(), Pool.class).members())
            buffer(member).reset();
    }

    @Override
    public void allocateCommandBuffers(AllocateCommandBuffers call) {
        Pool pool = objects.get(call.pAllocateInfo().commandPool(), Pool.class);
        for (long id : call.pCommandBuffers().toArray()) {
            objects.put(id, new CommandBuffer());
            pool.members().add(id);
        }
    }

    @Override
    public void freeCommandBuffers(FreeCommandBuffers call) {
        objects.free(call.commandPool(), call.pCommandBuffers());
    }

    @Override
    public void beginCommandBuffer(BeginCommandBuffer call) {
        buffer(call.commandBuffer()).begin();
    }

    @Override
    public void endCommandBuffer(EndCommandBuffer call) {
        buffer(call.commandBuffer()).end();
    }

    @Override
    public void resetCommandBuffer(ResetCommandBuffer call) {
        buffer(call.commandBuffer()).reset();
    }

    private CommandBuffer buffer(long id) {
        return objects.get(id, CommandBuffer.class);
    }

    @Override
    public void queueSubmit(QueueSubmit call) {
        List<Batch> batches = new ArrayList<>();
        for (VkSubmitInfo submit : call.pSubmits()) {
            var values = timelineValues(submit.pNext());
            List<CommandBuffer> buffers = new ArrayList<>();
            for (long id : submit.pCommandBuffers().toArray()) buffers.add(buffer(id));
            batches.add(new Batch(
                    points(submit.pWaitSemaphores(), values.pWaitSemaphoreValues()),
                    buffers,
                    points(submit.pSignalSemaphores(), values.pSignalSemaphoreValues()),
                    null));
        }
        submit(call.queue(), batches, call.fence());
    }

    @Override
    public void queueSubmit2(QueueSubmit2 call) {
        List<Batch> batches = new ArrayList<>();
        for (VkSubmitInfo2 submit : call.pSubmits()) {
            List<CommandBuffer> buffers = new ArrayList<>();
            for (VkCommandBufferSubmitInfo info : submit.pCommandBufferInfos())
                buffers.add(buffer(info.commandBuffer()));
            batches.add(new Batch(
                    points(submit.pWaitSemaphoreInfos()), buffers, points(submit.pSignalSemaphoreInfos()), null));
        }
        submit(call.queue(), batches, call.fence());
    }

    @Override
    public void queueBindSparse(QueueBindSparse call) {
        List<Batch> batches = new ArrayList<>();
        for (VkBindSparseInfo info : call.pBindInfo()) {
            var values = timelineValues(info.pNext());
            batches.add(new Batch(
                    points(info.pWaitSemaphores(), values.pWaitSemaphoreValues()),
                    List.of(),
                    points(info.pSignalSemaphores(), values.pSignalSemaphoreValues()),
                    new SparseBinds(objects, info)));
        }
        submit(call.queue(), batches, call.fence());
    }

    private static VkTimelineSemaphoreSubmitInfo timelineValues(Chain chain) {
        return Objects.requireNonNullElse(
                chain.find(VkTimelineSemaphoreSubmitInfo.class), VkTimelineSemaphoreSubmitInfo.ZERO);
    }

    private void submit(long id, List<Batch> batches, long fence) {
        Queue queue = objects.get(id, Queue.class);
        if (fence != 0) {
            Fence done = objects.get(fence, Fence.class);
            batches.add(new Batch(List.of(), List.of(), List.of(), () -> done.signalled = true));
        }
        for (Batch batch : batches) queues.add(queue, batch);
        queues.progress();
    }

    private List<Point> points(Longs semaphores, Longs values) {
        List<Point> points = new ArrayList<>();
        for (int i = 0; i < semaphores.size(); i++)
            points.add(new Point(semaphore(semaphores.get(i)), i < values.size() ? values.get(i) : 0));
        return points;
    }

    private List<Point> points(List<VkSemaphoreSubmitInfo> infos) {
        List<Point> points = new ArrayList<>();
        for (VkSemaphoreSubmitInfo info : infos) points.add(new Point(semaphore(info.semaphore()), info.value()));
        return points;
    }

    @Override
    public void queueWaitIdle(QueueWaitIdle call) {
        await(call, objects.get(call.queue(), Queue.class).isIdle(), FOREVER);
    }

    @Override
    public void deviceWaitIdle(DeviceWaitIdle call) {
        byName.forEach((name, queue) -> await(call, name.device() != call.device() || queue.isIdle(), FOREVER));
    }

    /** All that can run has run, and nobody else can call meanwhile; so a wait that is not over now never will be. */
    private void await(Call call, boolean over, long timeout) {
        if (!over && timeout == FOREVER)
            throw new DeviceFault("it would wait for ever: nothing signals what it, or the queue, waits for");
        answer(call, over ? VK_SUCCESS : VK_TIMEOUT);
    }

    @Override
    public void createFence(CreateFence call) {
        Fence fence = new Fence();
        fence.signalled = (call.pCreateInfo().flags() & VK_FENCE_CREATE_SIGNALED_BIT) != 0;
        objects.put(call.pFence(), fence);
    }

    @Override
    public void resetFences(ResetFences call) {
        for (long id : call.pFences().toArray()) objects.get(id, Fence.class).signalled = false;
    }

    @Override
    public void getFenceStatus(GetFenceStatus call) {
        answer(call, objects.get(call.fence(), Fence.class).signalled ? VK_SUCCESS : VK_NOT_READY);
    }

    @Override
    public void waitForFences(WaitForFences call) {
        int signalled = 0;
        for (long id : call.pFences().toArray()) signalled += objects.get(id, Fence.class).signalled ? 1 : 0;
        await(call, call.waitAll() ? signalled == call.pFences().size() : signalled > 0, call.timeout());
    }

    @Override
    public void createSemaphore(CreateSemaphore call) {
        var type = call.pCreateInfo().pNext().find(VkSemaphoreTypeCreateInfo.class);
        boolean timeline = type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE;
        objects.put(call.pSemaphore(), new Semaphore(timeline, type != null && timeline ? type.initialValue() : 0));
    }

    @Override
    public void signalSemaphore(SignalSemaphore call) {
        semaphore(call.pSignalInfo().semaphore()).signal(call.pSignalInfo().value());
        queues.progress();
    }

    @Override
    public void waitSemaphores(WaitSemaphores call) {
        VkSemaphoreWaitInfo info = call.pWaitInfo();
        int reached = 0;
        for (Point point : points(info.pSemaphores(), info.pValues())) reached += point.isReached() ? 1 : 0;
        await(
                call,
                (info.flags() & VK_SEMAPHORE_WAIT_ANY_BIT) != 0
                        ? reached > 0
                        : reached == info.pSemaphores().size(),
                call.timeout());
    }

    @Override
    public void getSemaphoreCounterValue(GetSemaphoreCounterValue call) {
        answer(call.withPValue(semaphore(call.semaphore()).value()));
    }

    private Semaphore semaphore(long id) {
        return objects.get(id, Semaphore.class);
    }

    @Override
    public void createEvent(CreateEvent call) {
        objects.put(call.pEvent(), new Event());
    }

    @Override
    public void setEvent(SetEvent call) {
        objects.get(call.event(), Event.class).set = true;
        queues.progress();
    }

    @Override
    public void resetEvent(ResetEvent call) {
        objects.get(call.event(), Event.class).set = false;
    }

    @Override
    public void getEventStatus(GetEventStatus call) {
        answer(call, objects.get(call.event(), Event.class).set ? VK_EVENT_SET : VK_EVENT_RESET);
    }

    @Override
    public void createQueryPool(CreateQueryPool call) {
        objects.put(call.pQueryPool(), new QueryPool(call.pCreateInfo()));
    }

    @Override
    public void resetQueryPool(ResetQueryPool call) {
        objects.get(call.queryPool(), QueryPool.class).reset(call.firstQuery(), call.queryCount());
    }

    @Override
    public void getQueryPoolResults(GetQueryPoolResults call) {
        if (Long.compareUnsigned(call.dataSize(), MAX_RESULT_BYTES) > 0)
            throw new Refusal("soft returns at most " + (MAX_RESULT_BYTES >> 20) + " MiB of query results at once");
        byte[] data = new byte[(int) call.dataSize()];
        boolean all = objects.get(call.queryPool(), QueryPool.class)
                .copy(call.firstQuery(), call.queryCount(), MemorySegment.ofArray(data), call.stride(), call.flags());
        await(call, all, (call.flags() & VK_QUERY_RESULT_WAIT_BIT) != 0 ? FOREVER : 0);
        answer(call.withPData(Bytes.wrap(data)), all ? VK_SUCCESS : VK_NOT_READY);
    }
}
