package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Samplers and their YCbCr conversions. */
final class SamplerRules {
    SamplerRules(Scan scan) {
        scan.rule("samplerAnisotropy", "a sampler filters anisotropically")
                .when(VkSamplerCreateInfo.class, "-anisotropyEnable-01070", VkSamplerCreateInfo::anisotropyEnable);
        scan.rule("samplerMirrorClampToEdge", "a sampler mirrors once and clamps")
                .onValue("VkSamplerAddressMode", "-addressModeU-01079", VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE);
        scan.rule("samplerFilterMinmax", "a sampler takes the minimum or maximum")
                .onValue(
                        "VkSamplerReductionMode",
                        "VkSamplerCreateInfo-pNext-06726",
                        VK_SAMPLER_REDUCTION_MODE_MIN,
                        VK_SAMPLER_REDUCTION_MODE_MAX);
        scan.rule("samplerYcbcrConversion", "a YCbCr conversion is created")
                .on(CreateSamplerYcbcrConversion.class, "-None-01648");
        scan.rule("customBorderColors", "a sampler has a border colour of its own")
                .onValue(
                        "VkBorderColor",
                        "-customBorderColors-04085",
                        VK_BORDER_COLOR_FLOAT_CUSTOM_EXT,
                        VK_BORDER_COLOR_INT_CUSTOM_EXT);
        scan.rule("customBorderColorWithoutFormat", "a custom border colour names no format")
                .when(
                        VkSamplerCustomBorderColorCreateInfoEXT.class,
                        "-format-04014",
                        border -> border.format() == VK_FORMAT_UNDEFINED);
        scan.rule("borderColorSwizzle", "a sampler swizzles its border colour")
                .on(VkSamplerBorderColorComponentMappingCreateInfoEXT.class, "-borderColorSwizzle-06437");
        scan.rule(
                        "borderColorSwizzleFromImage",
                        SAFETY_NET,
                        "a custom or opaque black border may be read through a swizzled view")
                .onValue(
                        "VkBorderColor",
                        "",
                        VK_BORDER_COLOR_FLOAT_CUSTOM_EXT,
                        VK_BORDER_COLOR_INT_CUSTOM_EXT,
                        VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK,
                        VK_BORDER_COLOR_INT_OPAQUE_BLACK);
        scan.rule("nonSeamlessCubeMap", "a sampler does not filter across the edges of a cube")
                .onBits(
                        "VkSamplerCreateFlags",
                        "-nonSeamlessCubeMap-06788",
                        VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT);

        Limit anisotropy = scan.limit("maxSamplerAnisotropy", "a sampler asks for this anisotropy");
        Limit bias = scan.limit("maxSamplerLodBias", "a sampler has this bias");
        scan.on(VkSamplerCreateInfo.class, sampler -> {
            if (sampler.anisotropyEnable()) anisotropy.reach(sampler.maxAnisotropy());
            if (sampler.mipLodBias() != 0) bias.reach(Math.abs(sampler.mipLodBias()));
        });
    }
}
