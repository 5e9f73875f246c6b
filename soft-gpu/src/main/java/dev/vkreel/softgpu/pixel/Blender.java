package dev.vkreel.softgpu.pixel;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Floats;

/** Blends a batch, a channel at a time. Each factor is a constant plus a multiple of one array, so one loop serves them all. */
final class Blender {
    private static final int CHANNELS = ColorOutput.CHANNELS;
    private static final int ALPHA = ColorOutput.ALPHA;

    /** The attachment's colours, for the caller to fill. */
    final float[][] target = new float[CHANNELS][Shader.LANES];

    final float[][] result = new float[CHANNELS][Shader.LANES];
    private final float[] zeros = new float[Shader.LANES];
    private final float[] saturated = new float[Shader.LANES];
    private final float[] constants = new float[CHANNELS];
    private final Factor ofSource = new Factor();
    private final Factor ofTarget = new Factor();

    private final class Factor {
        float bias;
        float scale;
        float[] lanes = zeros;

        void set(int factor, int channel, float sign, float[][] source, int count) {
            float constant = switch (factor) {
                case VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR -> constants[channel];
                case VK_BLEND_FACTOR_CONSTANT_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA -> constants[ALPHA];
                case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE -> channel == ALPHA ? 1 : 0;
                default -> 0;
            };
            lanes = switch (factor) {
                case VK_BLEND_FACTOR_SRC_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR -> source[channel];
                case VK_BLEND_FACTOR_DST_COLOR, VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR -> target[channel];
                case VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA -> source[ALPHA];
                case VK_BLEND_FACTOR_DST_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA -> target[ALPHA];
                case VK_BLEND_FACTOR_SRC1_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR -> source[CHANNELS + channel];
                case VK_BLEND_FACTOR_SRC1_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA -> source[CHANNELS + ALPHA];
                case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE ->
                    channel == ALPHA ? zeros : saturate(source[ALPHA], target[ALPHA], count);
                default -> zeros;
            };
            // Each factor is followed by one minus itself, ONE by ZERO included; only the saturating one stands alone.
            boolean inverts = (factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE ? factor - 1 : factor) % 2 == 1;
            bias = sign * (inverts ? 1 - constant : constant);
            scale = inverts ? -sign : sign;
        }
    }

    /** The source has the channels of both outputs, already clamped. */
    void blend(
            ColorOutput output, VkColorBlendEquationEXT equation, Floats blendConstants, float[][] source, int count) {
        for (int c = 0; c < CHANNELS; c++)
            constants[c] = output.clamps ? Math.clamp(blendConstants.get(c), output.lowest, 1) : blendConstants.get(c);
        for (int c = 0; c < CHANNELS; c++) {
            if (!output.codec.has(c)) continue;
            int op = c == ALPHA ? equation.alphaBlendOp() : equation.colorBlendOp();
            switch (op) {
                case VK_BLEND_OP_MIN -> min(source[c], target[c], count, result[c]);
                case VK_BLEND_OP_MAX -> max(source[c], target[c], count, result[c]);
                case VK_BLEND_OP_ADD, VK_BLEND_OP_SUBTRACT, VK_BLEND_OP_REVERSE_SUBTRACT -> {
                    ofSource.set(
                            c == ALPHA ? equation.srcAlphaBlendFactor() : equation.srcColorBlendFactor(),
                            c,
                            op == VK_BLEND_OP_REVERSE_SUBTRACT ? -1 : 1,
                            source,
                            count);
                    ofTarget.set(
                            c == ALPHA ? equation.dstAlphaBlendFactor() : equation.dstColorBlendFactor(),
                            c,
                            op == VK_BLEND_OP_SUBTRACT ? -1 : 1,
                            source,
                            count);
                    sum(source[c], ofSource, target[c], ofTarget, count, result[c]);
                }
                default -> throw new Refusal("soft lacks " + EnumNames.of("VkBlendOp", op));
            }
        }
    }

    private static void sum(float[] a, Factor ofA, float[] b, Factor ofB, int count, float[] out) {
        float[] aLanes = ofA.lanes;
        float[] bLanes = ofB.lanes;
        float aBias = ofA.bias;
        float aScale = ofA.scale;
        float bBias = ofB.bias;
        float bScale = ofB.scale;
        for (int i = 0; i < count; i++)
            out[i] = a[i] * (aBias + aScale * aLanes[i]) + b[i] * (bBias + bScale * bLanes[i]);
    }

    private float[] saturate(float[] sourceAlpha, float[] targetAlpha, int count) {
        for (int i = 0; i < count; i++) saturated[i] = Math.min(sourceAlpha[i], 1 - targetAlpha[i]);
        return saturated;
    }

    private static void min(float[] a, float[] b, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.min(a[i], b[i]);
    }

    private static void max(float[] a, float[] b, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.max(a[i], b[i]);
    }
}
