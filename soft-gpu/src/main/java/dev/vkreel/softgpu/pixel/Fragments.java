package dev.vkreel.softgpu.pixel;

import static java.util.Objects.requireNonNull;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the covered samples of one tile, in primitive order, through the tests, the shader and
 * the attachments. Quads gather in a batch until it is full, whichever shapes they come from. One for each worker.
 */
public final class Fragments {
    private static final long EVEN_COLUMNS = 0x5555_5555_5555_5555L;

    /** The lanes of a tile in which every pixel is covered. */
    private static final int[] COVERED = covered();

    private final int worker;
    private final Counters counters;
    private final Tile tile = new Tile();
    private final Batch batch = new Batch();
    private final DepthStencil tests = new DepthStencil(tile);
    private final Interpolation interpolation = new Interpolation(batch, tile);
    private final ColorWriter writer = new ColorWriter(tile);
    private final int[] masks = new int[Shader.LANES];

    /** The samples in the batch, by sample and row. */
    private final long[] pending = new long[Tile.MAX_SAMPLES * Tile.SIZE];

    /** A shape's samples before the early tests, if {@link PixelStages#seesFailedSamples}. */
    private final long[] rasterised = new long[Tile.MAX_SAMPLES * Tile.SIZE];

    private @Nullable PixelStages stages;
    private @Nullable Object draw;
    private @Nullable Bindings bindings;
    private int view;
    private long coveredRows;
    private long passed;
    private long shaded;

    public Fragments(int worker, Counters counters) {
        this.worker = worker;
        this.counters = counters;
    }

    /** Forgets whatever a failed tile left behind. */
    public void beginTile(int x, int y) {
        tile.x = x;
        tile.y = y;
        draw = null;
        stages = null;
        batch.clear();
        tests.writeBack(null, null);
        writer.writeBack(List.of());
    }

    /** The draw is any object that stands for it. */
    public void beginDraw(Object nextDraw, PixelStages nextStages, Bindings nextBindings, int nextView) {
        if (nextDraw == draw && nextView == view) return;
        shade();
        if (stages != nextStages) tests.begin(nextStages);
        draw = nextDraw;
        stages = nextStages;
        bindings = nextBindings;
        view = nextView;
    }

    public void setLayer(int layer) {
        if (layer != tile.layer) finish();
        tile.layer = layer;
    }

    /** Completes all that was added. */
    public void finish() {
        shade();
        if (stages != null) writeBack(stages.targets);
        counters.add(worker, Counters.SAMPLES_PASSED, passed);
        counters.add(worker, Counters.FRAGMENT_INVOCATIONS, shaded);
        passed = 0;
        shaded = 0;
    }

    private void writeBack(Targets targets) {
        tests.writeBack(targets.depth(), targets.stencil());
        writer.writeBack(targets.colors());
    }

    /** Adds a shape's covered pixels, by sample and then row, between two even rows. It takes out those that fail a test. */
    public void add(Shape shape, int firstRow, int endRow, long[] rows) {
        PixelStages pixel = requireNonNull(stages);
        int samples = pixel.state.samples;
        if (pixel.seesFailedSamples) System.arraycopy(rows, 0, rasterised, 0, samples * Tile.SIZE);
        if (pixel.testsEarly && (pixel.testsDepth || pixel.testsStencil)) {
            for (int sample = 0; sample < samples; sample++) tests.testRows(shape, sample, firstRow, endRow, rows);
        }
        for (int row = firstRow; row < endRow; row += 2) {
            if (samples == 1) addPixels(pixel, shape, row, rows[row], rows[row + 1]);
            else addSamples(pixel, shape, row, rows);
        }
    }

    /** What {@link #addSamples} comes to for one sample a pixel. */
    private void addPixels(PixelStages pixel, Shape shape, int row, long upper, long lower) {
        if ((upper | lower) == 0) return;
        int count = Long.bitCount(upper) + Long.bitCount(lower);
        if (pixel.testsEarly) passed += count;
        if (pixel.fragment != null) shaded += count;
        if (!pixel.shades) return;
        if (pixel.readsColors && ((upper & pending[row]) | (lower & pending[row + 1])) != 0) shade();
        coveredRows = tileRows(upper, lower, row);
        addQuads(shape, row, upper, lower, 0);
        if (pixel.readsColors) {
            pending[row] |= upper;
            pending[row + 1] |= lower;
        }
    }

