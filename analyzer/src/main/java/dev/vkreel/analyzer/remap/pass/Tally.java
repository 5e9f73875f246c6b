package dev.vkreel.analyzer.remap.pass;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The changes that one run of a pass made about one feature. */
public final class Tally {
    private final Set<String> exactWays = new LinkedHashSet<>();
    private final Set<String> approximateWays = new LinkedHashSet<>();
    private long calls;
    private long lastCall = -1;

    void add(long call, boolean exact, String how) {
        (exact ? exactWays : approximateWays).add(how);
        if (call != lastCall) calls++;
        lastCall = call;
    }

    public boolean exact() {
        return approximateWays.isEmpty();
    }

    public long calls() {
        return calls;
    }

    /** Each way in which calls were changed, the approximate ones first. */
    public String how() {
        return Stream.concat(approximateWays.stream(), exactWays.stream()).collect(Collectors.joining("; "));
    }
}
