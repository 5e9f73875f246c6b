package dev.vkreel.cli.untrusted;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.testing.Program.Outcome;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;

/** Runs the commands that read a trace, in this JVM and on no driver, and says which of them behaved badly. */
final class EveryCommand {
    /** After this long a command is interrupted, which stands for {@code --timeout} in an endless shader. */
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("vkreel.patience", 30));

    private EveryCommand() {}

    /** Their outputs go beside the trace. */
    static List<List<String>> lines(Path trace) {
        String file = trace.toString();
        String out = trace.resolveSibling("out.reel").toString();
        String folder = trace.resolveSibling("out").toString();
        return List.of(
                List.of("info", file),
                List.of("dump", file),
                List.of("extract", file, "-o", folder),
                List.of("profile", file),
                List.of("analyze", file, "--target=vulkan-1.1"),
                List.of("remap", file, "--target=vulkan-1.0", "-o", out),
                List.of("replay", file, "--device=soft", "--verify", "--screenshots", folder),
                List.of("trim", file, "--device=soft", "--frame-by=submit", "--frames=last", "-o", out));
    }

    static List<String> complaints(List<List<String>> lines) {
        List<String> complaints = new ArrayList<>();
        for (List<String> line : lines) {
            Outcome outcome = run(line);
            if (isBad(outcome)) complaints.add(line.getFirst() + ": " + outcome.err());
        }
        return complaints;
    }

    static boolean isBad(Outcome outcome) {
        return outcome.err().contains("internal error")
                || outcome.err().contains("out of memory; give Java")
                || outcome.err().contains("\033")
                || outcome.out().contains("\033")
                || (outcome.status() >= Exit.BAD_INPUT && outcome.err().isBlank());
    }

    static Outcome run(List<String> line) {
        List<String> arguments = new ArrayList<>(line);
        if (Boolean.getBoolean("vkreel.debug")) arguments.add("--debug");
        FutureTask<Outcome> task = new FutureTask<>(() -> Vkreel.run(arguments.toArray()));
        Thread thread = Thread.ofPlatform().daemon().start(task);
        try {
            if (!thread.join(PATIENCE)) thread.interrupt();
            if (thread.join(PATIENCE)) return task.get();
            throw new AssertionError(line + " hangs at\n"
                    + Arrays.stream(thread.getStackTrace()).map(String::valueOf).collect(Collectors.joining("\n")));
        } catch (InterruptedException | ExecutionException e) {
            throw new AssertionError(line + " failed", e);
        }
    }
}
