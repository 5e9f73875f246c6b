package dev.vkreel.capture.recorder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The recorder's end of the memory that it shares with the layer. {@code protocol.h} lays it out. */
final class Ring {
    private static final int CACHE_LINE = 64;
    private static final int WRITTEN = 0;
    private static final int CONSUMED = CACHE_LINE;
    private static final int RECORDER_STATE = 2 * CACHE_LINE;
    private static final int IN_DRIVER = 3 * CACHE_LINE;
    private static final int THREAD_SLOTS = 1024;
    private static final int ANSWERED = RECORDER_STATE + Integer.BYTES;
    private static final int ANSWER = IN_DRIVER + THREAD_SLOTS * CACHE_LINE;
    private static final int ANSWER_BYTES = 256 << 10;
    private static final int DATA = ANSWER + ANSWER_BYTES;
    private static final int DONE = 1;

    private final FileChannel channel;
    private final MemorySegment memory;
    private final long capacity;
    private long consumed;

    Ring(Path file) throws IOException {
        channel = FileChannel.open(file, READ, WRITE);
        memory = channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size(), Arena.global());
        capacity = memory.byteSize() - DATA;
    }

    /** Makes a file that stands for the memory of a program which sent these bytes and died. */
    static void imitate(Path file, byte[] messages) throws IOException {
        ByteBuffer memory = ByteBuffer.allocate(DATA + messages.length).order(ByteOrder.nativeOrder());
        memory.putLong(WRITTEN, messages.length).put(DATA, messages);
        Files.write(file, memory.array());
    }

    /** Takes as many bytes as there are and as fit, and returns their number. */
    int read(byte[] target, int offset) {
        long written = memory.get(ValueLayout.JAVA_LONG, WRITTEN);
        VarHandle.acquireFence();
        long at = consumed % capacity;
        int size = (int) Math.min(Math.min(written - consumed, capacity - at), target.length - offset);
        MemorySegment.copy(memory, JAVA_BYTE, DATA + at, target, offset, size);
        consumed += size;
        VarHandle.releaseFence();
        memory.set(ValueLayout.JAVA_LONG, CONSUMED, consumed);
        return size;
    }

    /** Whether the program has died, or become another program. Its mapping holds a lock until then. */
    boolean programIsGone() {
        try {
            return channel.tryLock(0, 1, false) != null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<Integer> threadsInDriver() {
        List<Integer> threads = new ArrayList<>();
        for (long slot = 0; slot < THREAD_SLOTS; slot++) {
            int threadAndOne = memory.get(ValueLayout.JAVA_INT, IN_DRIVER + slot * CACHE_LINE);
            if (threadAndOne != 0) threads.add(threadAndOne - 1);
        }
        return threads;
    }

    /** Replies to the message that the layer is waiting on. */
    void answer(String text) {
        memory.asSlice(ANSWER, ANSWER_BYTES).setString(0, text);
        VarHandle.releaseFence();
        memory.set(ValueLayout.JAVA_INT, ANSWERED, 1);
    }

    /** Tells the layer that nothing more will be read, and that it need not say why. */
    void hangUp() {
        VarHandle.releaseFence();
        memory.set(ValueLayout.JAVA_INT, RECORDER_STATE, DONE);
    }
}
