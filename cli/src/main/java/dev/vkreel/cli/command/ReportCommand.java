package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.report.Report;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel report}. */
@Command(
        name = "report",
        description = "Writes one self-contained .html page about a trace, or a short .md text to paste into an issue.",
        footer = "%nExample:%n  vkreel report bug.reel -o bug.html --target android-2022")
public final class ReportCommand implements Runnable {
    /** What a report shows when no target is named. */
    private static final List<String> USUAL_TARGETS =
            List.of("vulkan-1.3", "android-2022", "roadmap-2022", "desktop-2023");

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FILE",
            description = "The .html or .md file to write.")
    Path output = Path.of("");

    @Mixin
    TargetOptions targets = new TargetOptions();

    @Option(
            names = "--device",
            paramLabel = "D",
            description =
                    "The device that replays the trace for the report. The default is the capture's if it is installed, else the first real device, else soft.")
    @Nullable
    String device;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        String ending = output.toString().toLowerCase(Locale.ROOT).replaceFirst(".*\\.", "");
        if (!List.of("html", "htm", "md").contains(ending))
            throw new UsageException("the name of a report ends in .html or .md, and " + output + " does not");
        Trace trace = input.open(terminal);
        Outputs.refuseInput(output, input.file);
        String name = String.valueOf(input.file.getFileName());
        List<String> analyze = new ArrayList<>(List.of("vkreel", "analyze", name));
        // A report goes to other people, so it names files without their folders.
        targets.targets.forEach(target -> analyze.add("--target=" + target.substring(target.lastIndexOf('/') + 1)));
        targets.without.forEach(feature -> analyze.add("--without=" + feature));
        if (!targets.isGiven()) targets.targets = USUAL_TARGETS;
        List<Needs> needs = Scanner.scan(trace);
        Analysis analysis = Analysis.of(trace, needs, targets.resolveAll(needs, terminal));
        List<String> deviceOption = (device == null ? installedCaptureDevice(trace) : Optional.of(device))
                .map(chosen -> List.of("--device=" + chosen))
                .orElse(List.of());
        Thumbnails thumbnails = Thumbnails.of(input.file, trace, deviceOption);
        List<String> replay = Stream.concat(
                        Stream.of("vkreel", "replay", name, "--verify", "--screenshots=pictures"),
                        deviceOption.stream())
                .toList();
        Report report = new Report(
                name, trace, analysis, thumbnails.pictures(), thumbnails.outcome(), List.of(analyze, replay));
        if (ending.equals("md")) report.writeMarkdown(output);
        else report.writeHtml(output);
        terminal.result("wrote " + output);
    }

    /** The drivers are loaded in another process, since they may crash. */
    private static Optional<String> installedCaptureDevice(Trace trace) {
        String installed = Child.vkreel(List.of("devices")).output();
        return trace.summary().devices().stream()
                .map(Summary.Device::name)
                .filter(name -> !name.isBlank() && installed.contains(name))
                .findFirst();
    }
}
