package dev.vkreel.cli.command;

import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Arguments;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.Range;
import dev.vkreel.trace.Trace;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel dump}. */
@Command(
        name = "dump",
        description = "Prints a trace's calls, with symbolic enums.",
        footer = "%nExample:%n  vkreel dump cube.reel --frames 2 --json | jq .command")
public final class DumpCommand implements Runnable {
    /** How often to look whether anyone still reads the output, which costs a flush. */
    private static final int CALLS_BETWEEN_CHECKS = 256;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = "--frames",
            paramLabel = "RANGE",
            description = "Only these frames, from 1: 5, 5-9, 5-, 1,4,7-9, last or all.")
    @Nullable
    Range frames;

    @Option(names = "--calls", paramLabel = "RANGE", description = "Only these calls, from 0.")
    @Nullable
    Range calls;

    @Option(names = "--json", description = "Print JSON Lines: one object for each call.")
    boolean json;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        Trace trace = input.open(terminal);
        Range chosenFrames = frames == null ? Range.ALL : frames.ofFrames(trace);
        Range chosenCalls =
                calls == null ? Range.ALL : calls.withLast(trace.summary().calls() - 1);
        long printed = 0;
        boolean chosen = frames == null && calls == null;
        try (EventStream events = trace.events()) {
            for (Event event = events.next(); event != null; event = events.next()) {
                if (event instanceof Event.Called called) {
                    if (!chosenFrames.overlaps(called.frame(), Long.MAX_VALUE)
                            || !chosenCalls.overlaps(called.index(), Long.MAX_VALUE)) break;
                    chosen = chosenFrames.contains(called.frame()) && chosenCalls.contains(called.index());
                    if (chosen) {
                        print(terminal, called);
                        if (++printed % CALLS_BETWEEN_CHECKS == 0
                                && terminal.out().checkError()) return;
                    }
                } else if (event instanceof Event.Unknown unknown) {
                    terminal.warning("skipped a record of kind " + unknown.kind() + " that only a newer vkreel knows");
                } else if (chosen && !json) {
                    printAside(terminal, event);
                }
            }
        }
        if (printed == 0 && calls != null) {
            throw new UsageException(
                    "the range '" + calls + "' selects nothing" + (frames == null ? "" : " in those frames")
                            + ": the trace has " + trace.summary().calls() + " calls, counted from 0");
        }
    }

    private void print(Terminal terminal, Event.Called called) {
        Arguments arguments = Arguments.of(called.call());
        String result = called.returned() ? arguments.resultText() : "never returned";
        if (!json) {
            terminal.result(called.index() + " f" + called.frame() + " t" + called.thread() + " "
                    + called.call().command() + "(" + arguments.text() + ")"
                    + (result.isEmpty() ? "" : " = " + result));
            return;
        }
        Json.line(terminal.out(), out -> {
            out.writeNumberField("call", called.index());
            out.writeNumberField("frame", called.frame());
            out.writeNumberField("thread", called.thread());
            out.writeStringField("command", called.call().command().name());
            out.writeFieldName("args");
            arguments.write(out);
            out.writeStringField("result", result);
        });
    }

    private static void printAside(Terminal terminal, Event event) {
        switch (event) {
            case Event.MemoryWrite write ->
                terminal.result("# the host wrote " + write.data().size() + " bytes at offset " + write.offset()
                        + " of memory " + write.memory());
            case Event.Readback readback ->
                terminal.result("# the host could read " + readback.rows() * readback.rowBytes() + " bytes of resource "
                        + readback.resource());
            case Event.Download download -> terminal.result("# the host read texels of image " + download.image());
            case Event.Note note -> terminal.result("# " + note.text());
            default -> {}
        }
    }
}
