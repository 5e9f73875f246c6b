package dev.vkreel.analyzer.findings;

import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Obstacle;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.profile.Target;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Whether a target can run a trace.
 *
 * @param changes what a remap would do about the missing things
 * @param obstacles what it could not do
 */
public record Verdict(
        String target, Outcome outcome, List<Missing> missing, List<Change> changes, List<Obstacle> obstacles) {
    /** From best to worst. */
    public enum Outcome {
        RUNS,
        REMAP_EXACT,
        REMAP_APPROXIMATE,
        BLOCKED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    static Verdict of(Trace trace, List<Needs> devices, Target target) {
        Map<String, Missing> missing = new LinkedHashMap<>();
        Preflight.missing(trace, devices, target).forEach(each -> missing.putIfAbsent(each.name(), each));
        if (missing.isEmpty()) return new Verdict(target.name(), Outcome.RUNS, List.of(), List.of(), List.of());
        Remap remap = Remap.plan(trace, "", devices, target);
        Outcome outcome = !remap.blocked().isEmpty()
                ? Outcome.BLOCKED
                : remap.isExact() ? Outcome.REMAP_EXACT : Outcome.REMAP_APPROXIMATE;
        return new Verdict(target.name(), outcome, List.copyOf(missing.values()), remap.changes(), remap.blocked());
    }

    List<Finding> findings() {
        return missing.stream()
                .map(each -> new Finding(
                        Finding.Kind.MISSING_ON_TARGET,
                        Finding.Severity.ERROR,
                        each.name(),
                        each.use(),
                        target + " lacks " + each.detail() + ": " + each.use().what() + ".",
                        fix(each),
                        target))
                .toList();
    }

    private String fix(Missing each) {
        for (Obstacle obstacle : obstacles) {
            if (obstacle.feature().equals(each.name()))
                return "Give the program a fallback; 'vkreel remap' cannot remove it: " + obstacle.why() + ".";
        }
        for (Change change : changes) {
            if (change.feature().equals(each.name()))
                return "Give the program a fallback, or run 'vkreel remap' ("
                        + (change.exact() ? "exact" : "approximate") + ": " + change.how() + ").";
        }
        return outcome == Outcome.BLOCKED
                ? "Give the program a fallback."
                : "Give the program a fallback, or run 'vkreel remap'.";
    }
}
