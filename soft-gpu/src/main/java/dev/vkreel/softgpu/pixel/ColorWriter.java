package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.LaneCodec;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;

/** Writes a shaded batch to colour attachments: blending, logic operations and write masks. One for each worker. */
final class ColorWriter {
    private static final int CHANNELS = ColorOutput.CHANNELS;

    private final Blender blender = new Blender();
    private final float[][] floats = new float[2 * CHANNELS][];
    private final int[][] ints = new int[CHANNELS][];
    private final float[][] clamped = new float[2 * CHANNELS][Shader.LANES];
    private final int[][] fresh = new int[CHANNELS][Shader.LANES];
    private final int[][] old = new int[CHANNELS][Shader.LANES];
    private final int[] index = new int[Shader.LANES];
    private final int[] active = new int[Shader.LANES];
    private final int[] intZeros = new int[Shader.LANES];
    private final float[] zeros = new float[Shader.LANES];
    private final float[] ones = new float[Shader.LANES];

    ColorWriter() {
        Arrays.fill(ones, 1);
    }

    /** Each lane's mask has a bit for each sample that is written. */
    void write(ColorOutput output, GraphicsState state, Registers registers, Tile tile, Batch batch, int[] masks) {
        int count = batch.count;
        Attachment attachment = output.attachment;
        LaneCodec codec = output.codec;
        VkColorBlendEquationEXT equation = output.equation;
        takeSources(output, state, registers, count);
        for (int sample = 0; sample < state.samples; sample++) {
            select(masks, sample, count, active);
            locate(
                    batch.lanes,
                    active,
                    attachment.index(tile.x, tile.y, tile.layer, sample),
                    attachment.pitch(),
                    count,
                    index);
            if (output.readsTarget()) attachment.load(index, count, old);
            if (equation != null) {
                for (int c = 0; c < CHANNELS; c++) codec.unpack(old, count, c, blender.target[c]);
                blender.blend(output, equation, state.blendConstants, floats, count);
                codec.pack(blender.result, count, fresh);
            } else if (sample == 0 || output.mergesBits()) {
                if (codec.isInteger()) codec.pack(ints, count, fresh);
                else codec.pack(floats, count, fresh);
            }
            if (output.mergesBits()) {
                for (int word = 0; word < codec.words(); word++)
                    merge(output.logicOp, output.written[word], old[word], count, fresh[word]);
            }
            attachment.store(index, active, count, fresh);
        }
    }

    private void takeSources(ColorOutput output, GraphicsState state, Registers registers, int count) {
        for (int i = 0; i < floats.length; i++) {
            int port = output.sources[i];
            boolean alpha = i % CHANNELS == ColorOutput.ALPHA;
            if (output.codec.isInteger()) {
                if (i < CHANNELS) ints[i] = port == PixelStages.NONE ? intZeros : registers.intOutputs[port];
            } else if (port == PixelStages.NONE || (alpha && state.alphaToOne)) {
                floats[i] = alpha ? ones : zeros;
            } else if (output.equation != null && output.clamps) {
                floats[i] = clamp(registers.floatOutputs[port], output.lowest, count, clamped[i]);
            } else {
                floats[i] = registers.floatOutputs[port];
            }
        }
    }

    private static float[] clamp(float[] in, float lowest, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.min(Math.max(in[i], lowest), 1);
        return out;
    }

    private static void select(int[] masks, int sample, int count, int[] active) {
        for (int i = 0; i < count; i++) active[i] = -(masks[i] >> sample & 1);
    }

    /** An idle lane may lie outside the attachment, so it gets texel 0. */
    private static void locate(int[] lanes, int[] active, int origin, int pitch, int count, int[] index) {
        for (int i = 0; i < count; i++)
            index[i] = (origin + Batch.row(lanes[i]) * pitch + Batch.column(lanes[i])) & active[i];
    }

    /** A {@code VkLogicOp} is its own truth table: its bits are the results for source and target 11, 10, 01 and 00. */
    private static void merge(int op, int written, int[] old, int count, int[] fresh) {
        int both = -(op & 1);
        int sourceOnly = -(op >> 1 & 1);
        int targetOnly = -(op >> 2 & 1);
        int neither = -(op >> 3 & 1);
        int ifSet = (both & written) | ~written;
        int ifClear = (targetOnly & written) | ~written;
        for (int i = 0; i < count; i++) {
            int s = fresh[i];
            int d = old[i];
            fresh[i] = (d & ((s & ifSet) | (~s & ifClear))) | (~d & written & ((s & sourceOnly) | (~s & neither)));
        }
    }
}
