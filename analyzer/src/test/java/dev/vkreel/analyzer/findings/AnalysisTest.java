package dev.vkreel.analyzer.findings;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.vkreel.analyzer.Story;
import dev.vkreel.analyzer.findings.Finding.Severity;
import dev.vkreel.analyzer.findings.Verdict.Outcome;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AnalysisTest {
    private static Analysis analyze(Story story, Target... targets) {
        return Analysis.of(story.trace(), List.of(story.needs()), List.of(targets));
    }

    private static List<Finding> findings(Story story, Finding.Kind kind) {
        return analyze(story).findings().stream()
                .filter(finding -> finding.kind() == kind)
                .toList();
    }

    private static List<String> broken(VkDeviceCreateInfo info) {
        return findings(new Story(VK_API_VERSION_1_2, null, info), Finding.Kind.DEPENDENCY).stream()
                .map(finding -> finding.severity() + " " + finding.use().vuid())
                .toList();
    }

    @Test
    void aFeatureUsedButNotEnabledIsAnErrorThatSaysWhereToEnableIt() {
        Analysis analysis = analyze(new Story().on(ResetQueryPool.ZERO));

        assertThat(analysis.fails()).isTrue();
        assertThat(analysis.findings()).singleElement().satisfies(finding -> {
            assertThat(finding.subject()).isEqualTo("hostQueryReset");
            assertThat(finding.fix()).contains("VkPhysicalDeviceVulkan12Features");
        });
        assertThat(analyze(new Story("hostQueryReset").on(ResetQueryPool.ZERO)).findings())
                .isEmpty();
    }

    @Test
    void anExtensionEnablesTheFeatureThatItImplies() {
        VkDeviceCreateInfo info =
                VkDeviceCreateInfo.ZERO.withPpEnabledExtensionNames(List.of("VK_KHR_draw_indirect_count"));

        assertThat(analyze(new Story(VK_API_VERSION_1_0, null, info)
                                .on(CmdDrawIndirectCount.ZERO.withCommand(Command.vkCmdDrawIndirectCountKHR)))
                        .findings())
                .isEmpty();
    }

    @Test
    void aCompressedFormatIsAWarningOrANoteOnceTheProgramAskedForIt() {
        Story story = new Story();
        story.image(IMAGE.withFormat(VK_FORMAT_BC3_UNORM_BLOCK));
        assertThat(analyze(story).findings()).extracting(Finding::severity).containsExactly(Severity.WARNING);

        story.call(new GetPhysicalDeviceFormatProperties(
                PHYSICAL_DEVICE, VK_FORMAT_BC3_UNORM_BLOCK, VkFormatProperties.ZERO));
        assertThat(analyze(story).findings()).extracting(Finding::severity).containsExactly(Severity.NOTE);
    }

    @Test
    void whatIsEnabledForNothingIsANoteAndIsLeftOutOfTheSmallestSet() {
        Story story = new Story(
                        "logicOp", "sparseBinding", "sparseResidencyImage2D", "sparseResidency4Samples", "wideLines")
                .on(new CmdSetLineWidth(0, 2));

        assertThat(findings(story, Finding.Kind.ENABLED_UNUSED))
                .extracting(Finding::subject)
                .containsExactly("logicOp", "sparseBinding", "sparseResidencyImage2D", "sparseResidency4Samples");
        assertThat(story.needs().smallest()).isEqualTo(Feature.setOf("wideLines"));
        assertThat(analyze(story).fails()).isFalse();
    }

    @Test
    void enablingWhatTheDeviceLacksIsAnError() {
        Story story = new Story(
                VK_API_VERSION_1_2, device(VK_API_VERSION_1_2, "logicOp"), enabling("logicOp", "depthBounds"));

        assertThat(findings(story, Finding.Kind.ENABLED_NOT_SUPPORTED))
                .extracting(Finding::subject, Finding::severity)
                .containsExactly(tuple("depthBounds", Severity.ERROR));
    }

    @Test
    void featuresThatDependOnOthersNeedThem() {
        assertThat(broken(enabling("variablePointers")))
                .containsExactly("error VUID-VkPhysicalDeviceVariablePointersFeatures-variablePointers-01431");
        assertThat(broken(enabling("variablePointers", "variablePointersStorageBuffer")))
                .isEmpty();
        assertThat(broken(enabling("sparseResidencyBuffer"))).containsExactly("warning ");
        assertThat(broken(enabling("fragmentDensityMap", "attachmentFragmentShadingRate")))
                .containsExactly("error VUID-VkDeviceCreateInfo-fragmentDensityMap-04483");
    }

    @Test
    void featuresComeByOneRouteOnly() {
        VkDeviceCreateInfo info = VkDeviceCreateInfo.ZERO;
        Chain unified = Chain.of(VkPhysicalDeviceVulkan12Features.ZERO);

        assertThat(broken(enabling("wideLines").withPNext(Chain.of(VkPhysicalDeviceFeatures2.ZERO))))
                .containsExactly("error VUID-VkDeviceCreateInfo-pNext-00373");
        assertThat(broken(info.withPNext(unified.with(VkPhysicalDeviceTimelineSemaphoreFeatures.ZERO))))
                .containsExactly("error VUID-VkDeviceCreateInfo-pNext-02830");
        assertThat(broken(info.withPNext(unified.with(VkPhysicalDeviceMultiviewFeatures.ZERO))))
                .isEmpty();
        assertThat(broken(info.withPNext(unified).withPpEnabledExtensionNames(List.of("VK_KHR_draw_indirect_count"))))
                .containsExactly("error VUID-VkDeviceCreateInfo-ppEnabledExtensionNames-02831");
        assertThat(broken(info.withPpEnabledExtensionNames(List.of("VK_EXT_graphics_pipeline_library"))))
                .containsExactly("error VUID-vkCreateDevice-ppEnabledExtensionNames-01387");
    }

    @Test
    void aDeviceThatContradictsItselfOrItsVersionIsReported() {
        DeviceDescription sound = device(VK_API_VERSION_1_2);
        Chain features = sound.features()
                .pNext()
                .with(VkPhysicalDeviceVulkan11Features.ZERO)
                .map(VkPhysicalDeviceVulkan12Features.class, core -> core.withHostQueryReset(false));
        DeviceDescription faulty = new DeviceDescription(
                sound.properties(),
                sound.features().withPNext(features),
                sound.memory(),
                List.of(),
                sound.extensions(),
                sound.formats());

        assertThat(findings(new Story(VK_API_VERSION_1_2, sound, enabling()), Finding.Kind.INCONSISTENT_DEVICE))
                .isEmpty();
        assertThat(findings(new Story(VK_API_VERSION_1_2, faulty, enabling()), Finding.Kind.INCONSISTENT_DEVICE))
                .extracting(Finding::message)
                .containsExactly(
                        "Test GPU reports multiview in VkPhysicalDeviceMultiviewFeatures, but not in VkPhysicalDeviceVulkan11Features.",
                        "Test GPU lacks hostQueryReset, which Vulkan 1.2 requires.");
    }

    @Test
    void theVerdictIsTheBestThatARemapCanDo() {
        Target least = target("vulkan-1.2");
        Story cubes = new Story("imageCubeArray");
        cubes.view(IMAGE, view -> view.withViewType(VK_IMAGE_VIEW_TYPE_CUBE_ARRAY));
        Story draws = new Story("multiDrawIndirect");
        draws.bind(draws.pipeline(UnaryOperator.identity()))
                .on(new CmdDrawIndirect(0, draws.buffer(VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, new int[8]), 0, 2, 16));

        assertThat(Stream.of(new Story("wideLines"), draws, new Story("wideLines").on(new CmdSetLineWidth(0, 3)), cubes)
                        .map(story ->
                                analyze(story, least).verdicts().getFirst().outcome()))
                .containsExactly(Outcome.RUNS, Outcome.REMAP_EXACT, Outcome.REMAP_APPROXIMATE, Outcome.BLOCKED);
    }

    @Test
    void aTargetMustHaveTheVersionExtensionsFormatsAndLimitsInUse() {
        Story story = new Story(
                VK_API_VERSION_1_3,
                null,
                VkDeviceCreateInfo.ZERO.withPpEnabledExtensionNames(
                        List.of("VK_EXT_discard_rectangles", "VK_EXT_memory_budget")));
        story.on(CmdCopyBuffer2.ZERO).on(CmdSetDiscardRectangleEXT.ZERO);
        story.image(IMAGE.withExtent(new VkExtent3D(4096, 1, 1)));
        long tooWide = story.nextCall();
        story.image(IMAGE.withExtent(new VkExtent3D(1, 4097, 1)));
        story.image(IMAGE.withExtent(new VkExtent3D(9000, 1, 1)).withFormat(VK_FORMAT_R8G8B8_UNORM));
        story.write(
                VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                write -> write.withPBufferInfo(List.of(new VkDescriptorBufferInfo(9, 192, 64))));

        List<Missing> missing = story.needs().missingOn(target("vulkan-1.1"));

        assertThat(missing)
                .extracting(Missing::detail)
                .containsExactly(
                        "Vulkan 1.3",
                        "VK_EXT_discard_rectangles",
                        "VK_FORMAT_R8G8B8_UNORM (sampled image)",
                        "maxImageDimension2D (needs 9000, has 4096)",
                        "minUniformBufferOffsetAlignment (needs 64, has 256)");
        assertThat(missing.get(3).use().call()).isEqualTo(tooWide);
    }

    @Test
    void askingForANewVersionAndUsingNothingOfItNeedsNothing() {
        assertThat(new Story(VK_API_VERSION_1_3, null, enabling("dynamicRendering"))
                        .draw()
                        .needs()
                        .missingOn(target("vulkan-1.0")))
                .isEmpty();
    }

    @Test
    void onlyADeviceOfThePortabilitySubsetCanLackTriangleFans() {
        Story story = new Story();
        story.pipeline(info -> info.withPInputAssemblyState(
                VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN)));

        assertThat(analyze(story, target("vulkan-1.2")).findings()).isEmpty();
        assertThat(story.needs().missingOn(Target.of(device(VK_API_VERSION_1_2, "events"))))
                .extracting(Missing::name)
                .containsExactly("triangleFans");
    }
}
