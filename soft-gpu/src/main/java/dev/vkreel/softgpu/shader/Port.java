package dev.vkreel.softgpu.shader;

/**
 * One 32-bit scalar of a stage's interface. Narrower types are widened, and a 64-bit scalar is two integer ports, low word
 * first. A boolean is 0 for false and anything else for true.
 *
 * @param builtIn a SPIR-V {@code BuiltIn}, {@link #LOCATED} or {@link #ATTACHMENT_LAYER}
 * @param location the {@code Location}; 0 for a built-in
 * @param component 0 to 3 within the location; for a built-in, the index in its vector or array
 * @param index the vertex, for a per-vertex input of a geometry or tessellation stage; the {@code Index} of a fragment
 *     output; else 0
 * @param isFloat whether the lanes are {@link Invocations#floats} rather than {@link Invocations#ints}
 * @param patch whether it is a per-patch variable of a tessellation stage
 * @param capture where transform feedback stores an output
 */
public record Port(
        int builtIn,
        int location,
        int component,
        int index,
        boolean isFloat,
        Interpolation interpolation,
        Sampling sampling,
        boolean patch,
        Capture capture) {
    /** Not a built-in: matched by location and component. */
    public static final int LOCATED = -1;

    /** The layer being rendered (the view's, with multiview), which a shader needs to read input attachments. */
    public static final int ATTACHMENT_LAYER = -2;

    public enum Interpolation {
        SMOOTH,
        NO_PERSPECTIVE,
        FLAT
    }

    public enum Sampling {
        CENTER,
        CENTROID,
        SAMPLE
    }

    /** The {@code Stream}, {@code XfbBuffer}, {@code XfbStride} and byte offset. The offset is -1 if it is not captured. */
    public record Capture(int stream, int buffer, int stride, int offset) {
        public static final Capture NONE = new Capture(0, 0, 0, -1);
    }

    public boolean isBuiltIn() {
        return builtIn != LOCATED;
    }

    /** Whether this output and an input of the next stage are the same scalar. */
    public boolean feeds(Port input) {
        return builtIn == input.builtIn
                && location == input.location
                && component == input.component
                && patch == input.patch;
    }
}
