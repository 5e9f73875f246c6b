package dev.vkreel.cli.soft;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.testing.Shaders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.EnumSource.Mode;

/** Real programs, captured on lavapipe, draw the same on the software GPU. */
class ProgramsOnSoftTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = "FFMPEG.*", mode = Mode.MATCH_NONE)
    void framesMatchTheScreenshotsOfTheCapture(RealPrograms program) {
        JsonNode report = Vkreel.json(Vkreel.run("replay", program.trace(), "--device", "soft", "--verify", "--json")
                .expect(0)
                .out());

        assertThat(report.at("/verified/same").asInt())
                .isPositive()
                .isGreaterThanOrEqualTo(report.get("frames").asInt());
        assertThat(report.at("/verified/different").asInt()).isZero();
    }

    /** A capture keeps only a checksum of a readback, so the pictures come from a replay that has the same checksums. */
    @ParameterizedTest
    @EnumSource(names = "FFMPEG.*", mode = Mode.MATCH_ALL)
    void readbacksMatchThoseOfLavapipe(RealPrograms program) throws IOException {
        Path expected = folder.resolve("lavapipe");
        Path actual = folder.resolve("soft");
        Vkreel.run(
                        "replay",
                        program.trace(),
                        "--device",
                        Driver.LAVAPIPE.deviceName(),
                        "--verify",
                        "--screenshots",
                        expected)
                .expect(0);

        Vkreel.run("replay", program.trace(), "--device", "soft", "--screenshots", actual)
                .expect(0);

        try (Stream<Path> files = Files.list(expected)) {
            assertThat(files)
                    .isNotEmpty()
                    .allSatisfy(file -> Pictures.assertMatch(file, actual.resolve(file.getFileName())));
        }
    }

    @Test
    void anEndlessShaderEndsAtTheTimeoutOnAMachineWithNoDriver() throws IOException {
        replaceFragmentShader(Shaders.glsl("frag", """
                #version 450
                layout(location = 0) out vec4 color;
                void main() { color = gl_FragCoord; while (color.x > 0) color.x = color.x / 2 + 1; }
                """));

        Outcome outcome = Vkreel.process(
                        "replay", RealPrograms.VKCUBE.trace(), "--replace-shaders", folder, "--timeout", 4)
                .with("VK_ICD_FILENAMES", folder.resolve("none.json"))
                .without("VK_ADD_DRIVER_FILES")
                .run()
                .expect(4);

        assertThat(outcome.err()).contains("soft", "4 s", "vkQueueSubmit");
    }

    @Test
    void aShaderForTheWrongStageNamesTheCall() throws IOException {
        replaceFragmentShader(Shaders.glsl("comp", "#version 450\nvoid main() {}"));

        Outcome outcome = Vkreel.run(
                        "replay", RealPrograms.VKCUBE.trace(), "--device", "soft", "--replace-shaders", folder)
                .expect(2);

        assertThat(outcome.err()).hasLineCount(1).contains("vkCreateGraphicsPipelines", "no Fragment entry point");
    }

    private void replaceFragmentShader(byte[] code) throws IOException {
        Vkreel.run("extract", RealPrograms.VKCUBE.trace(), "-o", folder).expect(0);
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".spv")).toList()) {
                boolean fragment = SpirvModule.parse(Files.readAllBytes(file))
                        .entryPoint(ExecutionModel.Fragment, "main")
                        .isPresent();
                if (fragment) Files.write(folder.resolve(file.getFileName()), code);
            }
        }
    }
}
