package dev.vkreel.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Another process, run to its end under a time limit. */
public final class Program {
    /** The root of the source tree. */
    public static final Path CHECKOUT = Path.of(System.getProperty("vkreel.checkout"));

    private final ProcessBuilder builder;
    private Duration limit = Duration.ofMinutes(3);

    private Program(List<String> command) {
        builder = new ProcessBuilder(command);
        builder.environment().putIfAbsent("XDG_RUNTIME_DIR", System.getProperty("java.io.tmpdir"));
    }

    public static Program of(Object... command) {
        return new Program(Arrays.stream(command).map(String::valueOf).toList());
    }

    /** A new JVM with the class path of this one. */
    public static Program java(String mainClass, Object... arguments) {
        return new Program(javaCommand(mainClass, arguments));
    }

    public static List<String> javaCommand(String mainClass, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + CHECKOUT.resolve("trace-format/file/src/main/jvm.options"),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Dvkreel.checkout=" + CHECKOUT,
                "-cp",
                System.getProperty("java.class.path"),
                mainClass));
        Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
        return command;
    }

    public Program with(String variable, Object value) {
        builder.environment().put(variable, String.valueOf(value));
        return this;
    }

    public Program with(Map<String, String> variables) {
        builder.environment().putAll(variables);
        return this;
    }

    public Program without(String variable) {
        builder.environment().remove(variable);
        return this;
    }

    public Program on(Driver driver) {
        return with(driver.environment());
    }

    public Program in(Path directory) {
        builder.directory(directory.toFile());
        return this;
    }

    public Program within(Duration time) {
        limit = time;
        return this;
    }

    public Outcome run() {
        try {
            Path out = Files.createTempFile("vkreel-test", ".out");
            Path err = Files.createTempFile("vkreel-test", ".err");
            try {
                return runInto(out, err);
            } finally {
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError(e);
        }
    }

    private Outcome runInto(Path out, Path err) throws IOException, InterruptedException {
        Process process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
        process.getOutputStream().close();
        if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().waitFor();
            throw new AssertionError("still running after " + limit + ": " + builder.command() + "\n" + text(err));
        }
        return new Outcome(process.exitValue(), text(out), text(err));
    }

    private static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8);
    }

    /** How a process ended, and what it printed. */
    public record Outcome(int status, String out, String err) {
        public Outcome expect(int expected) {
            if (status != expected) {
                throw new AssertionError("exit " + status + ", expected " + expected + "\n" + out + "\n" + err);
            }
            return this;
        }
    }
}
