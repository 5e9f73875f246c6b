package dev.vkreel.cli.untrusted;

import static dev.vkreel.cli.untrusted.Released.only;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.CreateSemaphore;
import dev.vkreel.vulkan.struct.UnknownStruct;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Traces of the first release open for ever. Between them, these hold every kind of record. */
class Version1Test {
    private static List<Event> events(String name) {
        return Released.events(Released.file(name));
    }

    /** The counts are from a reader that was written from docs/trace-format.md. */
    @ParameterizedTest
    @CsvSource({
        "draw,           62, 4,      0, 1",
        "hang,           32, 2,      1, 1",
        "remapped,       46, 2,      0, 1",
        "repeated-data,  57, 3, 262144, 4",
        "template,       44, 3,      3, 1",
        "threads,        27, 1,      0, 1",
        "unknown-struct, 32, 2,      1, 1",
        "window,         77, 0,      0, 4"
    })
    void itReplaysAsItWasCaptured(String name, int calls, int layouts, long bytesWritten, int results) {
        List<Event> events = events(name);
        JsonNode replay = Vkreel.json(Vkreel.run("replay", Released.file(name), "--device=soft", "--verify", "--json")
                .expect(0)
                .out());

        assertThat(only(Event.Called.class, events)).hasSize(calls);
        assertThat(only(Event.ResourceLayout.class, events)).hasSize(layouts);
        assertThat(Trace.of(events).summary().bytesWritten()).isEqualTo(bytesWritten);
        assertThat(Trace.of(events).summary())
                .as("against the index")
                .isEqualTo(Trace.open(Released.file(name)).summary());
        assertThat(replay.at("/verified/same").asInt()).isEqualTo(results);
    }

    @ParameterizedTest
    @CsvSource({"hang, 31, vkWaitSemaphores", "crash, 30, vkResetQueryPool"})
    void bothMarksOfACallThatNeverReturnedAreRead(String name, long call, String command) {
        Summary summary = Trace.of(events(name)).summary();

        assertThat(summary.inFlight()).containsExactly(new Summary.InFlight(call, command));
        assertThat(summary.ending()).isEqualTo(Ending.DIED);
    }

    @Test
    void whatAReplayDoesNotShowIsReadToo() {
        assertThat(Trace.open(Released.file("window")).program()).isEqualTo("scenarios");
        assertThat(only(Event.DeviceSeen.class, events("window"))
                        .getFirst()
                        .description()
                        .name())
                .startsWith("llvmpipe");
        assertThat(only(Event.Called.class, events("threads")))
                .extracting(Event.Called::thread)
                .contains(0, 1);
        assertThat(only(Event.Note.class, events("unknown-struct")).getFirst().text())
                .contains("1999999000");
        assertThat(only(CreateSemaphore.class, events("unknown-struct"))
                        .getFirst()
                        .pCreateInfo()
                        .pNext())
                .contains(new UnknownStruct(1999999000, false));
        assertThat(only(Event.Edit.class, events("remapped")))
                .containsExactly(
                        new Event.Edit("remap", "stripes.reel", "multiDraw", true, 1, "one plain draw for each range"));
    }
}
