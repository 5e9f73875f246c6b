package dev.vkreel.replay.picture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Rgba8;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.function.Predicate;

/** Packed texels of one aspect of an image, with all the range and precision of their format. */
public record Texels(Format format, Bytes bytes) {
    public static final Format RGBA8 = Format.of(VK_FORMAT_R8G8B8A8_UNORM);

    /** Copies rows. A format that 8-bit RGBA holds without loss becomes {@link #RGBA8}. */
    public static Texels of(Format format, MemorySegment rows, long rowPitch, int width, int height) {
        if (isLikeRgba8(format))
            return new Texels(RGBA8, Bytes.wrap(Rgba8.convert(format, rows, rowPitch, width, height)));
        int rowBytes = Math.multiplyExact(width, format.blockSize());
        byte[] packed = new byte[Math.multiplyExact(rowBytes, height)];
        MemorySegment out = MemorySegment.ofArray(packed);
        for (long y = 0; y < height; y++) MemorySegment.copy(rows, y * rowPitch, out, y * rowBytes, rowBytes);
        return new Texels(format, Bytes.wrap(packed));
    }

    /** Whether a texel is four bytes, each a level from 0 to 255. */
    public static boolean isLikeRgba8(Format format) {
        return switch (format.value()) {
            case VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB ->
                true;
            default -> false;
        };
    }

    public int count() {
        return bytes.size() / format.blockSize();
    }

    /** As a screenshot shows them, clamped and rounded. */
    public Bytes rgba() {
        return format.equals(RGBA8) ? bytes : Bytes.wrap(Rgba8.convert(format, bytes.segment(), 0, count(), 1));
    }

    /** With an alpha of one. */
    public Texels opaque() {
        if (!format.hasAlpha()) return this;
        byte[] black = new byte[format.blockSize()];
        int one = format.isInteger() ? 1 : Float.floatToRawIntBits(1);
        TexelCodec.of(format).encode(new int[] {0, 0, 0, one}, MemorySegment.ofArray(black), 0);
        return keeping(component -> component.name() != 'A', black);
    }

    /** With zeros in the byte beside a 24-bit depth, which a copy leaves undefined. */
    public Texels withoutPadding() {
        return format.bits('D') == 24 ? keeping(_ -> true, new byte[format.blockSize()]) : this;
    }

    /** Keeps the bits of some components, and takes all others from one texel. */
    private Texels keeping(Predicate<Format.Component> kept, byte[] others) {
        byte[] mask = new byte[format.blockSize()];
        for (Format.Component component : format.components()) {
            if (!kept.test(component)) continue;
            for (int bit = component.offset(); bit < component.offset() + component.bits(); bit++)
                mask[bit / Byte.SIZE] |= (byte) (1 << (bit % Byte.SIZE));
        }
        byte[] changed = bytes.toArray();
        for (int i = 0; i < mask.length; i++) {
            if (mask[i] == -1) continue;
            for (int at = i; at < changed.length; at += mask.length)
                changed[at] = (byte) ((changed[at] & mask[i]) | others[i]);
        }
        return new Texels(format, Bytes.wrap(changed));
    }
}
