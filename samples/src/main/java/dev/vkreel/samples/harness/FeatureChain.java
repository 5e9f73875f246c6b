package dev.vkreel.samples.harness;

import static org.lwjgl.system.MemoryUtil.*;
import static org.lwjgl.vulkan.VK13.*;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.Struct;
import org.lwjgl.vulkan.*;

/** Feature structs in native memory, whose members are found by name through LWJGL's offset constants. */
final class FeatureChain {
    private final MemoryStack stack;
    private final VkPhysicalDeviceFeatures2 head;
    private final Map<Class<?>, Long> addresses = new HashMap<>();

    FeatureChain(MemoryStack stack, List<Needs.Feature> features) {
        this.stack = stack;
        head = VkPhysicalDeviceFeatures2.calloc(stack).sType$Default();
        addresses.put(VkPhysicalDeviceFeatures.class, head.features().address());
        features.forEach(feature -> addresses.computeIfAbsent(feature.struct(), this::link));
    }

    void query(VkPhysicalDevice device) {
        if (head.pNext() == NULL) {
            vkGetPhysicalDeviceFeatures(device, head.features());
        } else {
            vkGetPhysicalDeviceFeatures2(device, head);
        }
    }

    boolean has(Needs.Feature feature) {
        return memGetInt(address(feature)) == VK_TRUE;
    }

    void enable(Needs.Feature feature) {
        memPutInt(address(feature), VK_TRUE);
    }

    void attach(VkDeviceCreateInfo info, boolean viaFeatures2) {
        if (viaFeatures2) {
            info.pNext(head.address());
        } else {
            info.pNext(head.pNext()).pEnabledFeatures(head.features());
        }
    }

    private long link(Class<?> type) {
        try {
            Object struct = type.getMethod("calloc", MemoryStack.class).invoke(null, stack);
            long address = ((Struct<?>) type.getMethod("sType$Default").invoke(struct)).address();
            memPutAddress(address + VkBaseOutStructure.PNEXT, head.pNext());
            head.pNext(address);
            return address;
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(type + " is no feature struct", e);
        }
    }

    private long address(Needs.Feature feature) {
        try {
            int offset = feature.struct()
                    .getField(feature.name().toUpperCase(Locale.ROOT))
                    .getInt(null);
            return Objects.requireNonNull(addresses.get(feature.struct())) + offset;
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("no such feature: " + feature, e);
        }
    }
}
