package dev.vkreel.replay;

import static dev.vkreel.replay.Script.COLOUR;
import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.replay.Script.QUEUE;
import static dev.vkreel.replay.Script.TRANSFERS;
import static dev.vkreel.replay.Script.TRANSFER_QUEUE;
import static dev.vkreel.replay.Script.copy;
import static dev.vkreel.replay.Script.download;
import static dev.vkreel.replay.Script.imageInfo;
import static dev.vkreel.replay.Script.ints;
import static dev.vkreel.replay.Script.transition;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.Replays.Outcome;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import org.junit.jupiter.api.Test;

class WaitsTest {
    private final Script script = new Script("VK_KHR_external_semaphore_fd");
    private final long memory = script.memory(4);
    private final long input = script.buffer(memory, 0, 4, TRANSFERS);
    private final long output = script.buffer(4);

    @Test
    void workWaitsForALaterHostSignalAndSeesTheWritesBeforeIt() {
        long timeline = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        script.submit(QUEUE, between(script.record(QUEUE, copy(input, output, 4)), timeline, 1, 2));
        script.add(waitFor(timeline, 2).withResult(VK_TIMEOUT));
        script.write(memory, 0, ints(42));
        script.add(new SignalSemaphore(DEVICE, new VkSemaphoreSignalInfo(Chain.EMPTY, timeline, 1), VK_SUCCESS));
        script.add(new GetSemaphoreCounterValue(DEVICE, timeline, 2, VK_SUCCESS));

        script.expect(output, ints(42));
        Everywhere.verify(script.trace());
    }

    @Test
    void aWaitForALaterSubmissionOnAnotherQueueRunsOnOneQueue() {
        long timeline = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        script.submit(QUEUE, between(script.record(QUEUE, copy(input, output, 4)), timeline, 1, 2));
        script.submit(
                TRANSFER_QUEUE,
                between(script.record(TRANSFER_QUEUE, new CmdUpdateBuffer(0, input, 0, ints(9))), timeline, 0, 1));
        script.add(waitFor(timeline, 2));

        script.expect(output, ints(9));
        assertThat(Everywhere.verify(script.trace())).flatMap(Outcome::warnings).isEmpty();
    }

