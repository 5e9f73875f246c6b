package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.vulkan.call.*;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way of using mapped memory, under both ways of finding what the host wrote. */
@ParameterizedClass
@ValueSource(strings = {"pages", "compare"})
record MappedMemoryTest(String tracking) {
    private static final int BUFFER_BYTES = 128 << 10;

    private Scenario capture(String name) {
        Scenario scenario = Scenario.capture(name, Map.of("VKREEL_MEMORY", tracking));
        assertThat(scenario.outcome().expect(0).err()).isEmpty();
        return scenario.verifiesEverywhere();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "never_flushes",
                "own_fault_handler",
                "kernel_writes",
                "writes_before_semaphore",
                "writes_before_event",
                "imports_host_memory",
                "overlapping_buffers",
                "reuses_memory_of_image",
                "reuses_memory_of_linear_image",
                "long_backlog"
            })
    void theProgramAndItsReplaySeeTheSameBytes(String name) {
        assertThat(capture(name).summary().bytesWritten()).isPositive();
    }

    @Test
    void aMappingSeesWhatAnotherDeviceDoesWithTheSameMemory() {
        Scenario scenario = Scenario.capture("shares_memory_between_devices", Map.of("VKREEL_MEMORY", tracking));
        assertThat(scenario.outcome().expect(0).err()).isEmpty();
        assertThat(scenario.summary().notes()).anyMatch(note -> note.contains("file descriptor"));
    }

    @Test
    void onlyTheHostsHalfOfASharedPageIsStored() {
        Scenario scenario = capture("shares_pages_with_gpu");
        assertThat(scenario.summary().bytesWritten()).isEqualTo(BUFFER_BYTES / 2);
        assertThat(scenario.events(Event.MemoryWrite.class)).allMatch(write -> write.offset() % 8 == 4);
    }

    @Test
    void whatTheGpuWroteIsCheckedAndNotStored() {
        Summary summary = capture("gpu_fills").summary();
        assertThat(summary.bytesWritten()).isZero();
        // Two buffers after each of two waits, and the third when it is mapped.
        assertThat(summary.readbacks()).isEqualTo(5);
    }

    @Test
    void theSameBytesAreStoredAgainOnceTheGpuHasChangedThem() {
        assertThat(capture("writes_same_bytes_again").summary().bytesWritten()).isEqualTo(2 * BUFFER_BYTES);
    }

    @Test
    void theTraceGrowsByTheBytesWrittenAndNotByThoseMapped() {
        assertThat(capture("maps_often_at_odd_offsets").summary().bytesWritten())
                .isEqualTo(1000 * 16);
    }

    @Test
    void aLinearImageIsReadBackWithoutItsPadding() {
        Scenario scenario = capture("linear_image");
        long image = scenario.calls(CreateImage.class).getFirst().pImage();
        Event.Readback last = scenario.events(Event.Readback.class).getLast();
        assertThat(List.of(last.resource(), last.rowBytes(), last.rows())).containsExactly(image, 13L * 4, 32L);
        assertThat(last.rowPitch()).isGreaterThan(last.rowBytes());
    }
}
