package dev.vkreel.analyzer.needs;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.Locale;
import java.util.Map;

/**
 * One thing that is done with a format.
 *
 * @param feature a single {@code VkFormatFeatureFlagBits2}
 */
public record FormatUse(int format, Place place, long feature) {
    private static final Map<Integer, Long> BY_USAGE = Map.of(
            VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT,
            VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT,
            VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT,
            VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT,
            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT,
            VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT);

    /** Where the texels lie. */
    public enum Place {
        LINEAR,
        OPTIMAL,
        BUFFER;

        public static Place of(VkImageCreateInfo image) {
            return image.tiling() == VK_IMAGE_TILING_LINEAR ? LINEAR : OPTIMAL;
        }

        public long of(VkFormatProperties3 properties) {
            return switch (this) {
                case LINEAR -> properties.linearTilingFeatures();
                case OPTIMAL -> properties.optimalTilingFeatures();
                case BUFFER -> properties.bufferFeatures();
            };
        }
    }

    /** The format features that an image's usage flags call for. */
    public static long featuresFor(int usage) {
        long features = 0;
        for (Map.Entry<Integer, Long> each : BY_USAGE.entrySet())
            features |= (usage & each.getKey()) != 0 ? each.getValue() : 0;
        return features;
    }

    public boolean isIn(VkFormatProperties3 properties) {
        return (place.of(properties) & feature) != 0;
    }

    public String formatName() {
        return EnumNames.of("VkFormat", format);
    }

    /** Such as {@code sampled image with linear tiling}. */
    public String purpose() {
        String bit = EnumNames.of("VkFormatFeatureFlagBits2", feature)
                .replace("VK_FORMAT_FEATURE_2_", "")
                .replace("_BIT", "");
        return bit.toLowerCase(Locale.ROOT).replace('_', ' ') + (place == Place.LINEAR ? " with linear tiling" : "");
    }
}
