package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemapCommandTest {
    @TempDir
    Path folder;

    @Test
    void swiftShaderRefusesWideLinesAndRunsThemAfterARemap() {
        Path lines = trace("wide-lines");
        Path thin = folder.resolve("thin.reel");
        assertThat(Vkreel.run("replay", lines, "--device", "swiftshader")
                        .expect(3)
                        .err())
                .contains("wideLines");

        Outcome remap = Vkreel.run("remap", lines, "-o", thin, "--target", "device:swiftshader")
                .expect(0);

        assertThat(remap.out()).contains("wideLines (approximate", "1 pixel wide");
        assertThat(Vkreel.run("info", thin).out()).contains("wideLines (approximate", "from wide-lines.reel");
        Outcome replay = Vkreel.run("replay", thin, "--device", "swiftshader", "--validate", "--verify", "--json")
                .expect(0);
        assertThat(Vkreel.json(replay.out()).at("/validation/errors").asInt(-1)).isZero();
        assertThat(Vkreel.json(replay.out()).at("/verified/void").asInt()).isOne();
    }

    @Test
    void multiDrawsDrawTheIdenticalPictureWithTheFeatureOff() throws IOException {
        Path draws = trace("multi-draw");
        byte[] before = Files.readAllBytes(draws);
        Path split = folder.resolve("split.reel");

        JsonNode report = Vkreel.json(
                Vkreel.run("remap", draws, "-o", split, "--without", "MULTIDRAWINDIRECT", "--exact-only", "--json")
                        .expect(0)
                        .out());

        assertThat(report.get("blocked")).isEmpty();
        assertThat(report.get("changes")).singleElement().satisfies(change -> {
            assertThat(change.get("feature").asText()).isEqualTo("multiDrawIndirect");
            assertThat(change.get("fidelity").asText()).isEqualTo("exact");
            assertThat(change.get("calls").asInt()).isEqualTo(2);
        });
        assertThat(Trace.open(split).summary().devices().getFirst().enabledFeatures())
                .isEmpty();
        Vkreel.run("analyze", split, "--without", "multiDrawIndirect").expect(0);
        Vkreel.run("replay", split, "--device", "llvmpipe", "--validate", "--verify", "--screenshots", folder)
                .expect(0);
        Pictures.assertIdentical(
                Captures.picture(Driver.LAVAPIPE, "multi-draw"), folder.resolve("readback-000001.png"));
        assertThat(draws).hasBinaryContent(before);
    }

    @Test
    void replayRemapsInMemory() {
        Vkreel.run(
                        "replay",
                        trace("draw-indirect-count-gpu"),
                        "--device",
                        "swiftshader",
                        "--remap",
                        "--validate",
                        "--screenshots",
                        folder)
                .expect(0);

        Pictures.assertMatch(
                Captures.picture(Driver.LAVAPIPE, "draw-indirect-count-gpu"), folder.resolve("readback-000001.png"));
    }

    @Test
    void aFeatureWithoutARemapIsBlockedAtItsCallAndLeavesNoFile() {
        Path trace = trace("geometry-shader");

        Outcome outcome = Vkreel.run(
                        "remap", trace, "-o", folder.resolve("out.reel"), "--without", "geometryShader", "--json")
                .expect(3);

        JsonNode blocked = Vkreel.json(outcome.out()).at("/blocked/0");
        assertThat(blocked.get("feature").asText()).isEqualTo("geometryShader");
        assertThat(blocked.get("why").asText()).containsPattern("call [0-9]+ .vkCreate");
        assertThat(outcome.err()).contains("geometryShader", "--device soft");
        assertThat(folder.toFile().list()).containsExactly("geometry-shader.reel");
    }

    @Test
    void exactOnlyRefusesAnApproximation() {
        Path out = folder.resolve("out.reel");

        Outcome outcome = Vkreel.run("remap", trace("wide-lines"), "-o", out, "--without", "wideLines", "--exact-only")
                .expect(3);

        assertThat(outcome.err()).containsPattern("wideLines: call [0-9]+ .vk.* can only be approximated");
        assertThat(out).doesNotExist();
    }

    @Test
    void anUnusedFeatureIsOnlyDropped() {
        Path out = folder.resolve("out.reel");

        Outcome outcome = Vkreel.run(
                        "remap", trace("all-features"), "-o", out, "--without", "geometryShader", "--exact-only")
                .expect(0);

        assertThat(outcome.out()).contains("dropped as unused: ", "geometryShader");
        assertThat(Trace.open(out).summary().devices().getFirst().enabledFeatures())
                .contains("wideLines")
                .doesNotContain("geometryShader");
    }

    @Test
    void mistakesInTheCommandLineGetOneLine() {
        Path trace = trace("wide-lines");
        Path out = folder.resolve("out.reel");

        assertThat(Vkreel.run("remap", trace, "-o", trace, "--without", "wideLines")
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("the output is the input");
        assertThat(Vkreel.run("remap", trace, "-o", out).expect(2).err())
                .hasLineCount(1)
                .contains("--target");
        assertThat(Vkreel.run("remap", trace, "-o", out, "--without", "wideLine")
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("wideLines");
        assertThat(out).doesNotExist();
    }

    private Path trace(String sample) {
        return Captures.write(Captures.on(Driver.LAVAPIPE).get(sample), folder.resolve(sample + ".reel"));
    }
}
