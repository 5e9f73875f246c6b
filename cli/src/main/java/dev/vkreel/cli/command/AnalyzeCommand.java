package dev.vkreel.cli.command;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.analysis.AnalysisJson;
import dev.vkreel.cli.analysis.AnalysisSarif;
import dev.vkreel.cli.analysis.AnalysisText;
import dev.vkreel.cli.analysis.Analyzed;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vkreel analyze}. */
@Command(
        name = "analyze",
        description =
                "Says which features a trace needs, which it misuses, and which targets can run it. An error, or a target that cannot run the trace as it is, gives exit 1.",
        footer =
                "%nExamples:%n  vkreel analyze cube.reel%n  vkreel analyze cube.reel --deep%n  vkreel analyze *.reel --target android-2022 --target device:swiftshader")
public final class AnalyzeCommand implements Callable<Integer> {
    enum Format {
        TEXT,
        JSON,
        SARIF
    }

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(arity = "1..*", paramLabel = "TRACE", description = "One or more .reel files.")
    List<Path> files = new ArrayList<>();

    @Mixin
    TargetOptions targets = new TargetOptions();

    @Option(names = "--format", paramLabel = "text|json|sarif", description = "How to print. The default is text.")
    Format format = Format.TEXT;

    @Option(names = "--json", description = "The same as --format json.")
    boolean json;

    @Option(
            names = "--frame-by",
            paramLabel = "present|submit",
            description = "What ends a frame. Headless programs never present.")
    FrameBy frameBy = FrameBy.PRESENT;

    @Option(
            names = "--deep",
            description =
                    "Also run the trace on the software GPU, to find accesses out of range and to settle undecided features.")
    boolean deep;

    @Option(
            names = "--timeout",
            paramLabel = "S",
            description =
                    "With --deep, give up, with exit 4, on a call that takes S seconds. The default is 600; 0 never does.")
    double timeout = 600;

    @Override
    public Integer call() {
        if (!(timeout >= 0)) throw new UsageException("--timeout takes a number of seconds");
        Terminal terminal = Terminal.of(spec);
        targets.check(terminal);
        List<Analyzed> results = new ArrayList<>();
        RuntimeException failure = null;
        for (Path file : files) {
            Trace trace = TraceInput.open(file, frameBy, terminal);
            List<Needs> devices = Scanner.scan(trace);
            List<Finding> fromRun = List.of();
            if (deep) {
                try (ReplayProgress progress = new ReplayProgress(terminal, trace, null, false)) {
                    DeepRun run = DeepRun.settle(trace, devices, timeout, progress);
                    fromRun = run.findings(devices);
                    if (failure == null) failure = run.failure();
                }
            }
            results.add(
                    new Analyzed(file, Analysis.of(trace, devices, targets.resolveAll(devices, terminal), fromRun)));
        }
        switch (json ? Format.JSON : format) {
            case TEXT -> AnalysisText.print(terminal, results);
            case JSON -> AnalysisJson.print(terminal, results);
            case SARIF ->
                AnalysisSarif.print(
                        terminal, results, String.join(" ", spec.version()).replaceAll("^vkreel |,.*", ""));
        }
        if (failure != null) throw failure;
        return results.stream().anyMatch(result -> result.analysis().fails()) ? Exit.NO : Exit.OK;
    }
}
