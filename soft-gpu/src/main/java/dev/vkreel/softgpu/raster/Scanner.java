package dev.vkreel.softgpu.raster;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pixel.Fragments;
import dev.vkreel.softgpu.pixel.Tile;

/**
 * Finds the samples that a shape covers in a tile. On each row it works out exactly where the outline's left and right
 * edges cross. A sample on a left or top edge is inside, and one on a right or bottom edge is not, so shapes that share
 * an edge cover each sample once. All values are integers below 2^53, for which a double's quotient rounds up exactly.
 */
final class Scanner {
    private static final int STIPPLE_BITS = 16;

    /** Two left edges, then two right ones. Where there is only one, it is there twice. */
    private static final int EDGES = 4;

    private final double[] start = new double[EDGES];
    private final double[] across = new double[EDGES];
    private final double[] down = new double[EDGES];
    private final long[] rows = new long[2 * Tile.MAX_SAMPLES];
    private int tileX, tileY;
    private int lefts, rights;
    private int firstColumn, endColumn, firstRow, endRow, minY, maxY;

    void scan(Shape shape, GraphicsState state, int x, int y, Fragments fragments) {
        tileX = x;
        tileY = y;
        firstColumn = Math.max(shape.left - x, 0);
        endColumn = Math.min(shape.right - x, Tile.SIZE);
        firstRow = Math.max(shape.top - y, 0);
        endRow = Math.min(shape.bottom - y, Tile.SIZE);
        minY = Math.min(Math.min(shape.y0, shape.y1), Math.min(shape.y2, shape.y3)) - y * Shape.SUBPIXELS;
        maxY = Math.max(Math.max(shape.y0, shape.y1), Math.max(shape.y2, shape.y3)) - y * Shape.SUBPIXELS;
        lefts = 0;
        rights = 0;
        edge(shape.x0, shape.y0, shape.x1, shape.y1);
        edge(shape.x1, shape.y1, shape.x2, shape.y2);
        edge(shape.x2, shape.y2, shape.x3, shape.y3);
        edge(shape.x3, shape.y3, shape.x0, shape.y0);
        int samples = state.samples;

        int pattern = shape.coversPixels ? 1 : samples;
        for (int row = firstRow & -2; row < endRow; row += 2) {
            long any = 0;
            for (int i = 0; i < 2 * samples; i++) {
                int sample = i >> 1;
                long pixels = (state.sampleMask >> sample & 1) == 0
                        ? 0
                        : span(row + (i & 1), Tile.sampleX(pattern, sample), Tile.sampleY(pattern, sample));
                rows[i] = shape.stippleLength == 0 ? pixels : stipple(shape, state, row + (i & 1), pixels);
                any |= rows[i];
            }
            if (any != 0) fragments.add(shape, row, rows);
        }
    }

    private void edge(int x0, int y0, int x1, int y1) {
        if (y0 == y1) return;
        int first = y1 < y0 ? lefts++ : 2 + rights++;
        double dx = x1 - x0;
        double dy = y1 - y0;
        double atCorner = (x0 - tileX * Shape.SUBPIXELS) * dy - (y0 - tileY * Shape.SUBPIXELS) * dx;
        for (int i = first; i <= (first | 1); i++) {
            start[i] = atCorner;
            across[i] = dx;
            down[i] = dy;
        }
    }

    private long span(int row, int sampleX, int sampleY) {
        int y = row * Shape.SUBPIXELS + sampleY;
        if (row < firstRow || row >= endRow || y < minY || y >= maxY) return 0;
        int from = Math.max(firstColumn, Math.max(crossing(0, sampleX, y), crossing(1, sampleX, y)));
        int to = Math.min(endColumn, Math.min(crossing(2, sampleX, y), crossing(3, sampleX, y)));
        return from < to ? (-1L << from) & (-1L >>> -to) : 0;
    }

    /** The first column whose sample is not to the left of an edge. */
    private int crossing(int edge, double sampleX, double y) {
        return (int)
                Math.ceil((start[edge] + across[edge] * y - down[edge] * sampleX) / (down[edge] * Shape.SUBPIXELS));
    }

    private long stipple(Shape shape, GraphicsState state, int row, long pixels) {
        long kept = pixels;
        for (long rest = pixels; rest != 0; rest &= rest - 1) {
            int column = Long.numberOfTrailingZeros(rest);
            float along = shape.weight1X * (tileX + column + 0.5f - shape.originX)
                    + shape.weight1Y * (tileY + row + 0.5f - shape.originY);
            int counter = (int) (shape.stippleStart + along * shape.stippleLength + 1f / Shape.SUBPIXELS);
            int bit = counter / Math.max(1, state.lineStipple.lineStippleFactor()) % STIPPLE_BITS;
            if ((state.lineStipple.lineStipplePattern() >> bit & 1) == 0) kept &= ~(1L << column);
        }
        return kept;
    }
}
