package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.util.List;
import java.util.stream.Stream;
import org.lwjgl.system.Struct;
import org.lwjgl.vulkan.*;

/**
 * What a sample asks of the device, and by which route it enables it.
 *
 * @param features the first is the one that the sample is about; the others only help
 * @param viaFeatures2 whether Vulkan 1.0 features go in the chain rather than in {@code pEnabledFeatures}
 */
public record Needs(int apiVersion, List<String> extensions, List<Feature> features, boolean viaFeatures2) {
    /** A member of a feature struct. */
    public record Feature(Class<? extends Struct<?>> struct, String name) {}

    public static Needs nothing() {
        return vulkan(VK_API_VERSION_1_0);
    }

    public static Needs vulkan(int apiVersion) {
        return new Needs(apiVersion, List.of(), List.of(), false);
    }

    /** A Vulkan 1.0 feature, enabled through {@code pEnabledFeatures}. */
    public static Needs enabledFeatures(String name) {
        return nothing().and(name);
    }

    /** A Vulkan 1.0 feature, enabled through {@code VkPhysicalDeviceFeatures2}. */
    public static Needs features2(String name) {
        return new Needs(VK_API_VERSION_1_1, List.of(), List.of(), true).and(name);
    }

    public Needs and(String name) {
        return and(VkPhysicalDeviceFeatures.class, name);
    }

    public Needs and(Class<? extends Struct<?>> struct, String name) {
        return new Needs(apiVersion, extensions, append(features, new Feature(struct, name)), viaFeatures2);
    }

    public Needs extension(String name) {
        return new Needs(apiVersion, append(extensions, name), features, viaFeatures2);
    }

    private static <T> List<T> append(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }
}
