package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Keeps one side's outputs out of the heap, in a file that goes with the process. */
final class Spool implements AutoCloseable {
    private final FileChannel channel;

    Spool() {
        try {
            channel = FileChannel.open(
                    Files.createTempFile("vkreel", ".spool"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Contents whose bytes are in the file. */
    record Kept(Contents shape, long offset, int size) {}

    Kept keep(Contents contents) {
        try {
            long offset = channel.position();
            for (ByteBuffer rest = contents.bytes().buffer(); rest.hasRemaining(); ) channel.write(rest);
            return new Kept(
                    contents.withBytes(Bytes.EMPTY), offset, contents.bytes().size());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Contents read(Kept kept) {
        ByteBuffer bytes = ByteBuffer.allocate(kept.size());
        try {
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, kept.offset() + bytes.position()) < 0) throw new EOFException();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return kept.shape().withBytes(Bytes.wrap(bytes.array()));
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
