package dev.vkreel.replay;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.replay.Script.QUEUE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** lavapipe's race is rare, so these tests look at the order of the calls that would allow it. */
class RetiredTimelinesTest {
    private static final int ROUNDS = 2500;

    private final Script script = new Script();

    /** Each round destroys a timeline as soon as the fence of its only batch is signalled. */
    RetiredTimelinesTest() {
        long fence = script.create(id -> new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, id, VK_SUCCESS));
        for (int round = 0; round < ROUNDS; round++) {
            long timeline = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
            VkSubmitInfo batch = VkSubmitInfo.ZERO
                    .withPNext(Chain.of(new VkTimelineSemaphoreSubmitInfo(1, Longs.of(0), 1, Longs.of(1))))
                    .withPWaitSemaphores(Longs.of(timeline))
                    .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT))
                    .withPSignalSemaphores(Longs.of(timeline));
            script.add(
                    new QueueSubmit(QUEUE, List.of(batch), fence, VK_SUCCESS),
                    new WaitForFences(DEVICE, Longs.of(fence), true, -1, VK_SUCCESS),
                    new DestroySemaphore(DEVICE, timeline),
                    new ResetFences(DEVICE, Longs.of(fence), VK_SUCCESS));
        }
        script.add(new DestroyFence(DEVICE, fence), new DestroyDevice(DEVICE));
    }

    @Test
    void lavapipeIsIdleBeforeATimelineIsDestroyed() {
        Watched lavapipe = replayOn(Driver.LAVAPIPE);

        assertThat(lavapipe.destroyedBeforeIdle).isZero();
        assertThat(lavapipe.living).isZero();
        assertThat(lavapipe.mostLiving).isLessThan(ROUNDS / 2);
    }

    @Test
    void anotherDriverGetsTheProgramsOrder() {
        Watched swiftShader = replayOn(Driver.SWIFTSHADER);

        assertThat(swiftShader.destroyedBeforeIdle).isEqualTo(ROUNDS);
        assertThat(swiftShader.mostLiving).isOne();
    }

    private Watched replayOn(Driver driver) {
        Watched backend = new Watched(Drivers.open(driver.deviceName()));
        Replays.on(backend, script.trace());
        return backend;
    }

    private static final class Watched implements Backend {
        private final Backend real;
        private final Set<Long> usedSinceIdle = new HashSet<>();
        int destroyedBeforeIdle;
        int living;
        int mostLiving;

        Watched(Backend real) {
            this.real = real;
        }

        @Override
        public <C extends Call> C execute(C call) {
            switch (call) {
                case CreateSemaphore _ -> mostLiving = Math.max(mostLiving, ++living);
                case QueueSubmit submit ->
                    submit.pSubmits()
                            .forEach(batch -> batch.pSignalSemaphores().stream().forEach(usedSinceIdle::add));
                case DeviceWaitIdle _ -> usedSinceIdle.clear();
                case DestroySemaphore destroy -> {
                    living--;
                    if (usedSinceIdle.contains(destroy.semaphore())) destroyedBeforeIdle++;
                }
                default -> {}
            }
            return real.execute(call);
        }

        @Override
        public DeviceDescription description() {
            return real.description();
        }

        @Override
        public MemorySegment download() {
            return real.download();
        }

        @Override
        public MemorySegment mapping(long memory) {
            return real.mapping(memory);
        }

        @Override
        public void close() {
            real.close();
        }
    }
}
