package dev.vkreel.softgpu.raster;

import dev.vkreel.softgpu.geometry.Chunk;
import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pixel.Tile;
import java.util.Arrays;

/**
 * Which of a chunk's shapes may touch each tile. There is one set of shapes for each column of tiles and one for each
 * row, and a tile's shapes are in both; so a shape costs its width plus its height, not its area, and order is kept.
 */
final class Bins {
    /** The tiles that any shape touches, inclusive. */
    int left, top, right, bottom;

    /** The longs in each set. */
    int words;

    private long[] sets = new long[0];
    private int firstRow;

    void sort(Chunk chunk) {
        left = Integer.MAX_VALUE;
        top = Integer.MAX_VALUE;
        right = -1;
        bottom = -1;
        int count = chunk.shapeCount();
        if (count == 0) return;
        for (int i = 0; i < count; i++) {
            Shape shape = chunk.shape(i);
            left = Math.min(left, shape.left >> Tile.BITS);
            top = Math.min(top, shape.top >> Tile.BITS);
            right = Math.max(right, (shape.right - 1) >> Tile.BITS);
            bottom = Math.max(bottom, (shape.bottom - 1) >> Tile.BITS);
        }
        words = Math.ceilDiv(count, Long.SIZE);
        firstRow = right - left + 1;
        int size = (firstRow + bottom - top + 1) * words;
        if (sets.length < size) sets = new long[size];
        else Arrays.fill(sets, 0, size, 0);
        for (int i = 0; i < count; i++) {
            Shape shape = chunk.shape(i);
            mark((shape.left >> Tile.BITS) - left, ((shape.right - 1) >> Tile.BITS) - left, i);
            mark(firstRow + (shape.top >> Tile.BITS) - top, firstRow + ((shape.bottom - 1) >> Tile.BITS) - top, i);
        }
    }

    private void mark(int firstSet, int lastSet, int shape) {
        for (int set = firstSet; set <= lastSet; set++) sets[set * words + shape / Long.SIZE] |= 1L << shape;
    }

    boolean touches(int column, int row) {
        return column >= left && column <= right && row >= top && row <= bottom;
    }

    /** A bit for each of the 64 shapes from {@code 64 * word} that may touch a tile. */
    long shapes(int column, int row, int word) {
        return sets[(column - left) * words + word] & sets[(firstRow + row - top) * words + word];
    }
}
