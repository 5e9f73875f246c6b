package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Ints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The end of the chain: questions about the device, its creation, destruction of any object, and calls with no effect. */
public final class PhysicalDeviceCalls extends Calls {
    private final ObjectTable objects;

    private record PrivateDataSlot(Map<Long, Long> values) {}

    public PhysicalDeviceCalls(ObjectTable objects) {
        super(null);
        this.objects = objects;
    }

    @Override
    public void otherwise(Call call) {
        if (!call.destroyed().isEmpty()) {
            for (long id : call.destroyed().toArray()) objects.remove(id);
            return;
        }
        switch (call.command().canonical()) {
            case vkCreateInstance,
                    vkCreatePipelineCache,
                    vkMergePipelineCaches,
                    vkTrimCommandPool,
                    vkFlushMappedMemoryRanges,
                    vkInvalidateMappedMemoryRanges,
                    vkGetInstanceProcAddr,
                    vkGetDeviceProcAddr,
                    vkCreateDebugUtilsMessengerEXT,
                    vkCreateDebugReportCallbackEXT,
                    vkSubmitDebugUtilsMessageEXT,
                    vkDebugReportMessageEXT,
                    vkSetDebugUtilsObjectNameEXT,
                    vkSetDebugUtilsObjectTagEXT,
                    vkQueueBeginDebugUtilsLabelEXT,
                    vkQueueEndDebugUtilsLabelEXT,
                    vkQueueInsertDebugUtilsLabelEXT -> {}
            case vkEnumerateInstanceLayerProperties,
                    vkEnumerateDeviceLayerProperties,
                    vkEnumerateInstanceExtensionProperties,
                    vkGetPhysicalDeviceToolProperties,
                    vkGetPhysicalDeviceExternalBufferProperties,
                    vkGetPhysicalDeviceExternalFenceProperties,
                    vkGetPhysicalDeviceExternalSemaphoreProperties,
                    vkGetDeviceGroupPeerMemoryFeatures -> answer(withNoOutputs(call.getClass(), call));
            default -> super.otherwise(call);
        }
    }

    /** The answer "none" to any question. */
    private static <C extends Call> C withNoOutputs(Class<C> type, Call call) {
        Map<String, @Nullable Object> outputs = new HashMap<>();
        for (Members.Member member : Members.of(type)) {
            if (member.output()) outputs.put(member.name(), member.get(Members.zero(type)));
        }
        return Members.with(type, type.cast(call), outputs);
    }

    @Override
    public void enumerateInstanceVersion(EnumerateInstanceVersion call) {
        answer(call.withPApiVersion(description().apiVersion()));
    }

    @Override
    public void enumeratePhysicalDevices(EnumeratePhysicalDevices call) {
        answer(call.withPPhysicalDeviceCount(Math.max(1, call.pPhysicalDevices().size())));
    }

    @Override
    public void enumeratePhysicalDeviceGroups(EnumeratePhysicalDeviceGroups call) {
        answer(call.withPPhysicalDeviceGroupCount(
                Math.max(1, call.pPhysicalDeviceGroupProperties().size())));
    }

    @Override
    public void createDevice(CreateDevice call) {
        List<String> missing = new ArrayList<>();
        for (String extension : call.pCreateInfo().ppEnabledExtensionNames()) {
            if (!description().hasExtension(extension)) missing.add(extension);
        }
        Set<Feature> supported = Features.supported(description());
        for (Feature feature : Features.enabled(call.pCreateInfo())) {
            if (!supported.contains(feature)) missing.add(feature.name());
        }
        if (!missing.isEmpty()) throw new Refusal("soft lacks " + String.join(", ", missing));
    }

    @Override
    public void createPrivateDataSlot(CreatePrivateDataSlot call) {
        objects.put(call.pPrivateDataSlot(), new PrivateDataSlot(new HashMap<>()));
    }

    @Override
    public void setPrivateData(SetPrivateData call) {
        objects.get(call.privateDataSlot(), PrivateDataSlot.class).values().put(call.objectHandle(), call.data());
    }

    @Override
    public void getPrivateData(GetPrivateData call) {
        answer(call.withPData(objects.get(call.privateDataSlot(), PrivateDataSlot.class)
                .values()
                .getOrDefault(call.objectHandle(), 0L)));
    }

    @Override
    public void enumerateDeviceExtensionProperties(EnumerateDeviceExtensionProperties call) {
        List<VkExtensionProperties> all = description().extensions();
        int room = Math.min(all.size(), call.pProperties().size());
        answer(
                call.withPPropertyCount(room == 0 ? all.size() : room).withPProperties(all.subList(0, room)),
                room > 0 && room < all.size() ? VK_INCOMPLETE : VK_SUCCESS);
    }

    @Override
    public void getPhysicalDeviceProperties(GetPhysicalDeviceProperties call) {
        answer(call.withPProperties(description().properties().properties()));
    }

    @Override
    public void getPhysicalDeviceProperties2(GetPhysicalDeviceProperties2 call) {
        VkPhysicalDeviceProperties2 own = description().properties();
        answer(call.withPProperties(own.withPNext(pick(call.pProperties().pNext(), own.pNext()))));
    }

    @Override
    public void getPhysicalDeviceFeatures(GetPhysicalDeviceFeatures call) {
        answer(call.withPFeatures(description().features().features()));
    }

    @Override
    public void getPhysicalDeviceFeatures2(GetPhysicalDeviceFeatures2 call) {
        VkPhysicalDeviceFeatures2 own = description().features();
        answer(call.withPFeatures(own.withPNext(pick(call.pFeatures().pNext(), own.pNext()))));
    }

