package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.VkComponentMapping;
import java.util.Arrays;

/**
 * Hands channels to a shader's result registers, by a view's component mapping. Between reading and here, integers
 * travel in float arrays as their bits.
 */
final class Swizzle {
    private static final int ZERO = 4;
    private static final int ONE = 5;

    /** For each result, a channel or a constant. */
    private final int[] sources = new int[4];

    private final float one;

    /** Channels that are not in the mask {@code present} read as (0, 0, 0, 1). */
    Swizzle(VkComponentMapping mapping, int present, boolean integer) {
        int[] swizzles = {mapping.r(), mapping.g(), mapping.b(), mapping.a()};
        for (int c = 0; c < 4; c++) {
            int source = switch (swizzles[c]) {
                case VK_COMPONENT_SWIZZLE_IDENTITY -> c;
                case VK_COMPONENT_SWIZZLE_ZERO -> ZERO;
                case VK_COMPONENT_SWIZZLE_ONE -> ONE;
                case VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_A ->
                    swizzles[c] - VK_COMPONENT_SWIZZLE_R;
                default -> throw new InvalidCall("unknown component swizzle " + swizzles[c]);
            };
            boolean missing = source < ZERO && (present >> source & 1) == 0;
            sources[c] = missing ? (source == 3 ? ONE : ZERO) : source;
        }
        one = integer ? Float.intBitsToFloat(1) : 1;
    }

    /** The channel that a component comes from, as a mask; 0 for a constant. */
    int channelsFor(int component) {
        return 1 << sources[component] & 15;
    }

    /** The mask of the channels that the wanted results come from. */
    int channelsFor(ImageLanes lanes) {
        int channels = 0;
        for (int c = 0; c < 4; c++) {
            if (lanes.floats[c] != null || lanes.ints[c] != null) channels |= channelsFor(c);
        }
        return channels;
    }

    void deliver(float[][] texel, ImageLanes lanes) {
        for (int c = 0; c < 4; c++) deliver(texel, c, lanes, c);
    }

    void deliver(float[][] texel, int component, ImageLanes lanes, int result) {
        float[] floats = lanes.floats[result];
        int[] ints = lanes.ints[result];
        int source = sources[component];
        if (source < ZERO) {
            if (floats != null) System.arraycopy(texel[source], 0, floats, 0, lanes.count);
            if (ints != null) LaneCodec.asInts(texel[source], lanes.count, ints);
        } else {
            float constant = source == ONE ? one : 0;
            if (floats != null) Arrays.fill(floats, 0, lanes.count, constant);
            if (ints != null) Arrays.fill(ints, 0, lanes.count, Float.floatToRawIntBits(constant));
        }
    }
}
