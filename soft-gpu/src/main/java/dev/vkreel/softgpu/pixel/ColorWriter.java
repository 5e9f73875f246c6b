package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.LaneCodec;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a shaded batch to colour attachments: blending, logic operations and write masks. One for each worker. */
final class ColorWriter {
    private static final int CHANNELS = ColorOutput.CHANNELS;

    private final Tile tile;
    private final Blender blender = new Blender();
    private final float[][] floats = new float[2 * CHANNELS][];
    private final int[][] ints = new int[CHANNELS][];
    private final float[][] clamped = new float[2 * CHANNELS][Shader.LANES];
    private final int[][] fresh = new int[CHANNELS][Shader.LANES];
    private final int[][] bits = new int[CHANNELS][Shader.LANES];
    private final float[] faded = new float[Shader.LANES];
    private final int[][] old = new int[CHANNELS][Shader.LANES];
    private final TileCache[] caches = new TileCache[GraphicsState.MAX_COLOR_ATTACHMENTS];
    private final int[] intZeros = new int[Shader.LANES];
    private final float[] zeros = new float[Shader.LANES];
    private final float[] ones = new float[Shader.LANES];

    ColorWriter(Tile tile) {
        this.tile = tile;
        for (int i = 0; i < caches.length; i++) caches[i] = new TileCache(tile);
        Arrays.fill(ones, 1);
    }

    /** Empties the tile. What has no attachment in the list is dropped. */
    void writeBack(List<@Nullable Attachment> attachments) {
        for (int i = 0; i < caches.length; i++) caches[i].writeBack(i < attachments.size() ? attachments.get(i) : null);
    }

    /** Each lane's mask has a bit for each sample that is written. */
    void write(ColorOutput output, GraphicsState state, Registers registers, Batch batch, int[] masks) {
        int count = batch.count;
        TileCache cache = caches[output.location];
        LaneCodec codec = output.codec;
        VkColorBlendEquationEXT equation = output.equation;
        takeSources(output, state, registers, count);
        if (output.fades) floats[ColorOutput.ALPHA] = fade(floats[ColorOutput.ALPHA], batch);
        int common = masks[0] == 0 ? 0 : common(masks, count);
        for (int sample = 0; sample < state.samples; sample++) {
            int first = sample * TileCache.PIXELS;
            cache.need(output.attachment, batch.rows, sample);
            cache.change(batch.rows, sample);
            for (int word = 0; word < codec.words() && output.readsTarget(); word++)
                gather(cache.words[word], first, batch.lanes, count, old[word]);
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
            for (int word = 0; word < codec.words(); word++) {
                if ((common >> sample & 1) != 0) scatterAll(fresh[word], first, batch.lanes, count, cache.words[word]);
                else scatter(fresh[word], masks, sample, batch.lanes, count, cache.words[word]);
            }
        }
    }

    private void takeSources(ColorOutput output, GraphicsState state, Registers registers, int count) {
        for (int i = 0; i < floats.length; i++) {
            int port = output.sources[i];
            boolean alpha = i % CHANNELS == ColorOutput.ALPHA;
            if (output.codec.isInteger()) {
                if (i < CHANNELS)
                    ints[i] = port == PixelStages.NONE ? intZeros : words(registers, port, count, bits[i]);
            } else if (port == PixelStages.NONE || (alpha && state.alphaToOne)) {
                floats[i] = alpha ? ones : zeros;
            } else if (output.equation != null && output.clamps) {
                floats[i] = clamp(registers.floatOutputs[port], output.lowest, count, clamped[i]);
            } else {
                floats[i] = registers.floatOutputs[port];
            }
        }
    }

    /** Floats are undefined in an integer attachment. lavapipe stores their bits, and Zink's blits count on that. */
    private static int[] words(Registers registers, int port, int count, int[] spare) {
        if (registers.intOutputs[port].length > 0) return registers.intOutputs[port];
        for (int i = 0; i < count; i++) spare[i] = Float.floatToRawIntBits(registers.floatOutputs[port][i]);
        return spare;
    }

    /** Multiplies alpha by the share of each pixel that a smooth line covers. */
    private float[] fade(float[] alpha, Batch batch) {
        for (int i = 0; i < batch.count; i++) {
            Shape shape = batch.shapes[batch.runOfQuad[i / Batch.QUAD]];
            float x = tile.x + Batch.column(batch.lanes[i]) + 0.5f;
            float y = tile.y + Batch.row(batch.lanes[i]) + 0.5f;
            faded[i] = shape.smoothWidth == 0 ? alpha[i] : alpha[i] * shape.coverage(x, y);
        }
        return faded;
    }

    private static float[] clamp(float[] in, float lowest, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Math.min(Math.max(in[i], lowest), 1);
        return out;
    }

    private static void gather(int[] tile, int first, int[] lanes, int count, int[] out) {
        for (int i = 0; i < count - 3; i += Batch.QUAD) {
            int at = first + Batch.pixel(lanes[i]);
            out[i] = tile[at];
            out[i + 1] = tile[at + 1];
            out[i + 2] = tile[at + Tile.SIZE];
            out[i + 3] = tile[at + Tile.SIZE + 1];
        }
    }

    /** The samples that every lane writes. */
    private static int common(int[] masks, int count) {
        int all = -1;
        for (int i = 0; i < count; i++) all &= masks[i];
        return all;
    }

    private static void scatterAll(int[] words, int first, int[] lanes, int count, int[] tile) {
        for (int i = 0; i < count - 3; i += Batch.QUAD) {
            int at = first + Batch.pixel(lanes[i]);
            tile[at] = words[i];
            tile[at + 1] = words[i + 1];
            tile[at + Tile.SIZE] = words[i + 2];
            tile[at + Tile.SIZE + 1] = words[i + 3];
        }
    }

    /** Without a branch, since the masks at the edges of shapes cannot be predicted. */
    private static void scatter(int[] words, int[] masks, int sample, int[] lanes, int count, int[] tile) {
        int first = sample * TileCache.PIXELS;
        for (int i = 0; i < count - 3; i += Batch.QUAD) {
            int at = first + Batch.pixel(lanes[i]);
            int below = at + Tile.SIZE;
            tile[at] ^= (tile[at] ^ words[i]) & -(masks[i] >> sample & 1);
            tile[at + 1] ^= (tile[at + 1] ^ words[i + 1]) & -(masks[i + 1] >> sample & 1);
            tile[below] ^= (tile[below] ^ words[i + 2]) & -(masks[i + 2] >> sample & 1);
            tile[below + 1] ^= (tile[below + 1] ^ words[i + 3]) & -(masks[i + 3] >> sample & 1);
        }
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
