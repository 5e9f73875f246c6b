package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

/** The last step of filtering: two values become one, by their weights or by the sampler's reduction mode. */
final class Blend {
    private Blend() {}

    /**
     * Moves {@code a} towards {@code b}. With {@code finite} false, a value of weight 0 is left out, so that an infinity
     * beside the sample point does not turn the result into NaN.
     */
    static void mix(int reduction, boolean finite, float[] a, float[] b, float[] fraction, int count) {
        if (reduction == VK_SAMPLER_REDUCTION_MODE_MIN) {
            for (int i = 0; i < count; i++) a[i] = fraction[i] > 0 ? Math.min(a[i], b[i]) : a[i];
        } else if (reduction == VK_SAMPLER_REDUCTION_MODE_MAX) {
            for (int i = 0; i < count; i++) a[i] = fraction[i] > 0 ? Math.max(a[i], b[i]) : a[i];
        } else if (finite) {
            lerp(a, b, fraction, count);
        } else {
            lerpWherePositive(a, b, fraction, count);
        }
    }

    private static void lerp(float[] a, float[] b, float[] fraction, int count) {
        for (int i = 0; i < count; i++) a[i] += (b[i] - a[i]) * fraction[i];
    }

    private static void lerpWherePositive(float[] a, float[] b, float[] fraction, int count) {
        for (int i = 0; i < count; i++) {
            int weighted = -Float.floatToRawIntBits(fraction[i]) >> 31;
            // Adding -0 changes no bit of any value.
            float other =
                    Float.intBitsToFloat((Float.floatToRawIntBits(b[i]) & weighted) | (Integer.MIN_VALUE & ~weighted));
            a[i] = a[i] * (1 - fraction[i]) + other * fraction[i];
        }
    }
}
