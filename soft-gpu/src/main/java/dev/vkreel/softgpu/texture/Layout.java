package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;

/**
 * The order of one aspect's texel blocks: by level, then slice (array layer or depth), then sample, then row, with no
 * padding. Optimal and linear tiling are the same.
 */
final class Layout {
    final Format format;
    final int samples;
    final int levels;
    /** Whether slices are depth, which halves with each level, or array layers. */
    final boolean volume;

    private final int width;
    private final int height;
    private final int slices;
    private final long[] starts;

    Layout(Format format, int width, int height, int slices, boolean volume, int levels, int samples) {
        this.format = format;
        this.width = width;
        this.height = height;
        this.slices = slices;
        this.volume = volume;
        this.levels = levels;
        this.samples = samples;
        starts = new long[levels + 1];
        for (int level = 0; level < levels; level++)
            starts[level + 1] = starts[level] + (long) pitch(level) * rows(level) * samples * slices(level);
        if (starts[levels] > Integer.MAX_VALUE)
            throw new Refusal("an image of " + starts[levels] + " texels exceeds maxResourceSize");
    }

    int width(int level) {
        return level == 0 ? width : Math.max(width >> level, 1);
    }

    int height(int level) {
        return Math.max(height >> level, 1);
    }

    int slices(int level) {
        return volume ? Math.max(slices >> level, 1) : slices;
    }

    /** Blocks in a row. */
    int pitch(int level) {
        return format.blocksAcross(width(level));
    }

    int rows(int level) {
        return format.blocksDown(height(level));
    }

    int sampleStride(int level) {
        return pitch(level) * rows(level);
    }

    int sliceStride(int level) {
        return sampleStride(level) * samples;
    }

    /** The index of a level's first block; one past the last level gives the number of blocks. */
    int start(int level) {
        return (int) starts[level];
    }

    int index(int level, int column, int row, int slice, int sample) {
        return start(level) + ((slice * samples + sample) * rows(level) + row) * pitch(level) + column;
    }

    long bytes() {
        return starts[levels] * format.blockSize();
    }
}
