package dev.vkreel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaptureCommandTest {
    private static final Display DISPLAY = new Display();

    @TempDir
    Path folder;

    @AfterAll
    static void closeDisplay() {
        DISPLAY.close();
    }

    private Outcome run(Program program) {
        return program.on(Driver.LAVAPIPE)
                .without("VKREEL_DISABLE")
                .with(DISPLAY.environment())
                .in(folder)
                .run();
    }

    @Test
    void variablesAloneCaptureVkcube() {
        String line = "eval \"$1\"; VKREEL_OUTPUT=cube.reel VKREEL_SCREENSHOTS=all vkcube --c 10";
        run(Program.of("sh", "-c", line, "sh", Vkreel.run("env").expect(0).out())
                        .without("VK_ADD_DRIVER_FILES"))
                .expect(0);

        Outcome replay = Vkreel.run(
                "replay", folder.resolve("cube.reel"), "--device", "llvmpipe", "--verify", "--validate", "--json");
        assertThat(Vkreel.json(replay.expect(0).out()).get("verified"))
                .isEqualTo(Vkreel.json("{\"same\": 10, \"different\": 0, \"close\": 0, \"void\": 0}"));
    }

    @Test
    void envKeepsTheUsersOwnLayers() {
        String lines = run(Vkreel.process("env")
                        .with("VK_LAYER_PATH", "/it's here")
                        .with("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"))
                .expect(0)
                .out();
        assertThat(Program.of("sh", "-c", lines + "echo \"$VK_LAYER_PATH $VK_INSTANCE_LAYERS\"")
                        .run()
                        .out())
                .endsWith("/layer:/it's here VK_LAYER_VKREEL_capture:VK_LAYER_KHRONOS_validation\n");
    }

    @Test
    void optionsReachTheLayer() {
        String options =
                "--stop-after 3 --screenshots 2- --memory compare --target device:swiftshader --without depthClamp";
        String lavapipeAlone = "VK_ICD_FILENAMES=" + Driver.LAVAPIPE.manifest();
        List<String> line = new ArrayList<>(List.of(("capture " + options + " -- env").split(" ", -1)));
        line.addAll(List.of(lavapipeAlone, "vkcube"));
        Outcome outcome = Vkreel.process(line.toArray())
                .with(DISPLAY.environment())
                .in(folder)
                .run();
        assertThat(outcome.expect(0).err()).contains("env.reel", "3 frames");

        Trace trace = Trace.open(folder.resolve("env.reel"));
        Summary summary = trace.summary();
        assertThat(summary.screenshots()).isEqualTo(2);
        assertThat(summary.ending()).isEqualTo(Ending.STOPPED);
        assertThat(summary.notes())
                .anyMatch(note -> note.contains("shown only what") && note.contains("without depthClamp"));
        trace.forEach(event -> {
            if (event instanceof Event.DeviceSeen seen) {
                assertThat(seen.description().features().features().wideLines()).isFalse();
                assertThat(seen.description().features().features().depthClamp())
                        .isFalse();
                assertThat(seen.description().features().features().multiDrawIndirect())
                        .isTrue();
            }
        });
    }

    @Test
    void itExitsWithTheProgramsStatus() {
        assertThat(Vkreel.run("capture", "-o", folder.resolve("a.reel"), "--", "sh", "-c", "exit 7")
                        .expect(7)
                        .err())
                .contains("no trace was written");
        Vkreel.run("capture", "-o", folder.resolve("a.reel"), "--", "sh", "-c", "kill -TERM $$")
                .expect(128 + 15);
    }

    @Test
    void mistakesAreNamedBeforeTheProgramRuns() {
        Path ran = folder.resolve("ran");
        Path trace = folder.resolve("a.reel");
        assertThat(Vkreel.run("capture", "-o", folder.resolve("no/a.reel"), "--", "touch", ran)
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("no such folder");
        assertThat(Vkreel.run("capture", "-o", trace, "--without", "wideLine", "--", "touch", ran)
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("wideLines");
        assertThat(Vkreel.run("capture", "-o", trace, "--stop-after", 0, "--", "touch", ran)
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("--stop-after");
        assertThat(Vkreel.run("capture", "-o", trace, "--", folder.resolve("absent"))
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("cannot run", "No such file");
        assertThat(ran).doesNotExist();
    }
}
