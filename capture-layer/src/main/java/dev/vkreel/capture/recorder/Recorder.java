package dev.vkreel.capture.recorder;

import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceException;
import dev.vkreel.trace.TraceWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** {@code Recorder FILE_NAME PROGRAM}, with the shared memory and the empty trace file open as descriptors 0 and 3. */
public final class Recorder {
    private static final Path SHARED_MEMORY = Path.of("/proc/self/fd/0");
    private static final Path TRACE_FILE = Path.of("/proc/self/fd/3");
    private static final int BATCH_BYTES = 256 << 10;
    private static final int LARGEST_MESSAGE = 1 << 30;
    private static final long SHORTEST_NAP = TimeUnit.MILLISECONDS.toNanos(3);
    private static final long LONGEST_NAP = TimeUnit.MILLISECONDS.toNanos(8);

    /** A program that has gone quiet may be hung, and someone may be about to read its trace. */
    private static final long QUIET_BEFORE_FLUSH = TimeUnit.MILLISECONDS.toNanos(500);

    private final Ring ring;
    private final TraceWriter trace;
    private final Sequencer sequencer;
    private byte[] batch = new byte[BATCH_BYTES];
    private int filled;

    private Recorder(Ring ring, TraceWriter trace) {
        this.ring = ring;
        this.trace = trace;
        sequencer = new Sequencer(new Transcriber(trace, ring::answer));
    }

    public static void main(String[] args) throws IOException {
        Ring ring = new Ring(SHARED_MEMORY);
        try {
            record(ring, TRACE_FILE, args[1]);
        } catch (RuntimeException | OutOfMemoryError e) {
            String cause = e instanceof TraceException
                    ? String.valueOf(e.getMessage()).replace(TRACE_FILE.toString(), args[0])
                    : "cannot record " + args[0] + ": " + e;
            System.err.println("vkreel: " + cause + "; the trace ends here and the program runs on");
        } finally {
            ring.hangUp();
        }
    }

    static void record(Ring ring, Path file, String program) {
        try (TraceWriter trace = TraceWriter.inPlace(file, program)) {
            new Recorder(ring, trace).run();
        }
    }

    private void run() {
        boolean programIsGone = false;
        long quiet = 0;
        while (sequencer.ending() == null) {
            if (!programIsGone && ring.programIsGone()) {
                programIsGone = true;
                trace.announceFinishing();
            }
            int received = receive();
            if (received == 0 && programIsGone) break;
            if (received > 0) quiet = 0;
            // Reading right behind the program would only take cache lines and a core away from it.
            if (received < BATCH_BYTES / 4 && sequencer.ending() == null) {
                long nap = Math.clamp(quiet / 4, SHORTEST_NAP, LONGEST_NAP);
                LockSupport.parkNanos(nap);
                quiet += nap;
                if (quiet >= QUIET_BEFORE_FLUSH) trace.flush();
            }
        }
        Ending ending = sequencer.ending();
        // When the program is still there, its other threads are only passing through the driver.
        sequencer.finish(ending == null ? ring.threadsInDriver() : List.of());
        trace.write(new Event.Ended(ending == null ? Ending.DIED : ending));
        trace.finish();
    }

    /** Hands on every whole message that has arrived. Returns the number of new bytes. */
    private int receive() {
        int received = ring.read(batch, filled);
        if (received == 0) return 0;
        int end = filled + received;
        int at = 0;
        int needed = 0;
        while (end - at >= Integer.BYTES && sequencer.ending() == null) {
            int length = lengthAt(at);
            if (length < 0 || length > LARGEST_MESSAGE)
                throw new TraceException(
                        "cannot record a call with more than " + (LARGEST_MESSAGE >> 20) + " MiB of arguments");
            if (length > end - at - Integer.BYTES) {
                needed = Integer.BYTES + length;
                break;
            }
            at += Integer.BYTES + length;
            sequencer.accept(batch, at - length, at);
        }
        filled = end - at;
        if (at > 0) System.arraycopy(batch, at, batch, 0, filled);
        if (needed > batch.length) batch = Arrays.copyOf(batch, needed);
        return received;
    }

    private int lengthAt(int at) {
        return (batch[at] & 255) | ((batch[at + 1] & 255) << 8) | ((batch[at + 2] & 255) << 16) | (batch[at + 3] << 24);
    }
}
