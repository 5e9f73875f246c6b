package dev.vkreel.softgpu.texture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs each case on the software GPU and on the real drivers, and fails a test with every disagreement that it met. */
final class Devices implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
    private static final List<String> EXTENSIONS = List.of(
            "VK_EXT_custom_border_color",
            "VK_EXT_non_seamless_cube_map",
            "VK_EXT_4444_formats",
            "VK_EXT_image_2d_view_of_3d");

    private final Map<Driver, ImageLab> drivers = new EnumMap<>(Driver.class);
    private final List<String> disagreements = new ArrayList<>();
    private ImageLab soft;
    private int compared;

    /** What a case yields, as numbers. */
    interface Case extends Function<ImageLab, double[]> {}

    @Override
    public void beforeAll(ExtensionContext context) {
        soft = open(new SoftGpu());
        for (Driver driver : Driver.values()) drivers.put(driver, open(Drivers.open(driver.deviceName())));
    }

    ImageLab soft() {
        return soft;
    }

    ImageLab lab(Driver driver) {
        return drivers.get(driver);
    }

    /** Numbers agree within {@code tolerance}, which grows in proportion above 1. Returns how many drivers could judge. */
    int compare(String name, double tolerance, Predicate<ImageLab> able, Case run) {
        List<Driver> judges = drivers.keySet().stream()
                .filter(driver -> able.test(lab(driver)))
                .toList();
        if (judges.isEmpty()) return 0;
        double[] actual = run.apply(soft);
        for (Driver judge : judges) check(name + " on " + judge, tolerance, actual, run.apply(lab(judge)));
        return judges.size();
    }

    void compare(String name, double tolerance, Case run) {
        compare(name, tolerance, _ -> true, run);
    }

    Predicate<ImageLab> only(Driver driver) {
        return lab -> lab == lab(driver);
    }

    private void check(String name, double tolerance, double[] actual, double[] expected) {
        compared++;
        assertThat(actual).as(name).hasSameSizeAs(expected).isNotEmpty();
        int wrong = 0;
        int worst = 0;
        double largest = 0;
        for (int i = 0; i < actual.length; i++) {
            if (Double.compare(actual[i], expected[i]) == 0) continue;
            double error = Math.abs(actual[i] - expected[i]) / Math.max(1, Math.abs(expected[i]));
            if (!(error <= tolerance)) wrong++;
            if (!(error <= largest)) {
                largest = Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
                worst = i;
            }
        }
        if (wrong > 0)
            disagreements.add("%s: %d of %d differ; number %d is %s, not %s"
                    .formatted(name, wrong, actual.length, worst, (float) actual[worst], (float) expected[worst]));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        String all = String.join("\n", disagreements);
        boolean any = compared > 0;
        disagreements.clear();
        compared = 0;
        assertThat(all).isEmpty();
        assertThat(any).as("some driver judged a case").isTrue();
    }

    @Override
    public void afterAll(ExtensionContext context) {
        soft.close();
        drivers.values().forEach(ImageLab::close);
    }

    /** Words as numbers: floats unless {@code integer}. */
    static double[] numbers(int[] words, boolean integer) {
        double[] numbers = new double[words.length];
        for (int i = 0; i < words.length; i++)
            numbers[i] = integer ? (double) words[i] : (double) Float.intBitsToFloat(words[i]);
        return numbers;
    }

    private static ImageLab open(Backend backend) {
        DeviceDescription device = backend.description();
        Chain features = device.features()
                .pNext()
                .filter(struct -> struct instanceof VkPhysicalDeviceVulkan11Features
                        || struct instanceof VkPhysicalDeviceVulkan12Features
                        || struct instanceof VkPhysicalDeviceVulkan13Features
                        || struct instanceof VkPhysicalDeviceCustomBorderColorFeaturesEXT
                        || struct instanceof VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT);
        return new ImageLab(backend)
                .open(VkDeviceCreateInfo.ZERO
                        .withPNext(features)
                        .withPEnabledFeatures(device.features().features())
                        .withPpEnabledExtensionNames(
                                EXTENSIONS.stream().filter(device::hasExtension).toList()));
    }
}
