package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.texture.Attachment;
import org.jspecify.annotations.Nullable;

/** A tile of a depth or stencil attachment as raw words. A row is read when first needed, and written back if it changed. */
final class TileCache {
    /** By sample, then row, then column. */
    final int[] words = new int[Tile.MAX_SAMPLES * Tile.SIZE * Tile.SIZE];

    private final int[][] raw = {words};
    private final long[] loaded = new long[Tile.MAX_SAMPLES];
    private final long[] changed = new long[Tile.MAX_SAMPLES];
    private final Tile tile;

    TileCache(Tile tile) {
        this.tile = tile;
    }

    /** Gives the place in {@link #words} where a row starts. */
    int row(Attachment attachment, int row, int sample) {
        int start = (sample * Tile.SIZE + row) * Tile.SIZE;
        if ((loaded[sample] >>> row & 1) == 0) {
            attachment.loadRun(
                    attachment.index(tile.x, tile.y + row, tile.layer, sample), width(attachment), raw, start);
            loaded[sample] |= 1L << row;
        }
        return start;
    }

    void change(int row, int sample) {
        changed[sample] |= 1L << row;
    }

    void writeBack(@Nullable Attachment attachment) {
        for (int sample = 0; sample < Tile.MAX_SAMPLES; sample++) {
            for (long rows = changed[sample]; rows != 0 && attachment != null; rows &= rows - 1) {
                int row = Long.numberOfTrailingZeros(rows);
                attachment.storeRun(
                        attachment.index(tile.x, tile.y + row, tile.layer, sample),
                        width(attachment),
                        raw,
                        row(attachment, row, sample));
            }
            loaded[sample] = 0;
            changed[sample] = 0;
        }
    }

    private int width(Attachment attachment) {
        return Math.min(Tile.SIZE, attachment.width() - tile.x);
    }
}
