package piglit;

import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.capture.Layer;
import dev.vkreel.replay.ReplayOptions;
import dev.vkreel.replay.Replayer;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.picture.Verification;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.profile.Target;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** A test and its folder, which keeps its traces, lavapipe's results, and a one-line verdict for each step. */
public final class Case {
    /** The verdict of a step that went well. Any other says what went wrong. */
    public static final String GOOD = "good";

    public static final String NO_PASS = "does not pass on lavapipe within the time allowed";
    public static final String NO_RESULT = "reads nothing back";

    private static final int CPU_SECONDS = 1;
    private static final int CPU_SECONDS_AT_MOST = 10;
    private static final Duration SOFT_TIMEOUT = Duration.ofMinutes(2);
    private static final int LONGEST_STEM = 120;

    private final Test test;
    private final Path folder;
    private final boolean likelyToPass;

    public enum Step {
        CAPTURE,
        LAVAPIPE,
        SOFT
    }

    /** Whether it is likely to pass decides only how it is run at least cost. */
    public Case(Test test, Path kept, boolean likelyToPass) {
        this.test = test;
        this.likelyToPass = likelyToPass;
        String stem = test.name().replaceAll("[^\\w.]+", "-");
        folder = kept.resolve(stem.substring(0, Math.min(stem.length(), LONGEST_STEM)) + "-"
                + HexFormat.of().toHexDigits(test.name().hashCode()));
    }

    public Path folder() {
        return folder;
    }

    public boolean has(Step step) {
        return Files.exists(verdictFile(step));
    }

    /** The kept verdict, if there is one. */
    public String verdict(Step step) throws IOException, InterruptedException {
        return has(step) ? Files.readString(verdictFile(step)).strip() : run(step);
    }

    public String run(Step step) throws IOException, InterruptedException {
        Files.createDirectories(folder);
        // A driver that crashes takes this process with it. The next run then goes on from here.
        if (step == Step.LAVAPIPE) Files.writeString(verdictFile(step), "the replay did not end\n");
        String verdict;
        try {
            verdict = switch (step) {
                case CAPTURE -> capture();
                case LAVAPIPE -> verify();
                case SOFT -> compare();
            };
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            verdict = e.toString();
        }
        Files.writeString(verdictFile(step), verdict + "\n");
        return verdict;
    }

    private Path verdictFile(Step step) {
        return folder.resolve(step.name().toLowerCase(Locale.ROOT) + ".txt");
    }

    private String capture() throws IOException, InterruptedException {
        if (likelyToPass && passesUnderCapture(CPU_SECONDS)) return GOOD;
        // Many tests skip at once, for much less than it costs to start a recorder.
        if (!test.passes(folder, Map.of(), CPU_SECONDS)) {
            removeTraces();
            return NO_PASS;
        }
        return passesUnderCapture(CPU_SECONDS_AT_MOST) ? GOOD : "passes alone, but not under capture";
    }

    private boolean passesUnderCapture(int cpuSeconds) throws IOException, InterruptedException {
        removeTraces();
        // The limit holds for the recorder too, and a program outlives that.
        return test.passes(folder, Layer.own().variables(Map.of()), cpuSeconds)
                && traces().stream().allMatch(file -> Trace.open(file).summary().whole());
    }

    private String verify() throws IOException {
        List<Result> results = new ArrayList<>();
        long same = 0;
        for (Path file : traces()) {
            try (Backend backend = Drivers.open("llvmpipe")) {
                Collector collector = new Collector(file.getFileName().toString(), results::add);
                Verification verified = Replayer.replay(Trace.open(file), backend, ReplayOptions.FULL, collector)
                        .verification();
                if (verified.different() > 0) return verified.differences().getFirst();
                same += verified.same();
            }
        }
        if (same == 0) return NO_RESULT;
        try (var out =
                new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(folder.resolve("results"))))) {
            out.writeInt(results.size());
            for (Result result : results) result.write(out);
        }
        return GOOD;
    }

    private String compare() throws IOException {
        Map<String, Result> actual = new HashMap<>();
        for (Path file : traces()) {
            try (Backend soft = new SoftGpu(SOFT_TIMEOUT)) {
                Trace fitted = Preflight.fit(Trace.open(file), Target.of(soft.description()), _ -> {});
                Collector collector =
                        new Collector(file.getFileName().toString(), result -> actual.put(result.name(), result));
                Replayer.replay(fitted, soft, ReplayOptions.PICTURES, collector);
            }
        }
        try (var in = new DataInputStream(new BufferedInputStream(Files.newInputStream(folder.resolve("results"))))) {
            for (int left = in.readInt(); left > 0; left--) {
                Result expected = Result.read(in);
                Result own = actual.remove(expected.name());
                if (own == null) return expected.name() + " is missing";
                double share = expected.differingShare(own);
                if (share <= expected.allowedShare()) continue;
                expected.save(folder, "lavapipe");
                own.save(folder, "soft");
                return String.format(Locale.ROOT, "%s differs in %.2f%%", expected.name(), 100 * share);
            }
        }
        return actual.isEmpty() ? GOOD : "soft gives more results than lavapipe";
    }

    private List<Path> traces() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".reel"))
                    .sorted()
                    .toList();
        }
    }

    private void removeTraces() throws IOException {
        for (Path trace : traces()) Files.delete(trace);
    }
}
