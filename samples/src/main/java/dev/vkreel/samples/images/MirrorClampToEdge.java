package dev.vkreel.samples.images;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import org.lwjgl.vulkan.*;

/** A gradient that is mirrored once, and beyond that stretched from its edge. */
public final class MirrorClampToEdge implements Sample {
    private static final String SHOW = """
            layout(binding = 0) uniform sampler2D gradient;
            void main() { result = texture(gradient, uv * 4 - 2); }
            """;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2).and(VkPhysicalDeviceVulkan12Features.class, "samplerMirrorClampToEdge");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int mode = gpu.usesFeature()
                ? VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE
                : VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
        long sampler = Samplers.linear(gpu, state -> state.addressModeU(mode).addressModeV(mode));
        return Pass.paint(
                gpu,
                SHOW,
                Binding.sampled(sampler, Image.texture(gpu, 16, (x, y) -> Image.rgb(x / 15.0, y / 15.0, 0.4))));
    }
}
