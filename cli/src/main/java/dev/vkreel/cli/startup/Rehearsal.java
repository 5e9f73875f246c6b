package dev.vkreel.cli.startup;

import dev.vkreel.cli.Main;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.replay.driver.Loader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code Rehearsal FOLDER [--driver]} runs the commands in an empty folder, so that the JVM can list the classes and
 * lambdas that belong in the class archive.
 */
public final class Rehearsal {
    private static final String TRACE = "/dev/vkreel/samples/demo/scene.reel";
    private static final Pattern OWN_CLASS = Pattern.compile("(dev/vkreel/(?!samples/)[\\w/$]+)\\.class");

    private Rehearsal() {}

    public static void main(String[] arguments) throws IOException, ClassNotFoundException {
        NativeLibraries.use();
        Path folder = Path.of(arguments[0]);
        String trace = folder.resolve("scene.reel").toString();
        try (InputStream kept = Objects.requireNonNull(Rehearsal.class.getResourceAsStream(TRACE))) {
            Files.copy(kept, Path.of(trace));
        }
        run("env");
        run("info", trace);
        run("info", "--json", trace);
        run("dump", "--json", trace);
        run("analyze", trace, "--target", "vulkan-1.3");
        run("remap", trace, "--without=wideLines,multiDrawIndirect", "--output=" + folder.resolve("remapped.reel"));
        run("replay", trace, "--device=soft", "--json", "--screenshots=" + folder);
        if (arguments.length > 1) run("replay", trace, "--verify");
        supervise(Path.of(trace));
        Loader.makeExpendable();
        loadOwnClasses();
    }

    private static void run(String... arguments) {
        Main.run(
                new PrintWriter(Writer.nullWriter()),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                arguments);
    }

    /** What the two processes of a supervised command use. */
    private static void supervise(Path anyFile) throws IOException {
        try (FileChannel file = FileChannel.open(anyFile)) {
            file.map(FileChannel.MapMode.READ_ONLY, 0, Long.BYTES).getLong();
        }
        Child.run(List.of("true"), Duration.ofMinutes(1));
    }

    /** A class in the archive costs nothing until it is used, and then far less than one in the jar. */
    private static void loadOwnClasses() throws IOException, ClassNotFoundException {
        for (URL manifest : Collections.list(ClassLoader.getSystemResources("META-INF/MANIFEST.MF"))) {
            for (JarEntry entry : Collections.list(
                    ((JarURLConnection) manifest.openConnection()).getJarFile().entries())) {
                Matcher name = OWN_CLASS.matcher(entry.getName());
                if (name.matches())
                    Class.forName(name.group(1).replace('/', '.'), false, ClassLoader.getSystemClassLoader());
            }
        }
    }
}
