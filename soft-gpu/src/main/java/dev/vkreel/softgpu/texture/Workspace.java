package dev.vkreel.softgpu.texture;

/** One thread's machinery for image instructions, with arrays for {@code capacity} lanes. */
final class Workspace {
    final int capacity;
    /** Stands in for absent operands, and is never written. */
    final int[] zeroInts;

    final float[] zeroFloats;
    final TexelReader reader;
    final DirectAccess direct;
    final Sampling sampling;
    /** For textures that are built from others. */
    final ImageLanes inner = new ImageLanes();

    final float[][] innerTexel;
    final float[][] innerCoordinate;

    Workspace(int capacity) {
        this.capacity = capacity;
        zeroInts = new int[capacity];
        zeroFloats = new float[capacity];
        reader = new TexelReader(capacity);
        direct = new DirectAccess(reader, zeroInts);
        sampling = new Sampling(reader, zeroInts, zeroFloats);
        innerTexel = new float[4][capacity];
        innerCoordinate = new float[2][capacity];
    }
}
