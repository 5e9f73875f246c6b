package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.report.ComparisonPage;
import dev.vkreel.cli.report.Difference;
import dev.vkreel.replay.compare.Comparison;
import dev.vkreel.replay.compare.Side;
import dev.vkreel.replay.compare.Tolerance;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vkreel compare}. */
@Command(
        name = "compare",
        description =
                "Compares the pictures of one trace on two devices, or of two traces, and finds the first draw that differs. A difference gives exit 1.",
        footer =
                "%nExamples:%n  vkreel compare cube.reel --device llvmpipe --device soft --html cube.html%n  vkreel compare lines.reel remapped.reel --device soft")
public final class CompareCommand implements Callable<Integer> {
    private static final int LISTED = 20;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(arity = "1..2", paramLabel = "TRACE", description = "One or two .reel files.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--device", paramLabel = "D", description = "Once for both sides, or once for each.")
    List<String> deviceChoices = new ArrayList<>();

    @Option(
            names = "--remap",
            description =
                    "Rewrite each side in memory for what its device lacks. --target and --without apply to the second.")
    boolean remap;

    @Mixin
    TargetOptions lesser = new TargetOptions();

    @Mixin
    ToleranceOptions leeway = new ToleranceOptions();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "DIR",
            description = "Save both pictures and a difference image wherever they differ.")
    @Nullable
    Path folder;

    @Option(names = "--html", paramLabel = "FILE", description = "Write a page with a before and after slider.")
    @Nullable
    Path html;

    @Option(names = "--no-search", description = "Do not search for the first draw that differs.")
    boolean noSearch;

    @Option(names = "--frame-by", paramLabel = "present|submit", description = "What ends a frame.")
    FrameBy frameBy = FrameBy.PRESENT;

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Mixin
    Runners runners = new Runners();

    @Override
    public Integer call() {
        Terminal terminal = Terminal.of(spec);
        if (deviceChoices.size() > 2 || (files.size() == 1 && deviceChoices.size() < 2 && !lesser.isGiven())) {
            throw new UsageException(
                    "compare needs two sides: two traces, or --device twice, or --remap with --target or --without");
        }
        lesser.check(terminal);
        List<Trace> traces = files.stream()
                .map(file -> TraceInput.open(file, frameBy, terminal))
                .toList();
        if (html != null) for (Path file : files) Outputs.refuseInput(html, file);
        Devices.Device a = Devices.choose(deviceChoices.isEmpty() ? null : deviceChoices.getFirst());
        Devices.Device b = deviceChoices.size() < 2 ? a : Devices.choose(deviceChoices.getLast());
        if (deviceChoices.isEmpty()) terminal.message("vkreel: replaying on " + a.name());
        Tolerance tolerance = leeway.or(a.equals(b) ? Tolerance.EXACT : Tolerance.DRIVERS);
        Fitting fitting = new Fitting(remap ? Fitting.Way.REMAPPED : Fitting.Way.AS_IS, terminal);
        Trace first = fitting.fit(traces.getFirst(), a.description(), new TargetOptions());
        Comparison comparison = new Comparison(
                new Side(first, runners.on(a, terminal)),
                new Side(fitting.fit(traces.getLast(), b.description(), lesser), runners.on(b, terminal)),
                tolerance);
        ComparisonPage page = new ComparisonPage(
                files.getFirst().getFileName() + " on " + a.name(),
                files.getLast().getFileName() + " on " + b.name(),
                tolerance);
        List<Comparison.Result> results = comparison.run((result, before, after) -> {
            if (html != null) page.offer(result, before, after);
            if (folder != null && result.differingShare() > 0) {
                Picture marked = new Picture(
                        result.name(), 0, before.width(), before.height(), tolerance.differenceImage(before, after));
                Map.of("-a", before, "-b", after, "-difference", marked)
                        .forEach((suffix, picture) -> AtomicFile.write(
                                Outputs.folder(Objects.requireNonNull(folder)).resolve(result.name() + suffix + ".png"),
                                Png.encode(picture)));
            }
        });
        if (results.isEmpty())
            terminal.warning("nothing was compared: neither side presents a frame or reads anything back");
        Optional<Comparison.Result> differing =
                results.stream().filter(Comparison.Result::differs).findFirst();
        Difference difference = differing
                .filter(_ -> !noSearch)
                .map(comparison::firstDifference)
                .map(step -> Difference.of(step, first))
                .orElse(null);
        if (differing.isPresent() && !noSearch && difference == null)
            terminal.warning(
                    "no draw, dispatch or copy makes the difference: the sides do different work, or it arises on the host");
        if (html != null) page.write(html, results, difference);
        if (json) printJson(terminal, results, difference);
        else print(terminal, results, difference);
        return differing.isPresent() ? Exit.NO : Exit.OK;
    }

    private static void print(Terminal terminal, List<Comparison.Result> results, @Nullable Difference difference) {
        List<Comparison.Result> differing =
                results.stream().filter(Comparison.Result::differs).toList();
        (results.size() <= LISTED ? results : differing)
                .stream()
                        .limit(LISTED)
                        .forEach(result -> terminal.result(String.format(
                                Locale.ROOT,
                                "%-16s %8.3f%% differs%s",
                                result.name(),
                                100 * result.differingShare(),
                                result.differs() ? "  DIFFERENT" : "")));
        terminal.result(differing.size() + " of " + results.size() + " differ");
        if (difference != null) difference.lines().forEach(terminal::result);
    }

    private static void printJson(Terminal terminal, List<Comparison.Result> results, @Nullable Difference difference) {
        Json.document(terminal.out(), out -> {
            for (boolean pictures : List.of(true, false)) {
                Json.objects(
                        out,
                        pictures ? "pictures" : "buffers",
                        results.stream()
                                .filter(result -> result.picture() == pictures)
                                .toList(),
                        result -> {
                            out.writeStringField("name", result.name());
                            out.writeNumberField(
                                    pictures ? "differingPixels" : "differingWords", result.differingShare());
                            out.writeBooleanField("differs", result.differs());
                        });
            }
            out.writeFieldName("firstDifference");
            if (difference == null) {
                out.writeNull();
                return;
            }
            out.writeStartObject();
            out.writeNumberField("call", difference.call());
            out.writeStringField("command", difference.command());
            out.writeNumberField("frame", difference.frame());
            out.writeStringField("pipeline", difference.pipeline());
            Json.strings(out, "shaders", difference.shaders());
            Json.strings(out, "features", difference.features());
            out.writeEndObject();
        });
    }
}