    private void addSamples(PixelStages pixel, Shape shape, int row, long[] rows) {
        int end = pixel.state.samples * Tile.SIZE;
        long upper = 0;
        long lower = 0;
        long overlap = 0;
        int count = 0;
        for (int at = row; at < end; at += Tile.SIZE) {
            upper |= rows[at];
            lower |= rows[at + 1];
            overlap |= (rows[at] & pending[at]) | (rows[at + 1] & pending[at + 1]);
            count += Long.bitCount(rows[at]) + Long.bitCount(rows[at + 1]);
        }
        if (count == 0) return;
        if (pixel.testsEarly) passed += count;
        if (pixel.fragment != null && !pixel.perSample) shaded += Long.bitCount(upper) + Long.bitCount(lower);
        if (!pixel.shades) return;
        if (pixel.readsColors && overlap != 0) shade();
        coveredRows = tileRows(upper, lower, row);
        if (pixel.perSample) {
            shaded += count;
            for (int at = row; at < end; at += Tile.SIZE) addQuads(shape, row, rows[at], rows[at + 1], at / Tile.SIZE);
        } else {
            addMultisampled(pixel, shape, row, rows, upper | lower);
        }
        for (int at = row; at < end && pixel.readsColors; at += Tile.SIZE) {
            pending[at] |= rows[at];
            pending[at + 1] |= rows[at + 1];
        }
    }

    /** A bit for each of two rows that is not empty. */
    private static long tileRows(long upper, long lower, int row) {
        return (Tile.isAny(upper) | (Tile.isAny(lower) << 1)) << row;
    }

    private void addQuads(Shape shape, int row, long upper, long lower, int sample) {
        int[] lanes = batch.lanes;
        if ((upper & lower) == -1 && sample == 0 && batch.count + 2 * Tile.SIZE <= lanes.length) {
            batch.open(shape, coveredRows);
            System.arraycopy(COVERED, row * Tile.SIZE, lanes, batch.count, 2 * Tile.SIZE);
            Arrays.fill(
                    batch.runOfQuad,
                    batch.count / Batch.QUAD,
                    (batch.count + 2 * Tile.SIZE) / Batch.QUAD,
                    batch.runs - 1);
            batch.count += 2 * Tile.SIZE;
            if (batch.count == lanes.length) shade();
            return;
        }
        int first = (row << Tile.BITS) | (sample << Batch.SAMPLE_SHIFT);
        int shift = Batch.MASK_SHIFT + sample;
        for (long quads = quadsOf(upper | lower); quads != 0; ) {
            batch.open(shape, coveredRows);
            int at = batch.count;
            for (; quads != 0 && at < lanes.length; quads &= quads - 1, at += Batch.QUAD) {
                int column = Long.numberOfTrailingZeros(quads);
                int above = (int) (upper >>> column);
                int below = (int) (lower >>> column);
                batch.runOfQuad[at >> 2] = batch.runs - 1;
                lanes[at] = first + column + ((above & 1) << shift);
                lanes[at + 1] = first + column + 1 + ((above >> 1 & 1) << shift);
                lanes[at + 2] = first + column + Tile.SIZE + ((below & 1) << shift);
                lanes[at + 3] = first + column + Tile.SIZE + 1 + ((below >> 1 & 1) << shift);
            }
            batch.count = at;
            if (at == lanes.length) shade();
        }
    }

    private void addMultisampled(PixelStages pixel, Shape shape, int row, long[] rows, long columns) {
        int samples = pixel.state.samples;
        for (long quads = quadsOf(columns); quads != 0; quads &= quads - 1) {
            batch.open(shape, coveredRows);
            batch.runOfQuad[batch.count / Batch.QUAD] = batch.runs - 1;
            for (int corner = 0; corner < Batch.QUAD; corner++) {
                int column = Long.numberOfTrailingZeros(quads) + (corner & 1);
                int down = corner >> 1;
                int mask = mask(rows, samples, column, row + down);
                if (pixel.seesFailedSamples)
                    batch.rasterised[batch.count] = mask(rasterised, samples, column, row + down);
                batch.lanes[batch.count++] = column | ((row + down) << Tile.BITS) | (mask << Batch.MASK_SHIFT);
            }
            if (batch.count == Shader.LANES) shade();
        }
    }

