package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One order for the calls of all threads, which a replay can follow. */
class ThreadsTest {
    @Test
    void aReusedHandleNamesTheObjectOfItsOwnThread() {
        Scenario scenario = Scenario.capture("threads_reuse_handles").verifiesEverywhere();
        Map<Integer, Long> made = new HashMap<>();
        for (Event.Called called : scenario.events(Event.Called.class)) {
            if (called.call() instanceof CreateBuffer create) made.put(called.thread(), create.pBuffer());
            if (called.call() instanceof GetBufferMemoryRequirements query)
                assertThat(query.buffer()).isEqualTo(made.get(called.thread()));
            if (called.call() instanceof DestroyBuffer destroy)
                assertThat(destroy.buffer()).isEqualTo(made.get(called.thread()));
        }
        assertThat(made).hasSize(5);
        assertThat(scenario.calls(DestroyBuffer.class)).hasSize(2000).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "polls_then_overwrites",
                "sees_transient_state",
                "waits_for_other_thread",
                "threads_share_a_queue",
                "threads_make_devices"
            })
    void waitsAndPollsOrderTheReplay(String name) {
        Scenario.capture(name).verifiesEverywhere();
    }

    @Test
    void aSemaphoreThatIsSignalledFromOutsideDoesNotHangTheReplay() {
        Scenario.capture("waits_on_imported_semaphore", Driver.SWIFTSHADER.environment())
                .verifiesEverywhere();
    }
}
