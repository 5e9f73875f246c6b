package dev.vkreel.trace.storage;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.MalformedException;
import dev.vkreel.vulkan.value.Bytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Unpacks the records of one chunk after another into events. */
public final class RecordReader implements EventStream {
    private final ChunkReader chunks;
    private final FrameBy frameBy;
    private final Decoder in = new Decoder() {
        @Override
        protected Bytes repeated(long size, long chunkNumber, long offset) {
            if (repeatedBytes > Layout.MAX_REPEATED_BYTES)
                throw new MalformedException(
                        "a record repeats more than " + (Layout.MAX_REPEATED_BYTES >> 20) + " MiB of data");
            repeatedBytes += size;
            bytesBefore += size;
            byte[] source = chunks.earlier(chunkNumber);
            if (offset < 0 || offset > source.length - size)
                throw new MalformedException("data refers to a place outside its chunk");
            return Bytes.wrap(Arrays.copyOfRange(source, (int) offset, (int) (offset + size)));
        }
    };
    private byte[] chunk = new byte[0];
    private int position;
    private long repeatedBytes;
    private long bytesBefore;
    private long index;
    private int frame = 1;
    private int thread;
    private boolean returned = true;

    public RecordReader(ChunkReader chunks, FrameBy frameBy) {
        this.chunks = chunks;
        this.frameBy = frameBy;
    }

    @Override
    public @Nullable Event next() {
        try {
            Event event = null;
            while (event == null && advance()) event = record();
            return event;
        } catch (MalformedException e) {
            throw chunks.damagedHere(e.getMessage() + ", near call " + index);
        }
    }

    /** The calls so far, with those that this version does not know. */
    public long calls() {
        return index;
    }

    /** The packed size of the events so far, with data counted each time that it is repeated. */
    long bytesRead() {
        return bytesBefore + position;
    }

    @Override
    public void close() {
        chunks.close();
    }

    private boolean advance() {
        while (position == chunk.length) {
            byte[] next = chunks.nextRecords();
            if (next == null) return false;
            bytesBefore += chunk.length;
            chunk = next;
            position = 0;
        }
        return true;
    }

    private @Nullable Event record() {
        in.reset(chunk, position, chunk.length);
        int tag = in.u32();
        int start = in.take(in.fixed32());
        position = in.position();
        in.reset(chunk, start, position);
        repeatedBytes = 0;
        int kind = tag >>> 1;
        if (kind == Layout.THREAD) {
            thread = in.u32();
            return null;
        }
        if (kind == Layout.NOT_RETURNED) {
            returned = false;
            return null;
        }
        Event event = kind >= Layout.FIRST_CALL ? call(kind - Layout.FIRST_CALL) : Events.read(kind, in);
        return event == null && (tag & 1) != 0 ? new Event.Unknown(kind) : event;
    }

    private @Nullable Event call(int id) {
        Command command = Command.byId(id);
        Event.Called called = null;
        if (command != null) {
            Call call = command.read(in);
            if (in.remaining() != 0) throw new MalformedException("the record of " + command + " has the wrong length");
            called = new Event.Called(index, frame, thread, call, returned);
            frame += frameBy.endsFrame(command) ? 1 : 0;
        }
        index++;
        returned = true;
        return called;
    }
}
