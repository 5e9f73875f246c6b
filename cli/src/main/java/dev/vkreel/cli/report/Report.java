package dev.vkreel.cli.report;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.findings.Verdict;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.struct.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What there is to say about a trace, as a page or as Markdown.
 *
 * @param name the trace's file name, without its folder
 * @param replayed one line on how a replay went, or empty
 * @param commands the command lines that show the problem, each as its words
 */
public record Report(
        String name,
        Trace trace,
        Analysis analysis,
        List<Picture> thumbnails,
        String replayed,
        List<List<String>> commands) {
    private static final int PASTED_ROWS = 12;
    private static final String YES = "yes";
    private static final String NO = "no";

    public void writeHtml(Path file) {
        Page page = new Page("vkreel report: " + name);
        overview().forEach(line -> page.element("p", line));
        if (!thumbnails.isEmpty()) page.gallery(thumbnails);
        for (Table table : List.of(findings(), targets(), remaps())) {
            page.element("h2", table.title());
            if (table.rows().isEmpty()) page.element("p", "None.");
            else page.table(table);
        }
        Table features = features();
        Predicate<List<String>> matters = row -> !row.subList(2, 4).equals(List.of(NO, NO));
        page.element("h2", features.title())
                .table(features.filter(matters))
                .folded("Supported, but neither enabled nor used", features.filter(matters.negate()));
        page.element("h2", "To reproduce").lines(commandLines()).write(file);
    }

    public void writeMarkdown(Path file) {
        StringBuilder text = new StringBuilder("### vkreel report: " + markdown(name) + "\n\n");
        overview().forEach(line -> text.append("- ").append(markdown(line)).append('\n'));
        List<String> used = features().filter(row -> row.get(3).equals(YES)).rows().stream()
                .map(List::getFirst)
                .toList();
        text.append("- Optional features used: ")
                .append(used.isEmpty() ? "none" : String.join(", ", used))
                .append('\n');
        for (Table table : List.of(findings().filter(row -> !row.getFirst().equals("note")), targets(), remaps())) {
            if (table.rows().isEmpty()) continue;
            text.append("\n**")
                    .append(table.title())
                    .append("**\n\n")
                    .append(row(table.columns()))
                    .append("|---".repeat(table.columns().size()))
                    .append("|\n");
            table.rows().stream().limit(PASTED_ROWS).forEach(row -> text.append(row(row)));
            if (table.rows().size() > PASTED_ROWS)
                text.append("\nand ").append(table.rows().size() - PASTED_ROWS).append(" more.\n");
        }
        // An indented block has no fence that a file name could close.
        text.append("\nTo reproduce:\n\n");
        commandLines()
                .forEach(
                        line -> text.append("    ").append(Terminal.plain(line)).append('\n'));
        AtomicFile.write(file, text.toString().getBytes(StandardCharsets.UTF_8));
    }

    private List<String> overview() {
        Summary summary = trace.summary();
        List<String> lines = new ArrayList<>(List.of("Program %s: %d calls, %d frames, %d readbacks; %s."
                .formatted(
                        trace.program(),
                        summary.calls(),
                        summary.frames(),
                        summary.readbacks(),
                        summary.whole() ? summary.ending().description() : "the file is cut short")));
        summary.devices().stream()
                .map(device -> "Captured on " + device.name() + ", Vulkan " + ApiVersion.text(device.apiVersion())
                        + ", " + device.driver() + ".")
                .distinct()
                .forEach(lines::add);
        summary.inFlight()
                .forEach(call -> lines.add("Call " + call.call() + " (" + call.command() + ") never returned."));
        if (!replayed.isEmpty()) lines.add("Replay: " + replayed + ".");
        return lines;
    }

    private Table findings() {
        // The table of features shows which are unused.
        return new Table(
                "Findings",
                List.of("Severity", "Feature", "First at", "Count", "What, and how to fix it"),
                analysis.findings().stream()
                        .filter(finding -> finding.target().isEmpty() && finding.kind() != Finding.Kind.ENABLED_UNUSED)
                        .map(finding -> {
                            Use use = finding.use();
                            String place = "call " + use.call() + " (" + use.command() + "), frame " + use.frame()
                                    + (use.object().isEmpty() ? "" : ", " + use.object());
                            return List.of(
                                    finding.severity().toString(),
                                    finding.subject(),
                                    place,
                                    String.valueOf(use.count()),
                                    (finding.message() + " " + finding.fix() + " " + use.vuid()).strip());
                        })
                        .toList());
    }

    private Table targets() {
        return new Table(
                "Targets",
                List.of("Target", "Verdict", "Lacks"),
                analysis.verdicts().stream()
                        .map(verdict -> List.of(
                                verdict.target(),
                                verdict.outcome().toString(),
                                verdict.missing().stream().map(Missing::name).collect(Collectors.joining(", "))))
                        .toList());
    }

    /** Those made already, then those that the targets would need. */
    private Table remaps() {
        Map<List<String>, List<String>> remaps = new LinkedHashMap<>();
        BiConsumer<List<String>, String> add = (remap, place) ->
                remaps.computeIfAbsent(remap, _ -> new ArrayList<>()).add(place);
        trace.summary().edits().stream()
                .filter(edit -> !edit.how().equals(Change.DROPPED))
                .forEach(edit -> add.accept(
                        List.of(edit.subject(), edit.exact() ? "exact" : "approximate", edit.how()),
                        "done by " + edit.tool() + " on " + edit.origin()));
        for (Verdict verdict : analysis.verdicts()) {
            verdict.changes().stream()
                    .filter(change -> !change.how().equals(Change.DROPPED))
                    .forEach(change -> add.accept(
                            List.of(change.feature(), change.exact() ? "exact" : "approximate", change.how()),
                            verdict.target()));
            verdict.obstacles()
                    .forEach(obstacle ->
                            add.accept(List.of(obstacle.feature(), "blocked", obstacle.why()), verdict.target()));
        }
        return new Table(
                "Remaps",
                List.of("Feature", "Fidelity", "How", "For"),
                remaps.entrySet().stream()
                        .map(remap -> Stream.concat(
                                        remap.getKey().stream(), Stream.of(String.join(", ", remap.getValue())))
                                .toList())
                        .toList());
    }

    private Table features() {
        Analysis.FeatureSets sets = Analysis.FeatureSets.of(analysis.devices());
        Set<Feature> supported = analysis.devices().stream()
                .map(Needs::description)
                .filter(Objects::nonNull)
                .flatMap(device -> Features.supported(device).stream())
                .collect(Collectors.toSet());
        return new Table(
                "Features",
                List.of("Feature", "Supported", "Enabled", "Used"),
                Stream.of(supported, sets.enabled(), sets.used())
                        .flatMap(Set::stream)
                        .distinct()
                        .sorted()
                        .map(feature -> List.of(
                                feature.name(),
                                supported.contains(feature) ? YES : NO,
                                sets.enabled().contains(feature) ? YES : NO,
                                sets.used().contains(feature)
                                        ? YES
                                        : sets.undecided().contains(feature) ? "undecided" : NO))
                        .toList());
    }

    private List<String> commandLines() {
        return commands.stream()
                .map(words -> words.stream()
                        .map(word -> word.matches("[\\w./:=,+-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    private static String row(List<String> cells) {
        return cells.stream().map(Report::markdown).collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    /** Escapes whatever could start markup, a link or a mention. */
    private static String markdown(String text) {
        return Terminal.plain(text).replaceAll("[\\\\`*_\\[\\]<>|&~$!#@]|:(?=//)|(?<=www)\\.", "\\\\$0");
    }
}
