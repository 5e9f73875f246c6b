package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.vkreel.analyzer.Story;
import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.testing.Program;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class RulesTest {
    @TestFactory
    Stream<DynamicTest> eachRuleHasATriggerAndANearMiss() {
        Cases cases = new Cases();
        ResourceCases.addTo(cases);
        PipelineCases.addTo(cases);
        ShaderCases.addTo(cases);
        RelaxationCases.addTo(cases);
        Set<String> triggered = new HashSet<>();
        Stream<DynamicTest> pairs = cases.all.stream()
                .filter(each -> FeatureTable.canBeRecorded(Feature.named(each.feature())))
                .map(each -> dynamicTest(each.feature(), () -> {
                    Feature feature = Feature.named(each.feature());
                    List<String> reasons = reasons(each.needs(true), feature);
                    assertThat(reasons).as("the trigger of %s", feature).isNotEmpty();
                    assertThat(reasons(each.needs(false), feature))
                            .as("the near miss of %s", feature)
                            .isEmpty();
                    reasons.forEach(reason -> triggered.add(feature + ": " + reason));
                }));
        DynamicTest coverage = dynamicTest(
                "no rule is left out",
                () -> assertThat(new Scanner()
                                .rules().stream()
                                        .filter(rule -> FeatureTable.canBeRecorded(rule.feature()))
                                        .map(rule -> rule.feature() + ": " + rule.what())
                                        .filter(rule -> !triggered.contains(rule)))
                        .isEmpty());
        return Stream.concat(pairs, Stream.of(coverage));
    }

    private static List<String> reasons(Needs needs, Feature feature) {
        assertThat(needs.unread()).isEmpty();
        return Stream.concat(
                        needs.used().getOrDefault(feature, List.of()).stream(),
                        Stream.of(
                                needs.undecided().get(feature), needs.assumed().get(feature)))
                .filter(use -> use != null)
                .map(Use::what)
                .filter(what -> !what.equals(RegistryRules.UNDETECTED))
                .toList();
    }

    @Test
    void eachCoreFeatureHasARuleOrAStatedReason() {
        Set<Feature> ruled = new Scanner().rules().stream().map(Rule::feature).collect(Collectors.toSet());
        List<Feature> core = Feature.all().stream()
                .filter(feature -> feature.coreVersion() != 0)
                .toList();

        assertThat(core)
                .hasSize(150)
                .allMatch(feature -> ruled.contains(feature) != RegistryRules.NEVER_USED.containsKey(feature.name()));
    }

    @Test
    void theTableOfFeaturesInTheDocsIsCurrent() throws IOException {
        assertThat(Files.readString(Program.CHECKOUT.resolve("docs/features.md")))
                .as("run FeatureTable, as that page says")
                .isEqualTo(FeatureTable.page());
    }

    @Test
    void aUseNamesItsFirstCallItsObjectAndItsRuleAndIsCounted() {
        Story story = new Story();
        story.sampler(VkSamplerCreateInfo.ZERO);
        long first = story.nextCall();
        long sampler = story.sampler(VkSamplerCreateInfo.ZERO.withAnisotropyEnable(true));
        story.sampler(VkSamplerCreateInfo.ZERO.withAnisotropyEnable(true));
        story.on(SetDebugUtilsObjectNameEXT.ZERO.withPNameInfo(
                new VkDebugUtilsObjectNameInfoEXT(Chain.EMPTY, VK_OBJECT_TYPE_SAMPLER, sampler, "floor")));

        assertThat(story.needs().firstUse(Feature.named("samplerAnisotropy")))
                .isEqualTo(new Use(
                        first,
                        Command.vkCreateSampler,
                        1,
                        "sampler " + sampler + " \"floor\"",
                        2,
                        "a sampler filters anisotropically",
                        "VUID-VkSamplerCreateInfo-anisotropyEnable-01070",
                        true));
    }

    @Test
    void aSharedRuleTakesItsVuidFromTheCommandAndTheMember() {
        Story story = new Story()
                .on(CmdPipelineBarrier.ZERO
                        .withSrcStageMask(VK_PIPELINE_STAGE_TRANSFER_BIT)
                        .withDstStageMask(VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT));

        assertThat(story.needs().firstUse(Feature.named("geometryShader")).vuid())
                .isEqualTo("VUID-vkCmdPipelineBarrier-dstStageMask-04090");
    }

    @Test
    void argumentsAreJudgedAtTheSubmitButBlamedOnTheDraw() {
        Story story = new Story();
        long arguments = story.buffer(VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, 3, 1, 0, 0);
        story.on(new CmdFillBuffer(0, arguments, 12, 4, 5));
        long draw = story.nextCall();
        story.on(new CmdDrawIndirect(0, arguments, 0, 1, 16));
        assertThat(story.needs().used()).isEmpty();

        assertThat(story.submit()
                        .needs()
                        .firstUse(Feature.named("drawIndirectFirstInstance"))
                        .call())
                .isEqualTo(draw);
    }

    @Test
    void eachDeviceHasItsOwnFeatures() {
        Story story = new Story("wideLines");
        long second =
                story.make(id -> new CreateDevice(PHYSICAL_DEVICE, enabling("samplerAnisotropy"), id, VK_SUCCESS));
        story.on(new CmdSetLineWidth(0, 2));
        story.make(id -> new CreateSampler(second, VkSamplerCreateInfo.ZERO, id, VK_SUCCESS));

        List<Needs> devices = Scanner.scan(story.trace());

        assertThat(devices)
                .extracting(needs -> needs.used().keySet())
                .containsExactly(Feature.setOf("wideLines"), Feature.setOf());
        assertThat(devices)
                .extracting(Needs::unused)
                .containsExactly(Feature.setOf(), Feature.setOf("samplerAnisotropy"));
    }

    @Test
    void dynamicStateOfVulkan13NeedsNoFeatureThere() {
        assertThat(new Story(VK_API_VERSION_1_3, null, enabling())
                        .on(CmdSetCullMode.ZERO)
                        .needs()
                        .used())
                .isEmpty();
    }

    @Test
    void aFeatureWithNoRuleFollowsItsExtension() {
        assertThat(new Story("presentWait").needs().unused()).isEqualTo(Feature.setOf("presentWait"));
        assertThat(new Story("presentWait").on(WaitForPresentKHR.ZERO).needs().used())
                .containsOnlyKeys(Feature.named("presentWait"));
    }

    @Test
    void whatLeavesNoMarkIsUndecidedAndNeverUnused() {
        Needs needs = new Story("depthClampZeroOne", "maintenance8").needs();

        assertThat(needs.undecided().keySet()).isEqualTo(Feature.setOf("depthClampZeroOne", "maintenance8"));
        assertThat(needs.unused()).isEmpty();
    }

    @Test
    void whatALaterFeatureAllowsIsNoUseOfItOnADeviceThatLacksIt() {
        Call nullMask = new CmdSetSampleMaskEXT(0, 1, Ints.EMPTY);
        Feature feature = Feature.named("maintenance10");

        assertThat(new Story(VK_API_VERSION_1_3, Story.device(VK_API_VERSION_1_3), enabling())
                        .on(nullMask)
                        .needs()
                        .uses(feature))
                .isFalse();
        assertThat(new Story(VK_API_VERSION_1_3, Story.device(VK_API_VERSION_1_3, "maintenance10"), enabling())
                        .on(nullMask)
                        .needs()
                        .uses(feature))
                .isTrue();
    }

    @Test
    void aDisjointImageNeedsThatOfItsFormat() {
        Story story = new Story();
        story.image(Story.IMAGE.withFormat(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM).withFlags(VK_IMAGE_CREATE_DISJOINT_BIT));

        assertThat(story.needs().formats())
                .containsKey(new FormatUse(
                        VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, FormatUse.Place.OPTIMAL, VK_FORMAT_FEATURE_2_DISJOINT_BIT));
    }

    @Test
    void aShaderThatCannotBeReadLeavesFeaturesUndecided() {
        Story story = new Story("shaderInt64");
        story.module(bytes(1, 2, 3));

        assertThat(story.needs().unread()).hasSize(1);
        assertThat(story.needs().undecided()).containsOnlyKeys(Feature.named("shaderInt64"));
    }

    @Test
    void aSpecializedWorkgroupReachesTheLimitsOfItsRealSize() {
        Story story = new Story();
        VkPipelineShaderStageCreateInfo stage = ShaderCases.stage(
                story,
                "comp",
                "layout(local_size_x_id = 7, local_size_y = 4) in; shared vec4 s[2000]; void main() { s[0].x++; }",
                true);
        story.compute(stage.withPSpecializationInfo(
                new VkSpecializationInfo(List.of(new VkSpecializationMapEntry(7, 4, 4)), bytes(0, 64))));

        assertThat(story.needs().missingOn(target("vulkan-1.2")))
                .extracting(Missing::detail)
                .containsExactly(
                        "maxComputeSharedMemorySize (needs 32000, has 16384)",
                        "maxComputeWorkGroupInvocations (needs 256, has 128)");
    }
}
