package dev.vkreel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Real programs behave under capture as they do alone, and their traces replay. */
class RealProgramsTest {
    /** What SwiftShader lacks of what these programs use. */
    private static final Map<RealPrograms, String> REFUSALS = Map.of(
            RealPrograms.VKD3D_GEARS, "lacks pushDescriptor",
            RealPrograms.QT_TEXTURE, "lacks minUniformBufferOffsetAlignment.*VK_FORMAT_D24_UNORM_S8_UINT",
            RealPrograms.QT_CUBES, "lacks VK_FORMAT_D24_UNORM_S8_UINT.*minUniformBufferOffsetAlignment",
            RealPrograms.FFMPEG_SCALE, "lacks maxComputeWorkGroupInvocations",
            RealPrograms.FFMPEG_PLACEBO, "lacks pushDescriptor",
            RealPrograms.MPV, "lacks pushDescriptor");

    @ParameterizedTest
    @EnumSource
    void everyFrameAndReadbackReplaysIdentically(RealPrograms program) {
        Outcome captured = program.capture().outcome();
        assertThat(captured.err()).doesNotContain("vkreel:");
        // glmark2 sometimes ends with an X error of its own, after its last frame.
        if (!captured.err().contains("X Error")) captured.expect(0);

        Summary summary = Trace.open(program.trace()).summary();
        assertThat(summary.screenshots()).isEqualTo(summary.frames());
        JsonNode verified = Vkreel.json(
                        Vkreel.run("replay", program.trace(), "--device", "llvmpipe", "--verify", "--json")
                                .expect(0)
                                .out())
                .get("verified");
        assertThat(verified.get("different").asLong()).isZero();
        assertThat(verified.get("same").asLong())
                .isGreaterThanOrEqualTo(program.endsByItself() ? 3 : 1)
                .isEqualTo(summary.screenshots() + summary.readbacks());
    }

    /** ffmpeg prints a checksum of each frame that it reads back. The others show their work in the screenshots. */
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = "FFMPEG.*")
    void theProgramGetsTheResultsThatItGetsAlone(RealPrograms program) {
        assertThat(program.capture().outcome().out())
                .contains("#hash: MD5")
                .isEqualTo(program.runAlone().expect(0).out());
    }

    @ParameterizedTest
    @MethodSource("dev.vkreel.cli.RealPrograms#onVulkan")
    void anotherDriverMatchesOrRefusesWithTheReason(RealPrograms program, @TempDir Path folder) {
        Path expected = folder.resolve("lavapipe");
        Path actual = folder.resolve("swiftshader");
        Outcome replay = Vkreel.run("replay", program.trace(), "--device", "swiftshader", "--screenshots", actual);
        if (REFUSALS.containsKey(program)) {
            assertThat(replay.expect(3).err()).containsPattern(REFUSALS.get(program));
            return;
        }
        replay.expect(0);
        Vkreel.run("replay", program.trace(), "--device", "llvmpipe", "--screenshots", expected)
                .expect(0);
        String[] pictures = expected.toFile().list();
        assertThat(pictures)
                .isNotEmpty()
                .containsExactlyInAnyOrder(actual.toFile().list());
        for (String picture : pictures) Pictures.assertMatch(expected.resolve(picture), actual.resolve(picture));
    }
}
