package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.Main;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel demo}. */
@Command(
        name = "demo",
        description =
                "Captures, analyzes, remaps and replays the samples, and says where the pictures and the report are.",
        footer = "%nExample:%n  vkreel demo --out /tmp/demo")
public final class DemoCommand implements Runnable {
    private static final String WITHOUT = "--without=wideLines,multiDrawIndirect";
    private static final List<String> TRACES = List.of("scene.reel", "forgetful.reel");

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = {"-o", "--out"},
            paramLabel = "DIR",
            description = "Where the traces, pictures and pages go. The default is vkreel-demo.")
    Path folder = Path.of("vkreel-demo");

    private int steps;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        Outputs.folder(folder);
        heading("Capture three samples: a textured scene, wide lines, and multi-draw indirect.");
        String device = "--device=" + (capture() ? "0" : useKeptTraces());
        show(Exit.OK, "info", in("scene.reel"));
        heading("Analyze a second capture, in which the program forgot to enable the features that it uses.");
        show(Exit.NO, "analyze", in("forgetful.reel"));
        heading("Replay the first, with no window.");
        show(Exit.OK, "replay", in("scene.reel"), device, "--screenshots=" + in("original"));
        heading("Rewrite it for a device that lacks both features, and replay that.");
        show(Exit.OK, "remap", in("scene.reel"), WITHOUT, "--output=" + in("remapped.reel"));
        show(Exit.OK, "replay", in("remapped.reel"), device, WITHOUT, "--screenshots=" + in("remapped"));
        heading("See what that cost: the multi-draw is the same, and the lines are thin.");
        show(Exit.NO, "compare", in("scene.reel"), in("remapped.reel"), device, "--html=" + in("comparison.html"));
        heading("Write a report to attach to an issue.");
        show(Exit.OK, "report", in("forgetful.reel"), device, "--output=" + in("report.html"));
        terminal.result("");
        terminal.result("Pictures:   " + in("original") + " and " + in("remapped"));
        terminal.result("Comparison: " + in("comparison.html"));
        terminal.result("Report:     " + in("report.html"));
    }

    /** False when there is no real device, or when the first cannot run the samples. */
    private boolean capture() {
        if (Devices.choose(null).soft()) return false;
        try (Scratch scratch = new Scratch()) {
            for (String trace : TRACES) {
                List<String> sample = new ArrayList<>(List.of("textured", "wide-lines", "multi-draw"));
                if (trace.equals(TRACES.getLast())) sample.add("--disable-feature");
                Path captured = scratch.folder().resolve(trace);
                List<String> arguments = new ArrayList<>(List.of("capture", "-o", captured.toString(), "--"));
                arguments.addAll(Child.sample(sample));
                Terminal.of(spec)
                        .result("$ vkreel capture -o " + in(trace) + " -- scripts/sample " + String.join(" ", sample));
                Child child = Child.vkreel(arguments);
                if (child.status() != Exit.OK) {
                    Terminal.of(spec)
                            .warning("the samples did not run here (exit " + child.status() + "): "
                                    + child.output().lines().findFirst().orElse(""));
                    return false;
                }
                AtomicFile.write(folder.resolve(trace), Files.readAllBytes(captured));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return true;
    }

    /** Returns the device that replays them. */
    private String useKeptTraces() {
        Terminal.of(spec)
                .result(
                        "No Vulkan driver here can run them, so the demo goes on with stored captures and the software GPU.");
        for (String trace : TRACES) {
            try (InputStream kept = Objects.requireNonNull(
                    DemoCommand.class.getResourceAsStream("/dev/vkreel/samples/demo/" + trace), trace)) {
                AtomicFile.write(folder.resolve(trace), kept.readAllBytes());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return "soft";
    }

    private String in(String name) {
        return folder.resolve(name).toString();
    }

    private void heading(String text) {
        Terminal terminal = Terminal.of(spec);
        if (steps > 0) terminal.result("");
        terminal.result(++steps + ". " + text);
    }

    private void show(int expected, String... arguments) {
        Terminal terminal = Terminal.of(spec);
        terminal.result("$ vkreel " + String.join(" ", arguments));
        int status = Main.run(terminal.out(), terminal.err(), arguments);
        if (status != expected)
            throw new UsageException("the demo stopped, since 'vkreel " + arguments[0] + "' ended with exit " + status);
    }
}
