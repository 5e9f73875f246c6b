package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.DiscreteGpu;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One run of a small C program of {@code src/test/c/scenarios} under the layer. Each checks its own results. */
record Scenario(Outcome outcome, Path file) {
    private static final Path SOURCES = Program.CHECKOUT.resolve("capture-layer/src/test/c/scenarios");
    private static final Path FOLDER = Program.CHECKOUT.resolve("capture-layer/target/scenarios");
    private static final Path BINARY = build();

    /** Without the layer. */
    static Program program(String name) {
        return Program.of(BINARY, name)
                .on(Driver.LAVAPIPE)
                .without("VK_ADD_DRIVER_FILES")
                .without("VKREEL_DISABLE")
                .within(Duration.ofSeconds(60));
    }

    static Scenario capture(String name) {
        return capture(name, Map.of());
    }

    /** Runs it without the layer and with it, and expects the same status and output. */
    static Scenario capture(String name, Map<String, String> variables) {
        Outcome plain = program(name).with(variables).run();
        Scenario captured = run(name, variables);
        assertThat(plain.status()).as(plain.err()).isNotIn(1, 2);
        assertThat(captured.outcome.expect(plain.status()).out()).isEqualTo(plain.out());
        return captured;
    }

    static Scenario run(String name, Map<String, String> variables) {
        try {
            Path file = Files.createTempDirectory(FOLDER, name).resolve("trace.reel");
            return new Scenario(
                    program(name)
                            .with(Layer.own().variables(Map.of()))
                            .with("VKREEL_OUTPUT", file)
                            .with(variables)
                            .in(file.getParent())
                            .run(),
                    file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Trace trace() {
        return Trace.open(file);
    }

    Summary summary() {
        return trace().summary();
    }

    <T extends Event> List<T> events(Class<T> type) {
        List<T> events = new ArrayList<>();
        trace().forEach(event -> {
            if (type.isInstance(event)) events.add(type.cast(event));
        });
        return events;
    }

    <T extends Call> List<T> calls(Class<T> type) {
        return events(Event.Called.class).stream()
                .map(Event.Called::call)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    /** On both drivers, and on one that is made to look like a discrete GPU with other alignments and pitches. */
    Scenario verifiesEverywhere() {
        verifiesOn(Driver.LAVAPIPE).verifiesOn(Driver.SWIFTSHADER);
        return verifiesOn("a discrete GPU", new DiscreteGpu(Drivers.open(Driver.LAVAPIPE.deviceName())));
    }

    Scenario verifiesOn(Driver driver) {
        return verifiesOn(driver.name(), Drivers.open(driver.deviceName()));
    }

    /** Every readback and screenshot, of which there is at least one, comes out the same. */
    private Scenario verifiesOn(String device, Backend backend) {
        var verification = Replays.on(backend, trace()).report().verification();
        assertThat(verification.different())
                .as("differences on %s: %s", device, verification)
                .isZero();
        assertThat(verification.same())
                .as("results compared on %s", device)
                .isPositive()
                .isEqualTo(summary().readbacks() + summary().screenshots());
        return this;
    }

    private static Path build() {
        Program.of("rm", "-rf", FOLDER).run().expect(0);
        try (Stream<Path> shaders = Files.list(SOURCES.resolve("shaders"));
                Stream<Path> sources = Files.list(SOURCES)) {
            Files.createDirectories(FOLDER);
            for (Path shader : shaders.toList()) {
                String name = shader.getFileName().toString();
                Files.write(
                        FOLDER.resolve(name + ".spv"),
                        Shaders.glsl(name.substring(name.indexOf('.') + 1), "vulkan1.2", Files.readString(shader)));
            }
            Path binary = FOLDER.resolve("scenarios");
            List<Object> command = new ArrayList<>(List.of(
                    "cc",
                    "-D_GNU_SOURCE",
                    "-Wall",
                    "-Wextra",
                    "-Werror",
                    "-DSHADER_FOLDER=\"" + FOLDER + "\"",
                    "-o",
                    binary));
            sources.filter(source -> source.toString().endsWith(".c")).forEach(command::add);
            command.addAll(List.of("-lvulkan", "-lxcb", "-pthread"));
            Program.of(command.toArray()).run().expect(0);
            return binary;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
