package dev.vkreel.trace.storage;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import java.nio.ByteBuffer;

/**
 * Compresses one chunk after another, with less effort as the trace grows. Each of the first two steps costs some tens
 * of milliseconds in all; after them the writer must keep up with a program for as long as it runs. The clock plays no
 * part, so the same events always give the same file.
 */
final class Compressor {
    private static final int THOROUGH_BYTES = 640 << 10;
    private static final int CAREFUL_BYTES = 8 << 20;
    private static final int TELLING_BYTES = 64 << 10;
    private static final int ZSTD_BTOPT = 7;

    private byte[] compressed = new byte[0];
    private long total;

    /** Whether the last chunk would hardly shrink. A quick look is then enough to notice when that changes. */
    private boolean noise;

    /** The result is good until the next call. */
    ByteBuffer compress(byte[] content, int size) {
        int bound = (int) Zstd.compressBound(size);
        if (compressed.length < bound) compressed = new byte[bound];
        total += size;
        try (ZstdCompressCtx zstd = new ZstdCompressCtx()) {
            choose(zstd);
            int stored = zstd.compressByteArray(compressed, 0, bound, content, 0, size);
            noise = size >= TELLING_BYTES && stored > size - size / 16;
            return ByteBuffer.wrap(compressed, 0, stored);
        }
    }

    private void choose(ZstdCompressCtx zstd) {
        if (noise) {
            zstd.setLevel(1);
        } else if (total <= THOROUGH_BYTES) {
            // Floats and texels often repeat in three bytes of four, and only the optimal parser finds such matches.
            zstd.setLevel(12)
                    .setStrategy(ZSTD_BTOPT)
                    .setMinMatch(3)
                    .setSearchLog(2)
                    .setTargetLength(32);
        } else {
            zstd.setLevel(total <= CAREFUL_BYTES ? 5 : 3);
        }
    }
}
