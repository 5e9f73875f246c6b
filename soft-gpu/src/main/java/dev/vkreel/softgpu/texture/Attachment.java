package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.format.Format;

/**
 * One aspect of an image view, as the pixel pipeline sees it. Depth and stencil lie apart, so each is an attachment of its
 * own, in its {@link Format#aspect} format. Immutable; threads may work on different texels at once.
 *
 * <p>Texels have an index: {@code index(x, y, layer, sample) == index(0, 0, layer, sample) + y * pitch() + x}. They move
 * in two steps, so that the second vectorises: memory to raw words here, and raw words to numbers by {@link #codec}.
 * {@code raw[w][lane]} is word {@code w} of a texel; texels under 4 bytes are zero-extended. Write masks and logic
 * operations work on raw words.
 */
public interface Attachment {
    Format format();

    LaneCodec codec();

    int width();

    int height();

    int layers();

    int samples();

    int pitch();

    int index(int x, int y, int layer, int sample);

    /** Reads a texel for each lane. Idle lanes need a valid index too, such as 0. */
    void load(int[] index, int count, int[][] raw);

    /** Writes, in lane order, the lanes whose mask is not 0. */
    void store(int[] index, int[] mask, int count, int[][] raw);

    /** Reads {@code count} neighbouring texels into the lanes from {@code at}. */
    void loadRun(int index, int count, int[][] raw, int at);

    void storeRun(int index, int count, int[][] raw, int at);

    /** Fills all samples of a rectangle, clipped to the attachment, with four words as in {@code VkClearColorValue}. */
    void clear(int[] rgba, int x, int y, int width, int height, int layer);

    /** Resolves a rectangle, clipped to both attachments, by a {@code VkResolveModeFlagBits}. */
    void resolve(Attachment target, int mode, int x, int y, int width, int height, int layer);
}
