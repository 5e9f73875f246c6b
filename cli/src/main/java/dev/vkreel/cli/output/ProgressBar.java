package dev.vkreel.cli.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A bar on stderr, when that is a terminal and the work takes long enough to wonder about. */
public final class ProgressBar implements AutoCloseable {
    private static final long FIRST_DRAWN = TimeUnit.MILLISECONDS.toNanos(700);
    private static final long REDRAWN = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int WIDTH = 30;

    private final Terminal terminal;
    private final String label;
    private final long total;
    private final boolean visible = isStderrATerminal();
    private long due = System.nanoTime() + FIRST_DRAWN;
    private boolean drawn;

    public ProgressBar(Terminal terminal, String label, long total) {
        this.terminal = terminal;
        this.label = label;
        this.total = Math.max(1, total);
    }

    public void advanceTo(long done) {
        if (!visible || System.nanoTime() < due) return;
        due = System.nanoTime() + REDRAWN;
        double share = Math.min(1, done / (double) total);
        int filled = (int) (share * WIDTH);
        terminal.err()
                .print("\r" + label + " [" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] "
                        + (int) (share * 100) + "%");
        terminal.err().flush();
        drawn = true;
    }

    /** Takes the bar off its line, so that a message can stand there. */
    public void clear() {
        if (!drawn) return;
        terminal.err().print("\r\033[K");
        terminal.err().flush();
        drawn = false;
    }

    @Override
    public void close() {
        clear();
    }

    /** The JDK's console speaks only for stdin and stdout. */
    private static boolean isStderrATerminal() {
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return (target.startsWith("/dev/pts/") || target.startsWith("/dev/tty"))
                    && !"dumb".equals(System.getenv("TERM"));
        } catch (IOException e) {
            return false;
        }
    }
}
