package dev.vkreel.cli.soft;

import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.samples.Catalog;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every sample, captured on a real driver, draws the same on the software GPU. */
class SamplesOnSoftTest {
    @TempDir
    Path folder;

    static List<String> samples() {
        return Catalog.withoutLoads();
    }

    @ParameterizedTest
    @MethodSource("samples")
    void matchesThePictureThatTheSampleSaved(String sample) throws IOException {
        // Vulkan leaves the anisotropic footprint open. lavapipe's is an ellipse that also blurs across the stripes.
        boolean onLavapipe = Captures.on(Driver.LAVAPIPE).containsKey(sample) && !sample.equals("sampler-anisotropy");
        Driver driver = onLavapipe ? Driver.LAVAPIPE : Driver.SWIFTSHADER;
        Path trace = Captures.write(Captures.on(driver).get(sample), folder.resolve("sample.reel"));
        Path pictures = folder.resolve("pictures");

        Vkreel.run("replay", trace, "--device", "soft", "--screenshots", pictures)
                .expect(0);

        try (Stream<Path> files = Files.list(pictures)) {
            Pictures.assertMatch(
                    Captures.picture(driver, sample),
                    files.max(Comparator.naturalOrder()).orElseThrow());
        }
    }
}
