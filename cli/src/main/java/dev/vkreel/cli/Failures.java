package dev.vkreel.cli;

import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.codec.MalformedException;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.ExecutionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what a command threw into one line and an exit code. */
final class Failures {
    private Failures() {}

    static int report(Throwable thrown, Terminal terminal, boolean debug) {
        Throwable failure =
                thrown instanceof ExecutionException && thrown.getCause() != null ? thrown.getCause() : thrown;
        terminal.error(message(failure));
        if (debug) {
            // Messages quote the trace, so these lines too must not steer the terminal.
            StringWriter stack = new StringWriter();
            failure.printStackTrace(new PrintWriter(stack));
            stack.toString().replace("\t", "    ").lines().forEach(terminal::message);
        }
        return switch (failure) {
            case Refusal _ -> Exit.UNSUPPORTED;
            case DeviceFault _ -> Exit.DEVICE_FAULT;
            default -> Exit.BAD_INPUT;
        };
    }

    private static String message(Throwable failure) {
        String message = Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getSimpleName());
        return switch (failure) {
            case ParameterException usage ->
                message + suggestion(usage) + "; see '"
                        + usage.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
            case Refusal _, DeviceFault _, InvalidCall _, TraceException _, MalformedException _, UsageException _ ->
                message;
            case IOException _, UncheckedIOException _ -> "input or output failed: " + failure;
            case OutOfMemoryError _ -> "out of memory; give Java more with VKREEL_JAVA_OPTIONS=-Xmx8g";
            case StackOverflowError _ ->
                "the input nests too deeply: objects, types or calls inside each other by the thousand";
            default -> "internal error: " + failure + "; please report it, with what --debug prints";
        };
    }

    private static String suggestion(ParameterException usage) {
        List<String> near =
                usage instanceof UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
        return near.isEmpty() ? "" : " (did you mean " + near.getFirst() + "?)";
    }
}
