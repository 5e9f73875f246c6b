package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.texture.Attachment;
import org.jspecify.annotations.Nullable;

/** A tile of an attachment as raw words. Rows are read when first needed, and written back if they changed. */
final class TileCache {
    static final int PIXELS = Tile.SIZE * Tile.SIZE;

    private static final long ROW_GROUP = 0xFFFF;

    /** For each word of a texel: by sample, then row, then column. */
    int[][] words = {};

    private final long[] loaded = new long[Tile.MAX_SAMPLES];
    private final long[] changed = new long[Tile.MAX_SAMPLES];
    private final Tile tile;

    TileCache(Tile tile) {
        this.tile = tile;
    }

    /** Reads those of a set of rows that are not here yet. */
    void need(Attachment attachment, long rows, int sample) {
        if ((rows & ~loaded[sample]) != 0) load(attachment, withNeighbours(attachment, rows) & ~loaded[sample], sample);
    }

    /** Rows lie far apart in memory. Read one after another, their cache misses overlap. */
    private long withNeighbours(Attachment attachment, long rows) {
        long all = 0;
        for (long group = ROW_GROUP; group != 0; group <<= Long.bitCount(ROW_GROUP))
            all |= (rows & group) == 0 ? 0 : group;
        return all & (-1L >>> -Math.min(Tile.SIZE, attachment.height() - tile.y));
    }

    /** Gives the place in {@link #words} where a row starts. */
    int row(Attachment attachment, int row, int sample) {
        need(attachment, 1L << row, sample);
        return sample * PIXELS + row * Tile.SIZE;
    }

    void change(long rows, int sample) {
        changed[sample] |= rows;
    }

    private void load(Attachment attachment, long rows, int sample) {
        int size = attachment.samples() * PIXELS;
        if (words.length < attachment.codec().words() || words[0].length < size)
            words = new int[Math.max(words.length, attachment.codec().words())][size];
        int first = attachment.index(tile.x, tile.y, tile.layer, sample);
        for (long rest = rows; rest != 0; rest &= rest - 1) {
            int row = Long.numberOfTrailingZeros(rest);
            attachment.loadRun(
                    first + row * attachment.pitch(), width(attachment), words, sample * PIXELS + row * Tile.SIZE);
        }
        loaded[sample] |= rows;
    }

    /** Empties the cache. Without an attachment, its changes are dropped. */
    void writeBack(@Nullable Attachment attachment) {
        for (int sample = 0; words.length > 0 && sample < words[0].length / PIXELS; sample++) {
            for (long rows = changed[sample]; rows != 0 && attachment != null; rows &= rows - 1) {
                int row = Long.numberOfTrailingZeros(rows);
                attachment.storeRun(
                        attachment.index(tile.x, tile.y + row, tile.layer, sample),
                        width(attachment),
                        words,
                        sample * PIXELS + row * Tile.SIZE);
            }
            loaded[sample] = 0;
            changed[sample] = 0;
        }
    }

    private int width(Attachment attachment) {
        return Math.min(Tile.SIZE, attachment.width() - tile.x);
    }
}
