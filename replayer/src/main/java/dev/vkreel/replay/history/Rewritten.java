package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A trace that is made from another as it is read.
 *
 * @param passes gives a fresh rewriter for each pass
 */
public record Rewritten(Trace source, Supplier<Rewriter> passes) implements Trace {
    /** Turns each event into any number of others. */
    public interface Rewriter {
        /** Returns false when the trace ends here. */
        boolean rewrite(Event event, Consumer<Event> out);

        /** Adds the last events, wherever the trace ended. */
        default void finish(Consumer<Event> out) {}
    }

    @Override
    public String program() {
        return source.program();
    }

    /** That of the source: the devices are the same, and the counts serve only as estimates. */
    @Override
    public Summary summary() {
        return source.summary();
    }

    @Override
    public FrameBy frameBy() {
        return source.frameBy();
    }

    @Override
    public EventStream events() {
        EventStream in = source.events();
        Rewriter rewriter = passes.get();
        Deque<Event> ready = new ArrayDeque<>();
        return new EventStream() {
            private boolean ended;

            @Override
            public @Nullable Event next() {
                while (ready.isEmpty() && !ended) {
                    Event event = in.next();
                    if (event instanceof Event.Unknown unknown) throw unknown.refusal();
                    ended = event == null || !rewriter.rewrite(event, ready::add);
                    if (ended) rewriter.finish(ready::add);
                }
                return ready.poll();
            }

            @Override
            public void close() {
                in.close();
            }
        };
    }
}
