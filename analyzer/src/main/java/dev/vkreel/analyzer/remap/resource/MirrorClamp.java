package dev.vkreel.analyzer.remap.resource;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Repeats mirrored where a sampler would mirror once and then clamp. */
public final class MirrorClamp extends Pass {
    public MirrorClamp(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("samplerMirrorClampToEdge", "VK_KHR_sampler_mirror_clamp_to_edge");
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof CreateSampler create) {
            VkSamplerCreateInfo info = create.pCreateInfo();
            emit(create.withPCreateInfo(info.withAddressModeU(mode(info.addressModeU()))
                    .withAddressModeV(mode(info.addressModeV()))
                    .withAddressModeW(mode(info.addressModeW()))));
        } else {
            emit(call);
        }
    }

    private int mode(int mode) {
        if (mode != VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) return mode;
        approximate(
                "samplerMirrorClampToEdge",
                "textures repeat mirrored beyond coordinates of -1 and 1, where their edge was stretched");
        return VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    }
}
