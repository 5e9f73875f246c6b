package dev.vkreel.trace;

import dev.vkreel.trace.storage.ChunkReader;
import dev.vkreel.trace.storage.Documents;
import dev.vkreel.trace.storage.Layout;
import dev.vkreel.trace.storage.ReadAhead;
import dev.vkreel.trace.storage.RecordReader;
import dev.vkreel.trace.storage.WriterLock;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A trace on disk. It keeps no file open between passes. */
final class TraceFile implements Trace {
    private final Path file;
    private final FrameBy frameBy;
    private final long size;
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
            size = chunks.fileSize();
        }
    }

    @Override
    public String program() {
        return header == null ? "" : Documents.readHeader(header);
    }

    @Override
    public synchronized Summary summary() {
        if (summary == null)
            summary = index == null ? Summarizer.of(this, false) : plausible(Documents.readIndex(index));
        return summary;
    }

    /** Ranges and progress bars count up to these numbers without a pass. */
    private Summary plausible(Summary claimed) {
        if (counts(claimed).stream().anyMatch(count -> count < 0 || count / Layout.MAX_EXPANSION > size)
                || claimed.frames() + claimed.submits() > claimed.calls()) throw wrongIndex();
        return claimed;
    }

    @Override
    public void check() {
        Summarizer seen = new Summarizer();
        try (RecordReader records = records()) {
            for (Event event = records.next(); event != null; event = records.next()) seen.add(event);
            Summary found = seen.summary(true);
            // A newer vkreel has counted records that this one skips.
            if (index != null
                    && records.calls() == found.calls()
                    && !counts(found).equals(counts(summary()))) throw wrongIndex();
        }
    }

    private static List<Long> counts(Summary summary) {
        return List.of(
                summary.calls(), summary.frames(), summary.submits(), summary.readbacks(), summary.screenshots());
    }

    private TraceException wrongIndex() {
        return new TraceException(file + " is damaged: its index does not agree with its records; copy it again");
    }

    @Override
    public FrameBy frameBy() {
        return frameBy;
    }

    @Override
    public EventStream events() {
        return new ReadAhead(records());
    }

    private RecordReader records() {
        return new RecordReader(new ChunkReader(file), frameBy);
    }
}
