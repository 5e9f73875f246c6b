package dev.vkreel.softgpu.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;

/** The texels of an attachment as numbers, four for each; layers lie one below the other. */
public final class Picture {
    private final int width;
    private final float[] values;
    private final byte[] bytes;

    public Picture(Format format, int width, byte[] bytes) {
        this.width = width;
        this.bytes = bytes;
        values = new float[bytes.length / format.blockSize() * 4];
        int[] words = new int[4];
        for (int texel = 0; texel < values.length / 4; texel++) {
            TexelCodec.of(format).decode(MemorySegment.ofArray(bytes), (long) texel * format.blockSize(), words);
            for (int c = 0; c < 4; c++)
                values[4 * texel + c] = format.isInteger() ? words[c] : Float.intBitsToFloat(words[c]);
        }
    }

    public byte[] bytes() {
        return bytes;
    }

    public float get(int x, int y, int channel) {
        return values[4 * (y * width + x) + channel];
    }

    /** The share of texels in which some channel differs by more than the tolerance. */
    public double differingShare(Picture other, double tolerance) {
        assertThat(other.values.length).isEqualTo(values.length);
        int differing = 0;
        for (int texel = 0; texel < values.length; texel += 4) {
            boolean same = true;
            for (int i = texel; i < texel + 4; i++)
                same &= Float.compare(values[i], other.values[i]) == 0
                        || Math.abs(values[i] - other.values[i]) <= tolerance;
            differing += same ? 0 : 1;
        }
        return differing * 4.0 / values.length;
    }

    /** If it fails, the two are saved side by side for a look. */
    public void assertMatches(Picture expected, double tolerance, double share, String what) {
        double differing = differingShare(expected, tolerance);
        if (differing > share) {
            throw new AssertionError("%s: %.2f%% of texels differ; the expected is on the right of %s"
                    .formatted(what, 100 * differing, saveBeside(expected)));
        }
    }

    private Path saveBeside(Picture other) {
        BufferedImage image = new BufferedImage(2 * width, values.length / 4 / width, BufferedImage.TYPE_INT_RGB);
        for (int y = 0; y < image.getHeight(); y++) {
            for (int x = 0; x < image.getWidth(); x++) {
                int rgb = 0;
                for (int c = 0; c < 3; c++)
                    rgb = (rgb << 8)
                            | Math.clamp(Math.round((x < width ? this : other).get(x % width, y, c) * 255), 0, 255);
                image.setRGB(x, y, rgb);
            }
        }
        try {
            Path file = Files.createTempFile("vkreel-difference", ".png");
            ImageIO.write(image, "png", file.toFile());
            return file;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
