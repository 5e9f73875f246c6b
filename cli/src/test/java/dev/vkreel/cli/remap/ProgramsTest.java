package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.testing.Pictures;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Real programs, captured on lavapipe, draw the same pictures on SwiftShader after a remap. */
class ProgramsTest {
    @ParameterizedTest
    @EnumSource
    void matchesOnSwiftShader(RealPrograms program, @TempDir Path folder) {
        Path expected = folder.resolve("lavapipe");
        Path actual = folder.resolve("swiftshader");
        Vkreel.run("replay", program.trace(), "--device", "llvmpipe", "--screenshots", expected)
                .expect(0);

        Vkreel.run("replay", program.trace(), "--device", "swiftshader", "--remap", "--screenshots", actual)
                .expect(0);

        String[] pictures = expected.toFile().list();
        assertThat(pictures)
                .isNotEmpty()
                .containsExactlyInAnyOrder(actual.toFile().list());
        // That scene minifies a fine texture without filtering, and the drivers round a coordinate on a texel's edge
        // differently.
        double bound = program == RealPrograms.GLMARK2_TEXTURE ? 0.02 : 0.005;
        for (String picture : pictures)
            assertThat(Pictures.differingShare(expected.resolve(picture), actual.resolve(picture), 8))
                    .as(picture)
                    .isLessThanOrEqualTo(bound);
    }
}
