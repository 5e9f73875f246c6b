package dev.vkreel.cli.command;

import dev.vkreel.analyzer.deep.Evidence;
import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.device.Capabilities;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkPhysicalDeviceSubgroupProperties;
import dev.vkreel.vulkan.struct.VkPhysicalDeviceVulkan11Properties;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Makes a trace ready for the device that is about to replay it, and says once what that changed. */
final class Fitting {
    /** How far it may go. Every way drops what the trace enabled for nothing and the device lacks. */
    enum Way {
        /** Undefined use stays, with a warning, since it may be the very difference that is looked for. */
        AS_IS,
        /** Undefined use becomes what the program must have meant. */
        MENDED,
        REMAPPED,
        REMAPPED_EXACTLY
    }

    private final Way way;
    private final Terminal terminal;
    private final Set<String> said = new HashSet<>();

    Fitting(Way way, Terminal terminal) {
        this.way = way;
        this.terminal = terminal;
    }

    /** @throws Refusal when the device, or the lesser one that it stands for, cannot run the trace */
    Trace fit(Trace trace, DeviceDescription device, TargetOptions lesser) {
        if (!lesser.isGiven() && Preflight.wasCapturedOn(trace, device)) return trace;
        Target offered = lesser.resolve(device, terminal).and(Target.of(device));
        List<Needs> needs = Scanner.scan(trace);
        needs.forEach(one -> compareSubgroups(one, device));
        if (way == Way.REMAPPED || way == Way.REMAPPED_EXACTLY) return remapped(trace, needs, offered);
        boolean soft = device.name().equals(SoftGpu.NAME);
        // Soft has the features that the target lacks, and would use them in silence.
        if (soft && Evidence.matters(needs, offered)) DeepRun.settleOrFail(trace, needs, terminal);
        String advice = soft || lesser.isGiven() ? "; try --remap" : "; try --remap, or --device soft";
        Trace fitted = Preflight.fit(trace, needs, offered, text -> say("warning: " + text), advice);
        List<Change> repairs = Remap.repairs(trace, needs, offered);
        for (Change repair : repairs) {
            say("warning: " + repair.firstCall() + " relies on what is undefined, so "
                    + (way == Way.AS_IS ? "drivers may differ there; with --remap, " : "it is mended: ")
                    + repair.how());
        }
        return way == Way.AS_IS || repairs.isEmpty()
                ? fitted
                : Remap.plan(trace, "", needs, offered).trace();
    }

    private void compareSubgroups(Needs needs, DeviceDescription device) {
        DeviceDescription captured = needs.description();
        if (captured == null || !needs.limits().containsKey("subgroupSupportedOperations")) return;
        int before = subgroupSize(captured);
        int now = subgroupSize(device);
        if (before != now && before != 0 && now != 0)
            say("warning: shaders use subgroups, which have " + now + " invocations here and had " + before
                    + " in the capture, so their results may differ");
    }

    private static int subgroupSize(DeviceDescription device) {
        Chain properties = device.properties().pNext();
        var subgroup = properties.find(VkPhysicalDeviceSubgroupProperties.class);
        var vulkan11 = properties.find(VkPhysicalDeviceVulkan11Properties.class);
        return subgroup != null ? subgroup.subgroupSize() : vulkan11 != null ? vulkan11.subgroupSize() : 0;
    }

    /** How the software GPU runs a trace whose remap is blocked, if it does. */
    static Optional<String> onSoft(Trace trace, List<Needs> needs) {
        Remap remap = Remap.plan(trace, "", needs, Target.of(Capabilities.description()));
        if (remap.missing().isEmpty()) return Optional.of("replay --device soft runs the trace as it is");
        return remap.blocked().isEmpty()
                ? Optional.of("replay --device soft --remap runs the trace")
                : Optional.empty();
    }

    private Trace remapped(Trace given, List<Needs> needs, Target offered) {
        Remap plan = Remap.plan(given, "", needs, offered);
        Trace trace = (way == Way.REMAPPED_EXACTLY ? plan.exactOnly() : plan)
                .trace(() -> onSoft(given, needs).map(advice -> "; " + advice).orElse(""));
        for (Change change : plan.changes()) {
            if (!change.how().equals(Change.DROPPED))
                say("remapped " + change.feature() + " (" + (change.exact() ? "exact" : "approximate") + "): "
                        + change.how());
        }
        return trace;
    }

    private void say(String line) {
        if (said.add(line)) terminal.message("vkreel: " + line);
    }
}
