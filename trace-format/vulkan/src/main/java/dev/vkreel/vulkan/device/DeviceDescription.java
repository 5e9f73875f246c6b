package dev.vkreel.vulkan.device;

import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * All that a physical device says about itself.
 *
 * @param properties with every property struct that the device supports in its chain
 * @param features with every feature struct that the device supports in its chain
 * @param formats by {@code VkFormat}; a format with no feature at all is left out
 */
public record DeviceDescription(
        VkPhysicalDeviceProperties2 properties,
        VkPhysicalDeviceFeatures2 features,
        VkPhysicalDeviceMemoryProperties memory,
        List<VkQueueFamilyProperties> queueFamilies,
        List<VkExtensionProperties> extensions,
        Map<Integer, VkFormatProperties3> formats) {
    public DeviceDescription {
        queueFamilies = List.copyOf(queueFamilies);
        extensions = List.copyOf(extensions);
        formats = Collections.unmodifiableSortedMap(new TreeMap<>(formats));
    }

    public String name() {
        return properties.properties().deviceName();
    }

    public int apiVersion() {
        return properties.properties().apiVersion();
    }

    public VkPhysicalDeviceLimits limits() {
        return properties.properties().limits();
    }

    public boolean hasExtension(String name) {
        return extensions.stream()
                .anyMatch(extension -> extension.extensionName().equals(name));
    }

    public VkFormatProperties3 format(int format) {
        return formats.getOrDefault(format, VkFormatProperties3.ZERO);
    }

    public void write(Encoder out) {
        properties.write(out);
        features.write(out);
        memory.write(out);
        out.structs(queueFamilies);
        out.structs(extensions);
        writeFormats(out);
    }

    /** It compares packed values, since the first {@code equals} of a large record takes longer than a short replay. */
    public boolean hasLimitsAndFormatsOf(DeviceDescription other) {
        return Arrays.equals(limitsAndFormats(), other.limitsAndFormats());
    }

    private byte[] limitsAndFormats() {
        Encoder out = new Encoder();
        limits().write(out);
        writeFormats(out);
        return out.toArray();
    }

    private void writeFormats(Encoder out) {
        out.u32(formats.size());
        formats.forEach((format, support) -> {
            out.u32(format);
            support.write(out);
        });
    }

    public static DeviceDescription read(Decoder in) {
        VkPhysicalDeviceProperties2 properties = VkPhysicalDeviceProperties2.read(in);
        VkPhysicalDeviceFeatures2 features = VkPhysicalDeviceFeatures2.read(in);
        VkPhysicalDeviceMemoryProperties memory = VkPhysicalDeviceMemoryProperties.read(in);
        List<VkQueueFamilyProperties> queueFamilies = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) queueFamilies.add(VkQueueFamilyProperties.read(in));
        List<VkExtensionProperties> extensions = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) extensions.add(VkExtensionProperties.read(in));
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        for (int left = in.count(); left > 0; left--) formats.put(in.u32(), VkFormatProperties3.read(in));
        // Structs from a newer vkreel describe nothing that this one could use, and could not be written again.
        return new DeviceDescription(
                properties.withPNext(known(properties.pNext())),
                features.withPNext(known(features.pNext())),
                memory,
                queueFamilies,
                extensions,
                formats);
    }

    private static Chain known(Chain chain) {
        return chain.filter(struct -> !(struct instanceof UnknownStruct));
    }
}
