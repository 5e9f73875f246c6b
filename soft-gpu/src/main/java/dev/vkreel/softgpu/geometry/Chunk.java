package dev.vkreel.softgpu.geometry;

import java.util.Arrays;

/** A run of one draw's primitives, for one view: the unit in which workers share the geometry stages. It is reused. */
public final class Chunk {
    /** A chunk is closed when it has this many primitives or vertices. */
    static final int CAPACITY = 1024;

    final Mesh input = new Mesh();
    int[] vertexIndex = new int[0];

    /** Counted from the draw's first instance. */
    int[] instance = new int[0];

    int vertices;
    DrawRange range = new DrawRange(0, 0, 0, 0, 0, 0, null);
    int view;
    int amplification;

    /** What the stages after the vertex shader write. */
    final Mesh tessellated = new Mesh();

    /** By vertex stream. */
    final Mesh[] emitted = {new Mesh(), new Mesh(), new Mesh(), new Mesh()};

    private Shape[] shapes = new Shape[0];
    private int shapeCount;

    void reset(DrawRange range, int view, GeometryStages stages) {
        amplification = CAPACITY / stages.chunkCapacity;
        this.range = range;
        this.view = view;
        input.reset(0, stages.inputArity);
        vertices = 0;
        shapeCount = 0;
    }

    int addVertex(int index, int instanceNumber) {
        reserve(1);
        vertexIndex[vertices] = index;
        instance[vertices] = instanceNumber;
        return vertices++;
    }

    /** Adds copies of the last vertices and primitives, each for the next instance. */
    void repeatInstance(int lastVertices, int lastPrimitives, int copies) {
        reserve(lastVertices * copies);
        int end = vertices + lastVertices * copies;
        for (int i = vertices; i < end; i++) {
            vertexIndex[i] = vertexIndex[i - lastVertices];
            instance[i] = instance[i - lastVertices] + 1;
        }
        vertices = end;
        input.repeat(lastPrimitives, lastVertices, copies);
    }

    private void reserve(int more) {
        if (vertices + more <= vertexIndex.length) return;
        vertexIndex = Arrays.copyOf(vertexIndex, Math.max(vertices + more, vertices * 2 + 16));
        instance = Arrays.copyOf(instance, vertexIndex.length);
    }

    /** A shape to fill in. It joins the chunk only with {@link #keepShape}. */
    Shape nextShape() {
        if (shapeCount == shapes.length) shapes = Arrays.copyOf(shapes, shapeCount * 2 + 8);
        if (shapes[shapeCount] == null) shapes[shapeCount] = new Shape(input);
        return shapes[shapeCount];
    }

    void keepShape() {
        shapeCount++;
    }

    /** About how many primitives it will become. */
    public int cost() {
        return input.primitives * amplification;
    }

    public int view() {
        return view;
    }

    public int shapeCount() {
        return shapeCount;
    }

    public Shape shape(int index) {
        return shapes[index];
    }
}
