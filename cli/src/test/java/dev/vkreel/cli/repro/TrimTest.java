package dev.vkreel.cli.repro;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.replay.picture.Verification;
import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A range from the middle of a real program stands alone. */
class TrimTest {
    private static final String LAVAPIPE = "--device=llvmpipe";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(
            names = {"FFMPEG.*", "VKD3D_TRIANGLE"},
            mode = EnumSource.Mode.MATCH_NONE)
    void framesFromTheMiddleMatchTheScreenshotsOfTheCapture(RealPrograms program) {
        assertStandsAlone(program, 2, "--frames=3-4");
    }

    /** It draws only when its window is exposed. */
    @Test
    void theOnlyFrameOfTheDirect3dTriangleStandsAlone() {
        assertStandsAlone(RealPrograms.VKD3D_TRIANGLE, 1, "--frames=last");
    }

    @ParameterizedTest
    @EnumSource(names = "FFMPEG.*", mode = EnumSource.Mode.MATCH_ALL)
    void theLaterSubmissionsOfAHeadlessProgramReadBackWhatTheyDid(RealPrograms program) {
        long submits = Trace.open(program.trace()).summary().submits();

        assertStandsAlone(program, 3, "--frame-by=submit", "--frames=" + submits / 2 + "-");
    }

    /** The program writes the same bytes again, so its capture has no write for the second buffer. */
    @Test
    void aBufferThatTheRangeBindsInheritsTheBytesOfAnEarlierOne() {
        Script script = new Script();
        long memory = script.memory(1024);
        long result = script.buffer(16);
        long earlier = script.buffer(memory, 256, 16, Script.TRANSFERS);
        script.write(memory, 256, Script.ints(1, 2, 3, 4));
        script.run(Script.copy(earlier, script.buffer(16), 16));
        script.add(new DestroyBuffer(Script.DEVICE, earlier));
        script.run(Script.copy(script.buffer(memory, 256, 16, Script.TRANSFERS), result, 16));
        script.expect(result, Script.ints(1, 2, 3, 4));
        Path trimmed = folder.resolve("trimmed.reel");

        Vkreel.run(
                        "trim",
                        script.save(folder.resolve("whole.reel")),
                        "--frame-by=submit",
                        "--frames=2",
                        "--no-check",
                        "-o",
                        trimmed,
                        LAVAPIPE)
                .expect(0);

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    @Test
    void oneFrameOfAThousandIsNoLargerThanTwiceACaptureOfOne() throws IOException {
        Path trimmed = folder.resolve("trimmed.reel");

        Vkreel.run("trim", cube(1000), "--frames=500", "-o", trimmed, LAVAPIPE).expect(0);

        assertThat(Trace.open(trimmed).summary().frames()).isOne();
        assertThat(Files.size(trimmed)).isLessThanOrEqualTo(2 * Files.size(cube(1)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"11 | has 10 frames", "8-12 | runs past the trace", "2,5 | has gaps"})
    void aRangeThatCannotBeKeptIsSaidPlainly(String range, String cause) {
        Path trimmed = folder.resolve("trimmed.reel");

        Outcome outcome = Vkreel.run("trim", RealPrograms.VKCUBE.trace(), "--frames", range, "-o", trimmed, LAVAPIPE);

        assertThat(outcome.expect(2).err()).hasLineCount(1).contains(cause);
        assertThat(trimmed).doesNotExist();
    }

    /** The trim does not check itself here: the judges are the capture's own results and the validation layer. */
    private void assertStandsAlone(RealPrograms program, int results, String... range) {
        Path trimmed = folder.resolve("trimmed.reel");
        List<Object> command = new ArrayList<>(List.of("trim", program.trace(), "--no-check", "-o", trimmed, LAVAPIPE));
        command.addAll(List.of(range));
        Vkreel.run(command.toArray()).expect(0);

        Replays.Outcome replay = Replays.validated("llvmpipe", Trace.open(trimmed));

        Verification verified = replay.report().verification();
        assertThat(verified.same()).isGreaterThanOrEqualTo(results).isEqualTo(verified.compared());
        assertThat(verified.close()).isZero();
        program.assertNoNewValidationError(replay);
    }

    private Path cube(int frames) {
        Path trace = folder.resolve(frames + ".reel");
        try (Display display = new Display()) {
            Program.of("vkcube", "--c", frames, "--present_mode", 0, "--width", 64, "--height", 64)
                    .on(Driver.LAVAPIPE)
                    .without("VK_ADD_DRIVER_FILES")
                    .without("VKREEL_DISABLE")
                    .with(display.environment())
                    .with(Layer.own().variables(Map.of()))
                    .with("VKREEL_OUTPUT", trace)
                    .run()
                    .expect(0);
        }
        return trace;
    }
}
