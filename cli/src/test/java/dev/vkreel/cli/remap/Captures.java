package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.Shared;
import dev.vkreel.samples.Catalog;
import dev.vkreel.samples.Main;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.CreateInstance;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The samples as a driver runs them. All are captured in one process, once for the whole test run. */
public final class Captures {
    static final Path FOLDER = newFolder();
    private static final Map<Driver, Map<String, Trace>> TRACES = new EnumMap<>(Driver.class);

    private Captures() {}

    /** The traces of the samples that the driver can run, by name. */
    public static synchronized Map<String, Trace> on(Driver driver) {
        return TRACES.computeIfAbsent(driver, Captures::capture);
    }

    /** The picture that the sample itself saved. */
    public static Path picture(Driver driver, String sample) {
        assertThat(on(driver)).containsKey(sample);
        return Shared.FOLDER.resolve(driver.name()).resolve(sample + ".png");
    }

    /** The picture that the sample draws when it does without its feature. */
    public static Path pictureWithoutFeature(Driver driver, String sample) {
        Path picture = FOLDER.resolve(sample + "-plain.png");
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(messages);
        assertThat(Main.run(
                        stream,
                        stream,
                        sample,
                        "--ignore-feature",
                        "--device",
                        driver.deviceName(),
                        "--out",
                        picture.toString()))
                .as(messages::toString)
                .isZero();
        return picture;
    }

    public static Path write(Trace trace, Path file) {
        try (TraceWriter writer = TraceWriter.create(file, trace.program())) {
            trace.forEach(writer::write);
            writer.finish();
        }
        return file;
    }

    private static Map<String, Trace> capture(Driver driver) {
        Path file = Shared.FOLDER.resolve(driver + ".reel");
        Path pictures = Shared.FOLDER.resolve(driver.name());
        Program.Outcome outcome = Shared.once(
                driver.name(),
                () -> Program.java(Main.class.getName(), "all", "--out", pictures)
                        .on(driver)
                        .without("VKREEL_DISABLE")
                        .with(Layer.own().variables(Map.of()))
                        .with("VKREEL_OUTPUT", file)
                        .run());
        assertThat(outcome.status()).as(outcome.err()).isIn(0, 3);

        List<List<Event>> instances = new ArrayList<>();
        Trace.open(file).forEach(event -> {
            if (event instanceof Event.Called called && called.call() instanceof CreateInstance)
                instances.add(new ArrayList<>());
            if (!instances.isEmpty()) instances.getLast().add(event);
        });
        List<String> names = Catalog.withoutLoads();
        assertThat(instances).hasSameSizeAs(names);
        Map<String, Trace> traces = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            if (Files.exists(pictures.resolve(names.get(i) + ".png")))
                traces.put(names.get(i), Trace.of(instances.get(i)));
        }
        return traces;
    }

    private static Path newFolder() {
        try {
            return Files.createTempDirectory(Files.createDirectories(Program.CHECKOUT.resolve("cli/target")), "remaps");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
