package dev.vkreel.softgpu;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.call.QueueSubmit;
import dev.vkreel.vulkan.struct.VkSamplerCreateInfo;
import dev.vkreel.vulkan.struct.VkSubmitInfo;
import dev.vkreel.vulkan.value.Longs;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.*;

/** Warm time for each pixel on one thread. A scene adds one kind of work to {@code plain}. Run by scripts/bench-loops. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
public class LoopBenchmark {
    private static final int SIDE = 1024;
    private static final int TEXTURE_SIDE = 256;

    @Param({"plain", "arithmetic", "transcendentals", "branches", "sampling", "blending", "depth"})
    public String scene;

    private Gpu gpu;
    private QueueSubmit submit;

    @Setup
    public void record() {
        gpu = new Gpu(new SoftGpu(1, Duration.ZERO));
        Scene picture = new Scene(gpu).size(SIDE, SIDE);
        if (scene.equals("depth")) picture.depth(VK_FORMAT_D32_SFLOAT, 1);
        picture.draw(pipeline(), Vertices.cover(), texture()).render();
        long commands = gpu.record(picture.commands().toArray(Cmd[]::new));
        submit = new QueueSubmit(Gpu.QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(commands))), 0, 0);
    }

    @Benchmark
    @OperationsPerInvocation(SIDE * SIDE)
    public QueueSubmit pixel() {
        return gpu.call(submit);
    }

    @TearDown
    public void close() {
        gpu.close();
    }

    private Pipeline pipeline() {
        return switch (scene) {
            case "plain" -> shading("");
            case "arithmetic" -> shading("for (int i = 0; i < 8; i++) c = c * c.yzwx + 0.125;");
            case "transcendentals" -> shading("c = vec4(sin(c.x), exp(-c.y), pow(c.z, 2.2), inversesqrt(c.w + 1));");
            case "branches" -> shading("while (c.x < 1) c = c.y > 0.5 ? c + 0.25 : c * 2 + 0.125;");
            case "sampling" -> shading("c = texture(image, c.xy);");
            case "blending" ->
                shading("").blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD);
            case "depth" -> shading("").depth(VK_COMPARE_OP_LESS);
            default -> throw new IllegalArgumentException("there is no scene " + scene);
        };
    }

    private static Pipeline shading(String work) {
        return new Pipeline().shader("frag", """
                #version 460
                layout(binding = 0) uniform sampler2D image;
                layout(location = 0) in vec4 color;
                layout(location = 0) out vec4 c;
                void main() { c = color; %s }
                """.formatted(work));
    }

    private Descriptor texture() {
        byte[] texels = new byte[TEXTURE_SIDE * TEXTURE_SIDE * 4];
        new Random(1).nextBytes(texels);
        Image image =
                gpu.image(Image.info(VK_FORMAT_R8G8B8A8_UNORM, TEXTURE_SIDE, TEXTURE_SIDE, VK_IMAGE_USAGE_SAMPLED_BIT));
        gpu.upload(image, VK_IMAGE_ASPECT_COLOR_BIT, 0, texels);
        return Descriptor.sampled(
                gpu.sampler(
                        VkSamplerCreateInfo.ZERO.withMagFilter(VK_FILTER_LINEAR).withMinFilter(VK_FILTER_LINEAR)),
                gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)));
    }
}
