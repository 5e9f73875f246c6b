package dev.vkreel.replay.picture;

import dev.vkreel.vulkan.value.Bytes;

/**
 * A presented frame or a readback.
 *
 * @param name such as {@code frame-000001} or {@code readback-000001}
 * @param call the index of the present or the submission that gave it
 * @param rgba rows of 8-bit red, green, blue and alpha, from the top
 * @param texels the same pixels before they were clamped and rounded to 8 bits
 */
public record Picture(String name, long call, int width, int height, Bytes rgba, Texels texels) {
    /** Two devices' pictures match when no more than this share of pixels differs by more than the tolerance. */
    public static final double MATCHING_SHARE = 0.005;

    public static final int MATCHING_TOLERANCE = 8;

    public Picture(String name, long call, int width, int height, Bytes rgba) {
        this(name, call, width, height, rgba, new Texels(Texels.RGBA8, rgba));
    }

    public Picture(String name, long call, int width, int height, Texels texels) {
        this(name, call, width, height, texels.rgba(), texels);
    }

    public static String name(String kind, long number) {
        String digits = Long.toString(number);
        return kind + "-" + "0".repeat(Math.max(0, 6 - digits.length())) + digits;
    }

    /** The share of pixels, from 0 to 1, in which some channel differs by more than the tolerance. */
    public double differingShare(Picture other, int tolerance) {
        if (width != other.width || height != other.height || rgba.size() != other.rgba.size()) return 1;
        if (rgba.equals(other.rgba)) return 0;
        int differing = 0;
        for (int at = 0; at < rgba.size(); at += 4) {
            int distance = 0;
            for (int i = at; i < at + 4; i++)
                distance = Math.max(distance, Math.abs((rgba.get(i) & 255) - (other.rgba.get(i) & 255)));
            if (distance > tolerance) differing++;
        }
        return differing / (rgba.size() / 4.0);
    }

    /** As a window shows it, which ignores alpha. */
    public Picture opaque() {
        byte[] pixels = rgba.toArray();
        for (int alpha = 3; alpha < pixels.length; alpha += 4) pixels[alpha] = -1;
        return texels.format().equals(Texels.RGBA8)
                ? new Picture(name, call, width, height, Bytes.wrap(pixels))
                : new Picture(name, call, width, height, Bytes.wrap(pixels), texels.opaque());
    }
}
