package dev.vkreel.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/** An X server of a test's own. */
public final class Display implements AutoCloseable {
    private final Process server;
    private final String number;

    public Display() {
        try {
            server = new ProcessBuilder(
                            "Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x1024x24")
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            number = server.inputReader(UTF_8).readLine();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start Xvfb: install xvfb", e);
        }
        if (number == null) {
            throw new AssertionError("Xvfb ended before it opened a display");
        }
    }

    public Map<String, String> environment() {
        return Map.of("DISPLAY", ":" + number);
    }

    @Override
    public void close() {
        server.destroy();
    }
}
