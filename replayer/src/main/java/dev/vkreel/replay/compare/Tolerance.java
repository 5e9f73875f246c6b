package dev.vkreel.replay.compare;

import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Texels;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.value.Bytes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * When two outputs count as the same.
 *
 * @param channel by how much, out of 255, a channel may differ before its pixel counts as differing; at 0, any bit counts
 * @param share the share of pixels, from 0 to 1, that may differ
 */
public record Tolerance(int channel, double share) {
    /** What one device owes itself. */
    public static final Tolerance EXACT = new Tolerance(0, 0);

    /** What two correct drivers meet on ordinary scenes. */
    public static final Tolerance DRIVERS = new Tolerance(Picture.MATCHING_TOLERANCE, Picture.MATCHING_SHARE);

    private static final int RGBA = 4;

    public boolean allows(double differingShare) {
        return differingShare <= share;
    }

    /** For pixels of 8-bit RGBA. */
    public double differingPixels(byte[] a, byte[] b) {
        return differing(
                new Contents.Image(1, new Texels(Texels.RGBA8, Bytes.wrap(a))),
                new Contents.Image(1, new Texels(Texels.RGBA8, Bytes.wrap(b))));
    }

    public double differingWords(byte[] a, byte[] b) {
        return differing(
                new Contents.Memory(0, List.of(), Bytes.wrap(a)), new Contents.Memory(0, List.of(), Bytes.wrap(b)));
    }

    /** The first picture, dimmed to grey, with the differing pixels in magenta. */
    public Bytes differenceImage(Picture a, Picture b) {
        IntPredicate differing = Closeness.differingTexels(a.texels(), b.texels(), channel);
        byte[] image = a.rgba().toArray();
        for (int at = 0; at < image.length; at += RGBA) {
            byte grey = (byte) (((image[at] & 255) + (image[at + 1] & 255) + (image[at + 2] & 255)) / 9);
            boolean differs = differing.test(at / RGBA);
            image[at] = differs ? -1 : grey;
            image[at + 1] = differs ? 0 : grey;
            image[at + 2] = differs ? -1 : grey;
            image[at + 3] = -1;
        }
        return Bytes.wrap(image);
    }

    /** Whether they are of one kind and size. */
    static boolean comparable(Contents first, Contents second) {
        return switch (first) {
            case Contents.Image a ->
                second instanceof Contents.Image b
                        && a.width() == b.width()
                        && a.texels().count() == b.texels().count();
            case Contents.Memory a ->
                second instanceof Contents.Memory b
                        && a.bytes().size() == b.bytes().size();
        };
    }

    /** The share of texels or words that differ, from 0 to 1. */
    double differing(Contents first, Contents second) {
        if (!comparable(first, second)) return 1;
        return switch (first) {
            case Contents.Image a ->
                texels(a.texels(), ((Contents.Image) second).texels()).share();
            case Contents.Memory a -> differingParts(a, (Contents.Memory) second);
        };
    }

    /** The largest share among the words and the texels of each format, so that a picture cannot dilute a few results. */
    private double differingParts(Contents.Memory a, Contents.Memory b) {
        // A readback of words is the bytes that changed, so its place is part of the result.
        if (a.offset() != b.offset() && a.runs().isEmpty() && b.runs().isEmpty()) return 1;
        if (a.bytes().equals(b.bytes())) return 0;
        Map<Format, Tally> formats = new HashMap<>();
        Tally words = Tally.NONE;
        int at = 0;
        // A remap that converts texels in a shader leaves only the other side knowing their format.
        for (Contents.Run run : (a.texelBytes() >= b.texelBytes() ? a : b).runs()) {
            words = words.plus(words(a, b, at, run.start()));
            formats.merge(
                    run.format(),
                    texels(
                            new Texels(run.format(), a.bytes().slice(run.start(), run.size())),
                            new Texels(run.format(), b.bytes().slice(run.start(), run.size()))),
                    Tally::plus);
            at = run.end();
        }
        words = words.plus(words(a, b, at, a.bytes().size()));
        words = new Tally(
                words.differing(),
                Math.max(words.differing(), words.count() - Math.min(a.blanks(), b.blanks()) / Integer.BYTES));
        return formats.values().stream().mapToDouble(Tally::share).reduce(words.share(), Math::max);
    }

    private Tally texels(Texels a, Texels b) {
        return Tally.of(a.count(), a.equals(b) ? _ -> false : Closeness.differingTexels(a, b, channel));
    }

    /** Words are aligned in the resource. The bytes that one lacks at either end count as zero. */
    private Tally words(Contents.Memory a, Contents.Memory b, int from, int end) {
        if (from == end) return Tally.NONE;
        int first = from - Math.floorMod(a.offset() + from, Integer.BYTES);
        return Tally.of(Math.ceilDiv(end - first, Integer.BYTES), word -> {
            int start = first + word * Integer.BYTES;
            int x = 0;
            int y = 0;
            for (int at = Math.max(start, from); at < Math.min(start + Integer.BYTES, end); at++) {
                x |= (a.bytes().get(at) & 255) << (Byte.SIZE * (at - start));
                y |= (b.bytes().get(at) & 255) << (Byte.SIZE * (at - start));
            }
            return Closeness.differingWords(x, y, channel);
        });
    }

    private record Tally(int differing, int count) {
        static final Tally NONE = new Tally(0, 0);

        static Tally of(int count, IntPredicate differs) {
            int differing = 0;
            for (int i = 0; i < count; i++) if (differs.test(i)) differing++;
            return new Tally(differing, count);
        }

        Tally plus(Tally other) {
            return new Tally(differing + other.differing, count + other.count);
        }

        double share() {
            return count == 0 ? 0 : differing / (double) count;
        }
    }
}
