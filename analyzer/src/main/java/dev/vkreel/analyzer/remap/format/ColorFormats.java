package dev.vkreel.analyzer.remap.format;

import dev.vkreel.vulkan.format.Format;
import java.util.List;

/** The formats of one plane of plain colour texels. */
final class ColorFormats {
    static final List<String> NAMES = Format.all().stream()
            .filter(format -> has(format.value()))
            .map(Format::toString)
            .toList();

    private ColorFormats() {}

    static boolean has(int vkFormat) {
        Format format = Format.find(vkFormat);
        return format != null && format.isColor() && !format.isCompressed() && !format.isYcbcr();
    }
}
