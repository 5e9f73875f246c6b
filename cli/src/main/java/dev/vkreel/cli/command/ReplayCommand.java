package dev.vkreel.cli.command;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.command.Devices.Device;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.supervisor.Pulse;
import dev.vkreel.replay.ReplayOptions;
import dev.vkreel.replay.ReplayReport;
import dev.vkreel.replay.Replayer;
import dev.vkreel.replay.ShaderFiles;
import dev.vkreel.replay.compare.Probe;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.replay.picture.Verification;
import dev.vkreel.trace.Range;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel replay}. */
@Command(
        name = "replay",
        description = "Runs a trace on a real driver or on the software GPU. It needs no display.",
        footer = "%nExample:%n  vkreel replay cube.reel --device swiftshader --verify --screenshots pictures")
public final class ReplayCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = "--device",
            paramLabel = "D",
            description = "soft, an index, or part of a name. The default is the first real device, else soft.")
    @Nullable
    String deviceChoice;

    @Option(
            names = "--screenshots",
            paramLabel = "DIR",
            description = "Save each presented frame and each readback of a colour image as a PNG file.")
    @Nullable
    Path screenshots;

    @Option(
            names = "--frames",
            paramLabel = "R",
            description = "The frames to save and to time: 5, 5-9, 5-, 1,4,7-9, last or all.")
    @Nullable
    Range frames;

    @Mixin
    TargetOptions target = new TargetOptions();

    @Option(names = "--remap", description = "Rewrite the trace in memory for what the device lacks.")
    boolean remap;

    @Option(names = "--exact-only", description = "With --remap, refuse any change that could alter a picture.")
    boolean exactOnly;

    @Option(names = "--stop-after", paramLabel = "N", description = "Run only the first N frames.")
    long stopAfter = Long.MAX_VALUE;

    @Option(
            names = "--verify",
            description = "Compare readbacks and stored screenshots with the capture's. A difference gives exit 1.")
    boolean verify;

    @Option(names = "--validate", description = "Run under the Khronos validation layer. An error gives exit 1.")
    boolean validate;

    @Option(names = "--window", description = "Show the frames in a window.")
    boolean window;

    @Option(
            names = "--replace-shaders",
            paramLabel = "DIR",
            description = "Use the .spv files there, named as 'vkreel extract' names them.")
    @Nullable
    Path replacements;

    @Option(
            names = "--timeout",
            paramLabel = "S",
            description = "Give up, with exit 4, on a call that takes S seconds. The default is 600; 0 never does.")
    double timeout = 600;

    @Option(
            names = "--save-after",
            paramLabel = "CALL",
            description =
                    "Stop when the command of this call has run, and save its attachments and bound buffers in the --screenshots folder.")
    @Nullable
    Long saveAfter;

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Override
    public Integer call() {
        if (stopAfter < 1) throw new UsageException("--stop-after takes a number of frames, from 1");
        if (!(timeout >= 0)) throw new UsageException("--timeout takes a number of seconds");
        Terminal terminal = Terminal.of(spec);
        Trace trace = input.open(terminal);
        target.check(terminal);
        Range chosen = frames == null ? Range.ALL : frames.ofFrames(trace);
        ShaderFiles shaders = replacements == null ? null : new ShaderFiles(replacements);
        Device device = Devices.choose(deviceChoice);
        if (deviceChoice == null)
            terminal.message(
                    "vkreel: replaying on " + device.name() + (device.soft() ? ", as no Vulkan driver was found" : ""));
        if (saveAfter != null) return saveBound(saveAfter, trace, device, terminal);
        Pulse.own().limit(timeout);
        ReplayReport report;
        ReplayProgress progress = new ReplayProgress(terminal, trace, screenshots, window);
        try (progress;
                Backend backend = device.open(validate ? progress::validation : null)) {
            DeviceDescription own = backend.description();
            DeviceDescription description =
                    target.isGiven() ? target.resolve(own, terminal).restrict(own) : own;
            report = Replayer.replay(
                    fit(trace, own, terminal),
                    backend,
                    new ReplayOptions(
                            chosen,
                            screenshots != null || (window && trace.summary().frames() == 0),
                            verify,
                            stopAfter,
                            shaders == null ? UnaryOperator.identity() : shaders,
                            description),
                    progress);
        }
        if (shaders != null)
            shaders.unused()
                    .forEach(name -> terminal.warning(
                            name + " replaces no shader of the trace; keep the names that 'vkreel extract' gives"));
        warn(terminal, report.verification(), progress);
        if (json) printJson(terminal, device, report, progress);
        else print(terminal, device, report, progress);
        return report.verification().different() > 0 || progress.errors() > 0 ? Exit.NO : Exit.OK;
    }

    private Trace fit(Trace trace, DeviceDescription device, Terminal terminal) {
        Fitting.Way way = !remap ? Fitting.Way.MENDED : exactOnly ? Fitting.Way.REMAPPED_EXACTLY : Fitting.Way.REMAPPED;
        return new Fitting(way, terminal).fit(trace, device, target);
    }

    private int saveBound(long call, Trace trace, Device device, Terminal terminal) {
        Path folder = screenshots;
        if (folder == null || verify || validate || window || json || replacements != null)
            throw new UsageException(
                    "--save-after needs --screenshots DIR, and goes only with the options that choose and fit the device");
        Runners runners = new Runners();
        runners.timeout = timeout;
        Probe probe = Probe.afterCall(fit(trace, device.description(), terminal), call);
        if (probe.step() == null)
            throw new UsageException(
                    "call " + call + " is no command that a submission runs; choose a vkCmd call from 'vkreel dump'");
        Outputs.folder(folder);
        probe.bound(runners.on(device, terminal), output -> {
            Path file = folder.resolve(output.name() + (output.width() == 0 ? ".bin" : ".png"));
            AtomicFile.write(
                    file,
                    output.width() == 0
                            ? output.bytes().toArray()
                            : Png.encode(
                                    new Picture(output.name(), call, output.width(), output.height(), output.bytes())));
            terminal.result("saved " + file);
        });
        return Exit.OK;
    }

    private void warn(Terminal terminal, Verification verified, ReplayProgress progress) {
        verified.differences().forEach(terminal::error);
        if (verify && verified.compared() == 0)
            terminal.warning(
                    "nothing was compared: the trace has no readbacks and no screenshots; capture with --screenshots all");
        if (verified.voided() > 0)
            terminal.warning(verified.voided()
                    + " comparisons are void: the trace was changed in a way that is not exact (see 'vkreel info')");
        if (screenshots != null && progress.saved() == 0)
            terminal.warning("no picture was saved: these frames neither present nor read back a colour image");
    }

    private void print(Terminal terminal, Device device, ReplayReport report, ReplayProgress progress) {
        String rate = report.timedFrames() == 0 || report.seconds() <= 0
                ? ""
                : String.format(Locale.ROOT, ", %.1f frames/s", report.timedFrames() / report.seconds());
        terminal.result(String.format(
                Locale.ROOT,
                "replayed %d calls and %d frames on %s; %s %.3f s%s",
                report.calls(),
                report.frames(),
                device.name(),
                frames == null ? "it took" : "frames " + frames + " took",
                report.seconds(),
                rate));
        Verification verified = report.verification();
        if (verify) {
            terminal.result("compared " + verified.compared() + " with the capture: " + verified.same() + " same"
                    + (verified.close() == 0 ? "" : " (" + verified.close() + " close, not identical)") + ", "
                    + verified.different() + " different"
                    + (verified.voided() == 0 ? "" : ", " + verified.voided() + " void"));
        }
        if (validate)
            terminal.result("validation: " + progress.errors() + " errors, " + progress.warnings() + " warnings");
        if (screenshots != null) terminal.result("saved " + progress.saved() + " pictures in " + screenshots);
    }

    private void printJson(Terminal terminal, Device device, ReplayReport report, ReplayProgress progress) {
        Json.document(terminal.out(), out -> {
            out.writeStringField("device", device.name());
            out.writeNumberField("calls", report.calls());
            out.writeNumberField("frames", report.frames());
            out.writeNumberField("seconds", report.seconds());
            out.writeNumberField("timedFrames", report.timedFrames());
            out.writeNumberField("pictures", progress.saved());
            out.writeNumberField("differingResults", report.differingResults());
            out.writeObjectFieldStart("verified");
            out.writeNumberField("same", report.verification().same());
            out.writeNumberField("different", report.verification().different());
            out.writeNumberField("close", report.verification().close());
            out.writeNumberField("void", report.verification().voided());
            out.writeEndObject();
            if (validate) {
                out.writeObjectFieldStart("validation");
                out.writeNumberField("errors", progress.errors());
                out.writeNumberField("warnings", progress.warnings());
                Json.strings(out, "ids", progress.errorIds());
                out.writeEndObject();
            }
        });
    }
}
