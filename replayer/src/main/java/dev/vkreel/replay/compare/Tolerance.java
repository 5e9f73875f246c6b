package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.picture.Picture;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * When two outputs count as the same.
 *
 * @param channel by how much, out of 255, a channel may differ before its pixel counts as differing
 * @param share the share of pixels, from 0 to 1, that may differ
 */
public record Tolerance(int channel, double share) {
    /** What one device owes itself. */
    public static final Tolerance EXACT = new Tolerance(0, 0);

    /** What two correct drivers meet on ordinary scenes. */
    public static final Tolerance DRIVERS = new Tolerance(Picture.MATCHING_TOLERANCE, Picture.MATCHING_SHARE);

    private static final int RGBA = 4;

    /** Words of a buffer may be floats, which drivers round differently. */
    private static final float RELATIVE_ERROR = 1e-3f;

    public boolean allows(double differingShare) {
        return differingShare <= share;
    }

    public double differingPixels(byte[] a, byte[] b) {
        return a.length != b.length ? 1 : shareOf(a.length / RGBA, pixel -> distance(a, b, pixel) > channel);
    }

    public double differingWords(byte[] a, byte[] b) {
        if (a.length != b.length) return 1;
        int padded = Math.ceilDiv(a.length, Integer.BYTES) * Integer.BYTES;
        IntBuffer first = ByteBuffer.wrap(Arrays.copyOf(a, padded))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asIntBuffer();
        IntBuffer second = ByteBuffer.wrap(Arrays.copyOf(b, padded))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asIntBuffer();
        return shareOf(
                first.limit(),
                i -> first.get(i) != second.get(i)
                        && (channel == 0
                                || !close(Float.intBitsToFloat(first.get(i)), Float.intBitsToFloat(second.get(i)))));
    }

    /** The first picture, dimmed to grey, with the differing pixels in magenta. */
    public byte[] differenceImage(byte[] a, byte[] b) {
        byte[] image = new byte[a.length];
        for (int at = 0; at < a.length; at += RGBA) {
            byte grey = (byte) (((a[at] & 255) + (a[at + 1] & 255) + (a[at + 2] & 255)) / 9);
            boolean differs = distance(a, b, at / RGBA) > channel;
            image[at] = differs ? -1 : grey;
            image[at + 1] = differs ? 0 : grey;
            image[at + 2] = differs ? -1 : grey;
            image[at + 3] = -1;
        }
        return image;
    }

    /** Small integers read as subnormal floats, and must be equal. */
    private static boolean close(float a, float b) {
        return Math.abs(a) >= Float.MIN_NORMAL && Math.abs(a - b) <= RELATIVE_ERROR * Math.abs(a);
    }

    private static double shareOf(int count, IntPredicate differs) {
        return count == 0 ? 0 : IntStream.range(0, count).filter(differs).count() / (double) count;
    }

    private static int distance(byte[] a, byte[] b, int pixel) {
        int largest = 0;
        for (int at = pixel * RGBA; at < (pixel + 1) * RGBA; at++)
            largest = Math.max(largest, Math.abs((a[at] & 255) - (b[at] & 255)));
        return largest;
    }
}
