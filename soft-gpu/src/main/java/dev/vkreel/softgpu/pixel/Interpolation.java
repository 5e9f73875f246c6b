package dev.vkreel.softgpu.pixel;

import static java.util.Objects.requireNonNull;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fills a fragment shader's inputs for a batch. One for each worker. */
final class Interpolation implements Invocations.Interpolator {
    /** A loop that HotSpot vectorises costs more to enter than a shorter run takes. Both ways do the same arithmetic. */
    private static final int LONG_RUN = 48;

    private final Batch batch;
    private final Tile tile;
    private final Positions usual = new Positions();
    private final Positions centroids = new Positions();
    private final Positions asked = new Positions();
    private final int[] samples = new int[Shader.LANES];
    /** By run, an input's value at vertex 0 and its change towards the other two. */
    private final float[] base = new float[Shader.LANES / Batch.QUAD];

    private final float[] byU = new float[Shader.LANES / Batch.QUAD];
    private final float[] byV = new float[Shader.LANES / Batch.QUAD];

    private @Nullable PixelStages stages;

    /** A position for each lane, and the weights of vertices 1 and 2 there, worked out when first needed. */
    private final class Positions {
        final float[] x = new float[Shader.LANES];
        final float[] y = new float[Shader.LANES];
        final Weights linear = new Weights();
        final Weights perspective = new Weights();
        boolean placed;

        void forget() {
            placed = false;
            linear.known = false;
            perspective.known = false;
        }

        Weights weights(boolean withPerspective) {
            Weights weights = withPerspective ? perspective : linear;
            if (weights.known) return weights;
            weights.known = true;
            if (!hasLongRuns()) {
                weighQuads(batch, withPerspective, x, y, weights.u, weights.v);
                return weights;
            }
            for (int run = 0; run < batch.runs; run++) {
                Shape shape = batch.shapes[run];
                int from = batch.starts[run];
                int to = batch.starts[run + 1];
                planes(shape, x, y, from, to, weights.u, weights.v);
                if (withPerspective && recedes(shape)) correct(shape, from, to, weights.u, weights.v);
            }
            return weights;
        }
    }

    private static final class Weights {
        final float[] u = new float[Shader.LANES];
        final float[] v = new float[Shader.LANES];
        boolean known;
    }

    Interpolation(Batch batch, Tile tile) {
        this.batch = batch;
        this.tile = tile;
    }

    void fill(PixelStages stages, Registers registers, int view) {
        this.stages = stages;
        usual.forget();
        centroids.forget();
        int count = batch.count;
        if (stages.perSample) {
            for (int i = 0; i < count; i++) samples[i] = Batch.sample(batch.lanes[i]);
            placeAtSamples(usual, samples);
        } else {
            placeAtCentres(usual);
        }
        for (int input = 0; input < stages.slots.length; input++) {
            Port port = stages.inputs.get(input);
            int slot = stages.slots[input];
            if (port.isBuiltIn() && builtIn(port, slot, registers, input, view)) continue;
            if (slot == VertexLayout.ABSENT) registers.fill(input, 0, count, 0);
            else if (!port.isFloat()) flat(slot, registers.intInputs[input]);
            else
                interpolate(
                        port,
                        slot,
                        port.sampling() == Port.Sampling.CENTROID ? centroids(stages) : usual,
                        registers.floatInputs[input]);
        }
    }

    private void placeAtCentres(Positions at) {
        int[] lanes = batch.lanes;
        float[] x = at.x;
        float[] y = at.y;
        float left = tile.x + 0.5f;
        float top = tile.y + 0.5f;
        int count = batch.count;
        for (int i = 0; i < count; i++) {
            x[i] = left + Batch.column(lanes[i]);
            y[i] = top + Batch.row(lanes[i]);
        }
    }

    private void placeAtSamples(Positions at, int[] sample) {
        int count = requireNonNull(stages).state.samples;
        for (int i = 0; i < batch.count; i++) place(at, i, count, sample[i]);
    }

    private void place(Positions at, int lane, int sampleCount, int sample) {
        at.x[lane] = tile.x + Batch.column(batch.lanes[lane]) + Tile.offsetX(sampleCount, sample);
        at.y[lane] = tile.y + Batch.row(batch.lanes[lane]) + Tile.offsetY(sampleCount, sample);
    }

    /** The centre of a pixel that is covered wholly or not at all, else its first covered sample. */
    private Positions centroids(PixelStages stages) {
        if (stages.state.samples == 1 || stages.perSample) return usual;
        for (int i = 0; i < batch.count && !centroids.placed; i++) {
            int mask = Batch.mask(batch.lanes[i]);
            place(
                    centroids,
                    i,
                    mask == 0 || Integer.bitCount(mask) == stages.state.samples ? 1 : stages.state.samples,
                    Integer.numberOfTrailingZeros(mask));
        }
        centroids.placed = true;
        return centroids;
    }

