package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkBindImageMemoryInfo;
import dev.vkreel.vulkan.value.Longs;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** For each object, the events after its creation that made it what it is: its layout, binding, mapping and name. */
final class Biographies {
    /** An event, with the index of the call that it is or follows. */
    record Dated(long call, Event event) {}

    private final Map<Long, Map<String, Dated>> facts = new HashMap<>();
    private final Map<TrackedObject, Call> deaths = new WeakHashMap<>();
    private final Set<Long> sparse = new HashSet<>();
    private @Nullable Called current;

    /** Takes an event before the tracker does. */
    void accept(Event event) {
        switch (event) {
            case Called called -> {
                current = called;
                if (!(called.call() instanceof Cmd) && called.call().result() >= VK_SUCCESS) accept(called);
            }
            case Event.ResourceLayout layout -> put(layout.resource(), "layout", event);
            case Event.DeviceSeen seen -> put(seen.physicalDevice(), "description", event);
            default -> {}
        }
    }

    private void accept(Called called) {
        switch (called.call()) {
            case BindBufferMemory bind -> put(bind.buffer(), "binding", called);
            case BindImageMemory bind -> put(bind.image(), "binding", called);
            case BindBufferMemory2 bind ->
                bind.pBindInfos()
                        .forEach(
                                info -> put(info.buffer(), "binding", called.with(bind.withPBindInfos(List.of(info)))));
            // The planes of a disjoint image must be bound in one call.
            case BindImageMemory2 bind ->
                bind.pBindInfos().stream()
                        .collect(Collectors.groupingBy(VkBindImageMemoryInfo::image))
                        .forEach((image, planes) -> put(
                                image,
                                "binding" + planes.getFirst().pNext(),
                                called.with(bind.withPBindInfos(planes))));
            case QueueBindSparse bind ->
                Handles.forEach(bind, (type, _, id) -> {
                    if (type == VK_OBJECT_TYPE_BUFFER || type == VK_OBJECT_TYPE_IMAGE) sparse.add(id);
                });
            case MapMemory map -> put(map.memory(), "mapping", called);
            case MapMemory2 map -> put(map.pMemoryMapInfo().memory(), "mapping", called);
            case UnmapMemory unmap -> of(unmap.memory()).remove("mapping");
            case UnmapMemory2 unmap -> of(unmap.pMemoryUnmapInfo().memory()).remove("mapping");
            case GetBufferDeviceAddress address
            when !hasAddress(address.pInfo().buffer()) -> put(address.pInfo().buffer(), "address", called);
            case SetDebugUtilsObjectNameEXT name -> put(name.pNameInfo().objectHandle(), "name", called);
            case DebugMarkerSetObjectNameEXT name -> put(name.pNameInfo().object(), "name", called);
            default -> {}
        }
    }

    void ends(TrackedObject object) {
        facts.remove(object.id());
        sparse.remove(object.id());
        if (current != null && current.call().destroyed().equals(Longs.of(object.id())))
            deaths.put(object, current.call());
    }

    Collection<Dated> events(long id) {
        return facts.getOrDefault(id, Map.of()).values();
    }

    /** Whether shaders can reach a buffer without any call naming it. */
    boolean hasAddress(long id) {
        return facts.getOrDefault(id, Map.of()).containsKey("address");
    }

    boolean isSparse(long id) {
        return sparse.contains(id);
    }

    /** The call that destroyed an object which others were made from. */
    @Nullable
    Call death(TrackedObject object) {
        return deaths.get(object);
    }

    private Map<String, Dated> of(long id) {
        return facts.computeIfAbsent(id, _ -> new LinkedHashMap<>());
    }

    private void put(long id, String fact, Event event) {
        of(id).put(fact, new Dated(current == null ? 0 : current.index(), event));
    }
}
