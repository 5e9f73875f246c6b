package dev.vkreel.cli.command;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.Exit;
import dev.vkreel.cli.install.Check;
import dev.vkreel.cli.install.Doctor;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel doctor}. */
@Command(
        name = "doctor",
        description =
                "Checks the loader, the drivers, the layer and memory tracking, and says how to fix what is missing. A problem gives exit 1.",
        footer = "%nExample:%n  vkreel doctor")
public final class DoctorCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Override
    public Integer call() {
        List<Check> checks;
        try (Scratch scratch = new Scratch()) {
            checks = Doctor.examine(Layer.own(), scratch.folder().resolve("sample.reel"));
        }
        Terminal terminal = Terminal.of(spec);
        if (json) {
            Json.document(
                    terminal.out(),
                    out -> Json.objects(out, "checks", checks, check -> {
                        out.writeStringField("subject", check.subject());
                        out.writeStringField("status", status(check));
                        out.writeStringField("found", check.found());
                        out.writeStringField("fix", check.fix());
                    }));
        } else {
            for (Check check : checks) {
                terminal.result("%-8s %-13s %s".formatted(status(check), check.subject(), check.found()));
                if (!check.fix().isEmpty()) terminal.result("%22s fix: %s".formatted("", check.fix()));
            }
        }
        return checks.stream().anyMatch(check -> check.status() == Check.Status.PROBLEM) ? Exit.NO : Exit.OK;
    }

    private static String status(Check check) {
        return check.status().name().toLowerCase(Locale.ROOT);
    }
}
