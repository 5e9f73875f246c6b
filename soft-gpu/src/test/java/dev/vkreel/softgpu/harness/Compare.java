package dev.vkreel.softgpu.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import java.util.List;
import java.util.function.Function;

/** Draws a scene on soft and on real drivers, and holds soft to their pictures. */
public final class Compare {
    public static final List<Driver> BOTH = List.of(Driver.LAVAPIPE, Driver.SWIFTSHADER);
    public static final List<Driver> LAVAPIPE = List.of(Driver.LAVAPIPE);
    public static final List<Driver> SWIFTSHADER = List.of(Driver.SWIFTSHADER);

    /** A little over two steps of 8 bits: devices round interpolation and blending differently. */
    public static final double TOLERANCE = 2.5 / 255;

    /** 16 texels of a scene, for samples that fall within rounding of an edge or of another depth. */
    public static final double SHARE = 0.001;

    private Compare() {}

    /** Compares the first colour attachment, and gives soft's. */
    public static Picture color(String what, List<Driver> drivers, Function<Scene, Scene> draw) {
        return pictures(
                what, drivers, TOLERANCE, SHARE, scene -> draw.apply(scene).color(0));
    }

    public static Picture pictures(
            String what, List<Driver> drivers, double tolerance, double share, Function<Scene, Picture> draw) {
        Picture soft = draw.apply(new Scene(Gpu.soft()));
        for (Driver driver : drivers)
            soft.assertMatches(draw.apply(new Scene(Gpu.of(driver))), tolerance, share, what + " on " + driver);
        return soft;
    }

    /** No two states may draw the same, or a test of them would not notice one being taken for another. */
    public static void assertAllDiffer(List<Picture> pictures) {
        for (int i = 0; i < pictures.size(); i++) {
            for (int j = 0; j < i; j++) {
                assertThat(pictures.get(i).differingShare(pictures.get(j), TOLERANCE))
                        .as("difference of pictures %d and %d", j, i)
                        .isGreaterThan(3 * SHARE);
            }
        }
    }

    /** Holds soft and the drivers to values that were worked out beforehand. */
    public static void words(List<Driver> drivers, Function<Gpu, int[]> work, int... expected) {
        assertThat(work.apply(Gpu.soft())).as("soft").containsExactly(expected);
        for (Driver driver : drivers)
            assertThat(work.apply(Gpu.of(driver))).as("%s", driver).containsExactly(expected);
    }
}
