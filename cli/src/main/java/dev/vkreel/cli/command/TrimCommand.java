package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.trim.Trimmer;
import dev.vkreel.trace.Range;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel trim}. */
@Command(
        name = "trim",
        description =
                "Writes a standalone trace of a range of frames. It replays up to the range to learn what the resources hold.",
        footer = "%nExample:%n  vkreel trim game.reel --frames 812 -o bug.reel")
public final class TrimCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = "--frames",
            required = true,
            paramLabel = "R",
            description = "The frames to keep, without gaps: 5, 5-9, 5- or last.")
    Range frames = Range.ALL;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "The trace to write.")
    Path output = Path.of("");

    @Option(
            names = "--device",
            paramLabel = "D",
            description = "The device to replay on. The default is the first real device, else soft.")
    @Nullable
    String deviceChoice;

    @Option(
            names = "--no-check",
            description =
                    "Do not replay the range to see that the result gives the same pictures. For a range that crashes.")
    boolean unchecked;

    @Mixin
    Runners runners = new Runners();

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        Trace trace = input.open(terminal);
        Outputs.refuseInput(output, input.file);
        Range range = frames.ofFrames(trace);
        long count = trace.frameBy().count(trace.summary());
        long first = Math.max(1, range.first());
        long last = Math.min(count, range.last());
        if (range.last() != Long.MAX_VALUE && range.last() > count) {
            throw new UsageException("the range '" + frames + "' runs past the trace, which has " + count
                    + " frames; write " + first + "- to keep all that follow");
        }
        if (!LongStream.rangeClosed(first, last).allMatch(range::contains)) {
            throw new UsageException("the range '" + frames + "' has gaps; trim keeps consecutive frames, such as "
                    + first + "-" + last);
        }
        Devices.Device device = Devices.choose(deviceChoice);
        if (deviceChoice == null) terminal.message("vkreel: replaying on " + device.name());
        Runner runner = runners.on(device, terminal);
        Fitting fitting = new Fitting(Fitting.Way.MENDED, terminal);
        DeviceDescription description = device.description();
        boolean compared = new Trimmer(
                        trace,
                        first,
                        last,
                        (part, receiver) -> runner.run(fitting.fit(part, description, new TargetOptions()), receiver),
                        Preflight.wasCapturedOn(trace, description) ? null : device.name())
                .write(output, String.valueOf(input.file.getFileName()), !unchecked);
        terminal.result("wrote %s: %d calls in %d bytes%s"
                .formatted(
                        output,
                        Trace.open(output).summary().calls(),
                        output.toFile().length(),
                        compared ? "; its pictures are the same as the source's" : ""));
        if (!compared && !unchecked)
            terminal.warning("nothing was compared with the source: the range presents nothing and reads nothing back");
    }
}
