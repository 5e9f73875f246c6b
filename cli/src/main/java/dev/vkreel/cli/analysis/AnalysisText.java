package dev.vkreel.cli.analysis;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.findings.Verdict;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.vulkan.feature.ApiVersion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Analyses for a reader: each device's features, then the findings, then a matrix of verdicts. */
public final class AnalysisText {
    private static final int WIDTH = 110;

    private final Terminal terminal;

    private AnalysisText(Terminal terminal) {
        this.terminal = terminal;
    }

    public static void print(Terminal terminal, List<Analyzed> results) {
        AnalysisText text = new AnalysisText(terminal);
        results.forEach(text::trace);
        text.matrix(results);
    }

    private void trace(Analyzed result) {
        Analysis analysis = result.analysis();
        terminal.result(result.file() + (analysis.devices().isEmpty() ? ": the program created no device" : ""));
        analysis.devices().forEach(this::device);
        for (Finding finding : analysis.findings()) {
            // These are in the list of unused features already.
            if (finding.kind() != Finding.Kind.ENABLED_UNUSED) finding(finding);
        }
        terminal.result("");
        terminal.result(
                "  " + count(analysis, Finding.Severity.ERROR) + ", " + count(analysis, Finding.Severity.WARNING));
        terminal.result("");
    }

    private static String count(Analysis analysis, Finding.Severity severity) {
        long count = analysis.findings().stream()
                .filter(finding -> finding.severity() == severity)
                .count();
        return count + " " + severity + (count == 1 ? "" : "s");
    }

    private void device(Needs needs) {
        String name = needs.description() == null
                ? "an unknown device"
                : needs.description().name();
        terminal.result("  " + name + ", Vulkan " + ApiVersion.text(needs.apiVersion())
                + (needs.device() == 0 ? ", not created by " : ", created by ")
                + needs.created().label());
        Analysis.FeatureSets features = Analysis.FeatureSets.of(List.of(needs));
        list("used", features.used());
        if (!features.undecided().isEmpty()) list("undecided", features.undecided());
        if (!features.unused().isEmpty()) {
            list("unused", features.unused());
            list("would do", features.smallest());
        }
        if (!needs.usedExtensions().isEmpty())
            list("extensions", needs.usedExtensions().keySet());
    }

    private void list(String label, Collection<?> names) {
        StringBuilder line = new StringBuilder("    %-11s".formatted(label));
        int start = line.length();
        for (Iterator<?> rest = (names.isEmpty() ? List.of("no feature") : names).iterator(); rest.hasNext(); ) {
            String word = " " + rest.next() + (rest.hasNext() ? "," : "");
            if (line.length() > start && line.length() + word.length() > WIDTH) {
                terminal.result(line.toString());
                line = new StringBuilder(" ".repeat(start));
            }
            line.append(word);
        }
        terminal.result(line.toString());
    }

    private void finding(Finding finding) {
        Use use = finding.use();
        terminal.result("");
        terminal.result("  " + finding.severity() + ": " + finding.message() + " [" + finding.kind() + "]");
        terminal.result("    " + (use.count() > 1 ? use.count() + " calls, first " : "at ") + use.label() + " in frame "
                + use.frame() + (use.object().isEmpty() ? "" : ", " + use.object()));
        if (!use.vuid().isEmpty() && finding.target().isEmpty()) terminal.result("    " + use.vuid());
        terminal.result("    " + finding.fix());
    }

    /** A row for each target, since their names are long, and a column for each trace. */
    private void matrix(List<Analyzed> results) {
        int targets = results.getFirst().analysis().verdicts().size();
        if (targets == 0) return;
        List<List<String>> rows = new ArrayList<>();
        rows.add(new ArrayList<>(List.of("target")));
        results.forEach(result -> rows.getFirst().add(result.file().toString()));
        for (int target = 0; target < targets; target++) {
            Set<String> names = new LinkedHashSet<>();
            List<String> row = new ArrayList<>();
            for (Analyzed result : results) {
                Verdict verdict = result.analysis().verdicts().get(target);
                names.add(verdict.target());
                row.add(verdict.outcome().toString());
            }
            row.addFirst(String.join(" / ", names));
            rows.add(row);
        }
        int[] widths = new int[results.size() + 1];
        Arrays.setAll(
                widths,
                column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow());
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++)
                line.append(row.get(column))
                        .repeat(' ', widths[column] + 2 - row.get(column).length());
            terminal.result(line.toString().stripTrailing());
        }
    }
}
