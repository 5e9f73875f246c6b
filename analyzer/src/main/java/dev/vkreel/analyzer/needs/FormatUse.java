package dev.vkreel.analyzer.needs;

import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.Locale;

/**
 * One thing that is done with a format.
 *
 * @param feature a single {@code VkFormatFeatureFlagBits2}
 */
public record FormatUse(int format, Place place, long feature) {
    /** Where the texels lie. */
    public enum Place {
        LINEAR,
        OPTIMAL,
        BUFFER;

        public long of(VkFormatProperties3 properties) {
            return switch (this) {
                case LINEAR -> properties.linearTilingFeatures();
                case OPTIMAL -> properties.optimalTilingFeatures();
                case BUFFER -> properties.bufferFeatures();
            };
        }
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
