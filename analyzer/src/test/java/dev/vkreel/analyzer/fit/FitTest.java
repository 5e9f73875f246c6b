package dev.vkreel.analyzer.fit;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.analyzer.Story;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class FitTest {
    private static final Target LEAST = target("vulkan-1.2");

    private static <C extends Call> List<C> calls(Trace trace, Class<C> type) {
        List<C> calls = new ArrayList<>();
        trace.forEach(event -> {
            if (event instanceof Event.Called called && type.isInstance(called.call()))
                calls.add(type.cast(called.call()));
        });
        return calls;
    }

    private static Trace fit(Story story, Target target) {
        return Preflight.fit(story.trace(), target, Assertions::fail);
    }

    @Test
    void whatIsUnusedAndLackingLeavesTheDeviceWithItsFlagsStructsAndStages() {
        Story story =
                new Story("wideLines", "geometryShader", "timelineSemaphore", "transformFeedback", "colorWriteEnable");
        story.buffer(VkBufferCreateInfo.ZERO.withUsage(
                VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT));
        story.pipeline(info -> info.withPColorBlendState(VkPipelineColorBlendStateCreateInfo.ZERO.withPNext(
                Chain.of(new VkPipelineColorWriteCreateInfoEXT(Ints.of(1))))));
        story.barrier(VK_PIPELINE_STAGE_VERTEX_SHADER_BIT | VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT)
                .on(CmdDebugMarkerEndEXT.ZERO);

        Trace fitted = fit(story, LEAST);

        VkDeviceCreateInfo device = calls(fitted, CreateDevice.class).getFirst().pCreateInfo();
        assertThat(Features.enabled(device)).isEqualTo(Feature.setOf("timelineSemaphore"));
        assertThat(device.ppEnabledExtensionNames()).isEmpty();
        assertThat(device.pNext()).containsExactly(new VkPhysicalDeviceTimelineSemaphoreFeatures(true));
        assertThat(calls(fitted, CreateBuffer.class).getFirst().pCreateInfo().usage())
                .isEqualTo(VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        assertThat(calls(fitted, CreateGraphicsPipelines.class)
                        .getFirst()
                        .pCreateInfos()
                        .getFirst()
                        .pColorBlendState()
                        .pNext())
                .isEmpty();
        assertThat(calls(fitted, CmdPipelineBarrier.class).getFirst().srcStageMask())
                .isEqualTo(VK_PIPELINE_STAGE_VERTEX_SHADER_BIT);
        assertThat(calls(fitted, CmdDebugMarkerEndEXT.class)).isEmpty();
    }

    @Test
    void anExtensionStandsInForWhatVulkan14TookFromIt() {
        Story story = new Story(VK_API_VERSION_1_4, null, enabling());
        story.on(CmdBeginRendering.ZERO.withPRenderingInfo(
                VkRenderingInfo.ZERO.withPColorAttachments(List.of(VkRenderingAttachmentInfo.ZERO
                        .withImageView(story.view(IMAGE, view -> view))
                        .withLoadOp(VK_ATTACHMENT_LOAD_OP_NONE)))));
        Target least = target("vulkan-1.3");
        Target target = new Target(
                "none",
                least.apiVersion(),
                least.features(),
                Set.of("VK_EXT_load_store_op_none"),
                least.formats(),
                least.properties());

        Trace fitted = fit(story, target);

        assertThat(calls(fitted, CreateDevice.class).getFirst().pCreateInfo().ppEnabledExtensionNames())
                .containsExactly("VK_EXT_load_store_op_none");
        assertThatThrownBy(() -> fit(story, least)).isInstanceOf(Refusal.class);
    }

    @Test
    void anUnusedUpdateAfterBindGivesWayToRobustnessWhereTheyClash() {
        String late = "descriptorBindingStorageBufferUpdateAfterBind";
        Story story = new Story("robustBufferAccess", late);
        for (double together : new double[] {0, 1}) {
            Target target = new Target(
                    "device",
                    LEAST.apiVersion(),
                    Feature.setOf("robustBufferAccess", late),
                    Set.of(),
                    LEAST.formats(),
                    new Limits(Map.of("robustBufferAccessUpdateAfterBind", together)));

            assertThat(Features.enabled(calls(fit(story, target), CreateDevice.class)
                            .getFirst()
                            .pCreateInfo()))
                    .isEqualTo(together == 0 ? Feature.setOf("robustBufferAccess") : target.features());
        }
    }

    @Test
    void aCommandOfAnExtensionThatBecameCoreIsCalledByItsCoreName() {
        VkDeviceCreateInfo info =
                Features.with(VkDeviceCreateInfo.ZERO, Feature.named("hostQueryReset"), VK_API_VERSION_1_1);
        Story story = new Story(VK_API_VERSION_1_1, null, info)
                .on(ResetQueryPool.ZERO.withCommand(Command.vkResetQueryPoolEXT));

        Trace fitted = fit(story, LEAST);

        assertThat(calls(fitted, CreateInstance.class)
                        .getFirst()
                        .pCreateInfo()
                        .pApplicationInfo()
                        .apiVersion())
                .isEqualTo(VK_API_VERSION_1_2);
        assertThat(calls(fitted, CreateDevice.class).getFirst().pCreateInfo())
                .isEqualTo(info.withPpEnabledExtensionNames(List.of()));
        assertThat(calls(fitted, ResetQueryPool.class).getFirst().command()).isEqualTo(Command.vkResetQueryPool);
    }

    @Test
    void aFeatureLeavesItsVersionsStructForItsExtensionOnAnOlderDevice() {
        Target older = Target.of(device(VK_API_VERSION_1_1))
                .or(new Target(
                        "",
                        0,
                        Feature.setOf("shaderInt8"),
                        Set.of("VK_KHR_shader_float16_int8"),
                        Map.of(),
                        Limits.NONE));

        VkDeviceCreateInfo fitted = Fit.createInfo(
                VkDeviceCreateInfo.ZERO.withPNext(Chain.of(VkPhysicalDeviceVulkan12Features.ZERO
                        .withShaderInt8(true)
                        .withShaderFloat16(true))),
                older);

        assertThat(fitted.pNext()).containsExactly(new VkPhysicalDeviceShaderFloat16Int8Features(false, true));
        assertThat(fitted.ppEnabledExtensionNames()).containsExactly("VK_KHR_shader_float16_int8");
    }

    @Test
    void aUsedFeatureIsRefusedWithItsFirstCall() {
        Story story = new Story("wideLines").draw();
        long call = story.nextCall();
        story.on(new CmdSetLineWidth(0, 2));

        assertThatThrownBy(() -> fit(story, LEAST))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("wideLines", "call " + call + " (vkCmdSetLineWidth)");
    }

    @Test
    void aSafetyNetIsDroppedWithAWarning() {
        Story story = new Story("robustBufferAccess", "robustBufferAccess2");
        story.on(CmdSetVertexInputEXT.ZERO.withPVertexAttributeDescriptions(
                List.of(VkVertexInputAttributeDescription2EXT.ZERO)));
        List<String> warnings = new ArrayList<>();

        Preflight.fit(story.trace(), Target.of(device(VK_API_VERSION_1_2, "vertexInputDynamicState")), warnings::add);

        assertThat(warnings).singleElement().asString().contains("lacks robustBufferAccess2");
    }
}
