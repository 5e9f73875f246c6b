package dev.vkreel.analyzer.fit;

import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.profile.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Makes sure, before a replay, that its device can run the trace as it is. */
public final class Preflight {
    private static final int REASONS_SHOWN = 3;

    private Preflight() {}

    /** Whether every device of the trace was made on one just like this. It reads only as far as the last of them. */
    public static boolean wasCapturedOn(Trace trace, DeviceDescription device) {
        Map<Long, DeviceDescription> seen = new HashMap<>();
        int left = trace.summary().devices().size();
        try (EventStream events = trace.events()) {
            for (Event event = left == 0 ? null : events.next(); event != null && left > 0; event = events.next()) {
                if (event instanceof Event.DeviceSeen found) seen.put(found.physicalDevice(), found.description());
                if (event instanceof Event.Called called
                        && called.call() instanceof CreateDevice create
                        && create.pDevice() != 0) {
                    DeviceDescription own = seen.get(create.physicalDevice());
                    if (own == null
                            || !own.properties()
                                    .properties()
                                    .equals(device.properties().properties())) return false;
                    left--;
                }
            }
        }
        return trace.summary().edits().isEmpty();
    }

    /**
     * The trace without what it enabled for nothing and the target lacks.
     *
     * @param warnings hears of each dropped feature that only a misbehaving program would miss
     * @throws Refusal when the target lacks something that the trace uses
     */
    public static Trace fit(Trace trace, Target target, Consumer<String> warnings) {
        List<Needs> devices = Scanner.scan(trace);
        Trace fitted = Fit.to(trace, devices, target);
        List<Missing> missing = new ArrayList<>();
        devices.forEach(needs -> missing.addAll(needs.missingOn(target)));
        if (!missing.isEmpty()) {
            // A stage that only barriers name is gone once the trace is fitted.
            List<Needs> after = Scanner.scan(fitted);
            missing.removeIf(each -> each instanceof Missing.OfFeature lack
                    && Stripper.isStage(lack.feature())
                    && after.stream().noneMatch(needs -> needs.uses(lack.feature())));
        }
        if (!missing.isEmpty()) throw new Refusal(refusal(target, missing));
        devices.forEach(needs -> needs.doubtsOn(target)
                .forEach((feature, use) -> warnings.accept(
                        target.name() + " lacks " + feature + ", so it is left off, although " + use.what())));
        return fitted;
    }

    private static String refusal(Target target, List<Missing> missing) {
        List<String> names = missing.stream().map(Missing::name).distinct().toList();
        List<String> reasons = names.stream()
                .limit(REASONS_SHOWN)
                .map(name -> missing.stream()
                        .filter(each -> each.name().equals(name))
                        .findFirst()
                        .orElseThrow()
                        .describe())
                .toList();
        String more = names.size() > reasons.size()
                ? "; and " + String.join(", ", names.subList(reasons.size(), names.size()))
                : "";
        return target.name() + " lacks " + String.join("; ", reasons) + more + "; try --remap, or --device soft";
    }
}
