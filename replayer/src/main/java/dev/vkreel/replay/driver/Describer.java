package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Asks a physical device for all that it says about itself. */
record Describer(Session session, long physicalDevice) {
    VkPhysicalDeviceProperties properties() {
        return session.execute(GetPhysicalDeviceProperties.ZERO.withPhysicalDevice(physicalDevice))
                .pProperties();
    }

    DeviceDescription describe() {
        List<VkExtensionProperties> extensions = extensions();
        Set<String> offered = new HashSet<>();
        for (VkExtensionProperties extension : extensions) offered.add(extension.extensionName());
        for (int minor = properties().apiVersion() >> 12 & 0x3ff; minor >= 0; minor--)
            offered.add("VK_VERSION_1_" + minor);
        return new DeviceDescription(
                session.execute(new GetPhysicalDeviceProperties2(
                                physicalDevice,
                                VkPhysicalDeviceProperties2.ZERO.withPNext(new Chain(Askable.properties(offered)))))
                        .pProperties(),
                session.execute(new GetPhysicalDeviceFeatures2(
                                physicalDevice,
                                VkPhysicalDeviceFeatures2.ZERO.withPNext(new Chain(Askable.features(offered)))))
                        .pFeatures(),
                session.execute(GetPhysicalDeviceMemoryProperties.ZERO.withPhysicalDevice(physicalDevice))
                        .pMemoryProperties(),
                queueFamilies(),
                extensions,
                formats(offered));
    }

    private List<VkExtensionProperties> extensions() {
        var ask = EnumerateDeviceExtensionProperties.ZERO.withPhysicalDevice(physicalDevice);
        int count = session.execute(ask).pPropertyCount();
        return session.execute(ask.withPProperties(Collections.nCopies(count, VkExtensionProperties.ZERO)))
                .pProperties();
    }

    private List<VkQueueFamilyProperties> queueFamilies() {
        var ask = GetPhysicalDeviceQueueFamilyProperties.ZERO.withPhysicalDevice(physicalDevice);
        int count = session.execute(ask).pQueueFamilyPropertyCount();
        return session.execute(ask.withPQueueFamilyProperties(Collections.nCopies(count, VkQueueFamilyProperties.ZERO)))
                .pQueueFamilyProperties();
    }

    private Map<Integer, VkFormatProperties3> formats(Set<String> offered) {
        boolean wide = offered.contains("VK_VERSION_1_3") || offered.contains("VK_KHR_format_feature_flags2");
        VkFormatProperties2 ask =
                VkFormatProperties2.ZERO.withPNext(wide ? Chain.of(VkFormatProperties3.ZERO) : Chain.EMPTY);
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        for (int format : Askable.formats(offered)) {
            VkFormatProperties2 answer = session.execute(
                            new GetPhysicalDeviceFormatProperties2(physicalDevice, format, ask))
                    .pFormatProperties();
            VkFormatProperties narrow = answer.formatProperties();
            VkFormatProperties3 all =
                    wide ? (VkFormatProperties3) answer.pNext().structs().getFirst() : VkFormatProperties3.ZERO;
            long linear = all.linearTilingFeatures() | Integer.toUnsignedLong(narrow.linearTilingFeatures());
            long optimal = all.optimalTilingFeatures() | Integer.toUnsignedLong(narrow.optimalTilingFeatures());
            long buffer = all.bufferFeatures() | Integer.toUnsignedLong(narrow.bufferFeatures());
            if ((linear | optimal | buffer) != 0) formats.put(format, new VkFormatProperties3(linear, optimal, buffer));
        }
        return formats;
    }
}
