package dev.vkreel.analyzer.remap.resource;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Switches anisotropic filtering off, or clamps it to the target's limit. */
public final class Anisotropy extends Pass {
    public Anisotropy(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("samplerAnisotropy", "maxSamplerAnisotropy");
    }

    @Override
    protected void rewrite(Call call) {
        emit(
                call instanceof CreateSampler create && create.pCreateInfo().anisotropyEnable()
                        ? create.withPCreateInfo(limited(create.pCreateInfo()))
                        : call);
    }

    private VkSamplerCreateInfo limited(VkSamplerCreateInfo info) {
        if (!has("samplerAnisotropy")) {
            if (info.maxAnisotropy() <= 1) exact("samplerAnisotropy", "an anisotropy of 1 is switched off");
            else
                approximate(
                        "samplerAnisotropy", "filtering is isotropic, so textures seen at a slant are more blurred");
            return info.withAnisotropyEnable(false).withMaxAnisotropy(1);
        }
        if (info.maxAnisotropy() <= limits().maxSamplerAnisotropy()) return info;
        approximate(
                "maxSamplerAnisotropy",
                "anisotropy is clamped to the target's limit, so textures seen at a steep slant are more blurred");
        return info.withMaxAnisotropy(limits().maxSamplerAnisotropy());
    }
}
