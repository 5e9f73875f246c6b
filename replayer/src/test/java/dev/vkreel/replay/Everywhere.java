package dev.vkreel.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.Replays.Outcome;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Trace;
import java.util.List;

/** Replays on lavapipe under validation, on SwiftShader, and on the discrete test GPU. */
public final class Everywhere {
    private Everywhere() {}

    /** Every readback and screenshot of the trace must come out the same, with no validation error. */
    public static List<Outcome> verify(Trace trace) {
        List<Outcome> outcomes = List.of(
                Replays.validated(Driver.LAVAPIPE.deviceName(), trace),
                Replays.on(Drivers.open(Driver.SWIFTSHADER.deviceName()), trace),
                onDiscreteGpu(trace));
        long stored = trace.summary().readbacks() + trace.summary().screenshots();
        assertThat(stored).isPositive();
        for (Outcome outcome : outcomes) {
            assertThat(outcome.errors()).isEmpty();
            assertThat(outcome.report().verification().differences())
                    .as("on device %d", outcomes.indexOf(outcome))
                    .isEmpty();
            assertThat(outcome.report().verification().same()).isEqualTo(stored);
        }
        return outcomes;
    }

    public static Outcome onDiscreteGpu(Trace trace) {
        return Replays.on(new DiscreteGpu(Drivers.open(Driver.LAVAPIPE.deviceName())), trace);
    }
}
