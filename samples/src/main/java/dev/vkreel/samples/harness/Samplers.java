package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.util.function.Consumer;
import org.lwjgl.vulkan.*;

/** Creates samplers. */
public final class Samplers {
    private Samplers() {}

    /** Trilinear and repeating. */
    public static long linear(Gpu gpu) {
        return linear(gpu, info -> {});
    }

    public static long linear(Gpu gpu, Consumer<VkSamplerCreateInfo> change) {
        var info = VkSamplerCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .magFilter(VK_FILTER_LINEAR)
                .minFilter(VK_FILTER_LINEAR)
                .mipmapMode(VK_SAMPLER_MIPMAP_MODE_LINEAR)
                .maxLod(VK_LOD_CLAMP_NONE);
        change.accept(info);
        return gpu.create(VK10::vkCreateSampler, info, VK10::vkDestroySampler);
    }

    public static long nearest(Gpu gpu) {
        return linear(
                gpu,
                info -> info.magFilter(VK_FILTER_NEAREST)
                        .minFilter(VK_FILTER_NEAREST)
                        .mipmapMode(VK_SAMPLER_MIPMAP_MODE_NEAREST));
    }
}
