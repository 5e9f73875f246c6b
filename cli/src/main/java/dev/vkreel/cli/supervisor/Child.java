package dev.vkreel.cli.supervisor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.Main;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * How another process ended, for work that a driver may crash.
 *
 * @param status its exit status, or {@link #TIMED_OUT}
 * @param output what it printed on either stream
 */
public record Child(int status, String output) {
    public static final int TIMED_OUT = -1;

    /** The command line of a JVM like this one. */
    public static List<String> java(String mainClass, List<String> arguments) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> !option.startsWith("-agent") && !option.contains(Pulse.PROPERTY))
                .forEach(command::add);
        if (System.getProperty("vkreel.checkout") != null)
            command.add("-Dvkreel.checkout=" + System.getProperty("vkreel.checkout"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(arguments);
        return command;
    }

    /** The command line of a sample, which is a Vulkan program that every installation has. */
    public static List<String> sample(List<String> arguments) {
        return java("dev.vkreel.samples.Main", arguments);
    }

    /** Runs a vkreel command. Those that replay have a timeout of their own. */
    public static Child vkreel(List<String> arguments) {
        return run(java(Main.class.getName(), arguments), Duration.ofDays(1));
    }

    public static Child run(List<String> command, Duration limit) {
        try {
            Path log = Files.createTempFile("vkreel", ".log");
            try {
                Process process = new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(log.toFile())
                        .start();
                process.getOutputStream().close();
                boolean ended = process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS);
                if (!ended) {
                    process.descendants().forEach(ProcessHandle::destroyForcibly);
                    process.destroyForcibly().waitFor();
                }
                return new Child(
                        ended ? process.exitValue() : TIMED_OUT,
                        new String(Files.readAllBytes(log), StandardCharsets.UTF_8));
            } finally {
                Files.delete(log);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for " + command.getFirst(), e);
        }
    }

    /** Its last line, which is where vkreel says what went wrong. */
    public String lastLine() {
        return output.strip().lines().reduce((_, last) -> last).orElse("").replaceFirst("^vkreel: ", "");
    }
}
