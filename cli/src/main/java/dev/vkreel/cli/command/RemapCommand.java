package dev.vkreel.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.profile.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel remap}. */
@Command(
        name = "remap",
        description = "Writes a trace that a device without some features can run, and says what that costs.",
        footer =
                "%nExamples:%n  vkreel remap game.reel -o portable.reel --target device:swiftshader%n  vkreel remap game.reel -o plain.reel --without wideLines,multiDrawIndirect")
public final class RemapCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "The trace to write.")
    Path output = Path.of("");

    @Mixin
    TargetOptions targets = new TargetOptions();

    @Option(names = "--exact-only", description = "Refuse any change that may alter the picture.")
    boolean exactOnly;

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Override
    public Integer call() {
        Terminal terminal = Terminal.of(spec);
        if (!targets.isGiven())
            throw new UsageException("remap needs --target or --without, to say what the device lacks");
        targets.check(terminal);
        Trace trace = input.open(terminal);
        if (isInput(output)) throw new UsageException("the output is the input; give -o another name");
        List<Needs> needs = Scanner.scan(trace);
        Target target = targets.resolve(needs, terminal);
        Remap planned = Remap.plan(trace, String.valueOf(input.file.getFileName()), needs, target);
        Remap remap = exactOnly ? planned.exactOnly() : planned;
        if (remap.blocked().isEmpty()) write(remap.trace());
        if (json) Json.document(terminal.out(), out -> write(out, remap));
        else if (remap.blocked().isEmpty()) print(terminal, remap, target);
        if (remap.blocked().isEmpty()) return Exit.OK;
        remap.blocked()
                .forEach(obstacle -> terminal.error("cannot remap " + obstacle.feature() + ": " + obstacle.why()));
        terminal.message("Nothing was written."
                + (planned.blocked().isEmpty()
                        ? " Leave out --exact-only to accept the difference."
                        : Fitting.onSoft(trace, needs)
                                .map(advice -> " " + advice + ".")
                                .orElse("")));
        return Exit.UNSUPPORTED;
    }

    private static String describe(Change change) {
        return "%s (%s, %d call%s): %s"
                .formatted(
                        change.feature(),
                        fidelity(change),
                        change.calls(),
                        change.calls() == 1 ? "" : "s",
                        change.how());
    }

    private boolean isInput(Path file) {
        try {
            return Files.exists(file) && Files.isSameFile(file, input.file);
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
    }

    private void write(Trace trace) {
        try (TraceWriter writer = TraceWriter.create(output, trace.program())) {
            trace.forEach(event -> {
                if (event instanceof Event.Unknown unknown) throw unknown.refusal();
                writer.write(event);
            });
            writer.finish();
        }
    }

    private void print(Terminal terminal, Remap remap, Target target) {
        Map<Boolean, List<Change>> dropped = remap.changes().stream()
                .collect(Collectors.partitioningBy(change -> change.how().equals(Change.DROPPED)));
        dropped.getOrDefault(false, List.of()).forEach(change -> terminal.result(describe(change)));
        List<String> unused = dropped.getOrDefault(true, List.of()).stream()
                .map(Change::feature)
                .toList();
        if (!unused.isEmpty()) terminal.result("dropped as unused: " + String.join(", ", unused));
        terminal.result("wrote " + output + " for " + target.name() + ": "
                + (remap.changes().isEmpty() ? "nothing had to change" : remap.isExact() ? "exact" : "approximate"));
    }

    private static void write(JsonGenerator json, Remap remap) throws IOException {
        Json.objects(json, "changes", remap.changes(), change -> {
            json.writeStringField("feature", change.feature());
            json.writeStringField("fidelity", fidelity(change));
            json.writeNumberField("calls", change.calls());
            json.writeStringField("how", change.how());
        });
        Json.objects(json, "blocked", remap.blocked(), obstacle -> {
            json.writeStringField("feature", obstacle.feature());
            json.writeStringField("why", obstacle.why());
        });
    }

    private static String fidelity(Change change) {
        return change.exact() ? "exact" : "approximate";
    }
}
