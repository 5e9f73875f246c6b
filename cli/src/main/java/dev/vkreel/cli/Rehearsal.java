package dev.vkreel.cli;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.CmdDraw;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the commands once at build time, so that the JVM can cache the classes that they load. */
public final class Rehearsal {
    private Rehearsal() {}

    public static void main(String[] arguments) throws IOException {
        Path file = Files.createTempFile("vkreel", ".reel");
        try (TraceWriter writer = TraceWriter.create(file, "rehearsal")) {
            writer.write(Event.Called.of(CmdDraw.ZERO));
            writer.finish();
        }
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        Main.run(nowhere, nowhere, "info", file.toString());
        Main.run(nowhere, nowhere, "dump", "--json", file.toString());
        Files.delete(file);
    }
}
