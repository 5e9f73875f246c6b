package dev.vkreel.analyzer.remap;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The output of the passes, with the record of their changes at its start and the features that they need enabled. */
record Remapped(Trace input, List<Event.Edit> edits, Map<Long, UnaryOperator<VkDeviceCreateInfo>> devices)
        implements Trace {
    @Override
    public String program() {
        return input.program();
    }

    /** The counts are those of the program's own trace. */
    @Override
    public Summary summary() {
        Summary own = input.summary();
        return new Summary(
                own.whole(),
                own.ending(),
                own.calls(),
                own.frames(),
                own.submits(),
                own.readbacks(),
                own.screenshots(),
                own.bytesWritten(),
                own.threads(),
                own.inFlight(),
                own.devices(),
                own.notes(),
                Stream.concat(own.edits().stream(), edits.stream()).toList());
    }

    @Override
    public FrameBy frameBy() {
        return input.frameBy();
    }

    @Override
    public EventStream events() {
        EventStream source = input.events();
        return new EventStream() {
            private final Deque<Event> due = new ArrayDeque<>();
            private boolean recorded;

            @Override
            public @Nullable Event next() {
                if (!due.isEmpty()) return due.poll();
                Event event = enabling(source.next());
                if (recorded || event instanceof Event.Edit) return event;
                recorded = true;
                due.addAll(edits);
                if (event != null) due.add(event);
                return due.poll();
            }

            @Override
            public void close() {
                source.close();
            }
        };
    }

    private @Nullable Event enabling(@Nullable Event event) {
        return event instanceof Event.Called called && called.call() instanceof CreateDevice create
                ? called.with(create.withPCreateInfo(devices.getOrDefault(create.pDevice(), UnaryOperator.identity())
                        .apply(create.pCreateInfo())))
                : event;
    }
}
