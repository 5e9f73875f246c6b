package dev.vkreel.cli.untrusted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.cli.Exit;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A thousand cuts and a thousand flipped bits. The library reads each file, and the commands take turns on some, or
 * with {@code -Dvkreel.everyCommand=true} all run on all. {@code -Dvkreel.damaged=TRACE} starts from another trace.
 */
class DamageTest {
    private static final int FILES = 1000;
    private static final String CHOSEN = System.getProperty("vkreel.damaged");
    private static final Path WHOLE = CHOSEN == null ? Released.file("window") : Path.of(CHOSEN);

    @TempDir
    Path folder;

    private static List<List<String>> commands(Path file, int number, int every) {
        List<List<String>> all = EveryCommand.lines(file);
        if (Boolean.getBoolean("vkreel.everyCommand")) return all;
        return number % every == 0 ? List.of(all.get(number / every % all.size())) : List.of();
    }

    @Test
    void aCutTraceIsItsFirstCallsWithAWarning() throws IOException {
        byte[] whole = Files.readAllBytes(WHOLE);
        List<Event> all = Released.events(WHOLE);
        SplittableRandom random = new SplittableRandom(1);
        int replayed = 0;
        for (int number = 0; number < FILES; number++) {
            int length = random.nextInt(whole.length);
            Path cut = Files.write(folder.resolve("cut.reel"), Arrays.copyOf(whole, length));
            if (length < "VKREEL\r\n".length() + Integer.BYTES) {
                assertThatThrownBy(() -> Trace.open(cut)).isInstanceOf(TraceException.class);
                continue;
            }
            List<Event> events = Released.events(cut);
            assertThat(events.equals(all.subList(0, events.size())))
                    .as("the events of %d bytes", length)
                    .isTrue();
            for (List<String> line : commands(cut, number, 16)) {
                Outcome outcome = EveryCommand.run(line);
                assertThat(outcome.err()).as("%s on %d bytes", line, length).contains("is cut short");
                assertThat(EveryCommand.isBad(outcome)).as(outcome::err).isFalse();
                if (line.getFirst().equals("replay")) {
                    assertThat(outcome.expect(Exit.OK).out())
                            .contains(
                                    "replayed "
                                            + Released.only(Event.Called.class, events)
                                                    .size() + " calls",
                                    " 0 different");
                    replayed += outcome.out().contains(" 0 same") ? 0 : 1;
                }
            }
        }
        assertThat(replayed).as("cuts that still showed a frame").isPositive();
    }

    @Test
    void aFlippedBitIsAnErrorOfOneLine() throws IOException {
        byte[] whole = Files.readAllBytes(WHOLE);
        SplittableRandom random = new SplittableRandom(2);
        for (int number = 0; number < FILES; number++) {
            int bit = random.nextInt(whole.length * Byte.SIZE);
            byte[] bytes = whole.clone();
            bytes[bit / Byte.SIZE] ^= (byte) (1 << (bit % Byte.SIZE));
            Path flipped = Files.write(folder.resolve("flipped.reel"), bytes);
            assertThatThrownBy(() -> Trace.open(flipped).check(), "bit %d", bit).isInstanceOf(TraceException.class);
            for (List<String> line : commands(flipped, number, 8)) {
                assertThat(EveryCommand.run(line).expect(Exit.BAD_INPUT).err())
                        .as("%s with bit %d flipped", line, bit)
                        .hasLineCount(1)
                        .containsAnyOf("is damaged at byte", "is not a vkreel trace", "has format version");
                assertThat(folder.resolve("out.reel")).doesNotExist();
            }
        }
    }
}
