package dev.vkreel.softgpu;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.testing.Program;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The same bits whatever the number of threads, the vector width, or how much HotSpot has compiled. */
class DeterminismTest {
    private static final String LIT = """
            #version 460
            layout(binding = 0) uniform sampler2D image;
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 result;
            void main() {
                vec3 normal = normalize(texture(image, color.xy * 3).xyz - 0.4);
                result = vec4(pow(abs(dot(normal, color.xyz)), 1.7), sin(color.z * 9) * exp(-color.w), fwidth(color.x) * 9, color.a);
                if (result.r > 0.9) discard;
            }
            """;
    private static final String APPEND = """
            #version 460
            layout(binding = 0) buffer List { uint count; uint entries[]; };
            layout(location = 0) out vec4 result;
            void main() { uint at = atomicAdd(count, 1); entries[at % 1000] = uint(gl_FragCoord.x); result = vec4(at); }
            """;

    /** The stores collide between workgroups, and each leaves a value that says who came last. */
    private static final String SCATTER = """
            #version 460
            layout(local_size_x = 64) in;
            layout(binding = 0) buffer List { uint entries[]; };
            void main() { uint i = gl_GlobalInvocationID.x; entries[i * i % 1001] += i; }
            """;

    /** Prints the digest of another JVM. */
    public static void main(String[] arguments) throws Exception {
        System.out.print(digest(new Gpu(new SoftGpu(2, Duration.ZERO))));
    }

    /** Float attachments, so that a difference in the last bit shows. */
    private static String digest(Gpu gpu) throws Exception {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        byte[] texels = new byte[32 * 32 * 4];
        new Random(1).nextBytes(texels);
        Image image = gpu.image(Image.info(VK_FORMAT_R8G8B8A8_SRGB, 32, 32, VK_IMAGE_USAGE_SAMPLED_BIT));
        gpu.upload(image, VK_IMAGE_ASPECT_COLOR_BIT, 0, texels);
        Descriptor texture = Descriptor.sampled(
                gpu.sampler(
                        VkSamplerCreateInfo.ZERO.withMagFilter(VK_FILTER_LINEAR).withMinFilter(VK_FILTER_LINEAR)),
                gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)));
        Pipeline lit = new Pipeline()
                .shader("frag", LIT)
                .edit("vert", "= position;", "= position * vec4(1.3, 1.1, 1.4, 1);")
                .depth(VK_COMPARE_OP_LESS)
                .blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD);
        for (int samples : new int[] {1, 4}) {
            digest.update(new Scene(gpu)
                    .size(400, 300)
                    .samples(samples)
                    .colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                    .depth(VK_FORMAT_D32_SFLOAT, 1)
                    .draw(lit, Vertices.random(2, 240 / samples, 1), texture)
                    .draw(lit, Vertices.random(3, 12_000, 0.03f), texture)
                    .color(0)
                    .bytes());
        }
        Buffer list = gpu.buffer(4004);
        digest.update(new Scene(gpu)
                .size(200, 200)
                .colors(VK_FORMAT_R32_SFLOAT)
                .draw(new Pipeline().shader("frag", APPEND), Vertices.random(4, 30, 1), list.storage())
                .color(0)
                .bytes());
        gpu.dispatch(Gpu.glsl("comp", SCATTER), 4000, 1, 1, list.storage());
        return HexFormat.of().formatHex(digest.digest(list.bytes()));
    }

    @Test
    void picturesAreBitIdenticalForAnyThreadCountColdAndWarmAndWithoutAvx() throws Exception {
        try (Gpu one = new Gpu(new SoftGpu(1, Duration.ZERO));
                Gpu four = new Gpu(new SoftGpu(4, Duration.ZERO))) {
            String cold = digest(one);

            for (int round = 0; round < 3; round++)
                assertThat(digest(four)).as("four threads, round %d", round).isEqualTo(cold);
            assertThat(digest(one)).as("warm").isEqualTo(cold);
            assertThat(Program.of(
                                    Path.of(System.getProperty("java.home"), "bin", "java")
                                            .toString(),
                                    "-XX:+IgnoreUnrecognizedVMOptions",
                                    "-XX:UseAVX=0",
                                    "-Dvkreel.checkout=" + Program.CHECKOUT,
                                    "-cp",
                                    System.getProperty("java.class.path"),
                                    DeterminismTest.class.getName())
                            .run()
                            .expect(0)
                            .out())
                    .as("without AVX")
                    .isEqualTo(cold);
        }
    }
}
