package dev.vkreel.softgpu.geometry;

import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import java.util.Arrays;

/**
 * Primitives between two stages: shaded vertices, and for each primitive which vertices it has.
 * Integers are stored as the floats with their bits. The arrays are reused, and only grow.
 */
public final class Mesh {
    public float[] data = new float[0];
    int stride;
    int vertices;

    /** Vertices of each primitive. */
    int arity;

    int primitives;

    /** Vertex numbers, {@link #arity} for each primitive. */
    int[] corners = new int[0];

    int[] ids = new int[0];

    /** Whether a line carries on the strip of the one before, and so its stipple. */
    boolean[] continues = new boolean[0];

    public int primitives() {
        return primitives;
    }

    void reset(int stride, int arity) {
        this.stride = stride;
        this.arity = arity;
        vertices = 0;
        primitives = 0;
    }

    /** Makes room for more vertices, and gives the number of the first. */
    int addVertices(int count) {
        int first = vertices;
        vertices += count;
        if (data.length < vertices * stride) data = Arrays.copyOf(data, Math.max(vertices * stride, data.length * 2));
        return first;
    }

    /** Adds a primitive, and gives the place in {@link #corners} that the caller must fill. */
    int addPrimitive(int id, boolean continuesStrip) {
        reserve(1);
        ids[primitives] = id;
        continues[primitives] = continuesStrip;
        return arity * primitives++;
    }

    /** Adds copies of the last primitives, each with its corners {@code step} vertices further on. */
    void repeat(int last, int step, int copies) {
        reserve(last * copies);
        int end = primitives + last * copies;
        for (int i = primitives; i < end; i++) {
            ids[i] = ids[i - last];
            continues[i] = continues[i - last];
        }
        for (int i = primitives * arity; i < end * arity; i++) corners[i] = corners[i - last * arity] + step;
        primitives = end;
    }

    private void reserve(int more) {
        if (primitives + more > ids.length) {
            ids = Arrays.copyOf(ids, Math.max(primitives + more, primitives * 2 + 8));
            continues = Arrays.copyOf(continues, ids.length);
        }
        if (corners.length < (primitives + more) * arity) corners = Arrays.copyOf(corners, ids.length * arity);
    }

    /** Where a primitive's vertex starts in {@link #data}. */
    int offset(int primitive, int corner) {
        return corners[primitive * arity + corner] * stride;
    }

    /** Stores the outputs of a run as the vertices from {@code first}. */
    void store(Registers registers, VertexLayout layout, int first, int count) {
        float[] out = data;
        int step = stride;
        for (int output = 0; output < registers.floatOutputs.length; output++) {
            int at = first * step + layout.slot(output);
            float[] floats = registers.floatOutputs[output];
            int[] ints = registers.intOutputs[output];
            if (ints.length == 0) for (int i = 0; i < count; i++) out[at + i * step] = floats[i];
            else for (int i = 0; i < count; i++) out[at + i * step] = Float.intBitsToFloat(ints[i]);
        }
    }
}
