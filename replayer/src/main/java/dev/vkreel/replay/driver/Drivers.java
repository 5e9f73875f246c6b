package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkExtensionProperties;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The real devices of this machine. One instance stays open for the life of the process: it answers for their
 * descriptions, and keeps the drivers loaded between replays.
 */
public final class Drivers {
    private static final long INSTANCE = 1;
    private static final long FIRST_DEVICE = 2;

    private static @Nullable Drivers opened;

    private final Session session = new Session();
    private final Set<String> instanceExtensions = new HashSet<>();
    private final List<String> names = new ArrayList<>();
    private final Map<Integer, DeviceDescription> descriptions = new HashMap<>();

    private Drivers() {
        var ask = EnumerateInstanceExtensionProperties.ZERO;
        var room = Collections.nCopies(session.execute(ask).pPropertyCount(), VkExtensionProperties.ZERO);
        for (var extension : session.execute(ask.withPProperties(room)).pProperties())
            instanceExtensions.add(extension.extensionName());
        VkInstanceCreateInfo info = VkInstanceCreateInfo.ZERO
                .withPApplicationInfo(VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_4))
                .withPpEnabledExtensionNames(List.of("VK_KHR_get_physical_device_properties2"));
        if (session.execute(new CreateInstance(info, INSTANCE, VK_SUCCESS)).result() == VK_SUCCESS) {
            names.addAll(enumerate(session, INSTANCE, FIRST_DEVICE));
        }
    }

    /** Throws {@link Refusal} when no Vulkan loader is installed. */
    public static synchronized Drivers installed() {
        if (opened == null) opened = new Drivers();
        return opened;
    }

    /** The first device whose name contains the text, in any case, without validation. */
    public static DriverBackend open(String partOfName) {
        return installed().open(installed().indexOf(partOfName), null);
    }

    /** The same under the validation layer, whose errors and warnings go to the listener. */
    public static DriverBackend open(String partOfName, Consumer<ValidationMessage> validation) {
        return installed().open(installed().indexOf(partOfName), validation);
    }

    /** The devices' names, in the loader's order; none when there is no driver. */
    public List<String> names() {
        return List.copyOf(names);
    }

    public synchronized DeviceDescription description(int index) {
        return descriptions.computeIfAbsent(index, _ -> new Describer(session, FIRST_DEVICE + index).describe());
    }

    public synchronized DriverBackend open(int index, @Nullable Consumer<ValidationMessage> validation) {
        if (validation != null && !canValidate()) {
            throw new Refusal(
                    "the validation layer is not installed; install " + Messenger.LAYER + " (vulkan-validationlayers)");
        }
        return new DriverBackend(this, index, validation == null ? null : new Messenger(validation));
    }

    /** Whether the Khronos validation layer is installed. */
    public synchronized boolean canValidate() {
        return hasLayer(Messenger.LAYER);
    }

    boolean hasInstanceExtension(String name) {
        return instanceExtensions.contains(name);
    }

    /** Gives an instance's physical devices consecutive ids, and returns their names. */
    static List<String> enumerate(Session session, long instance, long firstId) {
        var ask = EnumeratePhysicalDevices.ZERO.withInstance(instance);
        Longs ids = Longs.wrap(LongStream.range(0, session.execute(ask).pPhysicalDeviceCount())
                .map(i -> firstId + i)
                .toArray());
        List<String> names = new ArrayList<>();
        for (long id : session.execute(ask.withPPhysicalDevices(ids))
                .pPhysicalDevices()
                .toArray()) names.add(new Describer(session, id).properties().deviceName());
        return names;
    }

    private boolean hasLayer(String name) {
        var ask = EnumerateInstanceLayerProperties.ZERO;
        var room = Collections.nCopies(session.execute(ask).pPropertyCount(), VkLayerProperties.ZERO);
        return session.execute(ask.withPProperties(room)).pProperties().stream()
                .anyMatch(layer -> layer.layerName().equals(name));
    }

    private int indexOf(String partOfName) {
        for (int i = 0; i < names.size(); i++) {
            if (names.get(i).toLowerCase(Locale.ROOT).contains(partOfName.toLowerCase(Locale.ROOT))) return i;
        }
        throw new Refusal("no Vulkan device is called '" + partOfName + "'; there are " + names);
    }
}
