package dev.vkreel.cli.command;

import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The trace that a command reads, and how its frames are counted. */
final class TraceInput {
    @Parameters(index = "0", paramLabel = "TRACE", description = "A .reel file.")
    Path file = Path.of("");

    @Option(
            names = "--frame-by",
            paramLabel = "present|submit",
            description = "What ends a frame. Headless programs never present.")
    FrameBy frameBy = FrameBy.PRESENT;

    /** Opens it, and warns when it was cut short. */
    Trace open(Terminal terminal) {
        return open(file, frameBy, terminal);
    }

    static Trace open(Path file, FrameBy frameBy, Terminal terminal) {
        Trace trace = Trace.open(file, frameBy);
        if (!trace.summary().whole()) {
            terminal.warning(
                    file + " is cut short; using the " + trace.summary().calls() + " calls that are whole");
        }
        return trace;
    }
}
