package dev.vkreel.cli.install;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.Exit;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Refusal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tries what capture and replay need of this machine. */
public final class Doctor {
    private final Layer layer;
    private final List<Check> checks = new ArrayList<>();

    private Doctor(Layer layer) {
        this.layer = layer;
    }

    /** A test capture goes to the given file. */
    public static List<Check> examine(Layer layer, Path trace) {
        Doctor doctor = new Doctor(layer);
        boolean hasDriver = doctor.drivers();
        boolean hasLayer = doctor.layer();
        if (hasDriver && hasLayer) doctor.checks.add(capture(trace));
        doctor.checks.add(doctor.registration());
        return doctor.checks;
    }

    private boolean drivers() {
        Drivers drivers;
        try {
            drivers = Drivers.installed();
        } catch (Refusal _) {
            checks.add(Check.problem(
                    "loader",
                    "libvulkan.so.1 is missing, so only --device soft can replay",
                    "install the Vulkan loader (Debian: libvulkan1, Fedora: vulkan-loader)"));
            return false;
        }
        checks.add(Check.ok("loader", "libvulkan.so.1"));
        List<String> names = drivers.names();
        List<String> variables = Stream.of(
                        "VK_ICD_FILENAMES", "VK_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE")
                .filter(System.getenv()::containsKey)
                .toList();
        checks.add(
                names.isEmpty()
                        ? Check.problem(
                                "drivers",
                                "the loader finds no device, so only --device soft can replay",
                                variables.isEmpty()
                                        ? "install your GPU's Vulkan driver, or mesa-vulkan-drivers"
                                        : "correct or unset " + String.join(" and ", variables))
                        : Check.ok("drivers", String.join("; ", names)));
        checks.add(
                drivers.canValidate()
                        ? Check.ok("validation", "the Khronos validation layer is installed")
                        : Check.note(
                                "validation",
                                "replay --validate needs the Khronos validation layer",
                                "install it (Debian: vulkan-validationlayers, Fedora: vulkan-validation-layers)"));
        return !names.isEmpty();
    }

    private boolean layer() {
        if (!layer.isBuilt()) {
            checks.add(Check.problem("layer", "it is missing from " + layer.folder(), "build or unpack vkreel again"));
            return false;
        }
        boolean pages;
        try {
            pages = layer.tracksPages();
        } catch (IllegalArgumentException _) {
            checks.add(Check.problem(
                    "layer",
                    layer.library() + " does not load",
                    "'ldd' on it says why; with an older C library, build vkreel from source"));
            return false;
        }
        checks.add(Check.ok("layer", layer.library().toString()));
        checks.add(
                pages
                        ? Check.ok("memory", "the kernel reports written pages")
                        : Check.note(
                                "memory",
                                "mapped memory is compared, which is as exact but slower with large mappings",
                                "compare".equals(System.getenv("VKREEL_MEMORY"))
                                        ? "unset VKREEL_MEMORY"
                                        : "use Linux 6.7 or later (this is " + System.getProperty("os.version")
                                                + "), and allow userfaultfd in a container"));
        return true;
    }

    private static Check capture(Path trace) {
        List<String> arguments = new ArrayList<>(List.of("capture", "-o", trace.toString(), "--"));
        arguments.addAll(Child.sample(List.of("textured")));
        Child capture = Child.vkreel(arguments);
        if (capture.status() != Exit.OK || !Files.exists(trace)) {
            return Check.problem(
                    "capture",
                    "a sample gave no trace: "
                            + capture.output().lines().findFirst().orElse("exit " + capture.status()),
                    "set VK_LOADER_DEBUG=layer and capture any program, to see what the loader does with the layer");
        }
        Child replay = Child.vkreel(List.of("replay", trace.toString(), "--verify", "--timeout=60"));
        return replay.status() == Exit.OK && Trace.open(trace).summary().readbacks() > 0
                ? Check.ok("capture", "a sample was captured, and its replay drew the same picture")
                : Check.problem(
                        "capture",
                        "the replay of a sample failed: " + replay.lastLine(),
                        "please report it, with the output of 'vkreel profile --device 0'");
    }

    private Check registration() {
        Optional<Path> library;
        try {
            library = Registration.ofUser(layer, System.getenv()).library();
        } catch (UsageException _) {
            library = Optional.empty();
        }
        if (library.isEmpty()) return Check.ok("registration", "none; 'vkreel capture' and 'vkreel env' need none");
        if (library.get().equals(layer.library()))
            return Check.ok("registration", "the loader finds this layer by its name");
        String fix = "run 'vkreel register' or 'vkreel unregister'";
        return Files.isRegularFile(library.get())
                ? Check.note("registration", "another vkreel is registered: " + library.get(), fix)
                : Check.problem("registration", "the registered layer is gone: " + library.get(), fix);
    }
}
