package dev.vkreel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.capture.Layer;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Programs from Debian. Each is captured on lavapipe, with screenshots, the first time that a test asks for it. */
public enum RealPrograms {
    VKCUBE(0, "vkcube --c 10"),
    VKCUBE_STAGING(0, "vkcube --c 10 --use_staging"),
    VKCUBEPP(0, "vkcubepp --c 10"),
    VKD3D_TRIANGLE(1, "vkd3d-triangle"),
    VKD3D_GEARS(5, "vkd3d-gears"),
    QT_TEXTURE(5, qt("hellovulkantexture")),
    QT_CUBES(5, qt("hellovulkancubes")),
    FFMPEG_BLUR(0, ffmpeg("gblur_vulkan")),
    FFMPEG_SCALE(0, ffmpeg("scale_vulkan=160:120")),
    FFMPEG_PLACEBO(0, ffmpeg("libplacebo=w=160:h=120")),
    MPV(
            0,
            "mpv --no-config --really-quiet --vo=gpu --gpu-api=vulkan --gpu-context=x11vk --gpu-sw=yes --vulkan-device=DEVICE"
                    + " --no-audio --untimed --frames=10 av://lavfi:testsrc2=s=400x300:r=10"),
    GLXGEARS(5, "glxgears"),
    GLMARK2_BUILD(0, glmark2("build")),
    GLMARK2_TEXTURE(0, glmark2("texture")),
    GLMARK2_BUMP(0, glmark2("bump")),
    GLMARK2_PULSAR(0, glmark2("pulsar")),
    GLMARK2_BUFFER(0, glmark2("buffer")),
    GLMARK2_JELLYFISH(0, glmark2("jellyfish")),
    GLMARK2_SHADOW(0, glmark2("shadow"));

    private static final Map<RealPrograms, Set<String>> OWN_ERRORS = new ConcurrentHashMap<>();

    private final int stopAfter;
    private final String command;

    RealPrograms(int stopAfter, String command) {
        this.stopAfter = stopAfter;
        this.command = command;
    }

    /** A program's trace, and how the program ended. */
    public record Capture(Path trace, Outcome outcome) {}

    /** Those that call Vulkan themselves, or through vkd3d. */
    public static List<RealPrograms> onVulkan() {
        return Arrays.stream(values()).filter(program -> !program.usesZink()).toList();
    }

    public boolean usesZink() {
        return command.startsWith("gl");
    }

    /** The others run until they are closed, so their capture is stopped. */
    public boolean endsByItself() {
        return stopAfter == 0;
    }

    public Path trace() {
        return capture().trace();
    }

    public Capture capture() {
        Path trace = Shared.FOLDER.resolve(name().toLowerCase(Locale.ROOT) + ".reel");
        Map<String, String> options = Map.of(
                "VKREEL_OUTPUT",
                trace.toString(),
                "VKREEL_SCREENSHOTS",
                "all",
                "VKREEL_STOP_AFTER",
                endsByItself() ? "" : "" + stopAfter);
        return new Capture(trace, Shared.once(name(), () -> run(Layer.own().variables(Map.of()), options)));
    }

    /** Some of these programs break a rule themselves. A trace made from theirs may break those, and no other. */
    public void assertNoNewValidationError(Replays.Outcome replay) {
        if (replay.errors().isEmpty()) return;
        Set<String> own = OWN_ERRORS.computeIfAbsent(
                this,
                _ -> Replays.validated("llvmpipe", Trace.open(trace())).errors().stream()
                        .map(ValidationMessage::id)
                        .collect(Collectors.toSet()));
        assertThat(replay.errors()).allMatch(error -> own.contains(error.id()));
    }

    public Outcome runAlone() {
        return run(Map.of(), Map.of());
    }

    private Outcome run(Map<String, String> layer, Map<String, String> options) {
        Object[] words = Stream.of(command.split(" ", -1))
                .map(word -> word.endsWith("=DEVICE") ? word.replace("DEVICE", lavapipe()) : word)
                .toArray();
        try (Display display = new Display()) {
            return Program.of(words)
                    .on(Driver.LAVAPIPE)
                    .without("VK_ADD_DRIVER_FILES")
                    .without("VKREEL_DISABLE")
                    .with(display.environment())
                    .with(
                            usesZink()
                                    ? Map.of("MESA_LOADER_DRIVER_OVERRIDE", "zink", "LIBGL_ALWAYS_SOFTWARE", "1")
                                    : Map.of())
                    .with(isAnimated() ? Map.of("LD_PRELOAD", repeatable().toString()) : Map.of())
                    .with(layer)
                    .with(options)
                    .in(Shared.FOLDER)
                    .run();
        }
    }

    /** How far two drivers differ depends on the frame, so the frames must not depend on the run. */
    private boolean isAnimated() {
        return usesZink() || this == VKD3D_GEARS || this == QT_CUBES;
    }

    private static Path repeatable() {
        Path library = Shared.FOLDER.resolve("repeatable.so");
        Path source = Program.CHECKOUT.resolve("cli/src/test/c/repeatable.c");
        Shared.once(
                        "repeatable",
                        () -> Program.of(
                                        "cc",
                                        "-D_GNU_SOURCE",
                                        "-Wall",
                                        "-Wextra",
                                        "-Werror",
                                        "-shared",
                                        "-fPIC",
                                        "-o",
                                        library,
                                        source)
                                .run())
                .expect(0);
        return library;
    }

    private static String lavapipe() {
        return Vkreel.json(Vkreel.run("devices", "--json").out()).findValuesAsText("name").stream()
                .filter(name -> name.contains(Driver.LAVAPIPE.deviceName()))
                .findFirst()
                .orElseThrow();
    }

    private static String qt(String example) {
        String architecture = System.getProperty("os.arch").replace("amd64", "x86_64");
        return "/usr/lib/%s-linux-gnu/qt5/examples/vulkan/%s/%s".formatted(architecture, example, example);
    }

    private static String ffmpeg(String filter) {
        return "ffmpeg -v error -init_hw_device vulkan=vk:0 -filter_hw_device vk -f lavfi -i testsrc2=s=320x240:r=10 -frames:v 3"
                + " -vf format=yuv420p,hwupload," + filter + ",hwdownload,format=yuv420p -f framemd5 -";
    }

    private static String glmark2(String scene) {
        return "glmark2 -s 400x300 -b " + scene + ":nframes=5";
    }
}
