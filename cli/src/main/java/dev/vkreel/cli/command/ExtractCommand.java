package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.output.Terminal;
import dev.vkreel.replay.ShaderFiles;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.replay.stage.ShaderStages;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel extract}. */
@Command(
        name = "extract",
        description = "Writes a trace's shaders as .spv files, and its stored screenshots as PNG files.",
        footer = "%nExample:%n  vkreel extract cube.reel -o cube")
public final class ExtractCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "DIR",
            description = "Where the files go.")
    Path folder = Path.of("");

    private final Set<String> shaders = new HashSet<>();
    private long screenshots;
    private long presents;
    private long ofThisPresent;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        Trace trace = input.open(terminal);
        Outputs.folder(folder);
        ShaderStages stages = new ShaderStages(this::save, UnaryOperator.identity());
        trace.forEach(event -> {
            if (event instanceof Called called && FrameBy.PRESENT.endsFrame(called.call())) {
                presents++;
                ofThisPresent = 0;
            } else if (event instanceof Called called && !(called.call() instanceof Cmd)) {
                stages.rewrite(called.call());
            } else if (event instanceof Event.Screenshot screenshot) {
                String name = Picture.name("frame", presents + 1) + (++ofThisPresent == 1 ? "" : "-" + ofThisPresent);
                Png.save(
                        new Picture(name, 0, screenshot.width(), screenshot.height(), screenshot.rgba()).opaque(),
                        folder);
                screenshots++;
            }
        });
        terminal.result("wrote " + shaders.size() + " shaders and " + screenshots + " screenshots to " + folder);
    }

    private Bytes save(Bytes code) {
        String name = ShaderFiles.nameOf(code);
        if (shaders.add(name)) AtomicFile.write(folder.resolve(name), code.toArray());
        return code;
    }
}
