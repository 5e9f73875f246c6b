package dev.vkreel.capture;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Arguments that are junk, untyped, unknown or disguised. */
class ArgumentsTest {
    @Test
    void junkInIgnoredFieldsStaysOutOfTheTrace() {
        Scenario scenario = Scenario.capture("junk_where_ignored").verifiesEverywhere();
        VkWriteDescriptorSet sampler = scenario.calls(UpdateDescriptorSets.class)
                .getFirst()
                .pDescriptorWrites()
                .getLast();
        assertThat(sampler.pBufferInfo()).isEmpty();
        assertThat(sampler.pImageInfo().getFirst().withSampler(0)).isEqualTo(VkDescriptorImageInfo.ZERO);
        VkGraphicsPipelineCreateInfo drawing = scenario.calls(CreateGraphicsPipelines.class)
                .getFirst()
                .pCreateInfos()
                .getFirst();
        assertThat(drawing.pViewportState().viewportCount()).isEqualTo(1);
        assertThat(drawing.pDepthStencilState()).isNull();
    }

    @Test
    void aLibraryHoldsOnlyTheStateOfItsPart() {
        VkGraphicsPipelineCreateInfo library = Scenario.capture("junk_outside_library_part")
                .calls(CreateGraphicsPipelines.class)
                .getFirst()
                .pCreateInfos()
                .getFirst();
        assertThat(library.pViewportState()).isNotNull();
        assertThat(library.pVertexInputState()).isNull();
        assertThat(library.pColorBlendState()).isNull();
    }

    @Test
    void anUnknownStructGoesDownIsNotedAndHidesNothingBehindIt() {
        Scenario scenario = Scenario.run(
                        "unknown_struct", Map.of("VK_INSTANCE_LAYERS", Layer.NAME + ":VK_LAYER_KHRONOS_validation"))
                .verifiesEverywhere();
        assertThat(scenario.outcome().expect(0).out())
                .as("what the validation layer below saw")
                .contains("1999999000");
        assertThat(scenario.summary().notes()).anyMatch(note -> note.contains("1999999000"));
        assertThat(scenario.calls(CreateSemaphore.class)
                        .getFirst()
                        .pCreateInfo()
                        .pNext())
                .containsExactly(
                        new UnknownStruct(1999999000, false),
                        new VkSemaphoreTypeCreateInfo(VK_SEMAPHORE_TYPE_TIMELINE, 7));
    }

    @Test
    void anArrayIsReadByItsStride() {
        assertThat(Scenario.capture("array_with_stride")
                        .verifiesOn(Driver.LAVAPIPE)
                        .calls(CmdDrawMultiEXT.class)
                        .getFirst()
                        .pVertexInfo())
                .containsExactly(new VkMultiDrawInfoEXT(0, 6), new VkMultiDrawInfoEXT(18, 6));
    }

    @Test
    void aQueryKeepsItsChainAndNeedsNothingOfTheReplayDevice() {
        Scenario scenario = Scenario.capture("chained_query").verifiesEverywhere();
        VkPhysicalDevicePushDescriptorProperties answer = scenario.calls(GetPhysicalDeviceProperties2.class)
                .getLast()
                .pProperties()
                .pNext()
                .find(VkPhysicalDevicePushDescriptorProperties.class);
        assertThat(answer.maxPushDescriptors())
                .isPositive()
                .isEqualTo(Integer.parseInt(scenario.outcome().out().strip()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"descriptor_template", "buffer_addresses"})
    void untypedDataReplays(String name) {
        Scenario.capture(name).verifiesEverywhere();
    }

    @Test
    void pushedDescriptorsReplay() {
        assertThat(Scenario.capture("pushes_descriptors")
                        .verifiesOn(Driver.LAVAPIPE)
                        .summary()
                        .readbacks())
                .isEqualTo(2);
    }

    @Test
    void whatTheHostCopiesFromAnImageIsAReadback() {
        Scenario scenario = Scenario.capture("copies_images_on_the_host", Driver.SWIFTSHADER.environment())
                .verifiesOn(Driver.SWIFTSHADER);
        assertThat(scenario.summary().readbacks()).isEqualTo(2);
        assertThat(Replays.on(Drivers.open(Driver.SWIFTSHADER.deviceName()), scenario.trace())
                        .pictures())
                .extracting(Picture::rgba)
                .containsExactly(
                        Script.ints(0xff000504, 0xff000505, 0xff000604, 0xff000605, 0xff000704, 0xff000705),
                        Script.ints(0xff000109, 0xff000209));
    }

    @Test
    void aHandlePassedAsAnIntegerBecomesItsId() {
        Scenario scenario = Scenario.capture("handles_as_integers").verifiesEverywhere();
        long fence = scenario.calls(CreateFence.class).getFirst().pFence();
        assertThat(scenario.calls(SetDebugUtilsObjectNameEXT.class)
                        .getFirst()
                        .pNameInfo()
                        .objectHandle())
                .isEqualTo(fence);
        assertThat(scenario.calls(SetPrivateData.class).getFirst().objectHandle())
                .isEqualTo(fence);
    }

    @Test
    void aVulkan10ProgramStillGetsAWholeDescription() {
        Scenario scenario = Scenario.capture("vulkan_1_0");
        DeviceDescription device =
                scenario.events(Event.DeviceSeen.class).getFirst().description();
        assertThat(device.features()
                        .pNext()
                        .find(VkPhysicalDeviceTimelineSemaphoreFeatures.class)
                        .timelineSemaphore())
                .isTrue();
        assertThat(device.format(VK_FORMAT_R8G8B8A8_UNORM).optimalTilingFeatures()
                        & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT)
                .isNotZero();
        assertThat(scenario.calls(CreateInstance.class).getFirst().pCreateInfo().ppEnabledExtensionNames())
                .isEmpty();
    }
}
