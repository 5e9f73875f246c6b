package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Obstacle;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.vulkan.profile.Target;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each sample that only one of the two drivers can run as it is, remapped for the other. */
class OtherDriverTest {
    /** The features for which no remap exists, by the samples that need them. */
    private static final Map<String, String> BLOCKED = Map.of(
            "geometry-shader", "geometryShader",
            "tessellation-shader", "tessellationShader",
            "shader-tessellation-and-geometry-point-size", "geometryShader");

    /** The samples in which the difference that an approximate remap allows does not arise. */
    private static final Set<String> CLOSE = Set.of("dual-src-blend", "depth-d24s8");

    static Stream<Arguments> samples() {
        return Stream.of(Driver.values())
                .flatMap(driver -> Captures.on(driver).entrySet().stream()
                        .filter(sample -> Scanner.scan(sample.getValue()).stream()
                                .anyMatch(needs -> !needs.missingOn(Trial.target(other(driver)))
                                        .isEmpty()))
                        .map(sample -> Arguments.of(sample.getKey(), driver)));
    }

    @ParameterizedTest
    @MethodSource("samples")
    void runsThereOrIsBlockedByName(String sample, Driver driver) {
        Target target = Trial.target(other(driver));
        Remap remap = Remap.plan(Captures.on(driver).get(sample), sample, target);
        if (BLOCKED.containsKey(sample)) {
            assertThat(remap.blocked()).extracting(Obstacle::feature).contains(BLOCKED.get(sample));
            return;
        }

        Trial trial = Trial.of(Captures.on(driver).get(sample), remap, target, other(driver));

        if (remap.isExact() || CLOSE.contains(sample))
            Pictures.assertMatch(Captures.picture(driver, sample), trial.picture());
    }

    private static Driver other(Driver driver) {
        return driver == Driver.LAVAPIPE ? Driver.SWIFTSHADER : Driver.LAVAPIPE;
    }
}
