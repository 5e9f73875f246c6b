package dev.vkreel.analyzer.remap.pass;

import dev.vkreel.trace.Event;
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

    private String firstCall = "";

    void add(Event.Called call, boolean exact, String how) {
        if (calls == 0 || (!exact && exact())) firstCall = call.label();
        (exact ? exactWays : approximateWays).add(how);
        if (call.index() != lastCall) calls++;
        lastCall = call.index();
    }

    public boolean exact() {
        return approximateWays.isEmpty();
    }

    /** Names the first call that was changed, or the first that was approximated. */
    public String firstCall() {
        return firstCall;
    }

    public long calls() {
        return calls;
    }

    /** Each way in which calls were changed, the approximate ones first. */
    public String how() {
        return Stream.concat(approximateWays.stream(), exactWays.stream()).collect(Collectors.joining("; "));
    }
}
