package dev.vkreel.softgpu.geometry;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.softgpu.work.Workers;
import java.util.function.Supplier;

/**
 * Turns a draw into chunks of primitives, each with the distinct vertices that it needs. Corners are ordered so that the
 * provoking vertex is the first or the last, as the state asks, and the winding is kept.
 */
public final class Assembler {
    /** Remembers where recent indices went. An entry is checked against the chunk, so it never needs clearing. */
    private final int[] recent = new int[Chunk.CAPACITY];

    private final int[] corners = new int[GeometryStages.MAX_PATCH_SIZE];
    private final Supplier<Chunk> chunks;
    private final Workers workers;
    private final Counters counters;
    private Chunk chunk = new Chunk();
    private int instance;
    private int firstOfInstance;

    /** Whether the present instance lies in one chunk. */
    private boolean whole;

    private long verticesRead;

    /** The supplier is asked for a chunk when the one before is complete. */
    public Assembler(Supplier<Chunk> chunks, Workers workers, Counters counters) {
        this.chunks = chunks;
        this.workers = workers;
        this.counters = counters;
    }

    public void assemble(GeometryStages stages, DrawRange range, int view) {
        GraphicsState state = stages.state;
        DrawRange.Indices indices = range.indices();
        long start = Integer.toUnsignedLong(range.first());
        long end = start + Integer.toUnsignedLong(range.count());
        open(range, view, stages);
        for (instance = 0; instance != range.instances(); instance++) {
            if (instance % Chunk.CAPACITY == 0) workers.poll();
            firstOfInstance = chunk.vertices;
            whole = true;
            verticesRead = 0;
            int id = 0;
            long from = start;
            if (indices != null && state.primitiveRestart) {
                long stop = Math.min(end, indices.memory().byteSize() / indices.size());
                for (long at = start; at < stop; at++) {
                    if (indices.get(at) != indices.restart()) continue;
                    id = segment(stages, from, at - from, id);
                    from = at + 1;
                }
            }
            id = segment(stages, from, end - from, id);
            if (whole && id > 0) repeatInstance(stages, range, id);
        }
    }

    private void open(DrawRange range, int view, GeometryStages stages) {
        chunk = chunks.get();
        chunk.reset(range, view, stages);
        firstOfInstance = 0;
        whole = false;
    }

    /** Copies the instance just assembled for as many more as the chunk has room for. */
    private void repeatInstance(GeometryStages stages, DrawRange range, int primitives) {
        int vertices = chunk.vertices - firstOfInstance;
        int room = Math.min(
                (Chunk.CAPACITY - chunk.vertices) / vertices,
                (stages.chunkCapacity - chunk.input.primitives) / primitives);
        int copies = (int) Math.min(room, Integer.toUnsignedLong(range.instances() - instance - 1));
        if (copies <= 0) return;
        chunk.repeatInstance(vertices, primitives, copies);
        instance += copies;
        counters.add(0, Counters.INPUT_VERTICES, verticesRead * copies);
        counters.add(0, Counters.INPUT_PRIMITIVES, (long) primitives * copies);
    }

    /** Assembles vertices that no restart divides, and gives the next primitive id. */
    private int segment(GeometryStages stages, long from, long length, int firstId) {
        Topology topology = stages.topology;
        long count = topology.primitives(length);
        boolean last = stages.state.provokingLast;
        boolean keepsStrip = topology.isStrip() && stages.state.lineStippled && stages.inputArity == 2;
        int arity = stages.inputArity;
        for (long i = 0; i < count; i++) {
            boolean full = chunk.input.primitives >= stages.chunkCapacity || chunk.vertices + arity > Chunk.CAPACITY;
            if (full && !(keepsStrip && i > 0 && i < Short.MAX_VALUE)) {
                workers.poll();
                open(chunk.range, chunk.view, stages);
            }
            long base = from + topology.corners(i, count, last, corners);
            int at = chunk.input.addPrimitive(firstId + (int) i, i > 0 && topology.isStrip());
            for (int c = 0; c < arity; c++) chunk.input.corners[at + c] = vertex(base + corners[c]);
        }
        verticesRead += length;
        counters.add(0, Counters.INPUT_VERTICES, length);
        counters.add(0, Counters.INPUT_PRIMITIVES, count);
        return firstId + (int) count;
    }

    private int vertex(long position) {
        DrawRange.Indices indices = chunk.range.indices();
        int index = indices == null ? (int) position : indices.get(position) + chunk.range.vertexOffset();
        int entry = index & (Chunk.CAPACITY - 1);
        int known = recent[entry];
        if (known >= firstOfInstance && known < chunk.vertices && chunk.vertexIndex[known] == index) return known;
        recent[entry] = chunk.addVertex(index, instance);
        return recent[entry];
    }
}
