package dev.vkreel.analyzer.remap;

import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.profile.Target;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What it takes to run a trace on a target.
 *
 * @param missing what the trace uses and the target lacks
 * @param changes what the passes do about that, and the features that are dropped because nothing needs them
 * @param blocked what they cannot do; when there is any, there is no rewritten trace
 */
public record Remap(
        List<Missing> missing,
        List<Change> changes,
        List<Obstacle> blocked,
        @Nullable Trace rewritten) {
    /** Reads the trace as often as it must. The origin is the trace's file name, which the output records. */
    public static Remap plan(Trace trace, String origin, Target target) {
        return plan(trace, origin, Scanner.scan(trace), target);
    }

    /** The same, for a trace that has been scanned. */
    public static Remap plan(Trace trace, String origin, List<Needs> needs, Target target) {
        return new Planner(trace, origin, needs, target).plan();
    }

    /** What a remap would mend in a trace although the target lacks nothing. */
    public static List<Change> repairs(Trace trace, List<Needs> needs, Target target) {
        return new Planner(trace, "", needs, target)
                .repairs().values().stream().flatMap(List::stream).toList();
    }

    public boolean isExact() {
        return changes.stream().allMatch(Change::exact);
    }

    /** The same, with each approximation as an obstacle. */
    public Remap exactOnly() {
        if (isExact()) return this;
        Stream<Obstacle> refused = changes.stream()
                .filter(change -> !change.exact())
                .map(change -> new Obstacle(
                        change.feature(), change.firstCall() + " can only be approximated: " + change.how()));
        return new Remap(
                missing,
                changes.stream().filter(Change::exact).toList(),
                Stream.concat(blocked.stream(), refused).toList(),
                null);
    }

    /**
     * The trace for the target, which is rewritten anew at each reading.
     *
     * @throws Refusal when the remap is blocked
     */
    public Trace trace() {
        return trace(() -> "");
    }

    /** The same, with advice to end a refusal. */
    public Trace trace(Supplier<String> advice) {
        if (rewritten != null) return rewritten;
        throw new Refusal("cannot remap "
                + blocked.stream()
                        .map(obstacle -> obstacle.feature() + ": " + obstacle.why())
                        .collect(Collectors.joining("; "))
                + advice.get());
    }
}