    /** The structs that are asked for, each with this device's values, or zeros if it has none. */
    private static Chain pick(Chain asked, Chain own) {
        List<Chained> picked = new ArrayList<>();
        for (Chained struct : asked) {
            Chained found = own.find(struct.getClass());
            picked.add(
                    found != null ? found : struct instanceof UnknownStruct ? struct : Members.zero(struct.getClass()));
        }
        return new Chain(picked);
    }

    @Override
    public void getPhysicalDeviceMemoryProperties(GetPhysicalDeviceMemoryProperties call) {
        answer(call.withPMemoryProperties(description().memory()));
    }

    @Override
    public void getPhysicalDeviceMemoryProperties2(GetPhysicalDeviceMemoryProperties2 call) {
        answer(call.withPMemoryProperties(new VkPhysicalDeviceMemoryProperties2(
                pick(call.pMemoryProperties().pNext(), Chain.EMPTY),
                description().memory())));
    }

    @Override
    public void getPhysicalDeviceQueueFamilyProperties(GetPhysicalDeviceQueueFamilyProperties call) {
        answer(call.withPQueueFamilyPropertyCount(1)
                .withPQueueFamilyProperties(
                        call.pQueueFamilyProperties().isEmpty()
                                ? List.of()
                                : description().queueFamilies()));
    }

    @Override
    public void getPhysicalDeviceQueueFamilyProperties2(GetPhysicalDeviceQueueFamilyProperties2 call) {
        answer(call.withPQueueFamilyPropertyCount(1)
                .withPQueueFamilyProperties(call.pQueueFamilyProperties().stream()
                        .limit(1)
                        .map(asked -> new VkQueueFamilyProperties2(
                                pick(
                                        asked.pNext(),
                                        Chain.of(new VkQueueFamilyGlobalPriorityProperties(Ints.of(
                                                VK_QUEUE_GLOBAL_PRIORITY_LOW,
                                                VK_QUEUE_GLOBAL_PRIORITY_MEDIUM,
                                                VK_QUEUE_GLOBAL_PRIORITY_HIGH,
                                                VK_QUEUE_GLOBAL_PRIORITY_REALTIME)))),
                                description().queueFamilies().getFirst()))
                        .toList()));
    }

    @Override
    public void getPhysicalDeviceFormatProperties(GetPhysicalDeviceFormatProperties call) {
        answer(call.withPFormatProperties(narrow(description().format(call.format()))));
    }

    @Override
    public void getPhysicalDeviceFormatProperties2(GetPhysicalDeviceFormatProperties2 call) {
        VkFormatProperties3 own = description().format(call.format());
        answer(call.withPFormatProperties(
                new VkFormatProperties2(pick(call.pFormatProperties().pNext(), Chain.of(own)), narrow(own))));
    }

    private static VkFormatProperties narrow(VkFormatProperties3 wide) {
        return new VkFormatProperties(
                (int) wide.linearTilingFeatures() & Integer.MAX_VALUE,
                (int) wide.optimalTilingFeatures() & Integer.MAX_VALUE,
                (int) wide.bufferFeatures() & Integer.MAX_VALUE);
    }

    @Override
    public void getPhysicalDeviceImageFormatProperties(GetPhysicalDeviceImageFormatProperties call) {
        var limits =
                FormatSupport.imageProperties(call.format(), call.type(), call.tiling(), call.usage(), call.flags());
        answer(
                call.withPImageFormatProperties(Objects.requireNonNullElse(limits, VkImageFormatProperties.ZERO)),
                limits == null ? VK_ERROR_FORMAT_NOT_SUPPORTED : VK_SUCCESS);
    }

    @Override
    public void getPhysicalDeviceImageFormatProperties2(GetPhysicalDeviceImageFormatProperties2 call) {
        VkPhysicalDeviceImageFormatInfo2 info = call.pImageFormatInfo();
        var external = info.pNext().find(VkPhysicalDeviceExternalImageFormatInfo.class);
        var limits = external != null && external.handleType() != 0
                ? null
                : FormatSupport.imageProperties(info.format(), info.type(), info.tiling(), info.usage(), info.flags());
        Chain chain = pick(
                call.pImageFormatProperties().pNext(),
                Chain.of(
                        new VkSamplerYcbcrConversionImageFormatProperties(1),
                        new VkHostImageCopyDevicePerformanceQuery(true, true)));
        answer(
                call.withPImageFormatProperties(new VkImageFormatProperties2(
                        chain, Objects.requireNonNullElse(limits, VkImageFormatProperties.ZERO))),
                limits == null ? VK_ERROR_FORMAT_NOT_SUPPORTED : VK_SUCCESS);
    }

    @Override
    public void getPhysicalDeviceSparseImageFormatProperties(GetPhysicalDeviceSparseImageFormatProperties call) {
        var all =
                FormatSupport.sparseProperties(call.format(), call.type(), call.samples(), call.usage(), call.tiling());
        answer(call.withPPropertyCount(all.size()).withPProperties(fitting(all, call.pProperties())));
    }

    @Override
    public void getPhysicalDeviceSparseImageFormatProperties2(GetPhysicalDeviceSparseImageFormatProperties2 call) {
        VkPhysicalDeviceSparseImageFormatInfo2 info = call.pFormatInfo();
        var all =
                FormatSupport.sparseProperties(info.format(), info.type(), info.samples(), info.usage(), info.tiling())
                        .stream()
                        .map(VkSparseImageFormatProperties2.ZERO::withProperties)
                        .toList();
        answer(call.withPPropertyCount(all.size()).withPProperties(fitting(all, call.pProperties())));
    }

    private static DeviceDescription description() {
        return Capabilities.description();
    }
}
