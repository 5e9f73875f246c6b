import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import piglit.Case;
import piglit.Case.Step;
import piglit.Test;

/** What {@code scripts/conformance} runs. All replays share this JVM. */
@Command(
        name = "scripts/conformance",
        description = "Captures a sample of piglit, verifies it on lavapipe, and compares soft with lavapipe."
                + " It exits with 1 unless all verify and enough match.",
        showDefaultValues = true)
final class Conformance implements Callable<Integer> {
    /** A directory loses its turn after this many tests that cannot be judged. */
    private static final int TRIES_PER_TURN = 3;

    /** Its shaders store the time, so no run repeats another's results. */
    private static final String CLOCK_DIRECTORY = "spec/arb_shader_clock";

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "The size of the sample. A smaller one is the start of a larger.")
    int count = 1000;

    @Option(names = "--seed", paramLabel = "S", description = "Chooses the sample.")
    long seed = 1;

    @Option(names = "--at-least", paramLabel = "PERCENT", description = "How many must match on soft.")
    double atLeast = 98;

    @Option(
            names = "--keep",
            paramLabel = "DIR",
            description =
                    "Keep traces and lavapipe's results here, and use those that are there. The default is a new temporary folder.")
    @Nullable
    Path keep;

    @Option(names = "--no-soft", description = "Only capture, and verify on lavapipe.")
    boolean noSoft;

    @Option(names = "--verify-again", description = "Replay kept traces on lavapipe again.")
    boolean verifyAgain;

    @Option(names = "--failures", description = "Replay on soft only what did not match last time.")
    boolean failures;

    @Option(names = "--only", paramLabel = "REGEX", description = "Sample only the tests with this in their name.")
    @Nullable
    Pattern only;

    @Option(names = "--help", usageHelp = true, description = "Print this.")
    boolean help;

    private final Set<String> directories = new HashSet<>();

    /** The directories whose latest test passed on lavapipe. */
    private final Set<String> passing = new HashSet<>();

    private int judged;
    private int verified;
    private int matched;
    private int withoutPass;
    private int withoutResult;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Conformance()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path folder = keep != null ? keep.toAbsolutePath() : Files.createTempDirectory("vkreel-conformance");
        Deque<Iterator<Test>> turns = new ArrayDeque<>();
        for (List<Test> tests : Test.byDirectory(seed))
            turns.add(tests.stream().filter(this::isWanted).iterator());
        while (judged < count && !turns.isEmpty()) {
            Iterator<Test> tests = turns.removeFirst();
            for (int tries = 0; tries < TRIES_PER_TURN && tests.hasNext(); tries++) {
                if (judge(tests.next(), folder)) break;
            }
            if (tests.hasNext()) turns.addLast(tests);
        }
        System.out.printf(
                "%nseed %d: %d tests from %d directories, kept in %s%n", seed, judged, directories.size(), folder);
        System.out.printf(
                "left out: %d that do not pass on lavapipe in time, %d that read nothing back%n",
                withoutPass, withoutResult);
        System.out.printf("verify on lavapipe: %d of %d%n", verified, judged);
        double percent = 100.0 * matched / judged;
        if (!noSoft) System.out.printf(Locale.ROOT, "match on soft: %d of %d (%.1f%%)%n", matched, judged, percent);
        return judged > 0 && verified == judged && (noSoft || percent >= atLeast) ? 0 : 1;
    }

    private boolean isWanted(Test test) {
        return !test.directory().equals(CLOCK_DIRECTORY)
                && (only == null || only.matcher(test.name()).find());
    }

    /** Returns whether the test is part of the sample. */
    private boolean judge(Test test, Path folder) throws IOException, InterruptedException {
        Case kept = new Case(test, folder, passing.contains(test.directory()));
        String verdict = kept.verdict(Step.CAPTURE);
        if (verdict.equals(Case.NO_PASS)) {
            passing.remove(test.directory());
            withoutPass++;
            return false;
        }
        passing.add(test.directory());
        if (verdict.equals(Case.GOOD)) verdict = verifyAgain ? kept.run(Step.LAVAPIPE) : kept.verdict(Step.LAVAPIPE);
        if (verdict.equals(Case.NO_RESULT)) {
            withoutResult++;
            return false;
        }
        judged++;
        directories.add(test.directory());
        if (!verdict.equals(Case.GOOD)) {
            print("FAILS", test, kept, verdict);
            return true;
        }
        verified++;
        if (noSoft) {
            print("verifies", test, kept, verdict);
            return true;
        }
        if (!(failures && kept.has(Step.SOFT) && kept.verdict(Step.SOFT).equals(Case.GOOD)))
            verdict = kept.run(Step.SOFT);
        if (verdict.equals(Case.GOOD)) matched++;
        print(verdict.equals(Case.GOOD) ? "matches" : "DIFFERS", test, kept, verdict);
        return true;
    }

    private void print(String word, Test test, Case kept, String verdict) {
        System.out.println(judged + " " + word + " " + test.name());
        if (!verdict.equals(Case.GOOD)) System.out.println("    " + verdict + "\n    see " + kept.folder());
    }
}
