package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.EXTDebugUtils.*;
import static org.lwjgl.vulkan.VK13.*;

import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.lwjgl.PointerBuffer;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A Vulkan instance, under the validation layer when asked. */
final class Instance implements AutoCloseable {
    private final MemoryStack stack;
    private final VkInstance handle;
    private final @Nullable VkDebugUtilsMessengerCallbackEXT callback;
    private long messenger;

    Instance(MemoryStack stack, String name, int apiVersion, Settings settings, Consumer<String> validationErrors) {
        this.stack = stack;
        List<String> extensions = new ArrayList<>(settings.window() ? Window.instanceExtensions() : List.of());
        var application = VkApplicationInfo.calloc(stack)
                .sType$Default()
                .pApplicationName(stack.UTF8(name))
                .apiVersion(apiVersion);
        var info = VkInstanceCreateInfo.calloc(stack).sType$Default().pApplicationInfo(application);
        if (settings.validate()) {
            extensions.add(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
            info.ppEnabledLayerNames(strings(stack, List.of("VK_LAYER_KHRONOS_validation")));
        }
        PointerBuffer out = stack.mallocPointer(1);
        int result = vkCreateInstance(info.ppEnabledExtensionNames(strings(stack, extensions)), null, out);
        switch (result) {
            case VK_ERROR_INCOMPATIBLE_DRIVER -> throw new Unsupported("no Vulkan driver is installed");
            case VK_ERROR_LAYER_NOT_PRESENT -> throw new Unsupported("a layer that was asked for is not installed");
            default -> Gpu.check(result);
        }
        handle = new VkInstance(out.get(0), info);
        callback = settings.validate() ? listen(validationErrors) : null;
    }

    private VkDebugUtilsMessengerCallbackEXT listen(Consumer<String> errors) {
        var listener = VkDebugUtilsMessengerCallbackEXT.create((severity, type, data, user) -> {
            errors.accept(VkDebugUtilsMessengerCallbackDataEXT.create(data).pMessageString());
            return VK_FALSE;
        });
        var info = VkDebugUtilsMessengerCreateInfoEXT.calloc(stack)
                .sType$Default()
                .messageSeverity(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT)
                .messageType(VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT)
                .pfnUserCallback(listener);
        LongBuffer out = stack.mallocLong(1);
        Gpu.check(vkCreateDebugUtilsMessengerEXT(handle, info, null, out));
        messenger = out.get(0);
        return listener;
    }

    VkInstance handle() {
        return handle;
    }

    /** The first device whose name contains the text, in any case. */
    VkPhysicalDevice device(String part) {
        IntBuffer count = stack.mallocInt(1);
        Gpu.check(vkEnumeratePhysicalDevices(handle, count, null));
        PointerBuffer devices = stack.mallocPointer(count.get(0));
        Gpu.check(vkEnumeratePhysicalDevices(handle, count, devices));
        var properties = VkPhysicalDeviceProperties.malloc(stack);
        List<String> names = new ArrayList<>();
        while (devices.hasRemaining()) {
            var device = new VkPhysicalDevice(devices.get(), handle);
            vkGetPhysicalDeviceProperties(device, properties);
            names.add(properties.deviceNameString());
            if (names.getLast().toLowerCase(Locale.ROOT).contains(part.toLowerCase(Locale.ROOT))) {
                return device;
            }
        }
        throw new Unsupported("no device is named like '" + part + "'; there are " + names);
    }

    static PointerBuffer strings(MemoryStack stack, List<String> strings) {
        PointerBuffer pointers = stack.mallocPointer(strings.size());
        strings.forEach(string -> pointers.put(stack.UTF8(string)));
        return pointers.flip();
    }

    @Override
    public void close() {
        if (callback != null) {
            vkDestroyDebugUtilsMessengerEXT(handle, messenger, null);
            callback.free();
        }
        vkDestroyInstance(handle, null);
    }
}
