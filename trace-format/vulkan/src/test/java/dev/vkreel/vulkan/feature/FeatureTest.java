package dev.vkreel.vulkan.feature;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class FeatureTest {
    @Test
    void eachVersionHasTheFeaturesThatTheSpecificationCounts() {
        assertThat(Feature.all().stream()
                        .filter(feature -> feature.coreVersion() != 0)
                        .collect(Collectors.groupingBy(
                                feature -> ApiVersion.text(feature.coreVersion()), Collectors.counting())))
                .isEqualTo(Map.of("1.0", 55L, "1.1", 12L, "1.2", 47L, "1.3", 15L, "1.4", 21L));
    }

    @Test
    void aliasesAreOneFeatureAndNamesakesAreNot() {
        assertThat(FeatureStruct.feature("VkPhysicalDeviceFloat16Int8FeaturesKHR", "shaderInt8"))
                .isSameAs(FeatureStruct.feature("VkPhysicalDeviceVulkan12Features", "shaderInt8"))
                .isSameAs(Feature.named("SHADERINT8"));
        assertThat(FeatureStruct.feature("VkPhysicalDeviceMeshShaderFeaturesNV", "meshShader"))
                .isSameAs(Feature.named("meshShaderNV"))
                .isNotSameAs(Feature.named("meshShader"));
    }

    @Test
    void aMisspeltNameGetsASuggestion() {
        assertThatThrownBy(() -> Feature.named("wide-line"))
                .hasMessage("there is no feature 'wide-line'; did you mean wideLines?");
        assertThatThrownBy(() -> Feature.named("anisotropy")).hasMessageEndingWith("did you mean samplerAnisotropy?");
    }

    @Test
    void everyRouteEnablesAndEveryRouteIsClosedAgain() {
        VkDeviceCreateInfo info = VkDeviceCreateInfo.ZERO
                .withPNext(Chain.of(
                        VkPhysicalDeviceFeatures2.ZERO.withFeatures(VkPhysicalDeviceFeatures.ZERO
                                .withWideLines(true)
                                .withLogicOp(true)),
                        new VkPhysicalDeviceVariablePointersFeatures(true, true),
                        VkPhysicalDeviceVulkan12Features.ZERO.withDrawIndirectCount(true)))
                .withPpEnabledExtensionNames(List.of("VK_KHR_draw_indirect_count", "VK_KHR_push_descriptor"));
        assertThat(Features.enabled(info))
                .isEqualTo(Feature.setOf(
                        "wideLines",
                        "logicOp",
                        "variablePointers",
                        "variablePointersStorageBuffer",
                        "drawIndirectCount",
                        "pushDescriptor"));

        VkDeviceCreateInfo fewer = Features.without(
                info, Feature.setOf("wideLines", "variablePointersStorageBuffer", "drawIndirectCount"));

        assertThat(Features.enabled(fewer)).isEqualTo(Feature.setOf("logicOp", "pushDescriptor"));
        assertThat(fewer.pNext().structs()).hasSize(1);
    }

    @Test
    void anyFeatureCanBeSwitchedOnAlone() {
        for (Feature feature : Feature.all()) {
            if (feature.structs().getLast().make(_ -> true) != null)
                assertThat(Features.enabled(Features.with(VkDeviceCreateInfo.ZERO, feature, VK_API_VERSION_1_4)))
                        .as(feature.name())
                        .contains(feature);
        }
    }
}
