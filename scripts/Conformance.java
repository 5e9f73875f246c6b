import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.Main;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** What {@code scripts/conformance} runs: {@code Conformance COUNT SEED}. All replays share this JVM. */
final class Conformance {
    private static final Path PIGLIT = Path.of(System.getenv("PIGLIT_SOURCE_DIR"));
    private static final Pattern COMMAND = Pattern.compile("name=\"command\" value=\"\\['([^\"]*)'\\]\"");
    private static final int SECONDS_ALONE = 10;
    private static final int SECONDS_CAPTURED = 120;

    private enum Verdict {
        /** It does not pass on this driver, or not quickly. */
        LEFT_OUT,
        /** It replays, but reads nothing back that could be compared. */
        NOTHING_TO_COMPARE,
        VERIFIED,
        FAILED
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        int wanted = Integer.parseInt(arguments[0]);
        Random random = new Random(Long.parseLong(arguments[1]));
        // The two lists take turns: the larger one is mostly arithmetic, and says little about capture.
        List<List<String>> lists = List.of(tests("opengl", random), tests("shader", random));
        Path folder = Files.createTempDirectory("vkreel-conformance");
        List<Verdict> verdicts = new ArrayList<>();
        for (int turn = 0, judged = 0; judged < wanted && turn / 2 < lists.get(turn % 2).size(); turn++) {
            String test = lists.get(turn % 2).get(turn / 2);
            Path own = Files.createDirectory(folder.resolve("" + turn));
            Verdict verdict = judge(test, own);
            verdicts.add(verdict);
            if (verdict == Verdict.VERIFIED || verdict == Verdict.FAILED) {
                System.out.println(++judged + " " + verdict + " " + test + (verdict == Verdict.FAILED ? "; see " + own : ""));
            }
            if (verdict != Verdict.FAILED) remove(own);
        }
        int failed = Collections.frequency(verdicts, Verdict.FAILED);
        System.out.printf(
                "%d verified, %d failed; %d more replayed with nothing to compare, and %d do not pass on this driver%n",
                Collections.frequency(verdicts, Verdict.VERIFIED),
                failed,
                Collections.frequency(verdicts, Verdict.NOTHING_TO_COMPARE),
                Collections.frequency(verdicts, Verdict.LEFT_OUT));
        if (failed == 0) remove(folder);
        System.exit(failed == 0 ? 0 : 1);
    }

    /** Each test's words, with commas between them. */
    private static List<String> tests(String list, Random random) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(PIGLIT.resolve("tests/" + list + ".xml.gz")))) {
            List<String> tests = new ArrayList<>(COMMAND.matcher(new String(in.readAllBytes(), ISO_8859_1))
                    .results()
                    .map(command -> command.group(1).replace("', '", ","))
                    .sorted()
                    .toList());
            Collections.shuffle(tests, random);
            return tests;
        }
    }

    private static Verdict judge(String test, Path folder) throws IOException, InterruptedException {
        if (!passes(test, folder, Map.of(), SECONDS_ALONE)) return Verdict.LEFT_OUT;
        if (!passes(test, folder, Layer.own().variables(Map.of()), SECONDS_CAPTURED)) {
            System.out.println("it passes alone, but not under capture");
            return Verdict.FAILED;
        }
        Verdict verdict = Verdict.NOTHING_TO_COMPARE;
        for (Path trace : files(folder)) {
            if (!trace.toString().endsWith(".reel")) continue;
            StringWriter said = new StringWriter();
            PrintWriter out = new PrintWriter(said);
            if (Main.run(out, out, "replay", trace.toString(), "--device", "llvmpipe", "--verify", "--json") != 0) {
                System.out.println(said);
                return Verdict.FAILED;
            }
            if (Pattern.compile("\"same\" *: *[1-9]").matcher(said.toString()).find()) verdict = Verdict.VERIFIED;
        }
        return verdict;
    }

    private static boolean passes(String test, Path folder, Map<String, String> variables, int seconds)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        for (String word : test.split(",", -1)) {
            Path file = PIGLIT.resolve(command.isEmpty() ? "bin/" + word : word);
            command.add(Files.isRegularFile(file) ? file.toString() : word);
        }
        if (!Files.isExecutable(Path.of(command.getFirst()))) return false;
        command.addAll(List.of("-auto", "-fbo"));
        Path log = folder.resolve("log");
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().putAll(variables);
        builder.environment().remove("VKREEL_DISABLE");
        builder.environment()
                .putAll(Map.of(
                        "MESA_LOADER_DRIVER_OVERRIDE", "zink",
                        "LIBGL_ALWAYS_SOFTWARE", "1",
                        "XDG_RUNTIME_DIR", folder.toString(),
                        "VKREEL_OUTPUT", "test.reel"));
        Process process = builder.start();
        if (!process.waitFor(seconds, TimeUnit.SECONDS)) process.destroyForcibly();
        return process.waitFor() == 0 && Files.readString(log, ISO_8859_1).contains("PIGLIT: {\"result\": \"pass\" }");
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.toList();
        }
    }

    private static void remove(Path folder) throws IOException {
        for (Path file : files(folder).reversed()) Files.delete(file);
    }
}
