package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a device lacks, a remap is valid or blocked, and a second one changes nothing: see {@link Trial}. */
class RandomTargetsTest {
    private static final int CASES = Integer.getInteger("vkreel.remap.cases", 30);

    static Stream<Arguments> cases() {
        Random random = new Random(Long.getLong("vkreel.remap.seed", 1));
        List<String> samples = Captures.on(Driver.LAVAPIPE).keySet().stream()
                .filter(name -> !name.equals("all-features"))
                .toList();
        return IntStream.range(0, CASES)
                .mapToObj(_ -> Arguments.of(samples.get(random.nextInt(samples.size())), random.nextLong()));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void theResultIsValidOrBlocked(String sample, long seed) {
        Random random = new Random(seed);
        Trace trace = Captures.on(Driver.LAVAPIPE).get(sample);
        Needs needs = Scanner.scan(trace).getFirst();
        Target whole = Trial.target(Driver.LAVAPIPE);
        double share = random.nextDouble();
        Target lesser = whole.without(whole.features().stream()
                .filter(feature -> random.nextDouble() < (needs.uses(feature) ? 0.8 : share))
                .toList());
        Target target = random.nextBoolean()
                ? lesser
                : lesser.and(Targets.resolve("vulkan-1." + random.nextInt(3), _ -> {})
                        .getFirst());

        Remap remap = Remap.plan(trace, sample, target);

        if (remap.blocked().isEmpty()) {
            Trial trial = Trial.of(trace, remap, target, Driver.LAVAPIPE);
            if (remap.isExact()) Pictures.assertMatch(Captures.picture(Driver.LAVAPIPE, sample), trial.picture());
        } else {
            assertThat(remap.missing()).isNotEmpty();
            assertThat(remap.blocked())
                    .allSatisfy(obstacle -> assertThat(obstacle.why()).containsPattern("^call [0-9]+ .vk"));
            assertThatThrownBy(remap::trace).isInstanceOf(Refusal.class);
        }
    }
}
