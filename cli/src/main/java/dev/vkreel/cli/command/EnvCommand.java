package dev.vkreel.cli.command;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.UsageException;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code vkreel env}. */
@Command(
        name = "env",
        description = {
            "Prints the shell lines that switch the capture layer on.",
            "Each option of capture then has a variable: VKREEL_OUTPUT, VKREEL_SCREENSHOTS, VKREEL_STOP_AFTER, VKREEL_FRAME_BY, VKREEL_MEMORY, VKREEL_TARGET and VKREEL_WITHOUT."
        },
        footer = "%nExample:%n  eval \"$(vkreel env)\"%n  VKREEL_OUTPUT=cube.reel vkcube --c 10")
public final class EnvCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public void run() {
        layerVariables()
                .forEach((name, value) -> spec.commandLine()
                        .getOut()
                        .println("export " + name + "='" + value.replace("'", "'\\''") + "'"));
    }

    static Layer builtLayer() {
        Layer layer = Layer.own();
        if (!layer.isBuilt())
            throw new UsageException(
                    "the capture layer is missing from " + layer.folder() + "; build or install vkreel again");
        return layer;
    }

    static Map<String, String> layerVariables() {
        Layer layer = builtLayer();
        if (layer.folder().toString().contains(":"))
            throw new UsageException(
                    "the Vulkan loader cannot search " + layer.folder() + "; move vkreel to a path with no colon");
        return layer.variables(System.getenv());
    }
}
