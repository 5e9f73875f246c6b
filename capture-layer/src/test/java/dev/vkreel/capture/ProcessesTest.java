package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a process does around Vulkan, and however it ends, its calls are in its own trace. */
class ProcessesTest {
    @Test
    void aDaemonGetsNoChildAndKeepsTheNumbersOfItsStreams() {
        Scenario.capture("runs_as_a_daemon").verifiesOn(Driver.LAVAPIPE);
    }

    @Test
    void instancesAndDevicesShareOneTrace() {
        Summary summary =
                Scenario.capture("several_instances").verifiesEverywhere().summary();
        assertThat(summary.devices())
                .extracting(device -> device.enabledFeatures().contains("robustBufferAccess"))
                .containsExactly(false, true, false);
        assertThat(summary.readbacks()).isEqualTo(4);
    }

    @Test
    void eachChildThatUsesVulkanGetsAFileOfItsOwn() {
        Scenario parent = Scenario.capture("has_children").verifiesOn(Driver.LAVAPIPE);
        assertThat(parent.file().getParent().toFile().list())
                .containsExactlyInAnyOrder("trace.reel", "trace-2.reel", "trace-3.reel");
        assertThat(parent.summary().readbacks()).isEqualTo(2);
        for (String child : List.of("trace-2.reel", "trace-3.reel")) {
            assertThat(new Scenario(parent.outcome(), parent.file().resolveSibling(child))
                            .verifiesOn(Driver.LAVAPIPE)
                            .summary()
                            .readbacks())
                    .isEqualTo(1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "leaves_without_cleaning_up, EXITED, 1",
        "closes_descriptors, EXITED, 2",
        "calls_while_exiting, EXITED, 3",
        "aborts, DIED, 1",
        "is_killed, DIED, 1",
        "becomes_other_program, DIED, 1"
    })
    void everyCallIsKept(String name, Ending ending, int readbacks) {
        Summary summary = Scenario.capture(name, Map.of("VKREEL_OUTPUT", "trace.reel"))
                .verifiesOn(Driver.LAVAPIPE)
                .summary();
        assertThat(summary.whole()).isTrue();
        assertThat(summary.ending()).isEqualTo(ending);
        assertThat(summary.readbacks()).isEqualTo(readbacks);
        assertThat(summary.inFlight()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "crashes_in_void_call, vkResetQueryPool, 'firstQuery=3, queryCount=4'",
        "crashes_in_submit, vkQueueSubmit, pSignalSemaphores",
        "hangs_in_driver, vkWaitSemaphores, 42"
    })
    void aCallThatNeverReturnsEndsTheTrace(String name, String command, String argument) {
        Scenario scenario = Scenario.run(name, Map.of());
        assertThat(scenario.outcome().status()).isGreaterThan(128);
        Event.Called last = scenario.events(Event.Called.class).getLast();
        assertThat(scenario.summary().inFlight()).containsExactly(new Summary.InFlight(last.index(), command));
        assertThat(last.call().toString()).contains(argument);
    }

    @Test
    void theTraceNamesTheProgramButNoFolderOrVariable() {
        Scenario scenario = Scenario.capture(
                "leaves_without_cleaning_up",
                Map.of("SECRET", "open sesame", "JAVA_TOOL_OPTIONS", "-Xmx1k", "PATH", "/nowhere"));
        assertThat(scenario.outcome().err()).isEmpty();
        assertThat(scenario.trace().program()).isEqualTo("scenarios");
        assertThat(scenario.events(Event.class).toString()).doesNotContain("sesame", "capture-layer");
    }
}
