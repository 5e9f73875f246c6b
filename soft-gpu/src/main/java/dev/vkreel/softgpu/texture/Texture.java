package dev.vkreel.softgpu.texture;

/**
 * What an image or texel-buffer descriptor gives a shader. Each method runs one instruction for all lanes, with its
 * operands and results in {@link ImageLanes}. A texture is immutable, and any number of threads may use it.
 *
 * <p>No operand value is an error: reads out of range give zero texels, and writes out of range are dropped. Methods
 * that only read ignore the mask, and may overwrite the results of idle lanes.
 */
public interface Texture {
    /** A null descriptor: everything reads as zero, and writes are dropped. */
    Texture NULL = new NullTexture();

    /**
     * The {@code OpImageSample*} family, after any projective division. The level of detail comes from {@code lod}, else
     * from {@code dx} and {@code dy}, else from the differences within each quad. With {@code dref} the one result is
     * in {@code floats[0]}.
     */
    void sample(Sampler sampler, ImageLanes lanes);

    /** {@code OpImageGather}, or {@code OpImageDrefGather} when there is a {@code dref}. */
    void gather(Sampler sampler, int component, ImageLanes lanes);

    /** {@code OpImageFetch} and {@code OpImageRead}. For an input attachment, pass x, y and the layer. */
    void fetch(ImageLanes lanes);

    /** {@code OpImageWrite} of {@code floats} or {@code ints} for the active lanes, in lane order. */
    void write(ImageLanes lanes);

    /**
     * An atomic on a 32- or 64-bit texel for the active lanes, in lane order; the old value goes to {@code ints[0]}. Floats
     * travel as their bits. For 64 bits, element 1 of {@code value}, {@code comparator} and {@code ints} is the high word.
     */
    void atomic(Atomic operation, ImageLanes lanes);

    /** {@code OpImageQuerySize}, at {@code level} if there is one, into {@code ints}. */
    void querySize(ImageLanes lanes);

    /** {@code OpImageQueryLod}, into {@code floats[0]} and {@code floats[1]}. */
    void queryLod(Sampler sampler, ImageLanes lanes);

    int levels();

    int samples();

    /** Increment, decrement and subtract are ADD; a store is EXCHANGE. */
    enum Atomic {
        LOAD,
        EXCHANGE,
        COMPARE_EXCHANGE,
        ADD,
        SMIN,
        UMIN,
        SMAX,
        UMAX,
        AND,
        OR,
        XOR,
        FADD,
        FMIN,
        FMAX
    }
}
