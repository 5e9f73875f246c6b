package dev.vkreel.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Supplier;

/** Captures that many tests need. Each is made once in a test run, by whichever of its JVMs asks first. */
public final class Shared {
    public static final Path FOLDER = Program.CHECKOUT
            .resolve("cli/target/captures")
            .resolve(System.getProperty(
                    "vkreel.run", "pid" + ProcessHandle.current().pid()));

    private Shared() {}

    /** How the program ended, now or when it first ran under this name. */
    public static synchronized Outcome once(String name, Supplier<Outcome> program) {
        try (FileChannel lock = FileChannel.open(
                        Files.createDirectories(FOLDER).resolve(name + ".lock"),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE);
                FileLock _ = lock.lock()) {
            File kept = FOLDER.resolve(name + ".json").toFile();
            if (!kept.exists()) new ObjectMapper().writeValue(kept, program.get());
            return new ObjectMapper().readValue(kept, Outcome.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
