package dev.vkreel.softgpu.shader;

import dev.vkreel.softgpu.harness.Gpu;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RandomShaderTest {
    private static final int GROUPS = 7;
    private static final int MOST_INVOCATIONS = GROUPS * 100;

    /** {@code -Dvkreel.seeds=N} tries more. */
    static LongStream seeds() {
        return LongStream.range(0, Integer.getInteger("vkreel.seeds", 18));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aRandomShaderGivesTheSameWordsAsADriver(long seed) {
        byte[] plain = Compute.glsl(Compute.BUFFERS + new RandomShader(seed).source());
        int[] input = Compute.randomWords(MOST_INVOCATIONS + (int) seed);
        int[] expected = Compute.of(plain, GROUPS, input, MOST_INVOCATIONS)
                .on(seed % 2 == 0 ? Gpu.lavapipe() : Gpu.swiftShader());
        Compute.assertSame(
                "seed " + seed,
                Compute.of(plain, GROUPS, input, MOST_INVOCATIONS).onSoft(),
                expected);
        Compute.assertSame(
                "seed " + seed + " with phis",
                Compute.of(Optimiser.toPhis(plain), GROUPS, input, MOST_INVOCATIONS)
                        .onSoft(),
                expected);
    }
}
