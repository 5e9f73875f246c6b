package dev.vkreel.analyzer.findings;

import dev.vkreel.analyzer.findings.Finding.Severity;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * All that is to be said about one trace.
 *
 * @param findings the gravest first
 */
public record Analysis(List<Needs> devices, List<Finding> findings, List<Verdict> verdicts) {
    /** Each feature is in at most one of used, unused and undecided. */
    public record FeatureSets(
            Set<Feature> enabled,
            Set<Feature> used,
            Set<Feature> unused,
            Set<Feature> undecided,
            Set<Feature> smallest) {
        /** Over several devices, a feature counts as used if any of them uses it. */
        public static FeatureSets of(List<Needs> devices) {
            Set<Feature> smallest = union(devices, Needs::smallest);
            Set<Feature> undecided = union(devices, needs -> needs.undecided().keySet());
            // What must be enabled along with an undecided feature is as undecided as that.
            undecided.addAll(smallest);
            Set<Feature> used = union(devices, Needs::certain);
            undecided.removeAll(used);
            Set<Feature> unused = union(devices, Needs::enabled);
            unused.removeAll(used);
            unused.removeAll(undecided);
            return new FeatureSets(union(devices, Needs::enabled), used, unused, undecided, smallest);
        }

        private static Set<Feature> union(List<Needs> devices, Function<Needs, Set<Feature>> part) {
            Set<Feature> all = new TreeSet<>();
            devices.forEach(needs -> all.addAll(part.apply(needs)));
            return all;
        }
    }

    public static Analysis of(Trace trace, List<Needs> devices, List<Target> targets) {
        return of(trace, devices, targets, List.of());
    }

    /** With the findings that a run of the trace gave. */
    public static Analysis of(Trace trace, List<Needs> devices, List<Target> targets, List<Finding> fromRun) {
        List<Finding> findings = new ArrayList<>(fromRun);
        Set<String> faults = new HashSet<>();
        for (Needs needs : devices) {
            findings.addAll(Usage.of(needs));
            findings.addAll(Enabling.of(needs));
            DeviceConsistency.of(needs).stream()
                    .filter(fault -> faults.add(fault.message()))
                    .forEach(findings::add);
        }
        List<Verdict> verdicts = targets.stream()
                .map(target -> Verdict.of(trace, devices, target))
                .toList();
        verdicts.forEach(verdict -> findings.addAll(verdict.findings()));
        for (Target target : targets) {
            devices.forEach(needs -> needs.doubtsOn(target)
                    .forEach((feature, use) -> findings.add(new Finding(
                            Finding.Kind.UNDECIDED,
                            Severity.NOTE,
                            feature.name(),
                            use,
                            target.name() + " lacks " + feature + ", which is enabled and may matter: " + use.what()
                                    + ".",
                            "Check the pictures with 'vkreel replay --verify'.",
                            target.name()))));
        }
        findings.sort(Comparator.comparing(Finding::severity).thenComparing(Finding::kind));
        return new Analysis(devices, List.copyOf(findings), verdicts);
    }

    /** Whether there is misuse, or a target that cannot run the trace as it is. */
    public boolean fails() {
        return findings.stream().anyMatch(finding -> finding.severity() == Severity.ERROR);
    }
}
