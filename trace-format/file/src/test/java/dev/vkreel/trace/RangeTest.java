package dev.vkreel.trace;

import static org.assertj.core.api.Assertions.*;

import dev.vkreel.vulkan.call.QueueSubmit;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RangeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"5|5", "5-7|5 6 7", "8-|8 9", "1,4,7-8|1 4 7 8", "last|9", "2, LAST|2 9", "all|1 2 3 4 5 6 7 8 9"})
    void selectsAmongNine(String text, String expected) {
        Range range = Range.parse(text).withLast(9);

        assertThat(LongStream.rangeClosed(1, 9)
                        .filter(range::contains)
                        .mapToObj(Long::toString)
                        .collect(Collectors.joining(" ")))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-3", "9-5", "1,,2", "first", "99999999999999999999"})
    void refusesOtherText(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> Range.parse(text));
    }

    @Test
    void framesOfAHeadlessTraceSuggestCountingSubmissions() {
        Trace headless = Trace.of(List.of(Event.Called.of(QueueSubmit.ZERO)));

        assertThatThrownBy(() -> Range.parse("last").ofFrames(headless))
                .hasMessageContaining("selects nothing")
                .hasMessageContaining("--frame-by submit");
    }
}
