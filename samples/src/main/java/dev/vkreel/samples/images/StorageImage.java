package dev.vkreel.samples.images;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;

/**
 * A compute shader writes a storage image, and a second shader shows it.
 *
 * @param declaration the image in GLSL, when the feature is used
 */
public record StorageImage(String feature, int format, int samples, String declaration) implements Sample {
    private static final String WRITE = """
            layout(local_size_x = 8, local_size_y = 8) in;
            void main() {
                ivec2 at = ivec2(gl_GlobalInvocationID.xy);
                for (int i = 0; i < SAMPLES; i++) {
                    vec4 color = vec4(FEATURE == 1 ? hue(length(vec2(at - 32)) / 32 + i / 4.0) : vec3(0.5), 1);
            #if SAMPLES > 1
                    imageStore(target, at, i, color);
            #else
                    imageStore(target, at, color);
            #endif
                }
            }
            """;
    private static final String SHOW = """
            #if SAMPLES > 1
            layout(binding = 0) uniform sampler2DMS written;
            #else
            layout(binding = 0) uniform sampler2D written;
            #endif
            void main() {
                ivec2 at = ivec2(gl_FragCoord.xy);
                result = texelFetch(written, at / 2 % 64, (at.x / 128 + at.y / 128 * 2) % SAMPLES);
            }
            """;

    public static StorageImage extendedFormats() {
        return new StorageImage(
                "shaderStorageImageExtendedFormats",
                VK_FORMAT_R16G16_UNORM,
                1,
                "layout(binding = 0, rg16) uniform writeonly image2D target;");
    }

    public static StorageImage withoutFormat() {
        return new StorageImage(
                "shaderStorageImageWriteWithoutFormat",
                VK_FORMAT_R8G8B8A8_UNORM,
                1,
                "layout(binding = 0) uniform writeonly image2D target;");
    }

    public static StorageImage multisample() {
        return new StorageImage(
                "shaderStorageImageMultisample",
                VK_FORMAT_R8G8B8A8_UNORM,
                4,
                "layout(binding = 0, rgba8) uniform writeonly image2DMS target;");
    }

    @Override
    public Needs needs() {
        return Needs.enabledFeatures(feature);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        return gpu.usesFeature()
                ? writeAndShow(gpu)
                : new StorageImage(
                                feature,
                                VK_FORMAT_R8G8B8A8_UNORM,
                                1,
                                "layout(binding = 0, rgba8) uniform writeonly image2D target;")
                        .writeAndShow(gpu);
    }

    private Frame writeAndShow(Gpu gpu) {
        Image image = Image.create(
                gpu,
                VK_IMAGE_VIEW_TYPE_2D,
                Image.describe(gpu, format, 64, 64, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)
                        .samples(samples));
        gpu.run(commands -> image.transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, image.home()));
        String macro = "#define SAMPLES " + samples + "\n";
        return Pipeline.compute(gpu, macro + declaration + WRITE, Binding.storage(image))
                .dispatch(8, 8)
                .then(gpu, Pass.paint(gpu, macro + SHOW, Binding.sampled(Samplers.nearest(gpu), image)));
    }
}
