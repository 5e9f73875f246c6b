package dev.vkreel.cli.command;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.install.Registration;
import dev.vkreel.cli.output.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code vkreel register}. */
@Command(
        name = "register",
        description =
                "Makes the capture layer known to the Vulkan loader, for this user. It records nothing until VK_INSTANCE_LAYERS names it.",
        footer = "%nExample:%n  vkreel register%n  VK_INSTANCE_LAYERS=VK_LAYER_VKREEL_capture vkcube --c 10")
public final class RegisterCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public void run() {
        Layer layer = EnvCommand.builtLayer();
        Registration registration = Registration.ofUser(layer, System.getenv());
        registration.point(layer);
        Terminal terminal = Terminal.of(spec);
        terminal.result("wrote " + registration.file());
        terminal.result("to capture a program, run it with VK_INSTANCE_LAYERS=" + Layer.NAME);
    }
}
