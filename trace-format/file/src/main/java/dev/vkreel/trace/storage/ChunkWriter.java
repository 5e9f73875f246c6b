package dev.vkreel.trace.storage;

import com.github.luben.zstd.Zstd;
import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Compresses and frames the chunks of a file. */
public final class ChunkWriter {
    private final FileChannel channel;
    private final Path file;
    private byte[] compressed = new byte[0];
    private long position;
    private long packedBytes;
    private int number;
    private boolean noise;

    public ChunkWriter(FileChannel channel, Path file) {
        this.channel = channel;
        this.file = file;
        append(Layout.buffer(Layout.PREAMBLE_BYTES)
                .putLong(Layout.MAGIC)
                .putInt(Layout.VERSION)
                .flip());
    }

    /** The number that the next chunk will have. */
    int nextNumber() {
        return number;
    }

    /** Returns the chunk's offset in the file. */
    long write(int kind, byte[] content, int size) {
        if (size > Layout.MAX_CHUNK_BYTES) {
            throw new TraceException(
                    "cannot write " + file + ": one record takes more than " + (Layout.MAX_CHUNK_BYTES >> 20) + " MiB");
        }
        int bound = (int) Zstd.compressBound(size);
        if (compressed.length < bound) compressed = new byte[bound];
        packedBytes += size;
        int stored = (int) Zstd.compressByteArray(compressed, 0, bound, content, 0, size, level());
        noise = size >= 64 << 10 && stored > size - size / 16;
        ByteBuffer header = Layout.buffer(Layout.CHUNK_HEADER_BYTES)
                .putInt(kind)
                .putInt(number++)
                .putInt(stored)
                .putInt(size)
                .putInt(Layout.checksum(ByteBuffer.wrap(compressed), stored));
        long start = position;
        append(sealed(header));
        append(ByteBuffer.wrap(compressed, 0, stored));
        return start;
    }

    /**
     * A trace starts with small chunks, shaders and textures, where more effort saves a tenth. Each step below may cost
     * some tens of milliseconds in all; after them the writer must keep up with a program for as long as it runs.
     */
    private int level() {
        // After a chunk that would not shrink, a quick look is enough to notice when that changes.
        if (noise) return 1;
        if (packedBytes <= 512 << 10) return 12;
        return packedBytes <= 8 << 20 ? 5 : 3;
    }

    void writeTrailer(long indexOffset) {
        append(sealed(Layout.buffer(Layout.TRAILER_BYTES).putInt(Layout.TRAILER).putLong(indexOffset)));
    }

    private static ByteBuffer sealed(ByteBuffer fields) {
        return fields.putInt(Layout.checksum(fields, fields.position())).flip();
    }

    private void append(ByteBuffer bytes) {
        try {
            while (bytes.hasRemaining()) position += channel.write(bytes);
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
    }
}
