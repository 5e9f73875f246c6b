package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Runs every rule over a trace. */
public final class Scanner {
    private final Scan scan = new Scan();
    private final BufferContentRules bufferContents;

    public Scanner() {
        CommandStates states = new CommandStates(scan);
        new ResourceRules(scan);
        new SamplerRules(scan);
        new DescriptorRules(scan);
        new SynchronizationRules(scan);
        new RenderPassRules(scan);
        InterfaceRules interfaces = new InterfaceRules(scan, states);
        new PipelineRules(scan, new StageRules(scan), new DrawRules(scan, states, interfaces), interfaces);
        new FixedFunctionRules(scan);
        new DynamicStateRules(scan);
        new ShadingRateRules(scan);
        new PortabilitySubsetRules(scan);
        new CommandRules(scan);
        new RelaxationRules(scan);
        new QueryRules(scan, states);
        new FormatRules(scan);
        new LimitRules(scan);
        new DescriptorLimitRules(scan);
        bufferContents = new BufferContentRules(scan, states);
    }

    /** What each logical device of a trace needs, in order of creation. */
    public static List<Needs> scan(Trace trace) {
        Scanner scanner = new Scanner();
        trace.forEach(scanner::accept);
        return scanner.needs();
    }

    public void accept(Event event) {
        try {
            if (event instanceof Event.MemoryWrite write) bufferContents.hostWrote(write);
            else scan.accept(event);
        } catch (RuntimeException e) {
            throw InvalidCall.explain(
                    e, how -> event instanceof Event.Called called ? called.label() + ": " + how : how);
        }
    }

    /** What the events so far need. */
    public List<Needs> needs() {
        List<Needs> devices = scan.needs();
        devices.forEach(new RegistryRules(scan.rules())::complete);
        return devices;
    }

    List<Rule> rules() {
        return scan.rules();
    }
}
