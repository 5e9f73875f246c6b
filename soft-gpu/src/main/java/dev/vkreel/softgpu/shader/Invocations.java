package dev.vkreel.softgpu.shader;

/**
 * The registers of one shader on one thread. Fill the inputs, {@link #run}, read the outputs. Each array has one value a
 * lane from index 0, may be longer than asked for, and stays the same array for life, so fetch it once. A run never changes
 * an input.
 *
 * <p>Name a port by the very object that {@link Shader#inputs} or {@link Shader#outputs} gave, since an output may equal an input.
 *
 * <p>Fragment lanes come in whole quads: (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1). The quads of a run may come from
 * different primitives. A tessellation control shader has a lane for each output vertex, patch after patch.
 */
public interface Invocations {
    float[] floats(Port port);

    int[] ints(Port port);

    /**
     * For a fragment shader: set to -1 for covered lanes and 0 for helpers before a run, which clears the lanes that it
     * discards.
     */
    int[] coverage();

    /** Starts a draw or dispatch. Values that depend only on descriptors and push constants are worked out here, once. */
    void bind(Resources resources);

    /** Needed by fragment shaders that use {@code InterpolateAtOffset} or {@code InterpolateAtSample}. */
    void setInterpolator(Interpolator interpolator);

    /** Needed by geometry shaders. */
    void setEmitter(Emitter emitter);

    /**
     * Runs lanes 0 to {@code count - 1} of a graphics stage.
     *
     * @throws java.util.concurrent.CancellationException if the thread is interrupted while the shader loops
     */
    void run(int count);

    /** Runs {@code count} workgroups of a compute shader from the {@code first}, numbered with x changing fastest. */
    void runWorkgroups(Grid grid, long first, long count);

    /** The arguments of {@code vkCmdDispatchBase}. */
    record Grid(int baseX, int baseY, int baseZ, int countX, int countY, int countZ) {
        public long size() {
            return Integer.toUnsignedLong(countX) * Integer.toUnsignedLong(countY) * Integer.toUnsignedLong(countZ);
        }
    }

    /** Evaluates a float input away from its usual position, for each lane of the current run. */
    interface Interpolator {
        /** The offsets are in pixels from the centre. */
        void atOffset(Port input, float[] x, float[] y, int count, float[] result);

        void atSample(Port input, int[] sample, int count, float[] result);
    }

    /** Receives a geometry shader's primitives. The mask is not 0 for the lanes that emit. */
    interface Emitter {
        /** The vertex is in the output ports. */
        void vertex(int stream, int[] mask, int count);

        void endPrimitive(int stream, int[] mask, int count);
    }
}
