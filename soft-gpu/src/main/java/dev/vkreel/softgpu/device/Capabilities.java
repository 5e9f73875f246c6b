package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;

import dev.vkreel.softgpu.object.Heap;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** The device's description, built from {@code capabilities.txt}. */
public final class Capabilities {
    static final long MAX_ALLOCATION = 1L << 32;

    private static final int QUEUES = 16;
    private static final DeviceDescription DESCRIPTION = new Capabilities().describe();

    private final Map<String, List<String>> sections = new HashMap<>();

    /** By member name, so a promoted struct and its first spelling cannot disagree. */
    private final Map<String, String> values = new HashMap<>();

    private Capabilities() {
        String heading = "";
        for (String line : read().split("\n", -1)) {
            if (line.isBlank() || line.startsWith("#")) continue;
            if (line.startsWith(" "))
                sections.computeIfAbsent(heading, _ -> new ArrayList<>())
                        .addAll(List.of(line.strip().split(" ", -1)));
            else heading = line;
        }
        for (String feature : section("features")) values.put(feature, "1");
        for (String pair : section("properties"))
            values.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
    }

    public static DeviceDescription description() {
        return DESCRIPTION;
    }

    private DeviceDescription describe() {
        List<VkExtensionProperties> extensions = new ArrayList<>();
        for (String pair : section("extensions")) {
            int split = pair.indexOf('=');
            extensions.add(new VkExtensionProperties(
                    "VK_" + pair.substring(0, split), Integer.parseInt(pair.substring(split + 1))));
        }
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        for (Format format : Format.all()) {
            long image = FormatSupport.imageFeatures(format.value());
            long buffer = FormatSupport.bufferFeatures(format.value());
            if ((image | buffer) != 0) formats.put(format.value(), new VkFormatProperties3(image, image, buffer));
        }
        int everything = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
                | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
                | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
        return new DeviceDescription(
                new VkPhysicalDeviceProperties2(chain("property structs"), fill(VkPhysicalDeviceProperties.class)),
                new VkPhysicalDeviceFeatures2(chain("feature structs"), fill(VkPhysicalDeviceFeatures.class)),
                new VkPhysicalDeviceMemoryProperties(
                        List.of(new VkMemoryType(everything, 0)),
                        List.of(new VkMemoryHeap(Heap.SIZE, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT))),
                List.of(new VkQueueFamilyProperties(
                        VK_QUEUE_GRAPHICS_BIT
                                | VK_QUEUE_COMPUTE_BIT
                                | VK_QUEUE_TRANSFER_BIT
                                | VK_QUEUE_SPARSE_BINDING_BIT,
                        QUEUES,
                        Long.SIZE,
                        new VkExtent3D(1, 1, 1))),
                extensions,
                formats);
    }

    private Chain chain(String section) {
        List<Chained> structs = new ArrayList<>();
        for (String name : section(section)) {
            try {
                structs.add(fill(Class.forName(Chain.class.getPackageName() + ".VkPhysicalDevice" + name)
                        .asSubclass(Chained.class)));
            } catch (ClassNotFoundException e) {
                throw new LinkageError(name + " is no struct", e);
            }
        }
        return new Chain(structs);
    }

    /** Members that the file does not name are zero. */
    private <T> T fill(Class<T> type) {
        Map<String, Object> members = new HashMap<>();
        for (RecordComponent member : type.getRecordComponents()) {
            String text = values.get(member.getName());
            if (Struct.class.isAssignableFrom(member.getType())) members.put(member.getName(), fill(member.getType()));
            else if (text != null) members.put(member.getName(), parse(member.getType(), text));
        }
        return Members.with(type, Members.zero(type), members);
    }

    private static Object parse(Class<?> type, String text) {
        if (type == boolean.class) return text.equals("1");
        if (type == int.class) return Long.decode(text).intValue();
        if (type == long.class) return Long.decode(text);
        if (type == float.class) return Float.parseFloat(text);
        if (type == Bytes.class) return Bytes.wrap(HexFormat.of().parseHex(text));
        if (type == String.class) return text;
        String[] parts = text.split(",", -1);
        if (type == Floats.class) return Floats.of(Float.parseFloat(parts[0]), Float.parseFloat(parts[1]));
        int[] numbers = new int[parts.length];
        for (int i = 0; i < parts.length; i++) numbers[i] = Integer.decode(parts[i]);
        return Ints.wrap(numbers);
    }

    private List<String> section(String name) {
        return requireNonNull(sections.get(name), name);
    }

    private static String read() {
        try (InputStream in = requireNonNull(Capabilities.class.getResourceAsStream("capabilities.txt"))) {
            return new String(in.readAllBytes(), java.nio.charset.StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
