package dev.vkreel.cli.untrusted;

import dev.vkreel.testing.Program;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Traces of the layer's test programs on lavapipe, as version 1 wrote them. They are never made again. */
final class Released {
    static final Path FOLDER = Program.CHECKOUT.resolve("cli/src/test/resources/version-1");

    private Released() {}

    static Path file(String name) {
        return FOLDER.resolve(name + ".reel");
    }

    static List<Event> events(Path file) {
        List<Event> events = new ArrayList<>();
        Trace.open(file).forEach(events::add);
        return events;
    }

    static <T> List<T> only(Class<T> type, List<Event> events) {
        return events.stream()
                .map(event ->
                        event instanceof Event.Called called && type != Event.Called.class ? called.call() : event)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }
}
