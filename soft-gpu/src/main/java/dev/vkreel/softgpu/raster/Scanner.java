package dev.vkreel.softgpu.raster;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pixel.Tile;

/**
 * Finds the samples that a shape covers in a tile. On each row it works out exactly where the outline's left and right
 * edges cross. A sample on a left or top edge is inside, and one on a right or bottom edge is not, so shapes that share
 * an edge cover each sample once.
 *
 * <p>The first column that is not left of an edge is a quotient of integers below 2^52, rounded up. That is the whole part of
 * {@code (n + d - 1/2) / d}, which is so far from any integer that a multiplication by {@code 1 / d} gives it exactly.
 */
final class Scanner {
    private static final int STIPPLE_BITS = 16;

    /** Two left edges, then two right ones. Where there is only one, it is there twice. */
    private static final int EDGES = 4;

    /** By sample and then row, a bit for each covered pixel. Only the pairs of rows that the shape reaches are set. */
    final long[] rows = new long[Tile.MAX_SAMPLES * Tile.SIZE];

    /** Both are even. */
    int firstRow, endRow;

    private final double[] start = new double[EDGES];
    private final double[] across = new double[EDGES];
    private final double[] down = new double[EDGES];
    private final double[] inverse = new double[EDGES];
    private int lefts, rights;

    void scan(Shape shape, GraphicsState state, int x, int y) {
        firstRow = Math.max(shape.top - y, 0) & -2;
        endRow = Math.min(shape.bottom - y + 1, Tile.SIZE) & -2;
        lefts = 0;
        rights = 0;
        int left = x * Shape.SUBPIXELS;
        int top = y * Shape.SUBPIXELS;
        edge(shape.x0 - left, shape.y0 - top, shape.x1 - shape.x0, shape.y1 - shape.y0);
        edge(shape.x1 - left, shape.y1 - top, shape.x2 - shape.x1, shape.y2 - shape.y1);
        edge(shape.x2 - left, shape.y2 - top, shape.x3 - shape.x2, shape.y3 - shape.y2);
        edge(shape.x3 - left, shape.y3 - top, shape.x0 - shape.x3, shape.y0 - shape.y3);
        int pattern = shape.coversPixels ? 1 : state.samples;
        for (int sample = 0; sample < state.samples; sample++) {
            long wanted = -(state.sampleMask >> sample & 1);
            spans(
                    shape,
                    x,
                    y,
                    Tile.sampleX(pattern, sample),
                    Tile.sampleY(pattern, sample),
                    sample * Tile.SIZE,
                    wanted);
            if (shape.stippleLength != 0) stipple(shape, state, x, y, sample * Tile.SIZE);
        }
    }

    private void edge(double x, double y, int dx, int dy) {
        if (dy == 0) return;
        int upwards = dy >>> (Integer.SIZE - 1);
        int first = upwards * lefts + (1 - upwards) * (2 + rights);
        int second = first | 1;
        lefts += upwards;
        rights += 1 - upwards;
        double run = dx * (1 - 2 * upwards);
        double rise = Math.abs(dy);
        start[first] = start[second] = (x + Shape.SUBPIXELS) * rise - y * run - 0.5;
        across[first] = across[second] = run;
        down[first] = down[second] = rise;
        inverse[first] = inverse[second] = 1 / (rise * Shape.SUBPIXELS);
    }

    private void spans(Shape shape, int x, int y, int sampleX, int sampleY, int at, long wanted) {
        int minY = Math.min(Math.min(shape.y0, shape.y1), Math.min(shape.y2, shape.y3));
        int maxY = Math.max(Math.max(shape.y0, shape.y1), Math.max(shape.y2, shape.y3));
        int top = Math.max(shape.top, -((sampleY - minY) >> Shape.SUBPIXEL_BITS)) - y;
        int bottom = Math.min(shape.bottom, -((sampleY - maxY) >> Shape.SUBPIXEL_BITS)) - y;
        int left = Math.max(shape.left - x, 0);
        int right = Math.min(shape.right - x, Tile.SIZE);
        double start0 = start[0] - down[0] * sampleX;
        double start1 = start[1] - down[1] * sampleX;
        double start2 = start[2] - down[2] * sampleX;
        double start3 = start[3] - down[3] * sampleX;
        double height = firstRow * Shape.SUBPIXELS + sampleY;
        for (int row = firstRow, end = endRow; row < end; row++, height += Shape.SUBPIXELS) {
            int from = Math.max(left, Math.max(crossing(0, start0, height), crossing(1, start1, height)));
            int to = Math.min(right, Math.min(crossing(2, start2, height), crossing(3, start3, height)));
            long empty = (((long) to - from - 1) | (row - top) | (bottom - row - 1)) >> (Long.SIZE - 1);
            rows[at + row] = (-1L << from) & (-1L >>> -to) & wanted & ~empty;
        }
    }

    /** The cast rounds a negative quotient the wrong way, but no further than to 0, where the tile starts. */
    private int crossing(int edge, double atTop, double height) {
        return (int) ((atTop + across[edge] * height) * inverse[edge]);
    }

    private void stipple(Shape shape, GraphicsState state, int x, int y, int at) {
        for (int row = firstRow; row < endRow; row++) {
            for (long rest = rows[at + row]; rest != 0; rest &= rest - 1) {
                int column = Long.numberOfTrailingZeros(rest);
                float along = shape.weight1X * (x + column + 0.5f - shape.originX)
                        + shape.weight1Y * (y + row + 0.5f - shape.originY);
                int counter = (int) (shape.stippleStart + along * shape.stippleLength + 1f / Shape.SUBPIXELS);
                int bit = counter / Math.max(1, state.lineStipple.lineStippleFactor()) % STIPPLE_BITS;
                if ((state.lineStipple.lineStipplePattern() >> bit & 1) == 0) rows[at + row] &= ~(1L << column);
            }
        }
    }
}
