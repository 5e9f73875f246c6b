package dev.vkreel.cli.install;

import dev.vkreel.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code Manual SHARE_FOLDER} writes the manual page and the shell completion, from what {@code --help} knows. */
public final class Manual {
    private final StringBuilder roff = new StringBuilder();

    private Manual() {}

    public static void main(String[] arguments) throws IOException {
        CommandLine vkreel = Main.describe();
        write(Path.of(arguments[0], "man/man1/vkreel.1"), new Manual().page(vkreel));
        write(Path.of(arguments[0], "bash-completion/completions/vkreel"), AutoComplete.bash("vkreel", vkreel));
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }

    private String page(CommandLine vkreel) {
        CommandSpec top = vkreel.getCommandSpec();
        roff.append(".TH VKREEL 1 \"\" \"").append(top.version()[0]).append("\"\n.ad l\n.nh\n.SH NAME\n");
        text("vkreel - " + top.usageMessage().description()[0]);
        roff.append(".SH SYNOPSIS\n.B vkreel\n.I COMMAND\n[options]\n.SH OPTIONS\n");
        top.options().forEach(this::argument);
        roff.append(".SH COMMANDS\n");
        vkreel.getSubcommands().values().forEach(command -> command(command.getCommandSpec()));
        roff.append(".SH EXIT STATUS\n");
        top.usageMessage().exitCodeList().forEach(this::item);
        roff.append(".SH ENVIRONMENT\n");
        item("VKREEL_JAVA_OPTIONS", "Options for the JVM, such as -Xmx8g.");
        item("VKREEL_SOFT_THREADS", "How many threads the software GPU uses.");
        item("VKREEL_OUTPUT, VKREEL_SCREENSHOTS, ...", "The options of capture, for the layer; see vkreel env.");
        return roff.toString();
    }

    private void command(CommandSpec command) {
        roff.append(".SS ");
        text(command.qualifiedName()
                + command.positionalParameters().stream()
                        .map(one -> " " + one.paramLabel())
                        .collect(Collectors.joining()));
        text(String.join(" ", command.usageMessage().description()));
        command.args().stream()
                .filter(one -> !one.inherited() && !one.hidden() && !isHelp(one))
                .forEach(this::argument);
        roff.append(".PP\n.nf\n");
        String.join("\n", command.usageMessage().footer())
                .replace("%n", "\n")
                .strip()
                .lines()
                .forEach(this::text);
        roff.append(".fi\n");
    }

    private static boolean isHelp(ArgSpec argument) {
        return argument instanceof OptionSpec option && (option.usageHelp() || option.versionHelp());
    }

    private void argument(ArgSpec argument) {
        String name = argument instanceof OptionSpec option
                ? String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + option.paramLabel() : "")
                : argument.paramLabel();
        item(name, String.join(" ", argument.description()));
    }

    private void item(String name, String meaning) {
        roff.append(".TP\n.B\n");
        text(name);
        text(meaning);
    }

    /** The first escape keeps a leading dot or quote from being read as a request. */
    private void text(String line) {
        roff.append("\\&")
                .append(line.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq"))
                .append('\n');
    }
}
