package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.shader.run.Fusion;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which compute shaders may use several threads. */
class OwnershipTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "results[g.y * words[0] + g.x] += results[0] + words[g.x % 7]; | 3",
                "for (uint i = g.x; i < words[0]; i += 4096) imageStore(image, ivec2(i % words[1], i / words[1]), vec4(1)); | 1",
                "results[words[g.x]] = g.x; | 0",
                "results[g.x] = results[g.x / 2]; | 0"
            })
    void anAddressMustKeepAllOfTheWorkgroupsId(String body, int axes) {
        byte[] spirv = Compute.glsl(Compute.BUFFERS
                + "layout(binding = 2, r8) uniform image2D image; layout(local_size_x = 8) in; void main() { uvec3 g = gl_GlobalInvocationID; "
                + body + " }");
        assertThat(Compute.compile(spirv, Fusion.NEVER).separatingAxes()).isEqualTo(axes);
    }
}
