package dev.vkreel.trace.storage;

import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Frames the chunks of a file. */
public final class ChunkWriter {
    private final FileChannel channel;
    private final Path file;
    private final Compressor compressor = new Compressor();
    private long position;
    private int number;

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
        ByteBuffer payload = compressor.compress(content, size);
        int stored = payload.remaining();
        ByteBuffer header = Layout.buffer(Layout.CHUNK_HEADER_BYTES)
                .putInt(kind)
                .putInt(number++)
                .putInt(stored)
                .putInt(size)
                .putInt(Layout.checksum(payload, stored));
        long start = position;
        append(sealed(header));
        append(payload);
        return start;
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
