package dev.vkreel.cli.command;

import dev.vkreel.analyzer.deep.Evidence;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.replay.Observer;
import dev.vkreel.replay.ReplayOptions;
import dev.vkreel.replay.Replayer;
import dev.vkreel.replay.ShaderFiles;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.inspect.Witness;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.profile.Target;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a trace on the software GPU with its checks on, to settle what the calls alone leave open. */
final class DeepRun implements Observer, Witness {
    private final Evidence evidence = new Evidence(ShaderFiles::nameOf);
    private final Observer progress;
    private Event.@Nullable Called current;
    private @Nullable RuntimeException failure;

    private DeepRun(Observer progress) {
        this.progress = progress;
    }

    /** Brings the devices' needs up to date with the run. If that ends early, they get what it showed until then. */
    static DeepRun settle(Trace trace, List<Needs> devices, double timeoutSeconds, Observer progress) {
        DeepRun run = new DeepRun(progress);
        try (SoftGpu soft = SoftGpu.inspected(Duration.ofMillis((long) Math.ceil(timeoutSeconds * 1000)), run)) {
            Trace fitted = Preflight.fit(trace, devices, Target.of(soft.description()), _ -> {});
            Replayer.replay(fitted, soft, ReplayOptions.PLAIN, run);
        } catch (Refusal | InvalidCall | DeviceFault e) {
            run.failure = e;
        }
        run.evidence.settle(trace, devices, run.failure == null);
        return run;
    }

    /** For a replay, whose supervisor keeps the time. */
    static void settleOrFail(Trace trace, List<Needs> devices, Terminal terminal) {
        try (ReplayProgress progress = new ReplayProgress(terminal, trace, null, false)) {
            RuntimeException failure = settle(trace, devices, 0, progress).failure;
            if (failure != null) throw failure;
        }
    }

    /** Why the run ended early, or null. */
    @Nullable
    RuntimeException failure() {
        return failure;
    }

    /** Those that are not in the devices' needs. */
    List<Finding> findings(List<Needs> devices) {
        List<Finding> findings = new ArrayList<>(evidence.faults());
        if (failure != null && !devices.isEmpty()) {
            Use use = current == null
                    ? devices.getFirst().atCreation("")
                    : new Use(current.index(), current.call().command(), current.frame(), "", 1, "", "", false);
            findings.add(new Finding(
                    Finding.Kind.UNREAD,
                    Finding.Severity.WARNING,
                    "",
                    use,
                    "The deep analysis is incomplete: " + failure.getMessage() + ".",
                    "What the run did not reach stays undecided.",
                    ""));
        }
        return findings;
    }

    @Override
    public void call(Event.Called called) {
        current = called;
        progress.call(called);
    }

    @Override
    public long call() {
        return current == null ? 0 : current.index();
    }

    @Override
    public void warning(String text) {
        progress.warning(text);
    }

    @Override
    public void saw(Sighting sighting) {
        evidence.add(sighting);
    }
}
