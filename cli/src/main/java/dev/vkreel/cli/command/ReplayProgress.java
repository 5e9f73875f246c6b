package dev.vkreel.cli.command;

import dev.vkreel.cli.output.ProgressBar;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.cli.supervisor.Pulse;
import dev.vkreel.replay.Observer;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.replay.window.Window;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.Cmd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Shows a replay as it goes: its bar, its messages, its pictures, and its pulse for the supervisor. */
final class ReplayProgress implements Observer, AutoCloseable {
    private final Terminal terminal;
    private final ProgressBar bar;
    private final Pulse pulse = Pulse.own();
    private final @Nullable Path folder;
    private final @Nullable Window window;
    private final Set<String> shown = new HashSet<>();
    private final Set<String> errorIds = new TreeSet<>();
    private Event.@Nullable Called current;
    private long saved;
    private long errors;
    private long warnings;

    ReplayProgress(Terminal terminal, Trace trace, @Nullable Path folder, boolean inWindow) {
        this.terminal = terminal;
        this.folder = folder;
        try {
            if (folder != null) Files.createDirectories(folder);
        } catch (IOException e) {
            throw TraceException.of("create the folder", folder, e);
        }
        bar = new ProgressBar(terminal, "replaying", trace.summary().calls());
        window = inWindow ? Window.open("vkreel: " + Terminal.plain(trace.program())) : null;
    }

    @Override
    public void call(Event.Called called) {
        current = called;
        pulse.call(called);
        if (!(called.call() instanceof Cmd) || called.index() % 4096 == 0) bar.advanceTo(called.index());
    }

    @Override
    public void draining() {
        pulse.draining();
    }

    @Override
    public void warning(String text) {
        bar.clear();
        terminal.warning(text);
    }

    @Override
    public void picture(Picture picture) {
        if (folder != null) {
            Png.save(picture, folder);
            saved++;
        }
        if (window != null && picture.name().startsWith("readback")) window.show(picture);
    }

    @Override
    public boolean watchesFrames() {
        return window != null && window.isOpen();
    }

    @Override
    public void frame(Picture frame) {
        if (window != null) window.show(frame);
    }

    /** Prints the first message of each kind. A driver's own threads may call this. */
    synchronized void validation(ValidationMessage message) {
        if (message.error()) {
            errors++;
            errorIds.add(message.id());
        } else {
            warnings++;
        }
        if (shown.add(message.id())) {
            bar.clear();
            // Newer layers write several lines. The indent keeps a name from the trace from posing as a message.
            List<String> lines =
                    message.text().lines().filter(line -> !line.isBlank()).toList();
            terminal.error((current == null ? "" : current.label() + ": ") + (lines.isEmpty() ? "" : lines.getFirst()));
            lines.stream().skip(1).forEach(line -> terminal.message("    " + line));
        }
    }

    long saved() {
        return saved;
    }

    synchronized long errors() {
        return errors;
    }

    synchronized long warnings() {
        return warnings;
    }

    synchronized List<String> errorIds() {
        return List.copyOf(errorIds);
    }

    @Override
    public void close() {
        pulse.rest();
        bar.close();
        if (window != null) window.close();
    }
}
