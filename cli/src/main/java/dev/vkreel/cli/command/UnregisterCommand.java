package dev.vkreel.cli.command;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.install.Registration;
import dev.vkreel.cli.output.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code vkreel unregister}. */
@Command(
        name = "unregister",
        description = "Removes what 'vkreel register' wrote.",
        footer = "%nExample:%n  vkreel unregister")
public final class UnregisterCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public void run() {
        Registration registration = Registration.ofUser(Layer.own(), System.getenv());
        Terminal.of(spec)
                .result(registration.remove() ? "removed " + registration.file() : "the layer was not registered");
    }
}
