package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When recording fails, the program runs on, one line says so, and what was written can be read. */
class FaultsTest {
    @ParameterizedTest
    @CsvSource({"loses_recorder, the recorder has died", "fills_disk, File too large"})
    void theTraceIsCutShort(String name, String cause) {
        Scenario scenario = Scenario.run(name, Map.of());
        assertThat(scenario.outcome().expect(0).err())
                .hasLineCount(1)
                .contains(cause, scenario.file().toString(), "the program runs on");
        assertThat(scenario.verifiesOn(Driver.LAVAPIPE).summary().whole()).isFalse();
    }

    @Test
    void aPathThatCannotBeWrittenIsNamed(@TempDir Path folder) {
        Path file = folder.resolve("missing/trace.reel");
        assertThat(Scenario.run("never_flushes", Map.of("VKREEL_OUTPUT", file.toString()))
                        .outcome()
                        .expect(0)
                        .err())
                .hasLineCount(1)
                .contains("cannot write " + file, "No such file");
    }

    @Test
    void aLayerWithoutItsRecorderLeavesNoFile(@TempDir Path folder) throws IOException {
        for (String name : List.of("libVkLayer_vkreel_capture.so", "VkLayer_vkreel_capture.json"))
            Files.copy(Layer.own().folder().resolve(name), folder.resolve(name));
        Scenario scenario = Scenario.run("never_flushes", new Layer(folder).variables(Map.of()));
        assertThat(scenario.outcome().expect(0).err()).hasLineCount(1).contains("cannot start the recorder");
        assertThat(scenario.file()).doesNotExist();
    }

    @Test
    void anExistingFileIsNeverOverwritten(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("my trace.reel"), "precious");
        Scenario.run("leaves_without_cleaning_up", Map.of("VKREEL_OUTPUT", file.toString()))
                .outcome()
                .expect(0);
        assertThat(file).hasContent("precious");
        assertThat(Trace.open(folder.resolve("my trace-2.reel")).summary().whole())
                .isTrue();
    }

    @Test
    void aDisabledLayerWritesNothing() {
        Scenario scenario = Scenario.run("never_flushes", Map.of("VKREEL_DISABLE", "1"));
        assertThat(scenario.outcome().expect(0).err()).isEmpty();
        assertThat(scenario.file()).doesNotExist();
    }
}
