package dev.vkreel.samples;

import dev.vkreel.samples.harness.Runner;
import dev.vkreel.samples.harness.Unsupported;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.lwjgl.system.Configuration;

/** Runs samples, one after another. Each line that it prints about a sample starts with the sample's name. */
public final class Main {
    private static final int INVALID = 1;
    private static final int BAD_USAGE = 2;
    private static final int UNSUPPORTED = 3;
    private static final int DRIVER_FAILED = 4;

    /** LWJGL lists each device's extensions on its own stack, and the default is too small for some drivers. */
    private static final int LWJGL_STACK_KIB = 512;

    private Main() {}

    public static void main(String[] arguments) {
        Configuration.STACK_SIZE.set(LWJGL_STACK_KIB);
        System.exit(run(System.out, System.err, arguments));
    }

    /** Returns the highest exit status of any sample. */
    public static int run(PrintStream out, PrintStream err, String... arguments) {
        if (List.of(arguments).contains("--help")) {
            out.println(Options.USAGE + "\nsamples:\n  " + String.join("\n  ", Catalog.names()));
            return 0;
        }
        Options options;
        try {
            options = Options.parse(arguments);
        } catch (IllegalArgumentException e) {
            err.println(e.getMessage());
            return BAD_USAGE;
        }
        int status = 0;
        for (String name : options.names()) {
            status = Math.max(status, runSample(name, options, err));
        }
        return status;
    }

    private static int runSample(String name, Options options, PrintStream err) {
        var invalid = new AtomicBoolean();
        try {
            new Runner(name, Catalog.sample(name), options.settings()).run(options.picture(name), message -> {
                invalid.set(true);
                err.println(name + ": " + message.replace('\n', ' '));
            });
            return invalid.get() ? INVALID : 0;
        } catch (Unsupported e) {
            err.println(name + ": " + e.getMessage());
            return UNSUPPORTED;
        } catch (IllegalStateException e) {
            err.println(name + ": " + e.getMessage());
            // The validation layer refuses some invalid calls.
            return invalid.get() ? INVALID : DRIVER_FAILED;
        } catch (IOException e) {
            err.println(name + ": cannot write " + options.picture(name) + ": " + e);
            return BAD_USAGE;
        }
    }
}
