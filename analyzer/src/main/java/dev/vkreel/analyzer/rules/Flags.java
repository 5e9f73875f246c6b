package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Tests on sets of Vulkan flags. */
final class Flags {
    private Flags() {}

    static boolean any(long flags, long bits) {
        return (flags & bits) != 0;
    }
}
