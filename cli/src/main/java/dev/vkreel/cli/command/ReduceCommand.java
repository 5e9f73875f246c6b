package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.cli.supervisor.Worker;
import dev.vkreel.replay.Observer;
import dev.vkreel.replay.reduce.Reducer;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vkreel reduce}. */
@Command(
        name = "reduce",
        description =
                "Shrinks a trace while it still shows a problem. OUT always holds the best result so far, so Ctrl-C loses nothing.",
        footer =
                "%nExamples:%n  vkreel reduce game.reel -o bug.reel --while-crashes --device llvmpipe%n  vkreel reduce game.reel -o bug.reel --while-differs --device llvmpipe --device soft%n  vkreel reduce game.reel -o bug.reel -- ./still-wrong.sh {}")
public final class ReduceCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(index = "0", paramLabel = "TRACE", description = "A .reel file.")
    Path file = Path.of("");

    @Parameters(
            index = "1..*",
            paramLabel = "COMMAND",
            description = "After --, a command whose exit 0 keeps a candidate. {} stands for the candidate's file.")
    List<String> command = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "The trace to write.")
    Path output = Path.of("");

    @Option(names = "--while-crashes", description = "While the device crashes, hangs or is lost in the same way.")
    boolean crashes;

    @Option(
            names = "--while-differs",
            description =
                    "While 'vkreel compare' finds a difference: between two devices, or between the trace and its remap for --target or --without.")
    boolean differs;

    @Option(
            names = "--while-finding",
            paramLabel = "FEATURE",
            description = "While 'vkreel analyze' reports the feature, or else finds it used.")
    @Nullable
    String featureName;

    @Option(
            names = "--deep",
            description = "With --while-finding, analyze each candidate as 'vkreel analyze --deep' does.")
    boolean deep;

    @Option(names = "--device", paramLabel = "D", description = "The device to replay on; twice for --while-differs.")
    List<String> devices = new ArrayList<>();

    @Option(names = "--remap", description = "Remap each candidate for what its device lacks.")
    boolean remap;

    @Mixin
    TargetOptions lesser = new TargetOptions();

    @Mixin
    ToleranceOptions leeway = new ToleranceOptions();

    @Option(
            names = "--timeout",
            paramLabel = "S",
            description = "How long one call, or COMMAND, may take. The default is 60.")
    double timeout = 60;

    private final Worker worker = new Worker();

    @Override
    public void run() {
        try (worker) {
            reduce(Terminal.of(spec));
        }
    }

    private void reduce(Terminal terminal) {
        if (Stream.of(crashes, differs, featureName != null, !command.isEmpty())
                        .filter(given -> given)
                        .count()
                != 1) {
            throw new UsageException(
                    "reduce needs one condition: --while-crashes, --while-differs, --while-finding FEATURE or -- COMMAND");
        }
        if (deep && featureName == null) throw new UsageException("--deep goes only with --while-finding");
        lesser.check(terminal);
        Trace trace = TraceInput.open(file, FrameBy.PRESENT, terminal);
        Outputs.refuseInput(output, file);
        Predicate<Path> condition = crashes
                ? sameFault()
                : differs ? difference() : featureName != null ? finding(featureName, terminal) : userCommand();
        try (Scratch scratch = new Scratch()) {
            int tries = new Reducer(
                            output,
                            scratch.folder(),
                            new Reducer.Judge() {
                                @Override
                                public boolean holds(Path candidate) {
                                    return condition.test(candidate);
                                }

                                @Override
                                public boolean trim(Path source, long first, Path result) {
                                    return trimmed(source, first, result);
                                }
                            },
                            line -> terminal.message("vkreel: " + line))
                    .reduce(file);
            terminal.result("wrote %s: %d of %d calls, %d of %d bytes, after %d tries"
                    .formatted(
                            output,
                            Trace.open(output).summary().calls(),
                            trace.summary().calls(),
                            output.toFile().length(),
                            file.toFile().length(),
                            tries));
        }
    }

    private boolean trimmed(Path source, long first, Path result) {
        List<String> device = devices.stream().limit(1).toList();
        String[] options = {"--frame-by=submit", "--frames=" + first + "-", "--no-check", "--output=" + result};
        return vkreel("trim", source, device, options).status() == Exit.OK;
    }

    private Predicate<Path> sameFault() {
        Function<Path, Child> replay = candidate -> vkreel("replay", candidate, devices, deviceOptions());
        Child start = replay.apply(file);
        require(start.status() == Exit.DEVICE_FAULT, "the replay does not crash or hang", start);
        // Which call waits for the faulty work changes as the trace shrinks, so only the kind of fault must stay.
        UnaryOperator<String> kind = line -> line.replaceAll(".*?(crashed|hung|lost|killed).*", "$1");
        return candidate -> {
            Child child = replay.apply(candidate);
            return child.status() == Exit.DEVICE_FAULT
                    && kind.apply(child.lastLine()).equals(kind.apply(start.lastLine()));
        };
    }

    private Predicate<Path> difference() {
        if (devices.size() < 2 && !lesser.isGiven())
            throw new UsageException(
                    "--while-differs needs two sides: --device twice, or --target or --without to remap for");
        String[] options = Stream.of(List.of("--no-search"), leeway.arguments(), List.of(deviceOptions()))
                .flatMap(List::stream)
                .toArray(String[]::new);
        Child start = vkreel("compare", file, devices, options);
        require(start.status() == Exit.NO, "the two sides do not differ", start);
        return candidate -> vkreel("compare", candidate, devices, options).status() == Exit.NO;
    }

    private Predicate<Path> finding(String name, Terminal terminal) {
        Feature feature;
        try {
            feature = Feature.named(name);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        Function<Path, Set<Object>> facts = candidate -> {
            Trace trace = Trace.open(candidate);
            List<Needs> needs = Scanner.scan(trace);
            if (deep) DeepRun.settle(trace, needs, timeout, new Observer() {});
            Set<Object> found = Analysis.of(trace, needs, lesser.resolveAll(needs, terminal)).findings().stream()
                    .filter(finding -> finding.subject().equals(feature.name()))
                    .map(Finding::kind)
                    .collect(Collectors.toSet());
            if (needs.stream().anyMatch(device -> device.uses(feature))) found.add(feature);
            return found;
        };
        Set<Object> start = facts.apply(file);
        if (start.isEmpty())
            throw new UsageException("the condition does not hold at the start: the trace neither uses "
                    + feature.name() + " nor has a finding about it"
                    + (deep ? "" : "; for one of 'analyze --deep', add --deep"));
        return candidate -> facts.apply(candidate).containsAll(start);
    }

    private Predicate<Path> userCommand() {
        if (command.stream().noneMatch(word -> word.contains("{}")))
            throw new UsageException("COMMAND must name the candidate as {}");
        Function<Path, Child> run = candidate -> Child.run(
                command.stream()
                        .map(word ->
                                word.replace("{}", candidate.toAbsolutePath().toString()))
                        .toList(),
                Duration.ofMillis((long) (timeout * 1000)));
        // The command gets a copy, so that it cannot change the input.
        try (Scratch scratch = new Scratch()) {
            Child start = run.apply(Files.copy(file, scratch.folder().resolve("candidate.reel")));
            require(
                    start.status() == Exit.OK,
                    start.status() == Child.TIMED_OUT
                            ? "COMMAND takes longer than --timeout"
                            : "COMMAND exits with " + start.status(),
                    start);
        } catch (IOException e) {
            throw TraceException.of("read", file, e);
        }
        return candidate -> run.apply(candidate).status() == Exit.OK;
    }

    private String[] deviceOptions() {
        return Stream.of(
                        lesser.targets.stream().map(target -> "--target=" + target),
                        lesser.without.stream().map(feature -> "--without=" + feature),
                        remap || lesser.isGiven() ? Stream.of("--remap") : Stream.<String>empty())
                .flatMap(options -> options)
                .toArray(String[]::new);
    }

    private Child vkreel(String name, Path trace, List<String> on, String... options) {
        List<String> arguments =
                new ArrayList<>(List.of(name, trace.toAbsolutePath().toString(), "--timeout=" + timeout));
        on.forEach(device -> arguments.add("--device=" + device));
        arguments.addAll(List.of(options));
        return worker.run(arguments);
    }

    private static void require(boolean holds, String otherwise, Child child) {
        if (!holds)
            throw new UsageException("the condition does not hold at the start: " + otherwise
                    + (child.lastLine().isEmpty() ? "" : " (" + child.lastLine() + ")"));
    }
}
