package dev.vkreel.vulkan.format;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.vkreel.vulkan.format.Format.Component;
import java.lang.foreign.MemorySegment;

/**
 * Converts single texels, or vertex attributes, of an uncompressed format. Depth and stencil are converted one
 * {@link Format#aspect} at a time.
 *
 * <p>Values travel as four 32-bit words in RGBA order: integers for integer formats, else the bits of floats, as in
 * {@code VkClearColorValue}. Components of 64 bits are narrowed; {@link #field} reads them whole.
 */
public final class TexelCodec {
    private static final int ONE = Float.floatToRawIntBits(1);

    private final Format format;
    private final Component[] components;
    private final int[] channels;
    private final int one;
    private final boolean sharedExponent;

    private TexelCodec(Format format) {
        this.format = format;
        components = format.components().toArray(new Component[0]);
        channels = new int[components.length];
        for (int i = 0; i < channels.length; i++) channels[i] = components[i].channel();
        one = format.isInteger() ? 1 : ONE;
        sharedExponent = format.name().startsWith("E5");
    }

    public static boolean supports(Format format) {
        return !format.isCompressed()
                && !format.isYcbcr()
                && Integer.bitCount(format.aspects()) == 1
                && !format.name().contains("FPENCODING");
    }

    public static TexelCodec of(Format format) {
        if (!supports(format)) throw new IllegalArgumentException(format + " cannot be converted texel by texel");
        return new TexelCodec(format);
    }

    public Format format() {
        return format;
    }

    /** Fills the first four words of {@code rgba}. Missing components read as (0, 0, 0, 1). */
    public void decode(MemorySegment memory, long offset, int[] rgba) {
        rgba[0] = 0;
        rgba[1] = 0;
        rgba[2] = 0;
        rgba[3] = one;
        for (int i = 0; i < components.length; i++) {
            rgba[channels[i]] = sharedExponent
                    ? Float.floatToRawIntBits(
                            SmallFloats.decodeShared(memory.get(JAVA_INT_UNALIGNED, offset), channels[i]))
                    : toWord(components[i], field(memory, offset, components[i]));
        }
    }

    /** Writes a whole texel, with its unused bits zero. */
    public void encode(int[] rgba, MemorySegment memory, long offset) {
        if (sharedExponent) {
            memory.set(
                    JAVA_INT_UNALIGNED,
                    offset,
                    SmallFloats.encodeShared(
                            Float.intBitsToFloat(rgba[0]),
                            Float.intBitsToFloat(rgba[1]),
                            Float.intBitsToFloat(rgba[2])));
        } else if (format.packedBits() == format.blockSize() * Byte.SIZE) {
            long word = 0;
            for (int i = 0; i < components.length; i++)
                word |= toField(components[i], rgba[channels[i]]) << components[i].offset();
            write(memory, offset, format.packedBits(), word);
        } else {
            for (int i = 0; i < components.length; i++) {
                Component component = components[i];
                int width = wordBits(component);
                write(
                        memory,
                        offset + (component.offset() & -width) / Byte.SIZE,
                        width,
                        toField(component, rgba[channels[i]]) << (width - component.bits()));
            }
        }
    }

    /** Converts as many whole texels as {@code texels} holds into another format. */
    public byte[] convert(MemorySegment texels, TexelCodec target) {
        long count = texels.byteSize() / format.blockSize();
        byte[] converted = new byte[Math.toIntExact(count * target.format.blockSize())];
        MemorySegment out = MemorySegment.ofArray(converted);
        int[] rgba = new int[4];
        for (long i = 0; i < count; i++) {
            decode(texels, i * format.blockSize(), rgba);
            target.encode(rgba, out, i * target.format.blockSize());
        }
        return converted;
    }

    /** The bits of one component as they are stored, zero-extended. */
    public long field(MemorySegment memory, long offset, Component component) {
        int width = wordBits(component);
        long at = offset + ((component.offset() & -width) >> 3);
        long word = switch (width) {
            case Byte.SIZE -> memory.get(JAVA_BYTE, at);
            case Short.SIZE -> memory.get(JAVA_SHORT_UNALIGNED, at);
            case Integer.SIZE -> memory.get(JAVA_INT_UNALIGNED, at);
            default -> memory.get(JAVA_LONG_UNALIGNED, at);
        };
        return (word >>> (component.offset() & (width - 1))) & mask(component.bits());
    }

    private int wordBits(Component component) {
        return format.packedBits() == 0 ? component.bits() : format.packedBits();
    }

    private static void write(MemorySegment memory, long at, int width, long word) {
        switch (width) {
            case Byte.SIZE -> memory.set(JAVA_BYTE, at, (byte) word);
            case Short.SIZE -> memory.set(JAVA_SHORT_UNALIGNED, at, (short) word);
            case Integer.SIZE -> memory.set(JAVA_INT_UNALIGNED, at, (int) word);
            default -> memory.set(JAVA_LONG_UNALIGNED, at, word);
        }
    }

    /** What a shader sees for the stored bits of a component. */
    public static int toWord(Component component, long field) {
        int bits = component.bits();
        long signed = field << -bits >> -bits;
        return switch (component.numeric()) {
            case UINT, BOOL -> (int) field;
            case SINT -> (int) signed;
            case UNORM -> word(field / (float) mask(bits));
            case SNORM -> word(Math.max(signed / (float) mask(bits - 1), -1));
            case USCALED -> word((float) field);
            case SSCALED -> word((float) signed);
            case SFIXED5 -> word(signed / 32f);
            case SRGB -> word(Srgb.decode((int) field));
            case UFLOAT -> word(SmallFloats.decodeUnsigned((int) field, bits));
            case SFLOAT ->
                switch (bits) {
                    case Short.SIZE -> word(Float.float16ToFloat((short) field));
                    case Integer.SIZE -> (int) field;
                    default -> word((float) Double.longBitsToDouble(field));
                };
        };
    }

    /** The stored bits for what a shader wrote. Values out of range clamp, and NaN becomes 0 in fixed point. */
    public static long toField(Component component, int word) {
        int bits = component.bits();
        long max = mask(component.numeric().isSigned() ? bits - 1 : bits);
        float value = Float.intBitsToFloat(word);
        long field = switch (component.numeric()) {
            case UINT, BOOL ->
                bits < Integer.SIZE ? Math.min(Integer.toUnsignedLong(word), max) : Integer.toUnsignedLong(word);
            case SINT -> Math.clamp((long) word, -max - 1, max);
            // Only a half is a tie. It goes up, as on lavapipe, even in a component of one bit.
            case UNORM -> Math.clamp(Math.round(value * (double) max), 0, max);
            case SNORM -> round(value * (double) max, -max, max);
            case USCALED -> round(value, 0, max);
            case SSCALED -> round(value, -max - 1, max);
            case SFIXED5 -> round(value * 32.0, -max - 1, max);
            case SRGB -> Srgb.encode(value);
            case UFLOAT -> SmallFloats.encodeUnsigned(value, bits);
            case SFLOAT ->
                switch (bits) {
                    case Short.SIZE -> Float.floatToFloat16(value);
                    case Integer.SIZE -> word;
                    default -> Double.doubleToLongBits(value);
                };
        };
        return field & mask(bits);
    }

    private static long round(double value, long min, long max) {
        return Math.clamp((long) Math.rint(value), min, max);
    }

    private static int word(float value) {
        return Float.floatToIntBits(value);
    }

    private static long mask(int bits) {
        return bits == Long.SIZE ? -1 : (1L << bits) - 1;
    }
}
