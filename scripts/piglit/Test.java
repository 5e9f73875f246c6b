package piglit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/**
 * One test of piglit's {@code opengl} and {@code shader} lists.
 *
 * @param name piglit's own, such as {@code spec/glsl-1.10/execution/vs-loop}
 */
public record Test(String name, List<String> words) {
    private static final Path PIGLIT = Path.of(System.getenv("PIGLIT_SOURCE_DIR"));
    private static final Pattern ENTRY =
            Pattern.compile("<Test type=\"\\w+\" name=\"([^\"]*)\">.*?name=\"command\" value=\"\\[([^\"]*)\\]\"");
    private static final Pattern WORD = Pattern.compile("'([^']*)'");

    /** For a test that hangs without working. */
    private static final int WALL_SECONDS_PER_CPU_SECOND = 30;

    /** The tests of each directory. Both the directories and their tests are shuffled. */
    public static List<List<Test>> byDirectory(long seed) throws IOException {
        Map<String, List<Test>> directories = new TreeMap<>();
        for (String list : List.of("opengl", "shader")) {
            try (InputStream in =
                    new GZIPInputStream(Files.newInputStream(PIGLIT.resolve("tests/" + list + ".xml.gz")))) {
                ENTRY.matcher(new String(in.readAllBytes(), ISO_8859_1))
                        .results()
                        .map(entry -> new Test(
                                entry.group(1).replace('@', '/'),
                                WORD.matcher(entry.group(2))
                                        .results()
                                        .map(word -> word.group(1))
                                        .toList()))
                        .forEach(test -> directories
                                .computeIfAbsent(test.directory(), _ -> new ArrayList<>())
                                .add(test));
            }
        }
        Random random = new Random(seed);
        List<List<Test>> shuffled = new ArrayList<>(directories.values());
        for (List<Test> tests : shuffled) {
            tests.sort(Comparator.comparing(Test::name));
            Collections.shuffle(tests, random);
        }
        Collections.shuffle(shuffled, random);
        return shuffled;
    }

    /** One under {@code spec}, which is an extension or a version of GL or GLSL, or one of the few beside it. */
    public String directory() {
        String[] parts = name.split("/", -1);
        return parts[0].equals("spec") ? "spec/" + parts[1] : parts[0];
    }

    /** Runs it on Zink in a folder, and leaves its output there. */
    boolean passes(Path folder, Map<String, String> variables, int cpuSeconds)
            throws IOException, InterruptedException {
        Path program = PIGLIT.resolve("bin/" + words.getFirst());
        if (!Files.isExecutable(program)) return false;
        List<String> command =
                new ArrayList<>(List.of("prlimit", "--core=0", "--cpu=" + cpuSeconds, program.toString()));
        for (String word : words.subList(1, words.size()))
            command.add(
                    Files.isRegularFile(PIGLIT.resolve(word))
                            ? PIGLIT.resolve(word).toString()
                            : word);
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
                        "MESA_SHADER_CACHE_DISABLE", "true",
                        "VKREEL_OUTPUT", "test.reel"));
        Process process = builder.start();
        if (!process.waitFor((long) cpuSeconds * WALL_SECONDS_PER_CPU_SECOND, TimeUnit.SECONDS))
            process.destroyForcibly();
        return process.waitFor() == 0 && Files.readString(log, ISO_8859_1).contains("PIGLIT: {\"result\": \"pass\" }");
    }
}
