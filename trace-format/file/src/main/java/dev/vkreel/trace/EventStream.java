package dev.vkreel.trace;

import org.jspecify.annotations.Nullable;

/** One pass over a trace. */
public interface EventStream extends AutoCloseable {
    /**
     * The next event, or null at the end. A file that was cut short ends after its last whole chunk.
     *
     * @throws TraceException when the file is damaged
     */
    @Nullable
    Event next();

    @Override
    void close();
}