    @Test
    void semaphoresThatAreSignalledFromOutsideHangNothing() {
        long imported = script.semaphore(VK_SEMAPHORE_TYPE_BINARY);
        long shared = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        script.add(new ImportSemaphoreFdKHR(
                DEVICE, VkImportSemaphoreFdInfoKHR.ZERO.withSemaphore(imported).withFd(77), VK_SUCCESS));
        script.write(memory, 0, ints(5));
        script.submit(
                QUEUE,
                VkSubmitInfo.ZERO
                        .withPWaitSemaphores(Longs.of(imported))
                        .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_TRANSFER_BIT)),
                between(script.record(QUEUE, copy(input, output, 4)), shared, 10, 11));
        script.add(new QueueWaitIdle(QUEUE, VK_SUCCESS));

        script.expect(output, ints(5));
        assertThat(Everywhere.verify(script.trace()).getFirst().warnings())
                .singleElement()
                .asString()
                .contains("nothing in the trace signals");
    }

    @Test
    void aSuccessfulPollOrdersTheReplay() {
        long large = script.buffer(16 << 20);
        long fence = script.create(id -> new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, id, VK_SUCCESS));
        long event = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        long queries = script.create(id -> new CreateQueryPool(
                DEVICE,
                VkQueryPoolCreateInfo.ZERO
                        .withQueryType(VK_QUERY_TYPE_TIMESTAMP)
                        .withQueryCount(1),
                id,
                VK_SUCCESS));
        script.run(new CmdResetQueryPool(0, queries, 0, 1));
        List<Cmd> marks = List.of(
                new CmdFillBuffer(0, large, 0, 4, 0),
                new CmdSetEvent(0, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT),
                new CmdWriteTimestamp(0, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 0));
        List<Call> polls = List.of(
                new GetFenceStatus(DEVICE, fence, VK_SUCCESS),
                new GetEventStatus(DEVICE, event, VK_EVENT_SET),
                new GetQueryPoolResults(DEVICE, queries, 0, 1, 4, Bytes.zeros(4), 4, 0, VK_SUCCESS));
        for (int i = 0; i < polls.size(); i++) {
            script.write(memory, 0, ints(i + 1));
            VkSubmitInfo slow = script.record(
                    QUEUE, new CmdFillBuffer(0, large, 0, VK_WHOLE_SIZE, i), copy(input, output, 4), marks.get(i));
            script.add(new QueueSubmit(QUEUE, List.of(slow), i == 0 ? fence : 0, VK_SUCCESS), polls.get(i));
            script.write(memory, 0, ints(-1));
            script.expect(output, ints(i + 1));
        }
        Everywhere.verify(script.trace());
    }

    @Test
    void aPollThatShowsSomeQueriesAvailableOrdersTheReplay() {
        long queries = script.create(id -> new CreateQueryPool(
                DEVICE,
                VkQueryPoolCreateInfo.ZERO
                        .withQueryType(VK_QUERY_TYPE_TIMESTAMP)
                        .withQueryCount(2),
                id,
                VK_SUCCESS));
        script.run(new CmdResetQueryPool(0, queries, 0, 2));

        assertOrders(
                new CmdWriteTimestamp(0, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 0),
                new GetQueryPoolResults(
                        DEVICE,
                        queries,
                        0,
                        2,
                        16,
                        ints(5, 1, 0, 0),
                        8,
                        VK_QUERY_RESULT_WITH_AVAILABILITY_BIT,
                        VK_NOT_READY));
    }

    @Test
    void aPollThatSeesTheDeviceResetItsOwnEventOrdersTheReplay() {
        long event = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        script.run(new CmdSetEvent(0, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT));

        assertOrders(
                new CmdResetEvent(0, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT),
                new GetEventStatus(DEVICE, event, VK_EVENT_RESET));
    }

    /** Slow work ends in a mark, and the host overwrites its input as soon as the poll has seen that. */
    private void assertOrders(Cmd mark, Call poll) {
        script.write(memory, 0, ints(1));
        script.submit(
                QUEUE,
                script.record(
                        QUEUE,
                        new CmdFillBuffer(0, script.buffer(32 << 20), 0, VK_WHOLE_SIZE, 1),
                        copy(input, output, 4),
                        mark));
        script.add(poll);
        script.write(memory, 0, ints(-1));
        script.add(new QueueWaitIdle(QUEUE, VK_SUCCESS));
        script.expect(output, ints(1));
        Everywhere.verify(script.trace());
    }

    @Test
    void aStateThatHasComeAndGoneHangsNothing() {
        long event = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        script.run(
                new CmdSetEvent(0, event, VK_PIPELINE_STAGE_TRANSFER_BIT),
                new CmdResetEvent(0, event, VK_PIPELINE_STAGE_TRANSFER_BIT),
                new CmdUpdateBuffer(0, output, 0, ints(3)));
        script.add(new GetEventStatus(DEVICE, event, VK_EVENT_SET));

        script.expect(output, ints(3));
        Everywhere.verify(script.trace());
    }

    @Test
    void anOwnershipTransferChangesTheLayoutOnce() {
        long image = script.image(imageInfo(1, 1), 4, script.memory(4), 0);
        long handOver = script.semaphore(VK_SEMAPHORE_TYPE_BINARY);
        Cmd transfer = transition(image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_GENERAL, 1, 0);
        var texel = new VkBufferImageCopy(0, 0, 0, COLOUR, VkOffset3D.ZERO, new VkExtent3D(1, 1, 1));
        script.write(memory, 0, ints(77));
        script.submit(
                TRANSFER_QUEUE,
                script.record(
                                TRANSFER_QUEUE,
                                transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL),
                                new CmdCopyBufferToImage(
                                        0, input, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, List.of(texel)),
                                transfer)
                        .withPSignalSemaphores(Longs.of(handOver)));
        script.submit(
                QUEUE,
                script.record(QUEUE, transfer, download(image, output, 1, 1))
                        .withPWaitSemaphores(Longs.of(handOver))
                        .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)));
        script.add(new DeviceWaitIdle(DEVICE, VK_SUCCESS));

        script.expect(output, ints(77));
        Everywhere.verify(script.trace());
    }

    @Test
    void aTraceMayEndWhileTheDeviceWaitsForTheHost() {
        long event = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        script.submit(
                QUEUE,
                script.record(
                        QUEUE,
                        new CmdWaitEvents(
                                0,
                                Longs.of(event),
                                VK_PIPELINE_STAGE_HOST_BIT,
                                VK_PIPELINE_STAGE_TRANSFER_BIT,
                                List.of(),
                                List.of(),
                                List.of()),
                        copy(input, output, 4)));

        assertThat(Everywhere.onDiscreteGpu(script.trace()).report().calls())
                .isEqualTo(script.trace().summary().calls());
    }

    private static VkSubmitInfo between(VkSubmitInfo batch, long timeline, long awaited, long signalled) {
        return batch.withPNext(
                        Chain.of(new VkTimelineSemaphoreSubmitInfo(1, Longs.of(awaited), 1, Longs.of(signalled))))
                .withPWaitSemaphores(Longs.of(timeline))
                .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT))
                .withPSignalSemaphores(Longs.of(timeline));
    }

    private static WaitSemaphores waitFor(long timeline, long value) {
        return new WaitSemaphores(
                DEVICE, new VkSemaphoreWaitInfo(Chain.EMPTY, 0, Longs.of(timeline), Longs.of(value)), 1, VK_SUCCESS);
    }
}
