package dev.vkreel.samples.images;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;

/** Stripes that are squeezed along their length: anisotropic filtering keeps them, plain mipmapping greys them. */
public final class Anisotropy implements Sample {
    private static final int SIZE = 64;
    private static final String SHOW = """
            layout(binding = 0) uniform sampler2D stripes;
            void main() { result = texture(stripes, uv * vec2(2, 48)); }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("samplerAnisotropy");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        var info = Image.describe(
                        gpu,
                        VK_FORMAT_R8G8B8A8_UNORM,
                        SIZE,
                        SIZE,
                        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                .mipLevels(7);
        Image image = Image.create(gpu, VK_IMAGE_VIEW_TYPE_2D, info);
        image.upload(level -> Image.texels(SIZE >> level, SIZE >> level, (x, y) -> {
            double light = level > 2 ? 0.5 : (x << level) / 4 % 2;
            return Image.rgb(light, 0.3 + 0.4 * light, 1 - light);
        }));
        long sampler = Samplers.linear(
                gpu, state -> state.anisotropyEnable(gpu.usesFeature()).maxAnisotropy(16));
        return Pass.paint(gpu, SHOW, Binding.sampled(sampler, image));
    }
}
