package dev.vkreel.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import javax.imageio.ImageIO;

/** Compares PNG files with the JDK's decoder, so that no code under test judges its own pictures. */
public final class Pictures {
    private Pictures() {}

    public static BufferedImage read(Path png) {
        try {
            return ImageIO.read(png.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + png, e);
        }
    }

    /** The share of pixels, from 0 to 1, in which some channel differs by more than the tolerance. */
    public static double differingShare(Path first, Path second, int tolerance) {
        BufferedImage a = read(first);
        BufferedImage b = read(second);
        assertThat(b.getWidth() + "x" + b.getHeight()).isEqualTo(a.getWidth() + "x" + a.getHeight());
        int differing = 0;
        for (int y = 0; y < a.getHeight(); y++) {
            for (int x = 0; x < a.getWidth(); x++) {
                differing += distance(a.getRGB(x, y), b.getRGB(x, y)) > tolerance ? 1 : 0;
            }
        }
        return differing / (double) (a.getWidth() * a.getHeight());
    }

    public static void assertIdentical(Path expected, Path actual) {
        assertThat(differingShare(expected, actual, 0))
                .as("share of %s that differs", actual)
                .isZero();
    }

    /** Two pictures match when at most 0.5% of their pixels differ by more than 8/255. */
    public static void assertMatch(Path expected, Path actual) {
        assertThat(differingShare(expected, actual, 8))
                .as("share of %s that differs", actual)
                .isLessThanOrEqualTo(0.005);
    }

    private static int distance(int a, int b) {
        int largest = 0;
        for (int shift = 0; shift < 32; shift += 8) {
            largest = Math.max(largest, Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255)));
        }
        return largest;
    }
}
