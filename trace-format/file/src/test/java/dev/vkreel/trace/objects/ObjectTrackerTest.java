package dev.vkreel.trace.objects;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.*;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ObjectTrackerTest {
    private static final long DEVICE = 1;

    private final List<Long> ended = new ArrayList<>();
    private final ObjectTracker objects = new ObjectTracker(object -> ended.add(object.id()));

    @BeforeEach
    void createDevice() {
        run(CreateDevice.ZERO.withPDevice(DEVICE));
    }

    @Test
    void aPipelineKeepsTheShaderThatTheProgramDestroyed() {
        Call shader =
                new CreateShaderModule(DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.zeros(20)), 2, VK_SUCCESS);
        run(shader, pipeline(2, 3), new DestroyShaderModule(DEVICE, 2));

        assertThat(objects.find(2)).isNull();
        assertThat(objects.get(3).madeFrom(2).createdBy()).isEqualTo(shader);
    }

    @Test
    void resettingAPoolEndsItsSets() {
        run(
                CreateDescriptorPool.ZERO.withDevice(DEVICE).withPDescriptorPool(2),
                new AllocateDescriptorSets(
                        DEVICE, VkDescriptorSetAllocateInfo.ZERO.withDescriptorPool(2), Longs.of(3, 4), VK_SUCCESS),
                new ResetDescriptorPool(DEVICE, 2, 0, VK_SUCCESS));

        assertThat(ended).containsExactly(3L, 4L);
        assertThat(objects.all()).extracting(TrackedObject::id).containsExactly(DEVICE, 2L);
    }

    @Test
    void aQueueIsFoundOnceAndEndsWithItsDevice() {
        run(new GetDeviceQueue(DEVICE, 0, 0, 2), new GetDeviceQueue(DEVICE, 0, 0, 2), new DestroyDevice(DEVICE));

        assertThat(ended).containsExactly(2L, DEVICE);
    }

    @Test
    void aCommandBufferForgetsItsPipelineWhenItBeginsAgain() {
        Call begin = BeginCommandBuffer.ZERO.withCommandBuffer(2);
        run(
                AllocateCommandBuffers.ZERO.withPCommandBuffers(Longs.of(2)),
                pipeline(0, 3),
                begin,
                new CmdBindPipeline(2, VK_PIPELINE_BIND_POINT_COMPUTE, 3));
        assertThat(objects.get(2).recording().pipeline(VK_PIPELINE_BIND_POINT_COMPUTE))
                .isSameAs(objects.get(3));

        run(begin);
        assertThat(objects.get(2).recording().pipeline(VK_PIPELINE_BIND_POINT_COMPUTE))
                .isNull();
    }

    private static Call pipeline(long module, long id) {
        return new CreateComputePipelines(
                DEVICE,
                0,
                List.of(VkComputePipelineCreateInfo.ZERO.withStage(
                        VkPipelineShaderStageCreateInfo.ZERO.withModule(module))),
                Longs.of(id),
                VK_SUCCESS);
    }

    private void run(Call... calls) {
        for (Call call : calls) objects.accept(Event.Called.of(call));
    }
}