    @Override
    public void atOffset(Port input, float[] x, float[] y, int count, float[] result) {
        placeAtCentres(asked);
        for (int i = 0; i < count; i++) {
            asked.x[i] += x[i];
            asked.y[i] += y[i];
        }
        interpolateAsked(input, result);
    }

    @Override
    public void atSample(Port input, int[] sample, int count, float[] result) {
        placeAtSamples(asked, sample);
        interpolateAsked(input, result);
    }

    private void interpolateAsked(Port input, float[] result) {
        asked.forget();
        int slot = requireNonNull(stages).vertices.link(List.of(input))[0];
        if (slot == VertexLayout.ABSENT) Arrays.fill(result, 0, batch.count, 0);
        else interpolate(input, slot, asked, result);
    }

    private void interpolate(Port port, int slot, Positions at, float[] out) {
        if (port.interpolation() == Port.Interpolation.FLAT) {
            for (int run = 0; run < batch.runs; run++) {
                Shape shape = batch.shapes[run];
                Arrays.fill(out, batch.starts[run], batch.starts[run + 1], shape.mesh.data[shape.provoking + slot]);
            }
            return;
        }
        Weights weights = at.weights(port.interpolation() == Port.Interpolation.SMOOTH);
        for (int run = 0; run < batch.runs; run++) {
            Shape shape = batch.shapes[run];
            float[] data = shape.mesh.data;
            setCorners(run, data[shape.vertex0 + slot], data[shape.vertex1 + slot], data[shape.vertex2 + slot]);
        }
        combine(weights, out);
    }

    private void flat(int slot, int[] out) {
        for (int run = 0; run < batch.runs; run++) {
            Shape shape = batch.shapes[run];
            Arrays.fill(
                    out,
                    batch.starts[run],
                    batch.starts[run + 1],
                    Float.floatToRawIntBits(shape.mesh.data[shape.provoking + slot]));
        }
    }

    /** Says whether it filled the input; if not, the input comes from the vertices like any other. */
    private boolean builtIn(Port port, int slot, Registers registers, int input, int view) {
        int count = batch.count;
        int[] lanes = batch.lanes;
        int[] ints = registers.intInputs[input];
        float[] floats = registers.floatInputs[input];
        int sampleCount = requireNonNull(stages).state.samples;
        boolean across = port.component() == 0;
        switch (port.builtIn()) {
            case BuiltIn.FragCoord -> fragCoord(port.component(), floats);
            case BuiltIn.PointCoord -> {
                Weights weights = usual.weights(false);
                for (int i = 0; i < count; i++) floats[i] = 0.5f + (across ? weights.u[i] : weights.v[i]);
            }
            case BuiltIn.SampleId -> {
                for (int i = 0; i < count; i++) ints[i] = Batch.sample(lanes[i]);
            }
            case BuiltIn.SamplePosition -> {
                for (int i = 0; i < count; i++) {
                    floats[i] = across
                            ? Tile.offsetX(sampleCount, Batch.sample(lanes[i]))
                            : Tile.offsetY(sampleCount, Batch.sample(lanes[i]));
                }
            }
            case BuiltIn.SampleMask -> {
                if (across && stages.seesFailedSamples) System.arraycopy(batch.rasterised, 0, ints, 0, count);
                else for (int i = 0; i < count; i++) ints[i] = across ? Batch.mask(lanes[i]) : 0;
            }
            case BuiltIn.HelperInvocation -> {
                for (int i = 0; i < count; i++) ints[i] = Batch.mask(lanes[i]) == 0 ? -1 : 0;
            }
            case BuiltIn.FrontFacing, BuiltIn.PrimitiveId -> {
                if (slot != VertexLayout.ABSENT) return false;
                for (int run = 0; run < batch.runs; run++) {
                    Shape shape = batch.shapes[run];
                    int value = port.builtIn() == BuiltIn.PrimitiveId ? shape.primitiveId : shape.front ? -1 : 0;
                    Arrays.fill(ints, batch.starts[run], batch.starts[run + 1], value);
                }
            }
            case BuiltIn.ViewIndex -> registers.fill(input, 0, count, view);
            case Port.ATTACHMENT_LAYER -> registers.fill(input, 0, count, tile.layer);
            default -> {
                return false;
            }
        }
        return true;
    }

