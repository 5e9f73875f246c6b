package dev.vkreel.trace;

import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.trace.storage.ChunkWriter;
import dev.vkreel.trace.storage.RecordWriter;
import dev.vkreel.trace.storage.WriterLock;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.codec.Decoder;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Writes events to a trace file. Every method throws {@link TraceException} when the file cannot be written. */
public final class TraceWriter implements AutoCloseable {
    private static final int SINGLE_FRAMES = 4;

    private final Path file;
    private final @Nullable AtomicFile pending;
    private final FileChannel channel;
    private final RecordWriter records;
    private final Summarizer summarizer = new Summarizer();
    private long milestonesAtFlush;

    private TraceWriter(Path file, @Nullable AtomicFile pending, String program) {
        this.file = file;
        this.pending = pending;
        try {
            channel = FileChannel.open(pending == null ? file : pending.temporary(), StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
        try {
            if (channel.size() != 0) throw new FileAlreadyExistsException(file.toString());
            WriterLock.holdWriting(channel);
            records = new RecordWriter(new ChunkWriter(channel, file), program);
        } catch (IOException e) {
            close();
            throw TraceException.of("write", file, e);
        } catch (TraceException e) {
            close();
            throw e;
        }
    }

    /** Starts a trace that appears under its name, whole, at {@link #finish()}. Closing it before leaves nothing. */
    public static TraceWriter create(Path file, String program) {
        return new TraceWriter(file, new AtomicFile(file), program);
    }

    /** Starts a trace in an empty file that exists. What has been flushed stays readable whatever happens. */
    public static TraceWriter inPlace(Path emptyFile, String program) {
        return new TraceWriter(emptyFile, null, program);
    }

    public void write(Event event) {
        if (event instanceof Event.Called called) {
            write(called.thread(), called.call(), called.returned());
        } else {
            records.write(event);
            summarizer.add(event);
        }
    }

    public void write(int thread, Call call, boolean returned) {
        records.write(thread, call, returned);
        summarizer.add(thread, call, returned);
        // Chunks start at a frame each and grow, so that a cut loses only a share of even a short trace.
        long due = milestonesAtFlush < SINGLE_FRAMES ? milestonesAtFlush + 1 : 2 * milestonesAtFlush;
        if (summarizer.milestones() >= due) flush();
    }

    /**
     * For the recorder: writes a {@code vkCmd} call from its packed form, without making its record. It returns false,
     * with the decoder somewhere inside the call, for one that must be unpacked and written in the usual way.
     */
    public boolean copy(int thread, Command command, Decoder in) {
        boolean copied = records.copy(thread, command, in);
        if (copied) summarizer.count(thread, command);
        return copied;
    }

    /** Hands all events so far to the operating system. */
    public void flush() {
        milestonesAtFlush = summarizer.milestones();
        records.flush();
    }

    /** Tells readers that the program has ended, and that the file is worth waiting for. */
    public void announceFinishing() {
        WriterLock.holdFinishing(channel);
    }

    /** Writes the index and closes the file. */
    public void finish() {
        records.finish(summarizer.summary(true));
        try {
            channel.close();
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
        if (pending != null) pending.commit();
    }

    @Override
    public void close() {
        try (AtomicFile _ = pending) {
            channel.close();
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
    }
}
