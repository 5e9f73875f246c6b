package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.CleanEnd;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.history.Snapshot;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.replay.picture.Verifier;
import dev.vkreel.replay.sync.SignalsFirst;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Cuts a range of frames out of a trace, behind a prologue that rebuilds what the range needs. */
public final class Trimmer {
    private final Trace trace;
    private final long first;
    private final long last;
    private final Runner runner;
    private final @Nullable String otherDevice;

    /**
     * Frames count from 1. The runner replays the trace up to the range, to learn what its resources hold.
     *
     * @param otherDevice the name of the runner's device, unless the trace was captured on it
     */
    public Trimmer(Trace trace, long first, long last, Runner runner, @Nullable String otherDevice) {
        this.otherDevice = otherDevice;
        this.trace = SignalsFirst.of(trace);
        this.first = first;
        this.last = last;
        this.runner = runner;
    }

    /**
     * Writes the trimmed trace.
     *
     * @param origin the source's name, for the edit history
     * @param check whether to replay the result, and to keep it only if it gives what the source gives
     * @return whether the check found anything to compare
     * @throws Refusal when the range depends on something that cannot be rebuilt; no file is left then
     */
    public boolean write(Path file, String origin, boolean check) {
        try {
            return cut(file, origin, check);
        } catch (RuntimeException e) {
            throw InvalidCall.explain(e, how -> "cannot trim: " + how);
        }
    }

    private boolean cut(Path file, String origin, boolean check) {
        Demand demand = new Demand(trace, window());
        Past past = new Past(trace, window(), demand);
        Outputs expected = check ? Outputs.of(runner, upToTheEnd()) : null;
        try (AtomicFile output = new AtomicFile(file)) {
            Contents contents = new Contents(past, demand, demand::needsContents);
            write(output.temporary(), origin, demand, past, contents);
            Outputs actual = check ? Outputs.of(runner, Trace.open(output.temporary())) : new Outputs();
            if (expected != null && !expected.endsWith(actual)) {
                // Some programs count on an image to survive a transition from the undefined layout.
                write(output.temporary(), origin, demand, past, new Contents(past, demand, _ -> true));
                if (!expected.endsWith(Outputs.of(runner, Trace.open(output.temporary())))) throw notTheSame(contents);
            }
            output.commit();
            return !actual.isEmpty();
        }
    }

    private Window window() {
        return new Window(first, last);
    }

    private Trace upToTheEnd() {
        return new Rewritten(trace, () -> new CleanEnd() {
            private final Window window = window();

            @Override
            public boolean rewrite(Event event, Consumer<Event> out) {
                if (window.of(event) == Window.Place.AFTER) return false;
                pass(event, out);
                return true;
            }
        });
    }

    private void write(Path file, String origin, Demand demand, Past past, Contents contents) {
        AtomicLong ids = new AtomicLong(demand.highestId());
        try (TraceWriter writer = TraceWriter.create(file, trace.program())) {
            past.remarks().forEach(writer::write);
            String frames = (trace.frameBy() == FrameBy.SUBMIT ? "submissions " : "frames ") + first + "-" + last;
            writer.write(new Event.Edit(
                    "trim", origin, frames, true, 0, "the calls before them are replaced by the state that they left"));
            if (otherDevice != null && first > 1)
                writer.write(new Event.Edit(
                        "trim",
                        origin,
                        Verifier.FOREIGN_CONTENTS,
                        true,
                        0,
                        "what the earlier frames left was computed on " + otherDevice + ", with its rounding"));
            CleanEnd ending = new CleanEnd() {
                @Override
                public boolean rewrite(Event event, Consumer<Event> out) {
                    Event kept = withoutStrangers(event, past, demand);
                    if (kept instanceof Called called)
                        kept = called.with(contents.alike(called.call(), VK_IMAGE_USAGE_TRANSFER_DST_BIT));
                    if (kept != null) pass(kept, out);
                    return true;
                }
            };
            Prologue prologue =
                    new Prologue(past, contents, ids::incrementAndGet, event -> ending.pass(event, writer::write));
            Snapshot snapshot = new Snapshot(prologue::restore);
            if (first > 1) snapshot.take(runner, upToTheStart(past, contents, snapshot, demand.highestId()));
            prologue.finish();
            Window window = window();
            try (EventStream events = trace.events()) {
                for (Event event = events.next();
                        event != null && window.of(event) != Window.Place.AFTER;
                        event = events.next()) {
                    if (window.of(event) == Window.Place.INSIDE) ending.rewrite(event, writer::write);
                }
            }
            ending.finish(writer::write);
            writer.finish();
        }
    }

    private Trace upToTheStart(Past past, Contents contents, Snapshot snapshot, long highestId) {
        return new Rewritten(trace, () -> new CleanEnd() {
            private final Window window = window();

            @Override
            public boolean rewrite(Event event, Consumer<Event> out) {
                if (window.of(event) != Window.Place.BEFORE) return false;
                if (event instanceof Called called)
                    pass(called.with(contents.copyable(called.call(), VK_IMAGE_USAGE_TRANSFER_SRC_BIT)), out);
                else if (!(event instanceof Event.Readback
                        || event instanceof Event.Download
                        || event instanceof Event.Screenshot)) pass(event, out);
                return true;
            }

            @Override
            public void finish(Consumer<Event> out) {
                super.finish(out);
                AtomicLong ids = new AtomicLong(highestId);
                for (TrackedObject device : past.ofType(VK_OBJECT_TYPE_DEVICE)) {
                    Workbench.bestQueue(past.objects(), device.id())
                            .ifPresent(queue -> snapshot.fetch(
                                    contents.onDevice(device.id()),
                                    past.execution().layouts(),
                                    new Workbench(queue, past.objects(), ids::incrementAndGet, out)));
                }
            }
        });
    }

    /** The range may destroy objects that it has no other use for, and that the prologue has therefore not made. */
    private static @Nullable Event withoutStrangers(Event event, Past past, Demand demand) {
        if (!(event instanceof Called called) || called.call().destroyed().isEmpty()) return event;
        LongPredicate exists = id -> past.isNeeded(id) || demand.named().contains(id);
        return called.call().destroyed().stream().anyMatch(exists)
                ? called.with(Handles.map(called.call(), (_, _, id) -> exists.test(id) ? id : VK_NULL_HANDLE))
                : null;
    }

    private static Refusal notTheSame(Contents contents) {
        String cause = contents.unsaved().isEmpty()
                ? "it depends on an earlier query result, on aliased memory, on an event that the host sets after the range, or on work that differs from run to run"
                : "it reads what an earlier frame left in the multisampled image of "
                        + contents.unsaved().getFirst().origin().label();
        return new Refusal("the trimmed range does not give the same pictures: " + cause
                + "; start at an earlier frame, or keep it anyway with --no-check");
    }
}
