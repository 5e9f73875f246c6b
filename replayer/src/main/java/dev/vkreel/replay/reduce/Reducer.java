package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.CleanEnd;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** Shrinks a trace while a condition holds. The output file always holds the best result so far. */
public final class Reducer {
    private final Path output;
    private final Path scratch;
    private final Judge judge;
    private final Consumer<String> progress;
    private String origin = "";
    private Tidying tidying = Tidying.NONE;
    private int tries;

    /** What goes from every candidate. A condition about something that no work uses allows less than all. */
    private enum Tidying {
        NONE,
        /** State that no draw sees, and objects that nothing uses. */
        UNUSED,
        /** Those, and commands that are never submitted. */
        ALL
    }

    /** What the reducer asks of the outside. Either may run a driver, so the caller chooses the process. */
    public interface Judge {
        boolean holds(Path candidate);

        /** Writes a trace of the submissions from the given one on, and returns false if it cannot. */
        boolean trim(Path source, long firstSubmission, Path result);
    }

    /** Candidates are written in the scratch folder. */
    public Reducer(Path output, Path scratch, Judge judge, Consumer<String> progress) {
        this.output = output;
        this.scratch = scratch;
        this.judge = judge;
        this.progress = progress;
    }

    /** Returns how many candidates it tried. The condition must hold for the input. */
    public int reduce(Path input) {
        origin = String.valueOf(input.getFileName());
        copy(input, output);
        Trace whole = Trace.open(input, FrameBy.SUBMIT);
        // Tidying comes first, or a pipeline could keep the condition alive without the draw that uses it.
        for (Tidying most : List.of(Tidying.ALL, Tidying.UNUSED, Tidying.NONE)) {
            tidying = most;
            if (most == Tidying.NONE || attempt(whole)) break;
        }
        report("unused objects");
        dropEarlierFrames(dropLaterFrames(whole));
        for (Units units : Units.values()) {
            Trace base = base();
            List<List<Integer>> all = units.in(base);
            DeltaDebugging.minimize(all.size(), removed -> {
                BitSet positions = new BitSet();
                removed.stream().forEach(unit -> all.get(unit).forEach(positions::set));
                return attempt(without(base, positions));
            });
            report(units.noun());
        }
        return tries;
    }

    /** Returns what is left, untidied. */
    private Trace dropLaterFrames(Trace whole) {
        long submits = whole.summary().submits();
        long dropped = DeltaDebugging.highest(submits + 1, count -> attempt(upTo(whole, submits - count)));
        report("later frames");
        return dropped == 0 ? whole : upTo(whole, submits - dropped);
    }

    private static Trace upTo(Trace trace, long lastSubmission) {
        return new Rewritten(trace, () -> new CleanEnd() {
            @Override
            public boolean rewrite(Event event, Consumer<Event> out) {
                if (event instanceof Called called
                        && called.frame() > lastSubmission
                        && FrameBy.SUBMIT.endsFrame(called.call())) return false;
                pass(event, out);
                return true;
            }
        });
    }

    private void dropEarlierFrames(Trace left) {
        Path source = scratch.resolve("source.reel");
        Path trimmed = scratch.resolve("trimmed.reel");
        write(left, source);
        Summary before = Trace.open(source).summary();
        DeltaDebugging.highest(
                before.submits(),
                dropped -> judge.trim(source, dropped + 1, trimmed)
                        && (Trace.open(trimmed).summary().calls() < before.calls()
                                || trimmed.toFile().length() < source.toFile().length())
                        && attempt(Trace.open(trimmed)));
        report("earlier frames");
    }

    /** The best trace so far, in a copy that stays as it is while a phase replaces the output. */
    private Trace base() {
        copy(output, scratch.resolve("base.reel"));
        return Trace.open(scratch.resolve("base.reel"), FrameBy.SUBMIT);
    }

    private boolean attempt(Trace candidate) {
        Path file = scratch.resolve("candidate.reel");
        Trace run = tidying == Tidying.ALL ? without(candidate, Unsubmitted.in(candidate)) : candidate;
        write(tidying == Tidying.NONE ? run : UnusedObjects.dropFrom(without(run, DeadState.in(run))), file);
        tries++;
        boolean holds = judge.holds(file);
        if (holds) copy(file, output);
        return holds;
    }

    private void write(Trace trace, Path file) {
        try (TraceWriter writer = TraceWriter.create(file, trace.program())) {
            writer.write(new Event.Edit(
                    "reduce", origin, "calls", false, 0, "all that the condition did not need is taken out"));
            trace.forEach(event -> {
                if (!(event instanceof Event.Screenshot
                        || (event instanceof Event.Edit edit && edit.tool().equals("reduce")))) writer.write(event);
            });
            writer.finish();
        }
    }

    private static Trace without(Trace trace, BitSet positions) {
        return new Rewritten(trace, () -> new Rewritten.Rewriter() {
            private int position;

            @Override
            public boolean rewrite(Event event, Consumer<Event> out) {
                if (!positions.get(position++)) out.accept(event);
                return true;
            }
        });
    }

    private void report(String phase) {
        progress.accept("%s: %d calls, %d bytes left"
                .formatted(
                        phase,
                        Trace.open(output).summary().calls(),
                        output.toFile().length()));
    }

    private static void copy(Path from, Path to) {
        try (AtomicFile file = new AtomicFile(to);
                OutputStream out = Files.newOutputStream(file.temporary())) {
            Files.copy(from, out);
            file.commit();
        } catch (IOException e) {
            throw TraceException.of("write", to, e);
        }
    }
}
