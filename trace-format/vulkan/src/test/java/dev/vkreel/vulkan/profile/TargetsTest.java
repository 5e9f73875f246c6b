package dev.vkreel.vulkan.profile;

import static dev.vkreel.vulkan.Vk.*;
import static java.nio.charset.StandardCharsets.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.vulkan.feature.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TargetsTest {
    private static final String PROFILES = """
            {
              "capabilities": {
                "base": {
                  "extensions": {"VK_KHR_push_descriptor": 2},
                  "features": {"VkPhysicalDeviceFeatures": {"wideLines": true, "logicOp": false}},
                  "properties": {"VkPhysicalDeviceProperties": {"limits": {"maxImageDimension2D": 8192}}},
                  "formats": {"VK_FORMAT_R8G8B8_UNORM": {"VkFormatProperties": {"optimalTilingFeatures": ["VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT"]}}}
                },
                "desktop": {"features": {"VkPhysicalDeviceFeatures": {"textureCompressionBC": true, "depthClamp": true}}},
                "mobile": {"features": {"VkPhysicalDeviceFeatures2KHR": {"features": {"textureCompressionETC2": true, "depthClamp": true}}}}
              },
              "profiles": {
                "VP_low": {"api-version": "1.1.0", "label": "Gerät", "capabilities": ["base"]},
                "VP_high": {"api-version": "1.2.131", "profiles": ["VP_low"], "capabilities": [["desktop", "mobile"]]}
              }
            }
            """;

    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    private List<Target> read(byte[] content, String suffix) throws IOException {
        return Targets.resolve(Files.write(folder.resolve("p.json"), content) + suffix, notes::add);
    }

    private Target high(String content) throws IOException {
        return read(content.getBytes(UTF_8), "#vp_high").getFirst();
    }

    private Target builtIn(String name) {
        return Targets.resolve(name, notes::add).getFirst();
    }

    @Test
    void aProfileHasWhatItRequiresAndWhatItsAlternativesShare() throws IOException {
        Target high = high(PROFILES);

        assertThat(read(PROFILES.getBytes(UTF_8), "")).extracting(Target::name).containsExactly("VP_low", "VP_high");
        assertThat(high.features())
                .containsAll(Feature.setOf("wideLines", "depthClamp", "pushDescriptor"))
                .doesNotContainAnyElementsOf(
                        Feature.setOf("logicOp", "textureCompressionBC", "textureCompressionETC2"));
        assertThat(high.limits().maxImageDimension2D()).isEqualTo(8192);
        assertThat(high.format(VK_FORMAT_R8G8B8_UNORM).optimalTilingFeatures() & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT)
                .isNotZero();
        assertThat(notes).isEmpty();
    }

    @Test
    void aLimitThatIsStatedTwiceHasTheStricterValueInEitherOrder() throws IOException {
        String core = "\"VkPhysicalDeviceVulkan11Properties\": {\"maxPerSetDescriptors\": 2000},";
        String extension = "\"VkPhysicalDeviceMaintenance3Properties\": {\"maxPerSetDescriptors\": 3000},";
        for (String both : List.of(core + extension, extension + core)) {
            Target target = high(PROFILES.replace("\"properties\": {", "\"properties\": {" + both));
            assertThat(target.properties().get("maxPerSetDescriptors")).isEqualTo(2000);
        }
    }

    @Test
    void aMisspeltLimitIsNamed() throws IOException {
        high(PROFILES.replace("maxImageDimension2D", "maxImageDimensions2D"));

        assertThat(notes)
                .singleElement()
                .asString()
                .contains("limits.maxImageDimensions2D (did you mean maxImageDimension2D?)");
    }

    @Test
    void whatTheSpecificationRequiresGoesWithoutSaying() throws IOException {
        Target high = high(PROFILES);

        assertThat(high.features()).containsAll(Feature.setOf("robustBufferAccess", "timelineSemaphore"));
        assertThat(high.limits().maxBoundDescriptorSets()).isEqualTo(4);
        assertThat(high.limits().lineWidthRange().get(1)).isBetween(7.9f, 8f);
        assertThat(high.format(VK_FORMAT_D16_UNORM).optimalTilingFeatures()
                        & VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT)
                .isNotZero();
        assertThat(high.formats()).doesNotContainKey(VK_FORMAT_D24_UNORM_S8_UINT);
    }

    @Test
    void anyWayOfSavingReadsTheSame() throws IOException {
        Target clean = high(PROFILES);
        String marked = "\uFEFF" + PROFILES.replace("\n", "\r\n");

        for (byte[] saved : List.of(
                marked.getBytes(UTF_8),
                marked.getBytes(UTF_16LE),
                marked.getBytes(UTF_16BE),
                PROFILES.getBytes(UTF_16LE),
                PROFILES.getBytes(ISO_8859_1)))
            assertThat(read(saved, "#VP_high")).containsExactly(clean);
    }

    @Test
    void aMalformedProfileGetsItsLineAndCause() {
        Map.of(
                        PROFILES.replace("true, \"logicOp\"", "true \"logicOp\""),
                        "line 5: not valid JSON",
                        PROFILES.replace("\"wideLines\": true", "\"wideLines\": \"yes\""),
                        "line 5: wideLines must be true or false",
                        PROFILES.replace("8192", "[8192]"),
                        "line 6: maxImageDimension2D must be a number",
                        PROFILES.replace("1.2.131", "new"),
                        "line 14: api-version must look like",
                        PROFILES.replace("\"mobile\"]]", "\"mobil\"]]"),
                        "line 14: there are no capabilities named 'mobil'; did you mean mobile?",
                        PROFILES.replace("[\"VP_low\"]", "[\"VP_gone\"]"),
                        "requires VP_gone",
                        PROFILES.substring(0, 200),
                        "not valid JSON",
                        "[]",
                        "not Vulkan Profiles JSON",
                        "",
                        "is empty")
                .forEach((content, cause) -> assertThatThrownBy(() -> high(content))
                        .isInstanceOf(ProfileException.class)
                        .hasMessageContaining(cause)
                        .hasMessageNotContaining("\n"));
    }

    @Test
    void unknownNamesGetOneNote() throws IOException {
        high(PROFILES.replace(
                "\"logicOp\": false}",
                "\"logikOp\": true}, \"VkPhysicalDeviceFutureFeaturesKHR\": {\"future\": true}"));

        assertThat(notes)
                .singleElement()
                .asString()
                .contains("VkPhysicalDeviceFutureFeaturesKHR", "logikOp (did you mean logicOp?)");
    }

    @Test
    void aRequiredProfileMayBeBuiltInOrInAFileBeside() throws IOException {
        Files.writeString(
                folder.resolve("other.json"),
                PROFILES.replace("VP_", "VP_other_").replace("wideLines", "depthBounds"));

        assertThat(high(PROFILES.replace("[\"VP_low\"]", "[\"VP_other_low\", \"VP_KHR_roadmap_2022\"]"))
                        .features())
                .containsAll(Feature.setOf("depthBounds", "samplerAnisotropy"));
    }

    @Test
    void builtInTargetsGoByEitherNameAndBuildOnEachOther() {
        assertThat(BuiltInProfiles.names())
                .hasSize(17)
                .allSatisfy((name, published) ->
                        assertThat(builtIn(name)).isEqualTo(builtIn(published.toLowerCase(Locale.ROOT))));
        assertThat(builtIn("vulkan-1.0").features()).isEqualTo(Feature.setOf("robustBufferAccess"));
        assertThat(builtIn("vulkan-1.3").features())
                .contains(Feature.named("dynamicRendering"))
                .doesNotContain(Feature.named("drawIndirectCount"));
        assertThat(builtIn("android-16").features())
                .containsAll(builtIn("android-2022").features());
        assertThatThrownBy(() -> builtIn("andriod-2022"))
                .hasMessage("there is no target 'andriod-2022'; did you mean android-2022?");
    }

    @Test
    void takingAFeatureAwayTakesWhatStandsOnIt() {
        Target lesser = builtIn("desktop-2024")
                .without(Feature.setOf("multiview", "textureCompressionBC", "multiDrawIndirect", "drawIndirectCount"));

        assertThat(builtIn("desktop-2024").formats()).containsKey(VK_FORMAT_BC1_RGB_UNORM_BLOCK);
        assertThat(lesser.formats()).doesNotContainKey(VK_FORMAT_BC1_RGB_UNORM_BLOCK);
        assertThat(lesser.features()).doesNotContain(Feature.named("multiviewGeometryShader"));
        assertThat(lesser.extensions()).doesNotContain("VK_KHR_multiview", "VK_KHR_draw_indirect_count");
        assertThat(lesser.limits().maxDrawIndirectCount()).isEqualTo(1);
    }

    @Test
    void bothDriversHaveEveryFormatThatIsSaidToBeRequired() {
        for (Driver driver : Driver.values()) {
            Path report = folder.resolve(driver + ".json");
            Program.of("vulkaninfo", "--json", "-o", report)
                    .on(driver)
                    .without("DISPLAY")
                    .run()
                    .expect(0);
            Target device = Targets.resolve(report.toString(), notes::add).getFirst();
            // vulkaninfo leaves these two formats out of its report.
            Set<Feature> features = device.without(Feature.setOf("formatA4R4G4B4", "formatA4B4G4R4"))
                    .features();
            Target required =
                    Guarantees.complete(new Target("", VK_API_VERSION_1_1, features, Set.of(), Map.of(), Limits.NONE));

            assertThat(required.and(device).formats()).as(driver.name()).isEqualTo(required.formats());
        }
    }
}