    private void fragCoord(int component, float[] out) {
        if (component < 2) {
            System.arraycopy(component == 0 ? usual.x : usual.y, 0, out, 0, batch.count);
            return;
        }
        for (int run = 0; run < batch.runs; run++) {
            Shape shape = batch.shapes[run];
            if (component == VertexLayout.W) {
                setCorners(run, shape.q0, shape.q1, shape.q2);
                continue;
            }
            for (int i = batch.starts[run]; i < batch.starts[run + 1]; i++)
                out[i] = shape.depth(shape.rowDepth(usual.y[i]), usual.x[i]);
        }
        if (component == VertexLayout.W) combine(usual.weights(false), out);
    }

    private boolean hasLongRuns() {
        return batch.count >= LONG_RUN * batch.runs;
    }

    /** Taken from the first vertex, a value that is the same at all three comes out exactly, even an infinite one. */
    private void setCorners(int run, float first, float second, float third) {
        float toSecond = second - first;
        float toThird = third - first;
        base[run] = first;
        byU[run] = Float.isNaN(toSecond) && second == first ? 0 : toSecond;
        byV[run] = Float.isNaN(toThird) && third == first ? 0 : toThird;
    }

    private void combine(Weights weights, float[] out) {
        if (!hasLongRuns()) {
            combineQuads(weights.u, weights.v, batch.count, out);
            return;
        }
        for (int run = 0; run < batch.runs; run++)
            combineRun(
                    base[run], byU[run], byV[run], weights.u, weights.v, batch.starts[run], batch.starts[run + 1], out);
    }

    private static void combineRun(
            float base, float byU, float byV, float[] u, float[] v, int from, int to, float[] out) {
        for (int i = from; i < to; i++) out[i] = base + byU * u[i] + byV * v[i];
    }

    private void combineQuads(float[] u, float[] v, int count, float[] out) {
        int[] runOfQuad = batch.runOfQuad;
        for (int i = 0; i < count - 3; i += Batch.QUAD) {
            int run = runOfQuad[i >> 2];
            float first = base[run];
            float alongU = byU[run];
            float alongV = byV[run];
            out[i] = first + alongU * u[i] + alongV * v[i];
            out[i + 1] = first + alongU * u[i + 1] + alongV * v[i + 1];
            out[i + 2] = first + alongU * u[i + 2] + alongV * v[i + 2];
            out[i + 3] = first + alongU * u[i + 3] + alongV * v[i + 3];
        }
    }

    private static boolean recedes(Shape shape) {
        return shape.q0 != shape.q1 || shape.q0 != shape.q2;
    }

    private static void planes(Shape shape, float[] x, float[] y, int from, int to, float[] u, float[] v) {
        float originX = shape.originX;
        float originY = shape.originY;
        float uByX = shape.weight1X;
        float uByY = shape.weight1Y;
        float vByX = shape.weight2X;
        float vByY = shape.weight2Y;
        for (int i = from; i < to; i++) {
            float dx = x[i] - originX;
            float dy = y[i] - originY;
            u[i] = uByX * dx + uByY * dy;
            v[i] = vByX * dx + vByY * dy;
        }
    }

    private static void correct(Shape shape, int from, int to, float[] u, float[] v) {
        float q0 = shape.q0;
        float q1 = shape.q1;
        float q2 = shape.q2;
        for (int i = from; i < to; i++) {
            float w = 1 / (q0 + (q1 - q0) * u[i] + (q2 - q0) * v[i]);
            u[i] = u[i] * q1 * w;
            v[i] = v[i] * q2 * w;
        }
    }

    /** The same arithmetic as {@link #planes} and {@link #correct}: how a shape is cut into runs must not show. */
    private static void weighQuads(Batch batch, boolean withPerspective, float[] x, float[] y, float[] u, float[] v) {
        for (int i = 0, count = batch.count; i < count - 3; i += Batch.QUAD) {
            Shape shape = batch.shapes[batch.runOfQuad[i >> 2]];
            boolean divides = withPerspective && recedes(shape);
            for (int corner = 0; corner < Batch.QUAD; corner++) {
                float dx = x[i + corner] - shape.originX;
                float dy = y[i + corner] - shape.originY;
                float first = shape.weight1X * dx + shape.weight1Y * dy;
                float second = shape.weight2X * dx + shape.weight2Y * dy;
                if (divides) {
                    float w = 1 / (shape.q0 + (shape.q1 - shape.q0) * first + (shape.q2 - shape.q0) * second);
                    first = first * shape.q1 * w;
                    second = second * shape.q2 * w;
                }
                u[i + corner] = first;
                v[i + corner] = second;
            }
        }
    }
}
