package dev.vkreel.vulkan.format;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.vulkan.format.Format.Component;
import java.lang.foreign.MemorySegment;

/** Turns texels into the 8-bit RGBA of a screenshot. */
public final class Rgba8 {
    private Rgba8() {}

    /**
     * Converts rows of any format that {@link TexelCodec} supports into tightly packed RGBA bytes. The picture shows
     * stored values: sRGB stays encoded, floats clamp to [0, 1], integers to [0, 255], and depth and stencil are grey.
     */
    public static byte[] convert(Format format, MemorySegment texels, long rowPitch, int width, int height) {
        byte[] picture = new byte[Math.multiplyExact(Math.multiplyExact(width, height), 4)];
        MemorySegment out = MemorySegment.ofArray(picture);
        boolean bgra = format.name().equals("B8G8R8A8_UNORM") || format.name().equals("B8G8R8A8_SRGB");
        boolean rgba = format.name().equals("R8G8B8A8_UNORM") || format.name().equals("R8G8B8A8_SRGB");
        TexelCodec codec = TexelCodec.of(format);
        int[] words = new int[4];
        for (int y = 0; y < height; y++) {
            if (rgba || bgra) {
                MemorySegment.copy(texels, y * rowPitch, out, 4L * y * width, 4L * width);
                if (bgra) swapRedAndBlue(picture, 4 * y * width, width);
                continue;
            }
            for (int x = 0; x < width; x++) {
                codec.decode(texels, y * rowPitch + (long) x * format.blockSize(), words);
                out.set(JAVA_INT_UNALIGNED, 4L * (y * width + x), pixel(format, words));
            }
        }
        return picture;
    }

    private static void swapRedAndBlue(byte[] picture, int start, int pixels) {
        for (int i = start; i < start + 4 * pixels; i += 4) {
            byte blue = picture[i];
            picture[i] = picture[i + 2];
            picture[i + 2] = blue;
        }
    }

    private static int pixel(Format format, int[] words) {
        int pixel = format.hasAlpha() ? 0 : 0xFF000000;
        for (Component component : format.components()) {
            int word = words[component.channel()];
            float value = Float.intBitsToFloat(word);
            int level = switch (component.numeric()) {
                case SRGB -> Srgb.encode(value);
                case UINT, BOOL -> Math.clamp(Integer.toUnsignedLong(word), 0, 255);
                case SINT -> Math.clamp(word, 0, 255);
                default -> Math.clamp(Math.round(value * 255), 0, 255);
            };
            pixel |= format.isColor() ? level << (8 * component.channel()) : level * 0x010101;
        }
        return pixel;
    }
}
