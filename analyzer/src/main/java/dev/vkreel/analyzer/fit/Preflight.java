package dev.vkreel.analyzer.fit;

import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.profile.Target;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Makes sure, before a replay, that its device can run the trace as it is. */
public final class Preflight {
    private static final int REASONS_SHOWN = 3;

    private Preflight() {}

    /** Whether the trace is meant for a device just like this. It reads only as far as the last device that it makes. */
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
                    if (own == null || !Arrays.equals(identity(own), identity(device))) return false;
                    left--;
                }
            }
        }
        // A remap may have brought in what only its target has. Trimming and reducing only take away.
        return trace.summary().edits().stream().noneMatch(edit -> edit.tool().equals("remap"));
    }

    /** Packed, since the first {@code equals} on a record of a hundred members takes longer than a short replay. */
    private static byte[] identity(DeviceDescription device) {
        Encoder out = new Encoder();
        device.properties().properties().write(out);
        return out.toArray();
    }

    /**
     * The trace without what it enabled for nothing and the target lacks.
     *
     * @param warnings hears of each dropped feature that only a misbehaving program would miss
     * @throws Refusal when the target lacks something that the trace uses
     */
    public static Trace fit(Trace trace, Target target, Consumer<String> warnings) {
        return fit(trace, Scanner.scan(trace), target, warnings);
    }

    /** The same, for a trace that has been scanned. */
    public static Trace fit(Trace trace, List<Needs> devices, Target target, Consumer<String> warnings) {
        return fit(trace, devices, target, warnings, "");
    }

    /** The same, with advice to end a refusal. */
    public static Trace fit(Trace trace, List<Needs> devices, Target target, Consumer<String> warnings, String advice) {
        List<Missing> missing = missing(trace, devices, target);
        if (!missing.isEmpty()) throw new Refusal(refusal(target, missing) + advice);
        devices.forEach(needs -> needs.doubtsOn(target)
                .forEach((feature, use) -> warnings.accept(
                        target.name() + " lacks " + feature + ", so it is left off, although " + use.what())));
        return Fit.to(trace, devices, target);
    }

    /** What the target lacks of the fitted trace. A stage that only barriers name is gone from that. */
    public static List<Missing> missing(Trace trace, List<Needs> devices, Target target) {
        List<Missing> missing = devices.stream()
                .flatMap(needs -> needs.missingOn(target).stream())
                .toList();
        if (missing.stream().noneMatch(Preflight::isStage)) return missing;
        List<Needs> after = Scanner.scan(Fit.to(trace, devices, target));
        return missing.stream()
                .flatMap(each -> !isStage(each)
                        ? Stream.of(each)
                        : after.stream()
                                .flatMap(needs -> needs.missingOn(target).stream())
                                .filter(left -> left.name().equals(each.name()))
                                .limit(1))
                .toList();
    }

    private static boolean isStage(Missing missing) {
        return missing instanceof Missing.OfFeature lack && Stripper.isStage(lack.feature());
    }

    private static String refusal(Target target, List<Missing> all) {
        List<Missing> missing = all.stream()
                .sorted(Comparator.comparingLong(each -> each.use().call()))
                .toList();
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
        return target.name() + " lacks " + String.join("; ", reasons) + more;
    }
}
