package dev.vkreel.trace.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Advisory locks by which a reader knows that a file's recorder is alive, and that it is finishing. On a file system
 * without locks a reader does not wait, and sees a trace that is cut short.
 */
public final class WriterLock {
    private static final long WRITING = 0;
    private static final long FINISHING = 1;

    /** The layer takes this one for the recorder, since a program can die before its recorder is running. */
    private static final long LAUNCHED = 2;

    /** How long a recorder may take to notice that its program is gone. */
    private static final long NOTICE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private WriterLock() {}

    public static void holdWriting(FileChannel channel) {
        hold(channel, WRITING);
    }

    public static void holdFinishing(FileChannel channel) {
        hold(channel, FINISHING);
    }

    /** Returns when no recorder has the file, or when it is plain that the recorder's program still runs. */
    public static void awaitFinishing(Path file) {
        if (!Files.isRegularFile(file)) return;
        try (FileChannel channel = FileChannel.open(file)) {
            while (held(channel, LAUNCHED) && (!held(channel, WRITING) || channel.size() <= Layout.PREAMBLE_BYTES))
                pause();
            long start = System.nanoTime();
            while (held(channel, WRITING) && (System.nanoTime() - start < NOTICE_NANOS || held(channel, FINISHING))) {
                pause();
            }
        } catch (IOException | OverlappingFileLockException _) {
            // The read that follows reports a file that cannot be opened.
        }
    }

    private static void pause() {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }

    private static boolean held(FileChannel channel, long position) throws IOException {
        try (FileLock lock = channel.tryLock(position, 1, true)) {
            return lock == null;
        }
    }

    private static void hold(FileChannel channel, long position) {
        try {
            channel.lock(position, 1, false);
        } catch (IOException | OverlappingFileLockException _) {
            // The locks only spare readers a warning.
        }
    }
}
