package dev.vkreel.trace.storage;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.Shape;

/** Packs events into records, and records into chunks. */
public final class RecordWriter {
    private static final int SMALLEST_CHUNK = 32 << 10;
    private static final int LARGEST_CHUNK = 2 << 20;

    private final ChunkWriter chunks;
    private final DataSharingEncoder out;
    private long packedBytes;
    private int chunkBytes = SMALLEST_CHUNK;
    private int thread;

    public RecordWriter(ChunkWriter chunks, String program) {
        this.chunks = chunks;
        out = new DataSharingEncoder(chunks);
        byte[] header = Documents.header(program);
        chunks.write(Layout.HEADER_CHUNK, header, header.length);
    }

    public void write(int callThread, Call call, boolean returned) {
        moveTo(callThread);
        if (!returned) end(begin(Layout.NOT_RETURNED, true));
        int start =
                begin(Layout.FIRST_CALL + call.command().id(), !call.command().isQuery());
        call.write(out);
        end(start);
        if (out.size() >= chunkBytes) flush();
    }

    /** False, with no call written, for one that has to be unpacked. */
    public boolean copy(int callThread, Command command, Decoder in) {
        Shape shape = Shape.of(command);
        if (shape == null) return false;
        moveTo(callThread);
        int before = out.size();
        int start = begin(Layout.FIRST_CALL + command.id(), true);
        if (!shape.copy(in, out, DataSharingEncoder.SHARED_BYTES)) {
            out.truncate(before);
            return false;
        }
        end(start);
        if (out.size() >= chunkBytes) flush();
        return true;
    }

    public void write(Event event) {
        int kind = Events.kind(event);
        int start = begin(kind, kind == Layout.MEMORY_WRITE);
        Events.write(event, out);
        end(start);
        if (out.size() >= chunkBytes) flush();
    }

    public void flush() {
        if (out.size() > 0) {
            chunks.write(Layout.RECORDS_CHUNK, out.array(), out.size());
            packedBytes += out.size();
            chunkBytes = Math.clamp(packedBytes / 2, SMALLEST_CHUNK, LARGEST_CHUNK);
            out.truncate(0);
        }
    }

    public void finish(Summary summary) {
        flush();
        byte[] index = Documents.index(summary);
        chunks.writeTrailer(chunks.write(Layout.INDEX_CHUNK, index, index.length));
    }

    private void moveTo(int callThread) {
        if (callThread == thread) return;
        thread = callThread;
        int start = begin(Layout.THREAD, true);
        out.u32(thread);
        end(start);
    }

    private int begin(int kind, boolean required) {
        out.u32((kind << 1) | (required ? 1 : 0));
        out.fixed32(0);
        return out.size();
    }

    private void end(int start) {
        out.patch32(start - Integer.BYTES, out.size() - start);
    }
}
