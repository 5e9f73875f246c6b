package dev.vkreel.capture;

import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names that the layer tries for a trace, in order: {@code a.reel}, {@code a-2.reel}, {@code a-3.reel}. */
public final class TraceNames {
    private final Path wanted;
    private final Set<Path> earlier = new HashSet<>();

    public TraceNames(Path wanted) {
        this.wanted = wanted;
        try (Stream<Path> files = Files.list(wanted.toAbsolutePath().resolveSibling(""))) {
            files.forEach(file -> earlier.add(wanted.resolveSibling(String.valueOf(file.getFileName()))));
        } catch (IOException e) {
            throw TraceException.of("write", wanted, e);
        }
    }

    public Path wanted() {
        return wanted;
    }

    /** Those that were free when this was made, and have been taken since: one for each process that was captured. */
    public List<Path> taken() {
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(this::name)
                .takeWhile(TraceNames::exists)
                .filter(file -> !earlier.contains(file))
                .toList();
    }

    private Path name(int number) {
        if (number == 1) return wanted;
        String base = String.valueOf(wanted.getFileName());
        int ending = base.lastIndexOf('.') > 0 ? base.lastIndexOf('.') : base.length();
        return wanted.resolveSibling(base.substring(0, ending) + "-" + number + base.substring(ending));
    }

    private static boolean exists(Path file) {
        return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    }
}
