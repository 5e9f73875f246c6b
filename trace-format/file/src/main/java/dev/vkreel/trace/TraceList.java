package dev.vkreel.trace;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A trace held in memory. */
final class TraceList implements Trace {
    private final List<Event> events = new ArrayList<>();

    TraceList(List<? extends Event> given) {
        long index = 0;
        int frame = 1;
        for (Event event : given) {
            if (event instanceof Event.Called called) {
                events.add(new Event.Called(index++, frame, called.thread(), called.call(), called.returned()));
                frame += FrameBy.PRESENT.endsFrame(called.call()) ? 1 : 0;
            } else {
                events.add(event);
            }
        }
    }

    @Override
    public String program() {
        return "";
    }

    @Override
    public Summary summary() {
        return Summarizer.of(this, true);
    }

    @Override
    public FrameBy frameBy() {
        return FrameBy.PRESENT;
    }

    @Override
    public EventStream events() {
        Iterator<Event> rest = events.iterator();
        return new EventStream() {
            @Override
            public @Nullable Event next() {
                return rest.hasNext() ? rest.next() : null;
            }

            @Override
            public void close() {}
        };
    }
}
