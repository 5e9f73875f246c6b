package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;

/** The state of a {@code VkSampler}. A YCbCr conversion is taken from the view, which must name the same one. */
public final class Sampler {
    public static final float MAX_ANISOTROPY = 16;
    public static final float MAX_LOD_BIAS = 16;

    final boolean magLinear;
    final boolean minLinear;
    final boolean mipLinear;
    final int[] addressModes;
    final float lodBias;
    final float minLod;
    final float maxLod;
    /** 1 without anisotropic filtering. */
    final float maxAnisotropy;

    final int compareOp;
    final int reduction;
    final boolean unnormalized;
    final boolean seamless;
    /** Four words, as in {@code VkClearColorValue}. */
    final int[] border;

    private Sampler(VkSamplerCreateInfo info) {
        magLinear = isLinear(info.magFilter());
        minLinear = isLinear(info.minFilter());
        mipLinear = info.mipmapMode() == VK_SAMPLER_MIPMAP_MODE_LINEAR;
        addressModes = new int[] {info.addressModeU(), info.addressModeV(), info.addressModeW()};
        for (int mode : addressModes) {
            if (mode < 0 || mode > VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE)
                throw new InvalidCall("unknown sampler address mode " + mode);
        }
        lodBias = info.mipLodBias();
        minLod = info.minLod();
        maxLod = info.maxLod();
        maxAnisotropy = info.anisotropyEnable() && info.maxAnisotropy() > 1
                ? Math.min(info.maxAnisotropy(), MAX_ANISOTROPY)
                : 1;
        compareOp = info.compareOp();
        VkSamplerReductionModeCreateInfo reductionInfo = info.pNext().find(VkSamplerReductionModeCreateInfo.class);
        reduction = reductionInfo == null ? VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE : reductionInfo.reductionMode();
        unnormalized = info.unnormalizedCoordinates();
        seamless = (info.flags() & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) == 0;
        border = border(info);
    }

    public static Sampler of(VkSamplerCreateInfo info) {
        return new Sampler(info);
    }

    static Sampler clampedToEdge(int filter, boolean unnormalized) {
        int edge = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
        return of(VkSamplerCreateInfo.ZERO
                .withMagFilter(filter)
                .withMinFilter(filter)
                .withAddressModeU(edge)
                .withAddressModeV(edge)
                .withAddressModeW(edge)
                .withUnnormalizedCoordinates(unnormalized));
    }

    private static boolean isLinear(int filter) {
        if (filter != VK_FILTER_NEAREST && filter != VK_FILTER_LINEAR)
            throw new Refusal("filter " + filter + " is not supported: only nearest and linear are");
        return filter == VK_FILTER_LINEAR;
    }

    private static int[] border(VkSamplerCreateInfo info) {
        int one = Float.floatToRawIntBits(1);
        VkSamplerCustomBorderColorCreateInfoEXT custom =
                info.pNext().find(VkSamplerCustomBorderColorCreateInfoEXT.class);
        return switch (info.borderColor()) {
            case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK -> new int[] {0, 0, 0, one};
            case VK_BORDER_COLOR_INT_OPAQUE_BLACK -> new int[] {0, 0, 0, 1};
            case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE -> new int[] {one, one, one, one};
            case VK_BORDER_COLOR_INT_OPAQUE_WHITE -> new int[] {1, 1, 1, 1};
            case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT, VK_BORDER_COLOR_INT_CUSTOM_EXT -> {
                if (custom == null)
                    throw new InvalidCall("a custom border colour needs VkSamplerCustomBorderColorCreateInfoEXT");
                yield Transfers.words(custom.customBorderColor());
            }
            default -> new int[4];
        };
    }
}
