package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.format.Format;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one texel a lane, from a level that may differ by lane. Coordinates must lie inside that level. */
final class TexelReader {
    // The geometry of each lane's level, as in Surface.
    final int[] width;
    final int[] height;
    final int[] slices;
    final int[] pitch;
    final int[] start;
    final int[] sliceStride;

    final int[] index;
    final int[][] raw;
    /** Not 0 in lanes that met a hole in a sparse image since {@link #begin}. */
    private final int[] holes;

    private final int[] integers;
    private final Map<Format, BlockCache> caches = new HashMap<>();

    /** Says which level of which surface fills all lanes of the geometry, to spare filling them again. */
    private @Nullable Surface filledFrom;

    private int filledLevel;
    private @Nullable Surface selected;
    private int commonLevel;

    TexelReader(int capacity) {
        width = new int[capacity];
        height = new int[capacity];
        slices = new int[capacity];
        pitch = new int[capacity];
        start = new int[capacity];
        sliceStride = new int[capacity];
        index = new int[capacity];
        raw = new int[4][capacity];
        holes = new int[capacity];
        integers = new int[capacity];
    }

    void begin(Surface surface, int count) {
        if (surface.texels.pages != null) Arrays.fill(holes, 0, count, 0);
    }

    void reportResidency(Surface surface, ImageLanes lanes) {
        if (lanes.residency == null) return;
        if (surface.texels.pages == null) Arrays.fill(lanes.residency, 0, lanes.count, 0);
        else System.arraycopy(holes, 0, lanes.residency, 0, lanes.count);
    }

    int[] extent(int axis) {
        return axis == 0 ? width : axis == 1 ? height : slices;
    }

    /** Puts all lanes on one level. Its geometry is not in the arrays until {@link #spreadGeometry}. */
    void selectLevel(Surface surface, int level) {
        selected = surface;
        commonLevel = level;
    }

    /** The level that all lanes are on, or -1. */
    int commonLevel() {
        return commonLevel;
    }

    void spreadGeometry() {
        Surface surface = selected;
        int level = commonLevel;
        if (surface == null || level < 0 || (filledFrom == surface && filledLevel == level)) return;
        filledFrom = surface;
        filledLevel = level;
        Arrays.fill(width, surface.width[level]);
        Arrays.fill(height, surface.height[level]);
        Arrays.fill(slices, surface.slices[level]);
        Arrays.fill(pitch, surface.pitch[level]);
        Arrays.fill(start, surface.start[level]);
        Arrays.fill(sliceStride, surface.sliceStride[level]);
    }

    void selectLevels(Surface surface, int[] level, int count) {
        if (count < 2 || Arrays.equals(level, 0, count - 1, level, 1, count)) {
            selectLevel(surface, count == 0 ? 0 : level[0]);
            return;
        }
        filledLevel = -1;
        commonLevel = -1;
        for (int i = 0; i < count; i++) {
            int own = level[i];
            width[i] = surface.width[own];
            height[i] = surface.height[own];
            slices[i] = surface.slices[own];
            pitch[i] = surface.pitch[own];
            start[i] = surface.start[own];
            sliceStride[i] = surface.sliceStride[own];
        }
    }

    /** Works out {@link #index} for texels of an uncompressed format. */
    void address(int[] x, int[] y, int[] z, int count) {
        int[] out = index;
        int[] first = start;
        int[] across = pitch;
        int[] stride = sliceStride;
        for (int i = 0; i < count; i++) out[i] = first[i] + z[i] * stride[i] + y[i] * across[i] + x[i];
    }

    /** The index of the first texel of each lane's row. */
    void rows(int[] y, int[] z, int count, int[] out) {
        int[] first = start;
        int[] across = pitch;
        int[] stride = sliceStride;
        for (int i = 0; i < count; i++) out[i] = first[i] + z[i] * stride[i] + y[i] * across[i];
    }

    /** Fills {@link #raw}. Lanes where {@code outside} is not 0 do not count towards residency. */
    void load(Surface surface, int[] x, int[] y, int[] z, int[] outside, int count) {
        if (surface.format.isCompressed()) {
            decode(surface, x, y, z, count);
            findHoles(surface, outside, count);
        } else {
            address(x, y, z, count);
            loadIndexed(surface, outside, count);
        }
    }

    void loadIndexed(Surface surface, int[] outside, int count) {
        surface.texels.load(index, count, raw);
        findHoles(surface, outside, count);
    }

    /** Converts the channels of {@link #raw} in a mask. Integers become the bits of floats. */
    void unpack(Surface surface, int channels, int count, float[][] texel) {
        for (int c = 0; c < 4; c++) {
            if ((channels >> c & 1) == 0) continue;
            if (surface.codec.isInteger()) {
                surface.codec.unpack(raw, count, c, integers);
                LaneCodec.asFloats(integers, count, texel[c]);
            } else {
                surface.codec.unpack(raw, count, c, texel[c]);
            }
        }
    }

    private void decode(Surface surface, int[] x, int[] y, int[] z, int count) {
        Format format = surface.format;
        int[] within = integers;
        int[] column = raw[2];
        int[] row = raw[3];
        divide(x, format.blockWidth(), count, column);
        divide(y, format.blockHeight(), count, row);
        withinBlock(x, y, column, row, format.blockWidth(), format.blockHeight(), count, within);
        address(column, row, z, count);
        BlockCache cache = caches.computeIfAbsent(format, BlockCache::new);
        boolean twoWords = surface.codec.words() == 2;
        int[] first = raw[0];
        // Neighbouring lanes mostly share a block.
        for (int i = 0; i < count; ) {
            int block = index[i];
            int[] texels = cache.decode(surface.texels.half(block, 0), surface.texels.half(block, 1));
            for (; i < count && index[i] == block; i++) {
                first[i] = texels[twoWords ? 2 * within[i] : within[i]];
                if (twoWords) raw[1][i] = texels[2 * within[i] + 1];
            }
        }
    }

    /** By a multiplication, which vectorises, and is exact for block sizes and coordinates that an image can have. */
    private static void divide(int[] in, int divisor, int count, int[] out) {
        int inverse = Math.ceilDiv(1 << 18, divisor);
        for (int i = 0; i < count; i++) out[i] = (in[i] * inverse) >> 18;
    }

    private static void withinBlock(
            int[] x, int[] y, int[] column, int[] row, int width, int height, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = (y[i] - row[i] * height - column[i]) * width + x[i];
    }

    private void findHoles(Surface surface, int[] outside, int count) {
        if (surface.texels.pages == null) return;
        for (int i = 0; i < count; i++) {
            if (outside[i] != 0 || surface.texels.segment(index[i]) != null) continue;
            holes[i] = 1;
            for (int[] word : raw) word[i] = 0;
        }
    }
}
