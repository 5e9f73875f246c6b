package dev.vkreel.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.capture.TraceNames;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Range;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.profile.ProfileWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vkreel capture}. Its options become the layer's variables. */
@Command(
        name = "capture",
        description = "Runs a program, records its Vulkan calls in a trace, and exits with the program's status.",
        showEndOfOptionsDelimiterInUsageHelp = true,
        footer = "%nExample:%n  vkreel capture -o cube.reel --screenshots all -- vkcube --c 10")
public final class CaptureCommand implements Callable<Integer> {
    /** How the layer finds writes to mapped memory. */
    enum Tracking {
        PAGES,
        COMPARE
    }

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "The trace; PROGRAM.reel by default. If it exists, the name gets a suffix.")
    @Nullable
    Path output;

    @Option(
            names = "--screenshots",
            paramLabel = "FRAMES",
            description = "Store what these frames showed: 5, 5-9, 5-, 1,4,7-9, last or all.")
    @Nullable
    Range screenshots;

    @Option(
            names = "--stop-after",
            paramLabel = "N",
            description = "Close the trace after N frames, and end the program.")
    @Nullable
    Long stopAfter;

    @Option(
            names = "--frame-by",
            paramLabel = "CALL",
            description = "What --stop-after counts: present (the default) or submit.")
    @Nullable
    FrameBy frameBy;

    @Option(
            names = "--memory",
            paramLabel = "WAY",
            description =
                    "How writes to mapped memory are found: pages (the default, where the kernel can) or compare.")
    @Nullable
    Tracking memory;

    @Mixin
    TargetOptions lesser = new TargetOptions();

    @Parameters(arity = "1..*", paramLabel = "PROGRAM", description = "The program and its arguments.")
    List<String> program = List.of();

    @Override
    public Integer call() {
        if (stopAfter != null && stopAfter < 1)
            throw new UsageException("--stop-after takes a number of frames, from 1");
        TraceNames names = new TraceNames(wantedFile());
        ProcessBuilder builder = new ProcessBuilder(program).inheritIO();
        Map<String, String> variables = builder.environment();
        variables.putAll(EnvCommand.layerVariables());
        variables.remove("VKREEL_DISABLE");
        variables.put("VKREEL_OUTPUT", names.wanted().toString());
        set(variables, "VKREEL_SCREENSHOTS", screenshots);
        set(variables, "VKREEL_STOP_AFTER", stopAfter);
        set(variables, "VKREEL_FRAME_BY", frameBy);
        set(variables, "VKREEL_MEMORY", memory);
        Terminal terminal = Terminal.of(spec);
        if (lesser.check(terminal).size() > 1)
            throw new UsageException("capture takes one target; FILE#PROFILE picks one from a file");
        if (!lesser.without.isEmpty()) variables.put("VKREEL_WITHOUT", String.join(",", lesser.without));

        int status;
        try (Scratch scratch = lesser.targets.isEmpty() ? null : new Scratch()) {
            if (scratch != null) variables.put("VKREEL_TARGET", forLayer(lesser.targets.getFirst(), scratch));
            status = run(builder);
        }
        List<Path> written = names.taken();
        if (written.isEmpty())
            terminal.warning(
                    "no trace was written: " + program.getFirst() + " made no Vulkan instance through the loader");
        written.forEach(file -> report(terminal, file));
        return status;
    }

    private Path wantedFile() {
        String variable = System.getenv().getOrDefault("VKREEL_OUTPUT", "");
        String name = program.getFirst().substring(program.getFirst().lastIndexOf('/') + 1);
        Path file = Objects.requireNonNullElse(output, Path.of(variable.isEmpty() ? name + ".reel" : variable))
                .toAbsolutePath();
        Path folder = file.getParent();
        if (folder == null || Files.isDirectory(file))
            throw new UsageException("cannot write " + file + ": it is a folder; name a file");
        if (!Files.isDirectory(folder))
            throw new UsageException("cannot write " + file + ": no such folder; check the path");
        if (!Files.isWritable(folder)) throw new UsageException("cannot write " + file + ": permission denied");
        return file;
    }

    /** The program may change its directory, and the recorder opens no device. */
    private static String forLayer(String target, Scratch scratch) {
        String[] device = target.split("(?i)^device:", -1);
        if (device.length == 1)
            return Files.exists(Path.of(target.replaceFirst("#[^#]*$", "")))
                    ? Path.of(target).toAbsolutePath().toString()
                    : target;
        try {
            Path profile = scratch.folder().resolve("device.json");
            try (PrintWriter out = new PrintWriter(profile.toFile(), UTF_8)) {
                Json.document(
                        out,
                        json -> ProfileWriter.write(
                                json, List.of(Devices.choose(device[1]).description())));
            }
            return profile.toString();
        } catch (IOException e) {
            throw new UsageException("cannot write a temporary profile of " + target + ": " + e.getMessage(), e);
        }
    }

    private static void set(Map<String, String> variables, String name, @Nullable Object value) {
        if (value != null) variables.put(name, value.toString().toLowerCase(Locale.ROOT));
    }

    private int run(ProcessBuilder builder) {
        Process process;
        try {
            process = builder.start();
        } catch (IOException e) {
            String cause = Objects.requireNonNullElse(e.getCause(), e)
                    .toString()
                    .replaceAll(".*error[=:] ?\\d+,? ?\\(?|\\) *$", "");
            throw new UsageException("cannot run " + program.getFirst() + ": " + cause);
        }
        // A signal that ends vkreel ends the program too. The recorder then finishes the trace.
        Thread passOn = new Thread(() -> {
            process.destroy();
            process.onExit().join();
        });
        Runtime.getRuntime().addShutdownHook(passOn);
        return process.onExit().join().exitValue();
    }

    /** Opening a trace waits for its recorder, which is still at work if the program crashed. */
    private static void report(Terminal terminal, Path file) {
        try {
            Summary summary = Trace.open(file).summary();
            terminal.message("wrote " + file + ": " + summary.calls() + " calls, " + summary.frames() + " frames, "
                    + summary.readbacks() + " readbacks");
            summary.inFlight()
                    .forEach(call ->
                            terminal.message("call " + call.call() + " (" + call.command() + ") never returned"));
        } catch (TraceException e) {
            terminal.warning(String.valueOf(e.getMessage()));
        }
    }
}
