package dev.vkreel.trace.storage;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Once a pass proves long, unpacks its events on a second thread. A failure still comes after the events before it. */
public final class ReadAhead implements EventStream {
    private static final long LONG_PASS_BYTES = 256 << 10;
    private static final long BATCH_BYTES = 32 << 10;
    private static final int EVENTS_IN_A_BATCH = 2048;

    /** Packed, that is. Each collection of the young generation has to copy what was unpacked from it. */
    private static final long MOST_AHEAD_BYTES = 384 << 10;

    private final RecordReader records;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private final Deque<Batch> ready = new ArrayDeque<>();
    private long readyBytes;
    private boolean closed;

    private boolean started;
    private Batch current = new Batch(List.of(), 0, false, null);
    private int position;

    private record Batch(
            List<Event> events,
            long bytes,
            boolean last,
            @Nullable Throwable failure) {}

    public ReadAhead(RecordReader records) {
        this.records = records;
    }

    @Override
    public @Nullable Event next() {
        return position < current.events.size() ? current.events.get(position++) : refill();
    }

    private @Nullable Event refill() {
        if (!started) {
            if (records.bytesRead() < LONG_PASS_BYTES) return records.next();
            started = true;
            Thread.ofPlatform().daemon().name("vkreel-reader").start(this::readAll);
        }
        if (current.failure instanceof RuntimeException failure) throw failure;
        if (current.failure instanceof Error failure) throw failure;
        if (current.last) return null;
        current = take();
        position = 0;
        return next();
    }

    private Batch take() {
        lock.lock();
        try {
            while (ready.isEmpty()) changed.awaitUninterruptibly();
            Batch batch = ready.remove();
            readyBytes -= batch.bytes;
            // The reader is woken for many batches at a time.
            if (readyBytes <= MOST_AHEAD_BYTES / 2) changed.signalAll();
            return batch;
        } finally {
            lock.unlock();
        }
    }

    private void readAll() {
        Batch batch;
        do batch = read();
        while (give(batch) && !batch.last);
    }

    private Batch read() {
        List<Event> events = new ArrayList<>(EVENTS_IN_A_BATCH);
        long start = records.bytesRead();
        try {
            while (records.bytesRead() - start < BATCH_BYTES) {
                Event event = records.next();
                if (event == null) return new Batch(events, 0, true, null);
                events.add(event);
            }
            return new Batch(events, records.bytesRead() - start, false, null);
        } catch (RuntimeException | Error failure) {
            return new Batch(events, 0, true, failure);
        }
    }

    /** Waits for room for the next one. False when nobody will take it. */
    private boolean give(Batch batch) {
        lock.lock();
        try {
            ready.add(batch);
            readyBytes += batch.bytes;
            changed.signalAll();
            while (readyBytes >= MOST_AHEAD_BYTES && !closed) changed.awaitUninterruptibly();
            return !closed;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void close() {
        lock.lock();
        try {
            closed = true;
            current = new Batch(List.of(), 0, true, null);
            changed.signalAll();
        } finally {
            lock.unlock();
        }
        records.close();
    }
}
