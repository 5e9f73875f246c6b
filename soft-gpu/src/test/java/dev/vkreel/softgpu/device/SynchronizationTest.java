package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.softgpu.harness.Gpu.QUEUE;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import org.junit.jupiter.api.Test;

class SynchronizationTest {
    private final Gpu gpu = new Gpu(new SoftGpu());
    private final Buffer word = gpu.buffer(Integer.BYTES);
    private final long fence = gpu.create(id -> new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, id, 0));

    private Cmd store(int value) {
        return new CmdFillBuffer(0, word.id(), 0, Integer.BYTES, value);
    }

    private long semaphore(int type) {
        return gpu.create(id -> new CreateSemaphore(
                DEVICE, new VkSemaphoreCreateInfo(Chain.of(new VkSemaphoreTypeCreateInfo(type, 0)), 0), id, 0));
    }

    private static List<VkSemaphoreSubmitInfo> at(long semaphore, long value) {
        return List.of(VkSemaphoreSubmitInfo.ZERO.withSemaphore(semaphore).withValue(value));
    }

    private void submit(
            long queue,
            List<VkSemaphoreSubmitInfo> waits,
            List<VkSemaphoreSubmitInfo> signals,
            long signalled,
            Cmd... commands) {
        var submit = new VkSubmitInfo2(
                Chain.EMPTY,
                0,
                waits,
                List.of(VkCommandBufferSubmitInfo.ZERO.withCommandBuffer(gpu.record(commands))),
                signals);
        gpu.call(
                QueueSubmit2.ZERO.withQueue(queue).withPSubmits(List.of(submit)).withFence(signalled));
    }

    private int waitForFence(long timeout) {
        return gpu.call(new WaitForFences(DEVICE, Longs.of(fence), true, timeout, 0))
                .result();
    }

    @Test
    @Covers({"timelineSemaphore", "synchronization2"})
    void workIsHeldUntilTheHostSignalsItsTimelineValue() {
        long timeline = semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        submit(QUEUE, at(timeline, 5), at(timeline, 9), 0, store(1));
        submit(QUEUE, List.of(), List.of(), fence, store(2));

        gpu.call(SignalSemaphore.ZERO.withPSignalInfo(new VkSemaphoreSignalInfo(Chain.EMPTY, timeline, 4)));
        assertThat(word.ints()).containsExactly(0);
        assertThat(waitForFence(1000)).isEqualTo(VK_TIMEOUT);

        gpu.call(SignalSemaphore.ZERO.withPSignalInfo(new VkSemaphoreSignalInfo(Chain.EMPTY, timeline, 5)));
        assertThat(word.ints()).containsExactly(2);
        assertThat(waitForFence(0)).isEqualTo(VK_SUCCESS);
        assertThat(gpu.call(GetSemaphoreCounterValue.ZERO.withSemaphore(timeline))
                        .pValue())
                .isEqualTo(9);
    }

    @Test
    void aLaterSubmissionOnAnotherQueueReleasesABinaryWaitOnce() {
        long binary = semaphore(VK_SEMAPHORE_TYPE_BINARY);
        long other = gpu.create(id -> new GetDeviceQueue(DEVICE, 0, 1, id));
        submit(QUEUE, at(binary, 0), List.of(), 0, store(2));
        submit(QUEUE, at(binary, 0), List.of(), fence, store(3));

        submit(other, List.of(), at(binary, 0), 0, store(1));

        assertThat(word.ints()).containsExactly(2);
        assertThat(gpu.call(new GetFenceStatus(DEVICE, fence, 0)).result()).isEqualTo(VK_NOT_READY);
    }

    @Test
    void aCommandBufferStopsAtAnEventAndGoesOnWhenTheHostSetsIt() {
        long event = gpu.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, 0));
        submit(
                QUEUE,
                List.of(),
                List.of(),
                fence,
                store(1),
                CmdWaitEvents.ZERO.withPEvents(Longs.of(event)),
                store(2),
                CmdResetEvent.ZERO.withEvent(event));
        assertThat(word.ints()).containsExactly(1);

        gpu.call(new SetEvent(DEVICE, event, 0));

        assertThat(word.ints()).containsExactly(2);
        assertThat(gpu.call(new GetEventStatus(DEVICE, event, 0)).result()).isEqualTo(VK_EVENT_RESET);
    }

    @Test
    void anEndlessWaitForWhatNothingSignalsIsAFault() {
        submit(QUEUE, at(semaphore(VK_SEMAPHORE_TYPE_BINARY), 0), List.of(), fence);

        assertThatThrownBy(() -> waitForFence(-1))
                .isInstanceOf(DeviceFault.class)
                .hasMessageContaining("for ever");
        assertThatThrownBy(() -> gpu.call(new DeviceWaitIdle(DEVICE, 0))).isInstanceOf(DeviceFault.class);
    }

    @Test
    void timestampsRiseAndAreNotReadyBeforeTheyAreWritten() {
        long pool = gpu.create(id -> new CreateQueryPool(
                DEVICE,
                VkQueryPoolCreateInfo.ZERO
                        .withQueryType(VK_QUERY_TYPE_TIMESTAMP)
                        .withQueryCount(2),
                id,
                0));
        var results = new GetQueryPoolResults(DEVICE, pool, 0, 2, 16, Bytes.zeros(16), 8, VK_QUERY_RESULT_64_BIT, 0);
        assertThat(gpu.call(results).result()).isEqualTo(VK_NOT_READY);

        gpu.run(new CmdWriteTimestamp(0, 0, pool, 0), new CmdWriteTimestamp(0, 0, pool, 1));

        assertThat(gpu.call(results).pData().segment().toArray(JAVA_LONG_UNALIGNED))
                .isSorted()
                .doesNotHaveDuplicates();
    }
}
