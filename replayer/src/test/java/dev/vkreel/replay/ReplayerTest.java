package dev.vkreel.replay;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.replay.Script.QUEUE;
import static dev.vkreel.replay.Script.clear;
import static dev.vkreel.replay.Script.imageInfo;
import static dev.vkreel.replay.Script.ints;
import static dev.vkreel.replay.Script.transition;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.replay.Replays.Outcome;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Range;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReplayerTest {
    private static final long SURFACE = 9;

    private final Script script = new Script("VK_KHR_swapchain");

    @Test
    void aResizedSwapchainShowsItsImagesInAnyOrderWithNoDisplay() {
        script.add(new CreateWaylandSurfaceKHR(1, VkWaylandSurfaceCreateInfoKHR.ZERO, SURFACE, VK_SUCCESS));
        long small = swapchain(1, 0);
        showRed(small, 1, 2);
        showRed(small, 1, 0);
        long wide = swapchain(2, small);
        script.add(new DeviceWaitIdle(DEVICE, VK_SUCCESS), new DestroySwapchainKHR(DEVICE, small));
        showRed(wide, 2, 1);

        for (Outcome outcome : Everywhere.verify(script.trace())) {
            assertThat(outcome.pictures())
                    .extracting(Picture::name)
                    .containsExactly("frame-000001", "frame-000002", "frame-000003");
            assertThat(outcome.lastPicture().rgba()).isEqualTo(ints(0xff0000ff, 0xff0000ff));
        }
        Outcome second = Replays.on(
                Drivers.open(Driver.LAVAPIPE.deviceName()),
                script.trace(),
                ReplayOptions.FULL.withFrames(Range.parse("2")));
        assertThat(second.pictures()).extracting(Picture::name).containsExactly("frame-000002");
        assertThat(second.report().timedFrames()).isOne();
    }

    @Test
    void acquiringAndPresentingDoNotReleaseWorkThatWaitsForTheHost() {
        script.add(new CreateWaylandSurfaceKHR(1, VkWaylandSurfaceCreateInfoKHR.ZERO, SURFACE, VK_SUCCESS));
        long swapchain = swapchain(1, 0);
        long memory = script.memory(4);
        long result = script.buffer(4);
        long gate = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        long fence = script.create(id -> new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, id, VK_SUCCESS));
        script.run(transition(swapchain + 1, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR));
        script.submit(
                QUEUE,
                script.record(QUEUE, Script.copy(script.buffer(memory, 0, 4, Script.TRANSFERS), result, 4))
                        .withPNext(Chain.of(VkTimelineSemaphoreSubmitInfo.ZERO.withPWaitSemaphoreValues(Longs.of(1))))
                        .withPWaitSemaphores(Longs.of(gate))
                        .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)));
        script.add(
                new AcquireNextImageKHR(DEVICE, swapchain, -1, 0, fence, 0, VK_SUCCESS),
                new WaitForFences(DEVICE, Longs.of(fence), true, -1, VK_SUCCESS),
                new QueuePresentKHR(
                        QUEUE,
                        new VkPresentInfoKHR(Chain.EMPTY, Longs.EMPTY, Longs.of(swapchain), Ints.of(0)),
                        VK_SUCCESS));
        script.write(memory, 0, ints(42));
        script.add(
                new SignalSemaphore(DEVICE, new VkSemaphoreSignalInfo(Chain.EMPTY, gate, 1), VK_SUCCESS),
                new QueueWaitIdle(QUEUE, VK_SUCCESS));

        script.expect(result, ints(42));
        assertThat(Everywhere.verify(script.trace())).flatMap(Outcome::warnings).isEmpty();
    }

    @Test
    void aWrongReadbackIsADifferenceUnlessAnEditWasApproximate() {
        long buffer = script.buffer(4);
        script.expect(buffer, ints(1));
        script.add(new Event.Edit("remap", "a.reel", "wideLines", false, 1, "clamped"));
        script.expect(buffer, ints(1));
        script.expect(buffer, ints(0));

        var verified = Everywhere.onDiscreteGpu(script.trace()).report().verification();
        assertThat(List.of(verified.different(), verified.voided(), verified.same()))
                .containsExactly(1L, 1L, 1L);
    }

    @Test
    void rawTexelsOfAnotherDeviceAreRefused() {
        var raw = VkCopyMemoryToImageInfo.ZERO.withFlags(VK_HOST_IMAGE_COPY_MEMCPY_BIT);
        script.add(CopyMemoryToImage.ZERO.withDevice(DEVICE).withPCopyMemoryToImageInfo(raw));

        assertThatThrownBy(() -> Everywhere.onDiscreteGpu(script.trace()))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("vkCopyMemoryToImage", "MEMCPY");
    }

    @Test
    void aPoolThatRunsOutOnTheReplayDeviceStillGivesItsSets() {
        long layout = setLayout(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
        long pool = pool(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
        long[] sets = IntStream.range(0, 3).mapToLong(_ -> set(pool, layout)).toArray();
        script.add(
                new FreeDescriptorSets(DEVICE, pool, 3, Longs.of(sets), VK_SUCCESS),
                new ResetDescriptorPool(DEVICE, pool, 0, VK_SUCCESS));
        set(pool, layout);
        List<Object> messages = new ArrayList<>();

        Outcome outcome =
                Replays.on(new DiscreteGpu(Drivers.open(Driver.LAVAPIPE.deviceName(), messages::add)), script.trace());
        assertThat(outcome.report().calls()).isEqualTo(script.trace().summary().calls());
        assertThat(messages).isEmpty();
    }

    @Test
    void failedCallsAndQuestionsAboutMissingExtensionsAreLeftOut() {
        script.add(
                new AllocateMemory(
                        DEVICE,
                        VkMemoryAllocateInfo.ZERO.withAllocationSize(1L << 60),
                        0,
                        VK_ERROR_OUT_OF_DEVICE_MEMORY),
                GetPhysicalDeviceMultisamplePropertiesEXT.ZERO.withPhysicalDevice(2),
                GetCalibratedTimestampsKHR.ZERO.withDevice(DEVICE),
                new CreatePipelineCache(
                        DEVICE,
                        VkPipelineCacheCreateInfo.ZERO.withPInitialData(ints(32, 1, -1, -1, -1)),
                        script.id(),
                        VK_SUCCESS));
        script.expect(script.buffer(4), ints(0));

        Everywhere.verify(script.trace());
    }

    @Test
    void aMissingExtensionIsRefusedByName() {
        assertRefusedOnSwiftShader(
                new Script("VK_EXT_transform_feedback"), "vkCreateDevice", "VK_EXT_transform_feedback");
    }

    @Test
    void aMissingFormatIsRefusedByName() {
        script.create(
                id -> new CreateImage(DEVICE, imageInfo(4, 4).withFormat(VK_FORMAT_D24_UNORM_S8_UINT), id, VK_SUCCESS));

        assertRefusedOnSwiftShader(script, "vkCreateImage", "VK_FORMAT_D24_UNORM_S8_UINT");
    }

    @Test
    void aDynamicOffsetThatTheDeviceCannotAlignIsRefused() {
        long setLayout = setLayout(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC);
        long set = set(pool(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC), setLayout);
        long layout = script.create(id -> new CreatePipelineLayout(
                DEVICE, VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(Longs.of(setLayout)), id, VK_SUCCESS));
        script.record(
                QUEUE,
                new CmdBindDescriptorSets(0, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, Longs.of(set), Ints.of(64)));

        assertRefusedOnSwiftShader(
                script, "vkCmdBindDescriptorSets", "minUniformBufferOffsetAlignment of 256", "offset of 64");
    }

    @Test
    void aRecordFromANewerVersionIsRefused() {
        script.add(new Event.Unknown(60));

        assertThatThrownBy(() -> Everywhere.onDiscreteGpu(script.trace()))
                .isInstanceOf(TraceException.class)
                .hasMessageContaining("newer vkreel");
    }

    @Test
    void aStructFromANewerVersionIsNotDropped() {
        script.submit(QUEUE, VkSubmitInfo.ZERO.withPNext(Chain.of(new UnknownStruct(1999999000, false))));
        script.submit(QUEUE, VkSubmitInfo.ZERO.withPNext(Chain.of(new UnknownStruct(1999999001, true))));

        assertThatThrownBy(() -> Everywhere.onDiscreteGpu(script.trace()))
                .hasMessageContainingAll("1999999001", "newer vkreel");
    }

    private static void assertRefusedOnSwiftShader(Script script, String... words) {
        assertThatThrownBy(() -> Replays.on(Drivers.open(Driver.SWIFTSHADER.deviceName()), script.trace()))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll(words);
    }

    private long setLayout(int type) {
        var binding = new VkDescriptorSetLayoutBinding(0, type, 1, VK_SHADER_STAGE_VERTEX_BIT, Longs.EMPTY);
        return script.create(id -> new CreateDescriptorSetLayout(
                DEVICE, VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(List.of(binding)), id, VK_SUCCESS));
    }

    private long pool(int type) {
        var info = new VkDescriptorPoolCreateInfo(
                Chain.EMPTY,
                VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                3,
                List.of(new VkDescriptorPoolSize(type, 3)));
        return script.create(id -> new CreateDescriptorPool(DEVICE, info, id, VK_SUCCESS));
    }

    private long set(long pool, long layout) {
        return script.create(id -> new AllocateDescriptorSets(
                DEVICE,
                new VkDescriptorSetAllocateInfo(Chain.EMPTY, pool, Longs.of(layout)),
                Longs.of(id),
                VK_SUCCESS));
    }

    /** Its three images have the ids that follow its own. */
    private long swapchain(int width, long old) {
        var info = VkSwapchainCreateInfoKHR.ZERO
                .withSurface(SURFACE)
                .withImageFormat(VK_FORMAT_B8G8R8A8_UNORM)
                .withImageExtent(new VkExtent2D(width, 1))
                .withImageArrayLayers(1)
                .withImageUsage(VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                .withOldSwapchain(old);
        long swapchain = script.create(id -> new CreateSwapchainKHR(DEVICE, info, id, VK_SUCCESS));
        script.add(new GetSwapchainImagesKHR(
                DEVICE, swapchain, 3, Longs.of(script.id(), script.id(), script.id()), VK_SUCCESS));
        return swapchain;
    }

    private void showRed(long swapchain, int width, int index) {
        long image = swapchain + 1 + index;
        long acquired = script.semaphore(VK_SEMAPHORE_TYPE_BINARY);
        long drawn = script.semaphore(VK_SEMAPHORE_TYPE_BINARY);
        script.add(
                new AcquireNextImageKHR(DEVICE, swapchain, 0, acquired, 0, 0, VK_NOT_READY),
                new AcquireNextImageKHR(DEVICE, swapchain, -1, acquired, 0, index, VK_SUBOPTIMAL_KHR));
        script.submit(
                QUEUE,
                script.record(
                                QUEUE,
                                transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                                clear(image, 1, 0, 0),
                                transition(image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR))
                        .withPWaitSemaphores(Longs.of(acquired))
                        .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT))
                        .withPSignalSemaphores(Longs.of(drawn)));
        script.add(new Event.Screenshot(
                swapchain,
                width,
                1,
                ints(IntStream.range(0, width).map(_ -> 0xff0000ff).toArray())));
        script.add(new QueuePresentKHR(
                QUEUE,
                new VkPresentInfoKHR(Chain.EMPTY, Longs.of(drawn), Longs.of(swapchain), Ints.of(index)),
                VK_SUCCESS));
    }
}
