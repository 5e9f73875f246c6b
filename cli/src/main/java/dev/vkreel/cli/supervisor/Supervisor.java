package dev.vkreel.cli.supervisor;

import dev.vkreel.cli.Exit;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Starts this very command line again as a child, and watches its pulse. It loads next to nothing, to start quickly. */
public final class Supervisor {
    private static final Set<String> COMMANDS = Set.of("replay", "compare", "trim", "doctor", Worker.COMMAND);
    private static final long LOOK_MILLISECONDS = 100;

    /** The statuses of a process that was told to stop: SIGHUP, SIGINT, SIGPIPE and SIGTERM. */
    private static final Set<Integer> STOPPED = Set.of(129, 130, 141, 143);

    private static final int KILLED = 137;

    private Supervisor() {}

    public static boolean isSupervised() {
        return System.getProperty(Pulse.PROPERTY) != null;
    }

    /** The command's exit status; empty when this process should run it itself. */
    public static OptionalInt run(String[] arguments) {
        if (isSupervised() || !needsSupervision(arguments)) return OptionalInt.empty();
        Path shared = Path.of(
                System.getProperty("java.io.tmpdir"), "vkreel-pulse-".concat(Long.toHexString(System.nanoTime())));
        try (FileChannel file = FileChannel.open(
                shared, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            try {
                file.write(ByteBuffer.allocate(Pulse.SIZE));
                return OptionalInt.of(watch(
                        new ProcessBuilder(childCommand(shared)).inheritIO().start(), file));
            } finally {
                shared.toFile().delete();
            }
        } catch (IOException e) {
            System.err.println("vkreel: warning: a driver crash or hang will not be caught: " + e);
            return OptionalInt.empty();
        }
    }

    private static boolean needsSupervision(String[] arguments) {
        for (String argument : arguments) {
            if (!argument.startsWith("-")) return COMMANDS.contains(argument);
        }
        return false;
    }

    private static List<String> childCommand(Path shared) throws IOException {
        String line = new String(
                Files.readAllBytes(Path.of("/proc/self/cmdline")),
                Charset.forName(System.getProperty("native.encoding")));
        List<String> command =
                new ArrayList<>(List.of(line.substring(0, line.length() - 1).split("\0", -1)));
        command.set(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(
                1,
                List.of(
                        "-XX:+SuppressFatalErrorMessage",
                        "-XX:-CreateCoredumpOnCrash",
                        "-D".concat(Pulse.PROPERTY).concat("=").concat(shared.toString())));
        return command;
    }

    private static int watch(Process child, FileChannel file) {
        try {
            long beats = -1;
            long since = 0;
            while (!child.waitFor(LOOK_MILLISECONDS, TimeUnit.MILLISECONDS)) {
                Pulse pulse = read(file);
                // Looks are counted instead of time, so that a suspended job does not seem to hang.
                since = pulse.beats() == beats && pulse.timeout() > 0 ? since + LOOK_MILLISECONDS : 0;
                beats = pulse.beats();
                if (since > 0 && since >= pulse.timeout()) {
                    child.destroyForcibly().waitFor();
                    return fault("the device hung, with no progress for "
                            + BigDecimal.valueOf(pulse.timeout(), 3)
                                    .stripTrailingZeros()
                                    .toPlainString() + " s, " + pulse.place());
                }
            }
            Pulse pulse = read(file);
            if (pulse.isDone()) return pulse.status();
            if (STOPPED.contains(child.exitValue())) return child.exitValue();
            return fault((child.exitValue() == KILLED
                            ? "the replay was killed, perhaps for want of memory, "
                            : "the driver crashed ")
                    + pulse.place());
        } catch (IOException | InterruptedException e) {
            child.destroyForcibly();
            return fault("lost sight of the replay: " + e);
        }
    }

    private static Pulse read(FileChannel file) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Pulse.SIZE);
        file.read(bytes, 0);
        return new Pulse(bytes);
    }

    private static int fault(String message) {
        System.err.println("vkreel: " + message);
        return Exit.DEVICE_FAULT;
    }
}
