package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.format.Format;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A trace from either real driver must not find a format lacking on the software GPU. */
class FormatSupportTest {
    @Test
    void everyFormatFeatureOfTheRealDriversIsOffered() {
        List<String> lacking = new ArrayList<>();
        for (Driver driver : Driver.values()) {
            try (Backend backend = Drivers.open(driver.deviceName())) {
                backend.description().formats().forEach((format, theirs) -> {
                    // lavapipe 22.3 also lists 64-bit integers as vertices and texels, and depth comparison for
                    // stencil.
                    if (Format.of(format).bits('R') == Long.SIZE || format == VK_FORMAT_S8_UINT) return;
                    long image = (theirs.optimalTilingFeatures() | theirs.linearTilingFeatures())
                            & ~FormatSupport.imageFeatures(format);
                    long buffer = theirs.bufferFeatures() & ~FormatSupport.bufferFeatures(format);
                    if ((image | buffer) != 0)
                        lacking.add("%s of %s: image 0x%x, buffer 0x%x"
                                .formatted(Format.of(format), driver, image, buffer));
                });
            }
        }
        assertThat(String.join("\n", lacking)).isEmpty();
    }
}
