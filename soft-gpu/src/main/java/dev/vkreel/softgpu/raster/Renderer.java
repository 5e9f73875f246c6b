package dev.vkreel.softgpu.raster;

import static java.util.Objects.requireNonNull;

import dev.vkreel.softgpu.geometry.Assembler;
import dev.vkreel.softgpu.geometry.Chunk;
import dev.vkreel.softgpu.geometry.DrawRange;
import dev.vkreel.softgpu.geometry.Feedback;
import dev.vkreel.softgpu.geometry.GeometryStages;
import dev.vkreel.softgpu.geometry.Mesh;
import dev.vkreel.softgpu.geometry.Setup;
import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.geometry.VertexBuffer;
import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pixel.Fragments;
import dev.vkreel.softgpu.pixel.PixelStages;
import dev.vkreel.softgpu.pixel.Targets;
import dev.vkreel.softgpu.pixel.Tile;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.softgpu.work.Workers;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Queues the draws of a subpass and runs them in two parallel steps: the chunks go through the geometry stages and into
 * bins, and then each tile takes its shapes in order. A tile has one worker, so no result depends on their number.
 */
public final class Renderer {
    /** Queued work is run when it reaches either limit, which bounds the memory that it holds. */
    private static final int MAX_PRIMITIVES = 1 << 17;

    private static final int MAX_CHUNKS = 512;

    /** Geometry of fewer primitives takes less time than waking a thread. */
    private static final int PARALLEL_PRIMITIVES = 512;

    private final Workers workers;
    private final Counters counters;
    private final Assembler assembler;
    private final Worker[] states;
    private final List<Entry> entries = new ArrayList<>();
    private final Chunk[] chunks = new Chunk[MAX_CHUNKS];
    private int queued;
    private int primitives;
    private @Nullable Draw current;

    /** All that is linked for one state and one set of attachments. The pixel stages are null if nothing is rasterised. */
    private record Plan(
            GraphicsState state,
            Targets targets,
            GeometryStages geometry,
            @Nullable PixelStages pixel,
            Setup.Frame frame,
            boolean ordered) {}

    private record Draw(
            Plan plan,
            Bindings bindings,
            List<VertexBuffer> buffers,
            @Nullable Feedback feedback) {
        boolean isOrdered() {
            return plan.ordered() || feedback != null;
        }
    }

    private static final class Entry {
        final Chunk chunk = new Chunk();
        final Bins bins = new Bins();
        Draw draw;

        Entry(Draw draw) {
            this.draw = draw;
        }
    }

    private record Worker(
            GeometryStages.Scratch scratch, Setup setup, Shortlist shortlist, Scanner scanner, Fragments fragments) {}

    public Renderer(Workers workers, Counters counters) {
        this.workers = workers;
        this.counters = counters;
        assembler = new Assembler(this::nextChunk, workers, counters);
        states = new Worker[workers.count()];
    }

    @SuppressWarnings(
            "ReferenceEquality") // What has not changed is the same object, and comparing it in depth is slow.
    public void draw(
            GraphicsState state,
            Targets targets,
            Bindings bindings,
            List<VertexBuffer> buffers,
            @Nullable Feedback feedback,
            DrawRange range) {
        if (range.count() == 0 || range.instances() == 0) return;
        Draw last = current;
        boolean samePlan =
                last != null && last.plan().state() == state && last.plan().targets() == targets;
        Plan plan = last != null && samePlan ? last.plan() : plan(state, targets);
        boolean ordered = plan.ordered() || feedback != null;
        if (ordered) flush();
        if (last == null || !samePlan || last.bindings() != bindings || last.buffers() != buffers || queued == 0)
            current = new Draw(plan, bindings, buffers, feedback);
        for (int views = targets.viewMask() == 0 ? 1 : targets.viewMask(); views != 0; views &= views - 1) {
            assembler.assemble(plan.geometry(), range, Integer.numberOfTrailingZeros(views));
        }
        if (ordered) flush();
    }

    private static Plan plan(GraphicsState state, Targets targets) {
        GeometryStages geometry = new GeometryStages(state);
        PixelStages pixel = state.rasterizerDiscard
                ? null
                : new PixelStages(state, targets, geometry.last().layout());
        // Stores to one place from two threads would land in an order that changes from run to run.
        boolean ordered = geometry.hasSideEffects() || (pixel != null && pixel.hasSideEffects());
        return new Plan(state, targets, geometry, pixel, targets.frame(), ordered);
    }

