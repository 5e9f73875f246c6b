package dev.vkreel.trace.storage;

import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.ThreadLocalRandom;

/** An output that is written beside its name and moved there when complete. Closing it before leaves nothing. */
public final class AtomicFile implements AutoCloseable {
    private final Path target;
    private final Path temporary;
    private final Thread cleanup = new Thread(this::discard);

    public AtomicFile(Path target) {
        this.target = target;
        if (Files.exists(target) && !Files.isRegularFile(target)) {
            throw new TraceException("cannot write " + target + ": it exists and is not an ordinary file");
        }
        temporary = target.resolveSibling(
                ".vkreel-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
        try {
            Files.createFile(temporary);
        } catch (IOException e) {
            throw TraceException.of("write", target, e);
        }
        Runtime.getRuntime().addShutdownHook(cleanup);
    }

    public static void write(Path target, byte[] content) {
        try (AtomicFile file = new AtomicFile(target)) {
            Files.write(file.temporary, content);
            file.commit();
        } catch (IOException e) {
            throw TraceException.of("write", target, e);
        }
    }

    public Path temporary() {
        return temporary;
    }

    public void commit() {
        try {
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw TraceException.of("write", target, e);
        }
    }

    @Override
    public void close() {
        discard();
        try {
            Runtime.getRuntime().removeShutdownHook(cleanup);
        } catch (IllegalStateException _) {
            // The JVM is already shutting down, and the hook has nothing left to do.
        }
    }

    private void discard() {
        temporary.toFile().delete();
    }
}
