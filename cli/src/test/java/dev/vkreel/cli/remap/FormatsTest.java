package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The format remaps on their samples. The package {@code format} has the hard cases. */
class FormatsTest {
    /** Decoders may round differently, so the pictures match and need not be identical. */
    @ParameterizedTest
    @CsvSource({
        "LAVAPIPE, texture-compression-bc, textureCompressionBC",
        "SWIFTSHADER, texture-compression-etc2, textureCompressionETC2",
        "SWIFTSHADER, texture-compression-astc-ldr, textureCompressionASTC_LDR",
    })
    void decodedTexturesDrawTheSamePicture(Driver driver, String sample, String feature) {
        Trial trial = Trial.without(driver, sample, feature);

        assertThat(trial.change(feature).exact()).isTrue();
        assertThat(trial.change(feature).how()).contains("decoded");
        Pictures.assertMatch(Captures.picture(driver, sample), trial.picture());
    }

    @Test
    void d24s8BecomesFloatDepthOnSwiftShader() {
        var original = Captures.picture(Driver.LAVAPIPE, "depth-d24s8");
        Trial trial = Trial.of(
                Captures.on(Driver.LAVAPIPE).get("depth-d24s8"), Trial.target(Driver.SWIFTSHADER), Driver.SWIFTSHADER);

        assertThat(trial.change("VK_FORMAT_D24_UNORM_S8_UINT").exact()).isFalse();
        assertThat(trial.change("VK_FORMAT_D24_UNORM_S8_UINT").how()).contains("VK_FORMAT_D32_SFLOAT_S8_UINT");
        Pictures.assertMatch(original, trial.picture());
    }
}
