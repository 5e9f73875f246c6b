package dev.vkreel.vulkan.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class IdMapTest {
    /** A positive number puts that id, and a negative one removes it. */
    @Property(tries = 200, seed = "1")
    void behavesLikeTheJdksMap(@ForAll @Size(max = 400) List<@LongRange(min = -60, max = 60) Long> steps) {
        IdMap<Long> map = new IdMap<>();
        SortedMap<Long, Long> expected = new TreeMap<>();
        for (long step : steps) {
            if (step > 0) {
                map.put(step, step);
                expected.put(step, step);
            } else {
                assertThat(map.remove(-step)).isEqualTo(expected.remove(-step));
            }
        }
        assertThat(map.values()).containsExactlyElementsOf(expected.values());
        assertThat(map.size()).isEqualTo(expected.size());
    }
}
