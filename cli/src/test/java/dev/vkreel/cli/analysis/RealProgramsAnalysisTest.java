package dev.vkreel.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Replays;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RealProgramsAnalysisTest {
    @ParameterizedTest
    @EnumSource
    void aRealProgramHasNoErrorAndNeedsNoMoreThanItsSmallestSet(RealPrograms program) {
        Trace trace = Trace.open(program.trace());
        assertThat(Traces.errors(trace)).isEmpty();

        Replays.Outcome lean = Replays.validated("llvmpipe", Traces.withSmallestSet(trace));

        assertThat(lean.report().verification().same()).isPositive();
        assertThat(lean.report().verification().different()
                        + lean.report().verification().close())
                .isZero();
        program.assertNoNewValidationError(lean);
    }

    @Test
    void theDirect3dTriangleReplaysOnSwiftShaderWithNoFlags() {
        assertThat(Vkreel.run("replay", RealPrograms.VKD3D_TRIANGLE.trace(), "--device", "swiftshader", "--verify")
                        .expect(0)
                        .out())
                .contains("1 same");
    }
}
