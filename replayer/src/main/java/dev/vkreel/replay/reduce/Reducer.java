package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.CleanEnd;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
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
    private boolean pruning;
    private int tries;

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
        dropLaterFrames();
        dropEarlierFrames();
        // State and objects go with the draws that used them, unless the condition is about one that nothing uses.
        pruning = true;
        pruning = attempt(base());
        report("unused objects");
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

    private void dropLaterFrames() {
        Trace base = base();
        long submits = base.summary().submits();
        DeltaDebugging.highest(
                submits + 1,
                dropped -> attempt(new Rewritten(base, () -> new CleanEnd() {
                    @Override
                    public boolean rewrite(Event event, Consumer<Event> out) {
                        if (event instanceof Called called
                                && called.frame() > submits - dropped
                                && FrameBy.SUBMIT.endsFrame(called.call())) return false;
                        pass(event, out);
                        return true;
                    }
                })));
        report("later frames");
    }

    private void dropEarlierFrames() {
        long submits = base().summary().submits();
        Path trimmed = scratch.resolve("trimmed.reel");
        long size = scratch.resolve("base.reel").toFile().length();
        DeltaDebugging.highest(
                submits,
                dropped -> judge.trim(scratch.resolve("base.reel"), dropped + 1, trimmed)
                        && (Trace.open(trimmed).summary().calls()
                                        < Trace.open(output).summary().calls()
                                || trimmed.toFile().length() < size)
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
        try (TraceWriter writer = TraceWriter.create(file, candidate.program())) {
            writer.write(new Event.Edit(
                    "reduce", origin, "calls", false, 0, "all that the condition did not need is taken out"));
            (pruning ? UnusedObjects.dropFrom(without(candidate, DeadState.in(candidate))) : candidate)
                    .forEach(event -> {
                        if (!(event instanceof Event.Screenshot
                                || (event instanceof Event.Edit edit
                                        && edit.tool().equals("reduce")))) writer.write(event);
                    });
            writer.finish();
        }
        tries++;
        boolean holds = judge.holds(file);
        if (holds) copy(file, output);
        return holds;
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
