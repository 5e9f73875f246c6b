package dev.vkreel.softgpu.texture;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Format.Component;
import dev.vkreel.vulkan.format.Numeric;
import dev.vkreel.vulkan.format.SmallFloats;
import dev.vkreel.vulkan.format.Srgb;
import dev.vkreel.vulkan.format.TexelCodec;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Converts between raw texel words and channels for many lanes at once, a channel at a time. Channels 0 to 3 are R to
 * A; depth and stencil are channel 0. Common formats have loops that HotSpot vectorises.
 */
public final class LaneCodec {
    private final @Nullable Component[] channels = new Component[4];
    private final int words;
    private final boolean integer;
    private final boolean sharedExponent;

    /** Takes an uncompressed format with one aspect and components of at most 32 bits. */
    public LaneCodec(Format format) {
        for (Component component : format.components()) channels[component.channel()] = component;
        words = Math.ceilDiv(format.blockSize(), Integer.BYTES);
        integer = format.isInteger();
        sharedExponent = format.name().startsWith("E5");
    }

    /** Raw words a texel, from 1 to 4. */
    public int words() {
        return words;
    }

    public boolean isInteger() {
        return integer;
    }

    public boolean has(int channel) {
        return channels[channel] != null;
    }

    /** The bits of a raw word that hold the channels in a {@code VkColorComponentFlags}. */
    public int bitsOf(int channelMask, int word) {
        int bits = 0;
        for (int c = 0; c < 4; c++) {
            Component component = channels[c];
            if (component != null && (channelMask >> c & 1) != 0 && component.offset() >> 5 == word) {
                bits |= mask(component) << component.offset() | (sharedExponent ? -1 << 27 : 0);
            }
        }
        return bits;
    }

    /** Decodes one channel of a format that is not integer. sRGB becomes linear; a missing channel is 0, or 1 for alpha. */
    public void unpack(int[][] raw, int count, int channel, float[] out) {
        Component component = channels[channel];
        if (component == null) {
            Arrays.fill(out, 0, count, channel == 3 ? 1 : 0);
            return;
        }
        int[] in = raw[component.offset() >> 5];
        int shift = component.offset() & 31;
        Numeric numeric = component.numeric();
        if (numeric == Numeric.UNORM) unpackUnorm(in, shift, mask(component), count, out);
        else if (numeric == Numeric.SRGB) unpackSrgb(in, shift, count, out);
        else if (component.bits() == Integer.SIZE) asFloats(in, count, out);
        else if (numeric == Numeric.SFLOAT) unpackHalf(in, shift, count, out);
        else if (sharedExponent) for (int i = 0; i < count; i++) out[i] = SmallFloats.decodeShared(in[i], channel);
        else
            for (int i = 0; i < count; i++)
                out[i] = Float.intBitsToFloat(TexelCodec.toWord(component, in[i] >>> shift & mask(component)));
    }

    /** Decodes one channel of an integer format. */
    public void unpack(int[][] raw, int count, int channel, int[] out) {
        Component component = channels[channel];
        if (component == null) {
            Arrays.fill(out, 0, count, channel == 3 ? 1 : 0);
            return;
        }
        int[] in = raw[component.offset() >> 5];
        int right = Integer.SIZE - component.bits();
        int left = right - (component.offset() & 31);
        int keep = component.numeric().isSigned() ? -1 : mask(component);
        for (int i = 0; i < count; i++) out[i] = (in[i] << left >> right) & keep;
    }

    /** Encodes whole texels of a format that is not integer. Channels that the format lacks are not read. */
    public void pack(float[][] rgba, int count, int[][] raw) {
        if (sharedExponent) {
            for (int i = 0; i < count; i++) raw[0][i] = SmallFloats.encodeShared(rgba[0][i], rgba[1][i], rgba[2][i]);
            return;
        }
        for (int w = 0; w < words; w++) Arrays.fill(raw[w], 0, count, 0);
        for (int c = 0; c < 4; c++) {
            Component component = channels[c];
            if (component == null) continue;
            float[] in = rgba[c];
            int[] out = raw[component.offset() >> 5];
            int shift = component.offset() & 31;
            Numeric numeric = component.numeric();
            if (numeric == Numeric.UNORM && component.bits() <= Short.SIZE)
                packUnorm(in, mask(component), shift, count, out);
            else if (numeric == Numeric.SRGB) packSrgb(in, shift, count, out);
            else if (component.bits() == Integer.SIZE) asInts(in, count, out);
            else if (numeric == Numeric.SFLOAT) packHalf(in, shift, count, out);
            else
                for (int i = 0; i < count; i++)
                    out[i] |= (int) TexelCodec.toField(component, Float.floatToRawIntBits(in[i])) << shift;
        }
    }

    /** Encodes whole texels of an integer format, clamping values that do not fit. */
    public void pack(int[][] rgba, int count, int[][] raw) {
        for (int w = 0; w < words; w++) Arrays.fill(raw[w], 0, count, 0);
        for (int c = 0; c < 4; c++) {
            Component component = channels[c];
            if (component == null) continue;
            int[] in = rgba[c];
            int[] out = raw[component.offset() >> 5];
            for (int i = 0; i < count; i++) out[i] |= (int) TexelCodec.toField(component, in[i]) << component.offset();
        }
    }

    /** HotSpot does not vectorise a loop of bit casts, so this copies bytes. */
    static void asFloats(int[] in, int count, float[] out) {
        MemorySegment.copy(MemorySegment.ofArray(in), JAVA_FLOAT, 0, out, 0, count);
    }

    static void asInts(float[] in, int count, int[] out) {
        MemorySegment.copy(MemorySegment.ofArray(in), JAVA_INT, 0, out, 0, count);
    }

    private static void unpackUnorm(int[] in, int shift, int max, int count, float[] out) {
        float scale = max;
        for (int i = 0; i < count; i++) out[i] = (in[i] >>> shift & max) / scale;
    }

    private static void unpackSrgb(int[] in, int shift, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Srgb.decode(in[i] >>> shift);
    }

    private static void unpackHalf(int[] in, int shift, int count, float[] out) {
        for (int i = 0; i < count; i++) out[i] = Float.float16ToFloat((short) (in[i] >>> shift));
    }

    /** The cast saturates and takes NaN to 0, so clamping the integer is enough. */
    private static void packUnorm(float[] in, int max, int shift, int count, int[] out) {
        float scale = max;
        for (int i = 0; i < count; i++) out[i] |= Math.min(Math.max((int) (in[i] * scale + 0.5f), 0), max) << shift;
    }

    private static void packSrgb(float[] in, int shift, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] |= Srgb.encode(in[i]) << shift;
    }

    private static void packHalf(float[] in, int shift, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] |= (Float.floatToFloat16(in[i]) & 0xFFFF) << shift;
    }

    private static int mask(Component component) {
        return -1 >>> -component.bits();
    }
}
