package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** Creates instances and devices without what the replayer stands in for, and refuses what else the device lacks. */
public final class Setup extends Stage {
    /** Their calls are left out, or their objects become ordinary ones. */
    private static final Set<String> STOOD_IN_FOR = Set.of(
            "VK_KHR_swapchain",
            "VK_EXT_debug_report",
            "VK_EXT_debug_utils",
            "VK_EXT_debug_marker",
            "VK_EXT_validation_features",
            "VK_EXT_validation_flags",
            "VK_EXT_validation_cache",
            "VK_EXT_layer_settings",
            "VK_EXT_tooling_info",
            "VK_EXT_device_memory_report",
            "VK_EXT_memory_budget",
            "VK_EXT_physical_device_drm",
            "VK_EXT_pci_bus_info",
            "VK_KHR_portability_enumeration",
            "VK_KHR_portability_subset",
            "VK_LUNARG_direct_driver_loading",
            "VK_KHR_external_memory_fd",
            "VK_KHR_external_semaphore_fd",
            "VK_KHR_external_fence_fd",
            "VK_EXT_external_memory_host",
            "VK_EXT_external_memory_dma_buf",
            "VK_EXT_image_drm_format_modifier",
            "VK_EXT_queue_family_foreign",
            "VK_KHR_calibrated_timestamps",
            "VK_EXT_calibrated_timestamps");

    public Setup(Context context) {
        super(context);
    }

    /** Whether a trace that uses this extension replays on a device without it. */
    public static boolean standsInFor(String extension) {
        if (STOOD_IN_FOR.contains(extension)) return true;
        Provider provider = Provider.find(extension);
        return provider != null && provider.isWindowSystem();
    }

    @Override
    public Call execute(Call call) {
        return switch (call.command()) {
            case vkCreateInstance -> createInstance((CreateInstance) call);
            case vkCreateDevice -> createDevice((CreateDevice) call);
            default -> pass(call);
        };
    }

    private Call createInstance(CreateInstance call) {
        List<String> extensions = new ArrayList<>(call.pCreateInfo().ppEnabledExtensionNames());
        extensions.removeIf(Setup::standsInFor);
        return pass(call.withPCreateInfo(call.pCreateInfo()
                .withPNext(Chain.EMPTY)
                .withFlags(0)
                .withPpEnabledLayerNames(List.of())
                .withPpEnabledExtensionNames(extensions)));
    }

    private Call createDevice(CreateDevice call) {
        VkDeviceCreateInfo info = call.pCreateInfo();
        VkDeviceGroupDeviceCreateInfo group = info.pNext().find(VkDeviceGroupDeviceCreateInfo.class);
        if (group != null && group.pPhysicalDevices().size() > 1)
            throw new Refusal("the trace uses a group of several devices");
        info = info.withPNext(info.pNext()
                        .without(VkDeviceGroupDeviceCreateInfo.class)
                        .without(VkDeviceDeviceMemoryReportCreateInfoEXT.class))
                .withPpEnabledLayerNames(List.of())
                .withEnabledLayerCount(0);
        List<String> dropped = info.ppEnabledExtensionNames().stream()
                .filter(Setup::standsInFor)
                .toList();
        List<String> kept = new ArrayList<>(info.ppEnabledExtensionNames());
        kept.removeAll(dropped);
        if (!dropped.isEmpty() && !info.pNext().isEmpty()) info = Features.without(info, List.of(), dropped);
        kept.removeIf(name -> !context.device().hasExtension(name) && isCore(name, call.physicalDevice()));
        info = info.withPpEnabledExtensionNames(kept);
        refuseWhatIsMissing(info, context.objects().description(call.physicalDevice()));
        return pass(call.withPCreateInfo(info));
    }

    private boolean isCore(String extension, long physicalDevice) {
        Provider provider = Provider.find(extension);
        TrackedObject instance = context.objects().get(physicalDevice).ancestor(VK_OBJECT_TYPE_INSTANCE);
        VkApplicationInfo application = instance == null
                ? null
                : context.creation(instance.id(), CreateInstance.class)
                        .pCreateInfo()
                        .pApplicationInfo();
        int version = Math.min(context.device().apiVersion(), application == null ? 0 : application.apiVersion());
        return provider != null && provider.promotedTo() != 0 && provider.promotedTo() <= ApiVersion.release(version);
    }

    private void refuseWhatIsMissing(VkDeviceCreateInfo info, @Nullable DeviceDescription captured) {
        DeviceDescription device = context.device();
        List<String> missing = new ArrayList<>();
        // The feature tables take time to load, and the device that the trace was made on needs no look at them.
        if (captured == null
                || !context.isThisDevice(captured)
                || !Objects.equals(device, context.backend().description())) {
            SortedSet<Feature> features = Features.enabled(info);
            features.removeAll(Features.supported(device));
            features.forEach(feature -> missing.add(feature.name()));
        }
        info.ppEnabledExtensionNames().stream()
                .filter(name -> !device.hasExtension(name))
                .forEach(missing::add);
        if (!missing.isEmpty()) throw new Refusal(device.name() + " lacks " + String.join(", ", missing));
    }
}
