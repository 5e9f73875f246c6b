package dev.vkreel.softgpu.raster;

import dev.vkreel.softgpu.geometry.Chunk;
import dev.vkreel.softgpu.geometry.Shape;

/**
 * The next shapes of a tile, in order. They lie all over memory, so each would wait for the cache in its turn. Listing and
 * touching them first lets those waits overlap.
 */
final class Shortlist {
    private static final int CAPACITY = 256;

    final Shape[] shapes = new Shape[CAPACITY];

    /** For each shape, the place of its chunk in the queue. */
    final int[] chunks = new int[CAPACITY];

    int count;

    private final int[] numbers = new int[CAPACITY];

    /** Keeps the reads from being optimised away. */
    float touched;

    /** Adds the shapes in a word of {@link Bins}, and says whether another word might not fit. */
    boolean add(int place, int word, long bits) {
        int at = count;
        for (long rest = bits; rest != 0; rest &= rest - 1, at++) {
            numbers[at] = word * Long.SIZE + Long.numberOfTrailingZeros(rest);
            chunks[at] = place;
        }
        count = at;
        return at > CAPACITY - Long.SIZE;
    }

    /** Fills {@link #shapes}. */
    void fetch(Chunk[] queue) {
        for (int i = 0; i < count; i++) shapes[i] = queue[chunks[i]].shape(numbers[i]);
        float sum = 0;
        for (int i = 0; i < count; i++) sum += shapes[i].x0 + shapes[i].vertex0 + shapes[i].z + shapes[i].layer;
        for (int i = 0; i < count; i++)
            sum += shapes[i].mesh.data[shapes[i].vertex0] + shapes[i].mesh.data[shapes[i].vertex2];
        touched = sum;
    }
}
