package dev.vkreel.trace.storage;

import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.value.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** Packs one chunk after another, and stores large data once: a repeat refers to the place of the first. */
final class DataSharingEncoder extends Encoder {
    /** Below this, looking data up costs more than zstd loses. */
    static final int SHARED_BYTES = 4096;

    /** Bounds the writer's memory. Data not seen among this many large pieces is stored again. */
    private static final int REMEMBERED = 1 << 15;

    private final ChunkWriter chunks;
    private final LinkedHashMap<ByteBuffer, Place> places = new LinkedHashMap<>(16, 0.75f, true);
    private @Nullable MessageDigest sha256;

    private record Place(int chunk, int offset) {}

    DataSharingEncoder(ChunkWriter chunks) {
        this.chunks = chunks;
    }

    @Override
    public void bytes(Bytes data) {
        int start = size();
        super.bytes(data);
        if (data.size() < SHARED_BYTES) return;
        int offset = size() - data.size();
        Place first = places.putIfAbsent(digest(offset, data.size()), new Place(chunks.nextNumber(), offset));
        if (first != null) {
            truncate(start);
            u64(((long) data.size() << 1) | 1);
            u32(first.chunk());
            u32(first.offset());
        } else if (places.size() > REMEMBERED) {
            places.pollFirstEntry();
        }
    }

    private ByteBuffer digest(int offset, int length) {
        if (sha256 == null) {
            try {
                sha256 = MessageDigest.getInstance("SHA-256");
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("every JDK has SHA-256", e);
            }
        }
        sha256.update(array(), offset, length);
        return ByteBuffer.wrap(sha256.digest());
    }
}
