package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options that choose frames, on a program that resizes its window and presents images out of order. */
class FramesTest {
    private static final Display DISPLAY = new Display();

    @AfterAll
    static void closeDisplay() {
        DISPLAY.close();
    }

    private static Scenario present(Map<String, String> options) {
        Map<String, String> variables = new HashMap<>(options);
        variables.putAll(DISPLAY.environment());
        return Scenario.capture("resizes_window", variables);
    }

    /** The width and first pixel of each screenshot. */
    private static String shown(Scenario scenario) {
        return String.join(
                " ",
                scenario.events(Event.Screenshot.class).stream()
                        .map(shot -> "%d:%06x"
                                .formatted(
                                        shot.width(),
                                        Integer.reverseBytes(
                                                        shot.rgba().buffer().getInt())
                                                >>> 8))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "all | 64:ff0000 64:000000 96:ffff00 96:00ff00",
                "1, 3- | 64:ff0000 96:ffff00 96:00ff00",
                "2,last | 64:000000 96:00ff00"
            })
    void theChosenFramesAreStored(String frames, String expected) {
        assertThat(shown(present(Map.of("VKREEL_SCREENSHOTS", frames)).verifiesEverywhere()))
                .isEqualTo(expected);
    }

    /** SwiftShader gives the second swapchain the image handles of the first. */
    @Test
    void aNewSwapchainHasImagesOfItsOwn() {
        Map<String, String> options = new HashMap<>(Driver.SWIFTSHADER.environment());
        options.put("VKREEL_SCREENSHOTS", "all");

        assertThat(shown(present(options).verifiesEverywhere())).isEqualTo("64:ff0000 64:000000 96:ffff00 96:00ff00");
    }

    @Test
    void stoppingEndsTheProgramAndTheTrace() {
        Scenario scenario = present(Map.of("VKREEL_STOP_AFTER", "3", "VKREEL_SCREENSHOTS", "last"));
        assertThat(scenario.summary().frames()).isEqualTo(3);
        assertThat(scenario.summary().ending()).isEqualTo(Ending.STOPPED);
        assertThat(shown(scenario)).isEqualTo("96:ffff00");
    }

    @Test
    void aProgramWithNoWindowStopsBySubmissions() {
        assertThat(Scenario.capture("never_flushes", Map.of("VKREEL_STOP_AFTER", "2", "VKREEL_FRAME_BY", "submit"))
                        .summary()
                        .submits())
                .isEqualTo(2);
    }

    @Test
    void aMistakenOptionIsNamedAndTheCaptureGoesOn() {
        Scenario scenario = present(Map.of("VKREEL_SCREENSHOTS", "3-1"));
        assertThat(scenario.outcome().err()).hasLineCount(1).startsWith("vkreel: ignoring VKREEL_SCREENSHOTS=3-1");
        assertThat(scenario.summary().frames()).isEqualTo(4);
    }
}
