package dev.vkreel.testing;

import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Compression;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;

/** Seeded contents for an image or a texel buffer: any bits, except that floats are finite and depth lies in [0, 1]. */
public final class RandomTexels {
    private RandomTexels() {}

    public static byte[] of(Format format, int size, long seed) {
        Random random = new Random(seed * 7919 + format.value());
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        MemorySegment memory = MemorySegment.ofArray(bytes);
        if (format.compression() == Compression.ASTC_LDR) makeMostlyLegal(format, memory, random);
        else if (!format.isCompressed()
                && (format.numeric().isFloat()
                        || format.hasDepth()
                        || format.name().contains("X"))) encodeNumbers(format, memory, random);
        return bytes;
    }

    private static void encodeNumbers(Format format, MemorySegment memory, Random random) {
        TexelCodec codec = TexelCodec.of(format);
        boolean unit = format.hasDepth() || !format.numeric().isFloat();
        int[] words = new int[4];
        for (long at = 0; at + format.blockSize() <= memory.byteSize(); at += format.blockSize()) {
            Arrays.setAll(words, _ -> Float.floatToIntBits(unit ? random.nextFloat() : random.nextFloat(-1, 2)));
            codec.encode(words, memory, at);
        }
    }

    /** Few random ASTC blocks are legal. Seven in eight are drawn again until they are not of one colour; some others are void extents. */
    private static void makeMostlyLegal(Format format, MemorySegment memory, Random random) {
        BlockDecoder decoder = new BlockDecoder(format);
        int[] texels = new int[BlockDecoder.MAX_WORDS];
        for (long at = 0; at < memory.byteSize(); at += 16) {
            int kind = random.nextInt(16);
            if (kind == 0) memory.set(JAVA_LONG_UNALIGNED, at, 0xFFFF_FFFF_FFFF_FDFCL);
            while (kind > 1) {
                long low = random.nextLong();
                decoder.decode(low, memory.get(JAVA_LONG_UNALIGNED, at + 8), texels);
                memory.set(JAVA_LONG_UNALIGNED, at, low);
                if (texels[0] != texels[30 / (format.isSrgb() ? 2 : 1)]) break;
            }
        }
    }
}