    private Chunk nextChunk() {
        if (queued > 0) primitives += entries.get(queued - 1).chunk.cost();
        if (primitives >= MAX_PRIMITIVES || queued == MAX_CHUNKS) flush();
        Draw draw = requireNonNull(current);
        if (queued == entries.size()) entries.add(new Entry(draw));
        Entry entry = entries.get(queued);
        chunks[queued++] = entry.chunk;
        entry.draw = draw;
        return entry.chunk;
    }

    /** Drops the queued draws, after a failure. */
    public void abandon() {
        queued = 0;
        primitives = 0;
    }

    /** Finishes the queued draws. It must be called before the attachments change. */
    public void flush() {
        int count = queued;
        if (count == 0) return;
        boolean parallel = !entries.getFirst().draw.isOrdered();
        boolean large = primitives >= PARALLEL_PRIMITIVES;
        abandon();
        workers.run(count, parallel && large, (worker, part) -> prepare(worker, entries.get(part)));
        int left = Integer.MAX_VALUE;
        int top = Integer.MAX_VALUE;
        int right = -1;
        int bottom = -1;
        for (int i = 0; i < count; i++) {
            Bins bins = entries.get(i).bins;
            left = Math.min(left, bins.left);
            top = Math.min(top, bins.top);
            right = Math.max(right, bins.right);
            bottom = Math.max(bottom, bins.bottom);
        }
        if (right >= 0) drawTiles(count, parallel, left, top, right - left + 1, bottom - top + 1);
    }

    private void prepare(int worker, Entry entry) {
        workers.poll();
        Worker own = worker(worker);
        Draw draw = entry.draw;
        Plan plan = draw.plan();
        Mesh mesh =
                plan.geometry().run(entry.chunk, draw, draw.bindings(), draw.buffers(), draw.feedback(), own.scratch());

        if (plan.pixel() != null) {
            int kept = own.setup()
                    .run(entry.chunk, mesh, plan.geometry(), plan.pixel().linearSlots(), plan.frame());
            counters.add(worker, Counters.CLIPPING_INVOCATIONS, mesh.primitives());
            counters.add(worker, Counters.CLIPPING_PRIMITIVES, kept);
        }
        entry.bins.sort(entry.chunk);
    }

    /** Tiles go down the columns: neighbours in a row share cache lines, which two workers would fight over. */
    private void drawTiles(int count, boolean parallel, int left, int top, int columns, int rows) {
        workers.run(
                columns * rows,
                parallel,
                (worker, part) -> drawTile(worker(worker), count, left + part / rows, top + part % rows));
    }

    private void drawTile(Worker own, int count, int column, int row) {
        Fragments fragments = own.fragments();
        fragments.beginTile(column * Tile.SIZE, row * Tile.SIZE);
        Shortlist list = own.shortlist();
        list.count = 0;
        for (int i = 0; i < count; i++) {
            Entry entry = entries.get(i);
            if (!entry.bins.touches(column, row)) continue;
            for (int word = 0; word < entry.bins.words; word++) {
                if (list.add(i, word, entry.bins.shapes(column, row, word))) drawShortlist(own, column, row);
            }
        }
        drawShortlist(own, column, row);
        fragments.finish();
        workers.poll();
    }

    private void drawShortlist(Worker own, int column, int row) {
        Shortlist list = own.shortlist();
        Scanner scanner = own.scanner();
        Fragments fragments = own.fragments();
        list.fetch(chunks);
        for (int i = 0; i < list.count; i++) {
            Shape shape = list.shapes[i];
            Entry entry = entries.get(list.chunks[i]);
            Draw draw = entry.draw;
            PixelStages pixel = requireNonNull(draw.plan().pixel());
            fragments.beginDraw(draw, pixel, draw.bindings(), entry.chunk.view());
            fragments.setLayer(shape.layer);
            scanner.scan(shape, pixel.state(), column * Tile.SIZE, row * Tile.SIZE);
            fragments.add(shape, scanner.firstRow, scanner.endRow, scanner.rows);
        }
        list.count = 0;
    }

    /** Made by the worker's own thread, so that its memory lies apart from that of the others. */
    private Worker worker(int index) {
        if (states[index] == null) {
            states[index] = new Worker(
                    new GeometryStages.Scratch(index, counters),
                    new Setup(),
                    new Shortlist(),
                    new Scanner(),
                    new Fragments(index, counters));
        }
        return states[index];
    }
}
