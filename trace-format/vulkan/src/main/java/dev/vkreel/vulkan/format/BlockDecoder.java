package dev.vkreel.vulkan.format;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * Expands the blocks of a BC, ETC2, EAC or ASTC LDR format into texels of an uncompressed one, by the Khronos Data
 * Format Specification. Any bits are a valid input. A decoder has scratch space, so it serves one thread.
 */
public final class BlockDecoder {
    /** Words that the largest block decodes to: 12x12 texels of four halves. */
    public static final int MAX_WORDS = 12 * 12 * 2;

    /** One compression scheme. The block is a little-endian number; texels go row by row, one or two words each. */
    interface Scheme {
        void decode(long low, long high, int[] texels);
    }

    private final Format format;
    private final Format decoded;
    private final Scheme scheme;

    public BlockDecoder(Format format) {
        this.format = format;
        decoded = decodedFormat(format);
        boolean signed = format.numeric().isSigned();
        String kind = format.compatibilityClass();
        scheme = switch (format.compression()) {
            case BC ->
                switch (kind) {
                    case "BC6H" -> new Bc6h(signed);
                    case "BC7" -> new Bc7();
                    default -> new Bc1To5(Bc1To5.Kind.valueOf(kind), signed);
                };
            case ETC2, EAC -> new Etc2(Etc2.Kind.valueOf(kind), signed);
            default -> new Astc(format.blockWidth(), format.blockHeight(), format.isSrgb());
        };
    }

    public static boolean supports(Format format) {
        return switch (format.compression()) {
            case BC, ETC2, EAC -> true;
            case ASTC_LDR -> format.blockDepth() == 1;
            case NONE, ASTC_HDR, PVRTC -> false;
        };
    }

    /** The narrowest ordinary format that holds the texels of a compressed one. */
    public static Format decodedFormat(Format format) {
        if (!supports(format)) throw new IllegalArgumentException("there is no decoder for " + format);
        Numeric numeric = format.numeric();
        return Format.named(
                switch (format.compatibilityClass()) {
                    case "BC4" -> "R8_" + numeric;
                    case "BC5" -> "R8G8_" + numeric;
                    case "EAC_R" -> "R16_" + numeric;
                    case "EAC_RG" -> "R16G16_" + numeric;
                    default ->
                        numeric.isFloat() || (format.compression() == Compression.ASTC_LDR && !format.isSrgb())
                                ? "R16G16B16A16_SFLOAT"
                                : "R8G8B8A8_" + numeric;
                });
    }

    public Format format() {
        return format;
    }

    public Format decodedFormat() {
        return decoded;
    }

    /**
     * Decodes one block, given as a little-endian number, row by row. A texel takes two words if it has 8 bytes, and
     * else one.
     */
    public void decode(long low, long high, int[] texels) {
        scheme.decode(low, high, texels);
    }

    /** Decodes rows of blocks into {@code width} by {@code height} tightly packed texels. */
    public void decode(MemorySegment blocks, long rowPitch, int width, int height, MemorySegment texels) {
        int[] words = new int[MAX_WORDS];
        for (int top = 0; top < height; top += format.blockHeight()) {
            long at = top / format.blockHeight() * rowPitch;
            for (int left = 0; left < width; left += format.blockWidth(), at += format.blockSize()) {
                decode(
                        blocks.get(JAVA_LONG_UNALIGNED, at),
                        format.blockSize() > Long.BYTES ? blocks.get(JAVA_LONG_UNALIGNED, at + Long.BYTES) : 0,
                        words);
                for (int y = 0; y < Math.min(format.blockHeight(), height - top); y++) {
                    storeRow(
                            words,
                            y * format.blockWidth(),
                            Math.min(format.blockWidth(), width - left),
                            texels,
                            ((long) (top + y) * width + left) * decoded.blockSize());
                }
            }
        }
    }

    private void storeRow(int[] words, int first, int count, MemorySegment texels, long at) {
        int size = decoded.blockSize();
        if (size >= Integer.BYTES) {
            MemorySegment.copy(
                    words, first * size / Integer.BYTES, texels, JAVA_INT_UNALIGNED, at, count * size / Integer.BYTES);
            return;
        }
        for (int x = 0; x < count; x++) {
            if (size == 1) texels.set(JAVA_BYTE, at + x, (byte) words[first + x]);
            else texels.set(JAVA_SHORT_UNALIGNED, at + 2L * x, (short) words[first + x]);
        }
    }
}
