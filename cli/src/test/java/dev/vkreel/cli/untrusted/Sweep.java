package dev.vkreel.cli.untrusted;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.CreateInstance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;

/** Gives every command {@link Nonsense} made from good traces: {@code Sweep FOLDER FIRST-SEED COUNT TRACE...}. */
public final class Sweep {
    private Sweep() {}

    /** Keeps each trace that a command behaved badly on in the folder, and exits 1 if there is one. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        long first = Long.parseLong(arguments[1]);
        List<List<Event>> good = new ArrayList<>();
        for (int i = 3; i < arguments.length; i++) good.addAll(byInstance(Path.of(arguments[i])));
        int bad = 0;
        for (long seed = first; seed < first + Long.parseLong(arguments[2]); seed++) {
            Nonsense nonsense = new Nonsense(seed);
            Path file = write(nonsense.spoil(good.get((int) (seed % good.size()))), folder.resolve("spoiled.reel"));
            Files.writeString(folder.resolve("spoiled.txt"), "seed " + seed + ":" + nonsense.story() + "\n");
            List<String> complaints = EveryCommand.complaints(lines(file));
            if (complaints.isEmpty()) continue;
            bad++;
            Files.move(file, folder.resolve("seed-" + seed + ".reel"), StandardCopyOption.REPLACE_EXISTING);
            for (String complaint : complaints)
                System.out.println("seed " + seed + ":" + nonsense.story() + "\n" + complaint);
        }
        System.out.println(bad + " of " + arguments[2] + " traces were handled badly");
        System.exit(bad == 0 ? 0 : 1);
    }

    private static List<List<String>> lines(Path trace) {
        List<List<String>> lines = new ArrayList<>(EveryCommand.lines(trace));
        lines.add(List.of("analyze", trace.toString(), "--deep", "--format=sarif"));
        lines.add(List.of("compare", trace.toString(), "--device=soft", "--device=soft"));
        return lines;
    }

    /** A capture of several samples is a trace for each. */
    static List<List<Event>> byInstance(Path file) {
        List<List<Event>> instances = new ArrayList<>();
        Trace.open(file).forEach(event -> {
            if (event instanceof Event.Called called && called.call() instanceof CreateInstance)
                instances.add(new ArrayList<>());
            if (!instances.isEmpty()) instances.getLast().add(event);
        });
        instances.removeIf(events -> Trace.of(events).summary().submits() == 0);
        return instances;
    }

    static Path write(List<Event> events, Path file) {
        try (TraceWriter writer = TraceWriter.create(file, "test")) {
            events.forEach(writer::write);
            writer.finish();
        }
        return file;
    }
}
