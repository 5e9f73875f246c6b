package dev.vkreel.softgpu.shader;

import dev.vkreel.softgpu.shader.run.Fusion;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HotShaderTest {
    private static final int INVOCATIONS = 4096;
    /** Enough for kernels to be generated, and for HotSpot to vectorise them. */
    private static final int ROUNDS = 2500;

    private static final byte[] SHADER = Compute.glsl(Compute.BUFFERS + """
            layout(local_size_x = 64) in;
            void main() {
                uint word = words[ID];
                float x = uintBitsToFloat(word), y = uintBitsToFloat(words[ID + 1]);
                float chosen = x <= y ? sin(x) * y + 0.1 : max(floor(x), y) / sqrt(abs(y));
                results[3 * ID] = floatBitsToUint(x == y ? -x : chosen);
                results[3 * ID + 1] = floatBitsToUint(pow(abs(x), y) + min(x * 0.0, -y));
                results[3 * ID + 2] = word / 7u + uint(int(x * 1e9)) + (int(word) < 77 ? word >> 3 : word * word);
            }""");

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void hotCodeGivesTheBitsThatColdCodeGave(boolean withNaNs) {
        float[] edges = {0, -0f, 1, Float.MIN_VALUE, Float.NaN, Float.NEGATIVE_INFINITY, Float.intBitsToFloat(-1)};
        Random random = new Random(1);
        float[] input = new float[INVOCATIONS + 1];
        for (int i = 0; i < input.length; i++) {
            input[i] = withNaNs && random.nextInt(300) == 0 ? edges[i % edges.length] : random.nextFloat(-4, 4);
        }
        int[] results = new int[3 * INVOCATIONS];
        Invocations invocations = Compute.compile(SHADER, Fusion.WHEN_HOT).newInvocations(Shader.LANES);
        invocations.bind(new HostResources(MemorySegment.ofArray(input), MemorySegment.ofArray(results)));
        Invocations.Grid grid = new Invocations.Grid(0, 0, 0, INVOCATIONS / 64, 1, 1);
        invocations.runWorkgroups(grid, 0, grid.size());
        int[] cold = results.clone();
        for (int round = 0; round < ROUNDS; round++) {
            invocations.runWorkgroups(grid, 0, grid.size());
            Compute.assertSame("round " + round, results, cold);
        }
    }
}