    private static int mask(long[] rows, int samples, int column, int row) {
        int mask = 0;
        for (int sample = 0; sample < samples; sample++)
            mask |= (int) (rows[sample * Tile.SIZE + row] >>> column & 1) << sample;
        return mask;
    }

    private static long quadsOf(long columns) {
        return (columns | (columns >>> 1)) & EVEN_COLUMNS;
    }

    private void shade() {
        int count = batch.count;
        if (count == 0) return;
        PixelStages pixel = requireNonNull(stages);
        Registers registers =
                requireNonNull(pixel.fragment).registers(worker, requireNonNull(draw), requireNonNull(bindings));
        if (pixel.readsOwnTile) writeBack(pixel.targets);
        batch.starts[batch.runs] = count;
        interpolation.fill(pixel, registers, view);
        int[] coverage = registers.invocations.coverage();
        cover(batch.lanes, count, coverage);
        registers.invocations.setInterpolator(interpolation);
        registers.invocations.run(count);
        survive(batch.lanes, coverage, count, masks);
        if (pixel.maskOutput != PixelStages.NONE) {
            for (int i = 0; i < count; i++) masks[i] &= registers.intOutputs[pixel.maskOutput][i];
        }
        if (pixel.alphaOutput != PixelStages.NONE)
            alphaToCoverage(registers.floatOutputs[pixel.alphaOutput], pixel.state.samples);
        if (!pixel.testsEarly) testLate(pixel, registers);
        for (int i = 0; i < pixel.colors.size(); i++)
            writer.write(pixel.colors.get(i), pixel.state, registers, batch, masks);
        if (pixel.readsColors) Arrays.fill(pending, 0, pixel.state.samples * Tile.SIZE, 0);
        batch.clear();
    }

    private static void cover(int[] lanes, int count, int[] coverage) {
        for (int i = 0; i < count; i++) coverage[i] = -Batch.mask(lanes[i]) >> (Integer.SIZE - 1);
    }

    private static void survive(int[] lanes, int[] coverage, int count, int[] masks) {
        for (int i = 0; i < count; i++) masks[i] = Batch.mask(lanes[i]) & coverage[i];
    }

    /** Vulkan leaves the pattern to the device: here the first samples stay, as many as alpha asks for. */
    private void alphaToCoverage(float[] alpha, int samples) {
        for (int i = 0; i < batch.count; i++) {
            int kept = samples == 1
                    ? (alpha[i] > 0.5f ? 1 : 0)
                    : Math.clamp((long) Math.ceil(alpha[i] * samples), 0, samples);
            masks[i] &= (1 << kept) - 1;
        }
    }

    private void testLate(PixelStages pixel, Registers registers) {
        int samples = pixel.state.samples;
        for (int run = 0; run < batch.runs && (pixel.testsDepth || pixel.testsStencil); run++) {
            Shape shape = batch.shapes[run];
            for (int i = batch.starts[run]; i < batch.starts[run + 1]; i++) {
                int column = Batch.column(batch.lanes[i]);
                int row = Batch.row(batch.lanes[i]);
                for (int rest = masks[i]; rest != 0; rest &= rest - 1) {
                    int sample = Integer.numberOfTrailingZeros(rest);
                    float z = pixel.depthOutput != PixelStages.NONE
                            ? registers.output(pixel.depthOutput, i)
                            : shape.depth(
                                    shape.rowDepth(tile.y + row + Tile.offsetY(samples, sample)),
                                    tile.x + column + Tile.offsetX(samples, sample));
                    int reference = pixel.stencilOutput == PixelStages.NONE
                            ? DepthStencil.NO_REFERENCE
                            : registers.intOutputs[pixel.stencilOutput][i] & Integer.MAX_VALUE;
                    if (!tests.test(shape, column, row, sample, z, reference)) masks[i] &= ~(1 << sample);
                }
            }
        }
        for (int i = 0; i < batch.count; i++) passed += Integer.bitCount(masks[i]);
    }

    private static int[] covered() {
        int[] lanes = new int[Tile.SIZE * Tile.SIZE];
        for (int i = 0; i < lanes.length; i++) {
            int column = (i / Batch.QUAD * 2 + i % 2) % Tile.SIZE;
            int row = i / (2 * Tile.SIZE) * 2 + i / 2 % 2;
            lanes[i] = column | (row << Tile.BITS) | (1 << Batch.MASK_SHIFT);
        }
        return lanes;
    }
}
