package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs steps that belong to commands at the point of the trace where the GPU may first run those commands. That is
 * their submission, or else the later call that releases a semaphore or event which they wait for.
 */
final class Schedule {
    private final Pass pass;
    /** A step returns false while it has to wait. */
    private final Map<Long, List<BooleanSupplier>> recordings = new HashMap<>();

    private final Map<Long, Deque<BooleanSupplier>> queues = new LinkedHashMap<>();
    /** A binary semaphore counts its signals, and an event is 1 while it is set. */
    private final Map<Long, Long> values = new HashMap<>();

    private final Map<Long, Long> binarySignalsSubmitted = new HashMap<>();
    private long round;

    private record Step(Runnable work) implements BooleanSupplier {
        @Override
        public boolean getAsBoolean() {
            work.run();
            return true;
        }
    }

    Schedule(Pass pass) {
        this.pass = pass;
    }

    /** Steps that see the same number were released together, with no call between them. */
    long round() {
        return round;
    }

    /** Adds a step to a recording, unless it is the last one already. */
    void add(long commandBuffer, Runnable work) {
        List<BooleanSupplier> steps = recording(commandBuffer);
        Step step = new Step(work);
        if (steps.isEmpty() || !steps.getLast().equals(step)) steps.add(step);
    }

    /** To be given each call before it is emitted. */
    void follow(Call call) {
        switch (call) {
            case CmdExecuteCommands execute ->
                execute.pCommandBuffers().stream()
                        .forEach(id -> recording(execute.commandBuffer()).addAll(List.copyOf(recording(id))));
            case CmdWaitEvents wait
            when (wait.srcStageMask() & VK_PIPELINE_STAGE_HOST_BIT) != 0 ->
                awaitEvents(wait.commandBuffer(), wait.pEvents());
            case CmdWaitEvents2 wait -> awaitEvents(wait.commandBuffer(), wait.pEvents());
            case CmdSetEvent set -> add(set.commandBuffer(), () -> values.put(set.event(), 1L));
            case CmdSetEvent2 set -> add(set.commandBuffer(), () -> values.put(set.event(), 1L));
            case CmdResetEvent reset -> add(reset.commandBuffer(), () -> values.remove(reset.event()));
            case CmdResetEvent2 reset -> add(reset.commandBuffer(), () -> values.remove(reset.event()));
            case ResetEvent reset -> values.remove(reset.event());
            case SetEvent set -> release(set.event(), 1);
            case SignalSemaphore signal ->
                release(signal.pSignalInfo().semaphore(), signal.pSignalInfo().value());
            case QueueSubmit submit -> {
                for (VkSubmitInfo batch : submit.pSubmits())
                    enqueue(
                            submit.queue(),
                            batch.pNext(),
                            batch.pWaitSemaphores(),
                            batch.pCommandBuffers(),
                            batch.pSignalSemaphores());
                advance();
            }
            case QueueBindSparse bind -> {
                for (VkBindSparseInfo batch : bind.pBindInfo())
                    enqueue(
                            bind.queue(),
                            batch.pNext(),
                            batch.pWaitSemaphores(),
                            Longs.EMPTY,
                            batch.pSignalSemaphores());
                advance();
            }
            case QueueSubmit2 submit -> {
                for (VkSubmitInfo2 batch : submit.pSubmits()) {
                    batch.pWaitSemaphoreInfos().forEach(wait -> await(submit.queue(), wait.semaphore(), wait.value()));
                    batch.pCommandBufferInfos()
                            .forEach(commands -> queue(submit.queue()).addAll(recording(commands.commandBuffer())));
                    batch.pSignalSemaphoreInfos()
                            .forEach(signal -> signal(submit.queue(), signal.semaphore(), signal.value()));
                }
                advance();
            }
            // Nothing in the trace signals an imported semaphore, and a replay does not wait for it.
            case ImportSemaphoreFdKHR imported ->
                release(imported.pImportSemaphoreFdInfo().semaphore(), Long.MAX_VALUE);
            default -> {}
        }
    }

    private void enqueue(long queue, Chain chain, Longs waits, Longs commandBuffers, Longs signals) {
        VkTimelineSemaphoreSubmitInfo timeline = Objects.requireNonNullElse(
                chain.find(VkTimelineSemaphoreSubmitInfo.class), VkTimelineSemaphoreSubmitInfo.ZERO);
        for (int i = 0; i < waits.size(); i++) await(queue, waits.get(i), valueAt(timeline.pWaitSemaphoreValues(), i));
        commandBuffers.stream().forEach(id -> queue(queue).addAll(recording(id)));
        for (int i = 0; i < signals.size(); i++)
            signal(queue, signals.get(i), valueAt(timeline.pSignalSemaphoreValues(), i));
    }

    private void await(long queue, long semaphore, long value) {
        VkSemaphoreTypeCreateInfo timeline = timeline(semaphore);
        if (timeline != null && value <= timeline.initialValue()) return;
        long wanted = timeline != null ? value : binarySignalsSubmitted.getOrDefault(semaphore, 0L);
        queue(queue).add(() -> values.getOrDefault(semaphore, 0L) >= wanted);
    }

    private void signal(long queue, long semaphore, long value) {
        long reached = timeline(semaphore) != null ? value : binarySignalsSubmitted.merge(semaphore, 1L, Long::sum);
        queue(queue).add(new Step(() -> values.merge(semaphore, reached, Math::max)));
    }

    private void awaitEvents(long commandBuffer, Longs events) {
        recording(commandBuffer).add(() -> events.stream().allMatch(values::containsKey));
    }

    private void release(long object, long value) {
        values.merge(object, value, Math::max);
        advance();
    }

    private void advance() {
        round++;
        for (boolean moved = true; moved; ) {
            moved = false;
            for (Deque<BooleanSupplier> steps : queues.values()) {
                while (!steps.isEmpty() && steps.getFirst().getAsBoolean()) {
                    steps.removeFirst();
                    moved = true;
                }
            }
        }
    }

    /** The steps that were submitted and never released. */
    Stream<Runnable> waiting() {
        return queues.values().stream()
                .flatMap(Deque::stream)
                .filter(Step.class::isInstance)
                .map(step -> ((Step) step).work());
    }

    private @Nullable VkSemaphoreTypeCreateInfo timeline(long semaphore) {
        VkSemaphoreTypeCreateInfo type = pass.creation(semaphore, CreateSemaphore.class)
                .pCreateInfo()
                .pNext()
                .find(VkSemaphoreTypeCreateInfo.class);
        return type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE ? type : null;
    }

    private Deque<BooleanSupplier> queue(long queue) {
        return queues.computeIfAbsent(queue, _ -> new ArrayDeque<>());
    }

    private List<BooleanSupplier> recording(long commandBuffer) {
        return recordings.computeIfAbsent(commandBuffer, _ -> {
            pass.atEndOf(commandBuffer, () -> recordings.remove(commandBuffer));
            return new ArrayList<>();
        });
    }

    private static long valueAt(Longs values, int index) {
        return index < values.size() ? values.get(index) : 0;
    }
}
