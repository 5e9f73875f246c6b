package dev.vkreel.generator;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** A folder of generated files. One whose text is unchanged keeps its time, so that it is not compiled again. */
public final class Sources implements AutoCloseable {
    private final Path folder;
    private final Set<Path> written = new HashSet<>();

    public Sources(Path folder) {
        this.folder = folder;
    }

    /** Writes a Java type; the text is all that follows the package line. */
    public void java(String packageName, String type, CharSequence text) {
        write(
                packageName.replace('.', '/') + "/" + type + ".java",
                "// Generated from the API table.\npackage " + packageName + ";\n\n" + text);
    }

    public void write(String name, CharSequence text) {
        Path file = folder.resolve(name);
        written.add(file);
        try {
            if (!Files.exists(file) || !Files.readString(file).contentEquals(text)) {
                Files.createDirectories(file.getParent());
                Files.writeString(file, text);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Removes what an earlier table gave and this one does not. */
    @Override
    public void close() {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                if (!written.contains(file)) Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
