package dev.vkreel.trace;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** A trace that can be read from its start any number of times. */
public interface Trace {
    /**
     * Opens a trace file. If a recorder is just finishing it, this waits.
     *
     * @throws TraceException when the file is missing, is no trace, or has a newer format version
     */
    static Trace open(Path file) {
        return open(file, FrameBy.PRESENT);
    }

    static Trace open(Path file, FrameBy frameBy) {
        return new TraceFile(file, frameBy);
    }

    /** A trace held in memory. Its calls are numbered as a file's would be. */
    static Trace of(List<? extends Event> events) {
        return new TraceList(events);
    }

    /** The captured program's name, without its folder. */
    String program();

    /** Comes from a whole file's index at once, and from a full pass otherwise. */
    Summary summary();

    /** What ends a frame in the events of this trace. */
    FrameBy frameBy();

    /** Starts a pass, which checks every byte that it comes to. */
    EventStream events();

    /**
     * Makes a full pass, and holds the summary against it.
     *
     * @throws TraceException when the trace is damaged
     */
    default void check() {
        forEach(_ -> {});
    }

    default void forEach(Consumer<Event> action) {
        try (EventStream events = events()) {
            for (Event event = events.next(); event != null; event = events.next()) action.accept(event);
        }
    }
}
