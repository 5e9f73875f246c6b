package dev.vkreel.trace;

import dev.vkreel.trace.storage.ChunkReader;
import dev.vkreel.trace.storage.Documents;
import dev.vkreel.trace.storage.RecordReader;
import dev.vkreel.trace.storage.WriterLock;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A trace on disk. It keeps no file open between passes. */
final class TraceFile implements Trace {
    private final Path file;
    private final FrameBy frameBy;
    private final byte @Nullable [] header;
    private final byte @Nullable [] index;
    private @Nullable Summary summary;

    TraceFile(Path file, FrameBy frameBy) {
        this.file = file;
        this.frameBy = frameBy;
        WriterLock.awaitFinishing(file);
        try (ChunkReader chunks = new ChunkReader(file)) {
            header = chunks.header();
            index = chunks.index();
        }
    }

    @Override
    public String program() {
        return header == null ? "" : Documents.readHeader(header);
    }

    @Override
    public synchronized Summary summary() {
        if (summary == null) summary = index == null ? Summarizer.of(this, false) : Documents.readIndex(index);
        return summary;
    }

    @Override
    public FrameBy frameBy() {
        return frameBy;
    }

    @Override
    public EventStream events() {
        return new RecordReader(new ChunkReader(file), frameBy);
    }
}
