package dev.vkreel.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeCommandTest {
    @TempDir
    Path folder;

    private Path sample(String name) {
        return Captures.write(Captures.on(Driver.LAVAPIPE).get(name), folder.resolve(name + ".reel"));
    }

    private Path misusing(String name) {
        return Captures.write(
                Traces.withNoFeatures(Captures.on(Driver.LAVAPIPE).get(name)), folder.resolve(name + " [bad].reel"));
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    @Test
    void misuseIsExit1InEveryFormat() {
        Path trace = misusing("wide-lines");

        assertThat(Vkreel.run("analyze", trace).expect(1).out())
                .contains("error: wideLines is used but not enabled", "enable it in VkPhysicalDeviceFeatures");

        JsonNode json = Vkreel.json(Vkreel.run("analyze", trace, "--format", "json")
                        .expect(1)
                        .out())
                .at("/traces/0");
        assertThat(texts(json.at("/features/used"))).containsExactly("wideLines");
        JsonNode finding = json.at("/findings/0");
        assertThat(Stream.of("kind", "severity", "feature")
                        .map(field -> finding.get(field).asText()))
                .containsExactly("used-not-enabled", "error", "wideLines");
        assertThat(Vkreel.run("dump", trace, "--calls", finding.get("call")).out())
                .contains(finding.get("command").asText());

        JsonNode run = Vkreel.json(Vkreel.run("analyze", trace, "--format", "sarif")
                        .expect(1)
                        .out())
                .at("/runs/0");
        JsonNode result = run.at("/results/0");
        assertThat(run.at("/tool/driver/rules/" + result.get("ruleIndex") + "/id")
                        .asText())
                .isEqualTo(result.get("ruleId").asText())
                .isEqualTo("used-not-enabled");
        assertThat(Path.of(URI.create(result.at("/locations/0/physicalLocation/artifactLocation/uri")
                        .asText())))
                .isEqualTo(trace);
    }

    @Test
    void severalTracesAndTargetsMakeAMatrix() {
        String out = Vkreel.run(
                        "analyze",
                        sample("wide-lines"),
                        sample("multi-draw"),
                        "--target",
                        "device:llvmpipe",
                        "--target",
                        "device:swiftshader",
                        "--target",
                        "vulkan-1.3")
                .expect(1)
                .out();

        assertThat(out)
                .containsPattern("(?m)^llvmpipe.* runs +runs$")
                .containsPattern("(?m)^SwiftShader.* remap-approximate +runs$")
                .containsPattern("(?m)^VP_LUNARG_minimum_requirements_1_3 +remap-approximate +remap-exact$");
    }

    @Test
    void withoutTakesFeaturesFromTheCaptureDevice() {
        Path trace = sample("multi-draw");
        Vkreel.run("analyze", trace, "--without", "WIDELINES,logicOp").expect(0);

        JsonNode target = Vkreel.json(Vkreel.run("analyze", trace, "--without", "multidrawindirect", "--json")
                        .expect(1)
                        .out())
                .at("/traces/0/targets/0");

        assertThat(target.get("verdict").asText()).isEqualTo("remap-exact");
        assertThat(texts(target.get("missing"))).containsExactly("multiDrawIndirect");
    }

    @Test
    void aMisspeltFeatureOrTargetIsOneLineWithASuggestion() {
        Path trace = sample("wide-lines");

        assertThat(Vkreel.run("analyze", trace, "--without", "widelnes")
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("did you mean wideLines?");
        assertThat(Vkreel.run("analyze", trace, "--target", "roadmap2024x")
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("did you mean roadmap-2024?");
    }

    @Test
    void aWrittenProfileSaysWhatVulkaninfoSays() throws IOException {
        Path theirs = folder.resolve("theirs.json");
        Program.of("vulkaninfo", "--json", "-o", theirs)
                .on(Driver.LAVAPIPE)
                .without("DISPLAY")
                .run()
                .expect(0);
        Target expected = Targets.resolve(theirs.toString(), _ -> {}).getFirst();

        for (Outcome written :
                List.of(Vkreel.run("profile", "--device", "llvmpipe"), Vkreel.run("profile", sample("wide-lines")))) {
            List<String> notes = new ArrayList<>();
            Target ours = Targets.resolve(
                            Files.writeString(
                                            folder.resolve("ours.json"),
                                            written.expect(0).out())
                                    .toString(),
                            notes::add)
                    .getFirst();
            assertThat(notes).isEmpty();
            assertThat(ours.features()).isEqualTo(expected.features());
            assertThat(ours.extensions()).isEqualTo(expected.extensions());
            assertThat(ours.formats()).containsAllEntriesOf(expected.formats());
            assertThat(ours.limits())
                    .usingRecursiveComparison()
                    .comparingOnlyFieldsOfTypes(Integer.class, Long.class)
                    .isEqualTo(expected.limits());
        }
    }

    @Test
    void aProgramThatEnablesEverythingReplaysOnALesserDeviceWithNoFlags() {
        Path trace = sample("all-features");

        assertThat(Vkreel.run("replay", trace, "--device", "swiftshader", "--validate")
                        .expect(0)
                        .out())
                .contains("validation: 0 errors");
        assertThat(Vkreel.run(
                                "replay",
                                trace,
                                "--device",
                                "llvmpipe",
                                "--target",
                                "vulkan-1.3",
                                "--verify",
                                "--validate")
                        .expect(0)
                        .out())
                .contains("1 same, 0 different");
    }

    @Test
    void aReplayRefusesAUsedFeatureAndNamesItsFirstCall() {
        assertThat(Vkreel.run("replay", sample("wide-lines"), "--device", "swiftshader")
                        .expect(3)
                        .err())
                .hasLineCount(1)
                .containsPattern("lacks wideLines.*call \\d+ \\(vk");
    }
}
