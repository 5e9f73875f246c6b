package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Format;

/**
 * One thread's recently decoded blocks of one compressed format. An entry is found by the block's own bits, so no write
 * to an image can leave it stale.
 */
final class BlockCache {
    private static final int SLOT_BITS = 10;

    private final BlockDecoder decoder;
    private final int words;
    private final long[] keys = new long[2 << SLOT_BITS];
    private final int[][] decoded = new int[1 << SLOT_BITS][];

    BlockCache(Format format) {
        decoder = new BlockDecoder(format);
        words = Math.ceilDiv(decoder.decodedFormat().blockSize(), Integer.BYTES);
    }

    /** The block's texels as {@link BlockDecoder} lays them out, until the next call. */
    int[] decode(long low, long high) {
        int slot = (int) (((low + Long.rotateLeft(high, 29)) * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - SLOT_BITS));
        int[] texels = decoded[slot];
        if (texels == null || keys[2 * slot] != low || keys[2 * slot + 1] != high) {
            if (texels == null) {
                texels =
                        new int[decoder.format().blockWidth() * decoder.format().blockHeight() * words];
                decoded[slot] = texels;
            }
            keys[2 * slot] = low;
            keys[2 * slot + 1] = high;
            decoder.decode(low, high, texels);
        }
        return texels;
    }
}
