package dev.vkreel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.cli.command.AnalyzeCommand;
import dev.vkreel.cli.command.CaptureCommand;
import dev.vkreel.cli.command.CompareCommand;
import dev.vkreel.cli.command.DemoCommand;
import dev.vkreel.cli.command.DevicesCommand;
import dev.vkreel.cli.command.DoctorCommand;
import dev.vkreel.cli.command.DumpCommand;
import dev.vkreel.cli.command.EnvCommand;
import dev.vkreel.cli.command.ExtractCommand;
import dev.vkreel.cli.command.InfoCommand;
import dev.vkreel.cli.command.ProfileCommand;
import dev.vkreel.cli.command.ReduceCommand;
import dev.vkreel.cli.command.RegisterCommand;
import dev.vkreel.cli.command.RemapCommand;
import dev.vkreel.cli.command.ReplayCommand;
import dev.vkreel.cli.command.ReportCommand;
import dev.vkreel.cli.command.TrimCommand;
import dev.vkreel.cli.command.UnregisterCommand;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.startup.HeadStart;
import dev.vkreel.cli.startup.NativeLibraries;
import dev.vkreel.cli.supervisor.Pulse;
import dev.vkreel.cli.supervisor.Supervisor;
import dev.vkreel.cli.supervisor.Worker;
import dev.vkreel.trace.Range;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.RunLast;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The {@code vkreel} command. */
@Command(
        name = "vkreel",
        description = "Records, analyzes, remaps and replays Vulkan programs.",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        scope = ScopeType.INHERIT,
        usageHelpWidth = 100,
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:done",
            "1:the answer is no",
            "2:bad usage or unreadable input",
            "3:the device lacks something that the trace uses",
            "4:the driver crashed, hung or was lost"
        })
public final class Main {
    /** In the order of {@code --help}. */
    private static final List<Class<?>> COMMANDS = List.of(
            // One a line.
            DemoCommand.class,
            CaptureCommand.class,
            EnvCommand.class,
            InfoCommand.class,
            AnalyzeCommand.class,
            ProfileCommand.class,
            RemapCommand.class,
            ReplayCommand.class,
            DevicesCommand.class,
            DumpCommand.class,
            ExtractCommand.class,
            CompareCommand.class,
            TrimCommand.class,
            ReduceCommand.class,
            ReportCommand.class,
            DoctorCommand.class,
            RegisterCommand.class,
            UnregisterCommand.class);

    @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Print a stack trace with an error.")
    boolean debug;

    private Main() {}

    public static void main(String[] arguments) {
        OptionalInt supervised = Supervisor.run(arguments);
        if (supervised.isPresent()) Runtime.getRuntime().halt(supervised.getAsInt());
        NativeLibraries.use();
        if (Supervisor.isSupervised()) HeadStart.begin(arguments);
        PrintWriter out = new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8), 1 << 16));
        int status = arguments.length == 1 && arguments[0].equals(Worker.COMMAND)
                ? Worker.serve(out, line -> run(out, out, line))
                : run(out, new PrintWriter(System.err, true, UTF_8), arguments);
        if (Supervisor.isSupervised()) Pulse.own().exit(status);
        // System.exit would search every jar for a logger. Shutdown hooks are only for signals here.
        Runtime.getRuntime().halt(status);
    }

    /** Runs one command line, and returns its exit code. */
    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        Main main = new Main();
        CommandLine line = new CommandLine(main);
        commandsFor(arguments).forEach(line::addSubcommand);
        line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Range.class, Main::range);
        Terminal terminal = new Terminal(out, err);
        try {
            ParseResult parsed = line.parseArgs(arguments);
            if (!parsed.hasSubcommand() && !parsed.isUsageHelpRequested() && !parsed.isVersionHelpRequested()) {
                line.usage(err);
                return Exit.BAD_INPUT;
            }
            return new RunLast().execute(parsed);
        } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
            out.flush();
            return Failures.report(failure, terminal, main.debug);
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Every command with its options, for the manual and for shell completion. */
    public static CommandLine describe() {
        CommandLine line = new CommandLine(new Main());
        COMMANDS.forEach(line::addSubcommand);
        return line;
    }

    /** Picocli takes some milliseconds to study each command, so it gets only the one that is asked for. */
    private static List<Class<?>> commandsFor(String[] arguments) {
        for (Class<?> command : COMMANDS) {
            if (arguments.length > 0
                    && command.getSimpleName().toLowerCase(Locale.ROOT).equals(arguments[0] + "command"))
                return List.of(command);
        }
        return COMMANDS;
    }

    private static Range range(String text) {
        try {
            return Range.parse(text);
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }
}
