package dev.vkreel.cli.analysis;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** Changes which features a trace enables. */
final class Traces {
    private Traces() {}

    /** With every feature's bit cleared. The extensions stay. */
    static Trace withNoFeatures(Trace trace) {
        return withDevices(
                trace,
                (info, _) ->
                        info.withPNext(Features.clear(info.pNext(), _ -> true)).withPEnabledFeatures(null));
    }

    static Trace withSmallestSet(Trace trace) {
        return withDevices(trace, (info, needs) -> Features.without(info, needs.unused()));
    }

    static List<Finding> errors(Trace trace) {
        return Analysis.of(trace, Scanner.scan(trace), List.of()).findings().stream()
                .filter(finding -> finding.severity() == Finding.Severity.ERROR)
                .toList();
    }

    private static Trace withDevices(Trace trace, BiFunction<VkDeviceCreateInfo, Needs, VkDeviceCreateInfo> change) {
        List<Needs> devices = new ArrayList<>(Scanner.scan(trace));
        return withCalls(
                trace,
                call -> call instanceof CreateDevice create
                        ? create.withPCreateInfo(change.apply(create.pCreateInfo(), devices.removeFirst()))
                        : call);
    }

    static Trace withCalls(Trace trace, UnaryOperator<Call> change) {
        List<Event> events = new ArrayList<>();
        trace.forEach(event ->
                events.add(event instanceof Event.Called called ? called.with(change.apply(called.call())) : event));
        return Trace.of(events);
    }
}
