package dev.vkreel.samples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.samples.harness.Needs;
import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each sample on lavapipe, or on SwiftShader where only that has the feature. */
class SamplesTest {
    /** Uses that the validation layer does not report: they are legal, or show only while the GPU runs. */
    private static final Set<String> UNSEEN_BY_THE_LAYER = Set.of(
            "robustBufferAccess",
            "fullDrawIndexUint32",
            "drawIndirectFirstInstance",
            "largePoints",
            "textureCompressionBC",
            "textureCompressionETC2",
            "textureCompressionASTC_LDR",
            "shaderStorageImageExtendedFormats",
            "shaderUniformBufferArrayDynamicIndexing",
            "shaderSampledImageArrayDynamicIndexing",
            "shaderStorageBufferArrayDynamicIndexing",
            "shaderStorageImageArrayDynamicIndexing",
            "variableMultisampleRate");

    @TempDir
    static Path pictures;

    private static final Map<String, Driver> drivers = new LinkedHashMap<>();
    private static final Map<String, Outcome> validated = new LinkedHashMap<>();

    private record Outcome(int status, String messages) {}

    @BeforeAll
    static void runEverySampleUnderTheValidationLayer() {
        for (String name : Catalog.withoutLoads()) {
            for (Driver driver : Driver.values()) {
                drivers.put(name, driver);
                validated.put(name, run(name, driver, "--validate", "--out", picture(name, "with")));
                if (validated.get(name).status() != 3) {
                    break;
                }
            }
        }
    }

    @Test
    void everySampleIsValid() {
        assertThat(validated)
                .allSatisfy((name, outcome) -> assertThat(outcome).as(name).isEqualTo(new Outcome(0, "")));
    }

    @Test
    void everyPictureChangesTenTimesMoreThanAMatchAllowsWhenItsFeatureIsIgnored() {
        featureSamples().forEach(name -> {
            assertThat(run(name, drivers.get(name), "--ignore-feature", "--out", picture(name, "without"))
                            .status())
                    .isZero();
            assertThat(Pictures.differingShare(picture(name, "with"), picture(name, "without"), 8))
                    .as(name)
                    .isGreaterThan(0.05);
        });
    }

    @Test
    void theValidationLayerNamesAFeatureThatIsLeftDisabled() {
        assertThat(featureSamples())
                .filteredOn(name -> !UNSEEN_BY_THE_LAYER.contains(feature(name)))
                .allSatisfy(name -> {
                    Outcome outcome = run(name, drivers.get(name), "--validate", "--disable-feature");
                    assertThat(outcome.status()).as(name).isEqualTo(1);
                    // The layer names a shader feature by its SPIR-V capability.
                    assertThat(outcome.messages().replace(name + ": ", ""))
                            .containsIgnoringCase(feature(name).replaceFirst("^shader", ""));
                });
    }

    @Test
    void everyVulkan10FeatureOfEitherDriverHasASample() {
        List<String> shown = featureSamples().stream().map(SamplesTest::feature).toList();
        for (Driver driver : Driver.values()) {
            List<String> offered = Program.of("vulkaninfo")
                    .on(driver)
                    .without("DISPLAY")
                    .run()
                    .expect(0)
                    .out()
                    .lines()
                    .dropWhile(line -> !line.equals("VkPhysicalDeviceFeatures:"))
                    .takeWhile(line -> !line.isBlank())
                    .filter(line -> line.endsWith("= true"))
                    .map(line -> line.replace("= true", "").strip())
                    .toList();
            assertThat(offered).isNotEmpty().isSubsetOf(shown);
        }
    }

    @Test
    void theTwoDriversMatchOnOrdinaryScenes() {
        for (String name : List.of("textured", "multi-draw", "all-features")) {
            assertThat(run(name, Driver.SWIFTSHADER, "--out", picture(name, "swiftshader"))
                            .status())
                    .isZero();
            Pictures.assertMatch(picture(name, "with"), picture(name, "swiftshader"));
        }
    }

    @Test
    void animationDependsOnTheFrameNumberAlone() {
        run("textured", Driver.LAVAPIPE, "--frames", 4, "--out", picture("textured", "fourth"));
        run("textured", Driver.LAVAPIPE, "--frames", 4, "--out", picture("textured", "again"));
        Pictures.assertIdentical(picture("textured", "fourth"), picture("textured", "again"));
        assertThat(Pictures.differingShare(picture("textured", "with"), picture("textured", "fourth"), 8))
                .isGreaterThan(0.02);
    }

    @Test
    void theLoadsAreValid() {
        for (String name : List.of("calls", "stream", "fill", "geometry", "compute")) {
            assertThat(run(name, Driver.LAVAPIPE, "--validate", "--scale", 0.004))
                    .as(name)
                    .isEqualTo(new Outcome(0, ""));
        }
    }

    @Test
    void aWindowIsValid() {
        try (var display = new Display()) {
            var outcome = Program.java(Main.class.getName(), "textured", "--window", "--frames", 5, "--validate")
                    .on(Driver.LAVAPIPE)
                    .with(display.environment())
                    .run()
                    .expect(0);
            assertThat(outcome.err()).doesNotContain("textured:");
        }
    }

    @Test
    void aMissingFeatureIsNamedWithStatus3() {
        Outcome outcome = run("wide-lines", Driver.SWIFTSHADER);
        assertThat(outcome.status()).isEqualTo(3);
        assertThat(outcome.messages()).contains("lacks wideLines").hasLineCount(1);
    }

    @Test
    void badUsageGetsOneLine() {
        assertThat(run("wide-line", Driver.LAVAPIPE))
                .isEqualTo(new Outcome(2, "unknown sample wide-line; --help lists them\n"));
        assertThat(run("textured", Driver.LAVAPIPE, "--frames", "0"))
                .isEqualTo(new Outcome(2, "--frames needs a number above 0, not 0\n"));
    }

    /** The features of {@code unwritten-storage} are a formality, which no picture or driver notices. */
    private static List<String> featureSamples() {
        return Catalog.withoutLoads().stream()
                .filter(name -> !name.equals("unwritten-storage"))
                .filter(name -> !Catalog.sample(name).needs().features().isEmpty())
                .toList();
    }

    private static String feature(String name) {
        Needs needs = Catalog.sample(name).needs();
        return needs.features().getFirst().name();
    }

    private static Path picture(String name, String variant) {
        return pictures.resolve(name + "-" + variant + ".png");
    }

    private static Outcome run(String name, Driver driver, Object... options) {
        var messages = new ByteArrayOutputStream();
        var stream = new PrintStream(messages, true, StandardCharsets.UTF_8);
        String[] arguments = Stream.concat(Stream.of(name, "--device", driver.deviceName()), Arrays.stream(options))
                .map(String::valueOf)
                .toArray(String[]::new);
        int status = Main.run(stream, stream, arguments);
        return new Outcome(status, messages.toString(StandardCharsets.UTF_8));
    }
}
