package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.nio.IntBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A physical device, and what it offers. */
public final class Adapter {
    private final MemoryStack stack;
    private final VkPhysicalDevice handle;
    private final VkPhysicalDeviceProperties properties;
    private final VkPhysicalDeviceMemoryProperties memory;

    Adapter(MemoryStack stack, VkPhysicalDevice handle) {
        this.stack = stack;
        this.handle = handle;
        properties = VkPhysicalDeviceProperties.malloc(stack);
        vkGetPhysicalDeviceProperties(handle, properties);
        memory = VkPhysicalDeviceMemoryProperties.malloc(stack);
        vkGetPhysicalDeviceMemoryProperties(handle, memory);
    }

    public VkPhysicalDevice handle() {
        return handle;
    }

    public VkPhysicalDeviceProperties properties() {
        return properties;
    }

    public List<String> extensions() {
        IntBuffer count = stack.mallocInt(1);
        Gpu.check(vkEnumerateDeviceExtensionProperties(handle, (String) null, count, null));
        var extensions = VkExtensionProperties.malloc(count.get(0), stack);
        Gpu.check(vkEnumerateDeviceExtensionProperties(handle, (String) null, count, extensions));
        return extensions.stream()
                .map(VkExtensionProperties::extensionNameString)
                .toList();
    }

    /** Those of the features that the device has. */
    public List<Needs.Feature> supported(List<Needs.Feature> features) {
        var chain = new FeatureChain(stack, features);
        chain.query(handle);
        return features.stream().filter(chain::has).toList();
    }

    public void require(boolean condition, String what) {
        if (!condition) {
            throw new Unsupported(properties.deviceNameString() + " lacks " + what);
        }
    }

    void require(Needs needs) {
        require(properties.apiVersion() >= needs.apiVersion(), "Vulkan 1." + VK_API_VERSION_MINOR(needs.apiVersion()));
        List<String> extensions = extensions();
        needs.extensions().forEach(name -> require(extensions.contains(name), name));
        List<Needs.Feature> supported = supported(needs.features());
        needs.features().forEach(feature -> require(supported.contains(feature), feature.name()));
    }

    int graphicsQueueFamily() {
        IntBuffer count = stack.mallocInt(1);
        vkGetPhysicalDeviceQueueFamilyProperties(handle, count, null);
        var families = VkQueueFamilyProperties.malloc(count.get(0), stack);
        vkGetPhysicalDeviceQueueFamilyProperties(handle, count, families);
        int wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
        return IntStream.range(0, count.get(0))
                .filter(i -> (families.get(i).queueFlags() & wanted) == wanted)
                .findFirst()
                .orElseThrow(() -> new Unsupported("the device has no graphics queue"));
    }

    int memoryType(int allowedTypes, int flags) {
        return IntStream.range(0, memory.memoryTypeCount())
                .filter(i ->
                        (allowedTypes & (1 << i)) != 0 && (memory.memoryTypes(i).propertyFlags() & flags) == flags)
                .findFirst()
                .orElseThrow(() -> new Unsupported("the device has no fitting memory type"));
    }
}
