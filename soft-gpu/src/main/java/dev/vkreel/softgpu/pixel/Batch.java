package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.shader.Shader;

/** The fragments that wait to be shaded together: whole quads of one draw in one tile, in runs that each come from one shape. */
final class Batch {
    static final int QUAD = 4;
    static final int MASK_SHIFT = 2 * Tile.BITS;
    static final int SAMPLE_SHIFT = MASK_SHIFT + Tile.MAX_SAMPLES;

    /** From the lowest bit: the column, the row, a bit for each covered sample, and the sample that is shaded. */
    final int[] lanes = new int[Shader.LANES];

    /** Each lane's samples before the early tests, if {@link PixelStages#seesFailedSamples}. */
    final int[] rasterised = new int[Shader.LANES];

    int count;

    final Shape[] shapes = new Shape[Shader.LANES / QUAD];

    /** Where each run starts, and after the last, where it ends. */
    final int[] starts = new int[Shader.LANES / QUAD + 1];

    int runs;

    /** The run that each quad is in. */
    final int[] runOfQuad = new int[Shader.LANES / QUAD];

    /** A bit for each row in which a sample is covered. */
    long rows;

    static int pixel(int lane) {
        return lane & ((1 << MASK_SHIFT) - 1);
    }

    static int column(int lane) {
        return lane & (Tile.SIZE - 1);
    }

    static int row(int lane) {
        return lane >> Tile.BITS & (Tile.SIZE - 1);
    }

    static int mask(int lane) {
        return lane >> MASK_SHIFT & ((1 << Tile.MAX_SAMPLES) - 1);
    }

    static int sample(int lane) {
        return lane >>> SAMPLE_SHIFT;
    }

    /** The lanes that are added next belong to this shape, and cover samples in these rows. */
    void open(Shape shape, long coveredRows) {
        rows |= coveredRows;
        if (runs > 0 && shapes[runs - 1] == shape) return;
        shapes[runs] = shape;
        starts[runs++] = count;
    }

    void clear() {
        count = 0;
        runs = 0;
        rows = 0;
    }
}
