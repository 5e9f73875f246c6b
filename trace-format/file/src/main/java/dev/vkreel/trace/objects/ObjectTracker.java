package dev.vkreel.trace.objects;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.codec.Origin;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.VkCommandBufferSubmitInfo;
import dev.vkreel.vulkan.struct.VkSubmitInfo;
import dev.vkreel.vulkan.struct.VkSubmitInfo2;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows a stream, and knows the objects that exist after the events it has been given. */
public final class ObjectTracker {
    private final IdMap<TrackedObject> objects = new IdMap<>();
    private final Map<Long, DeviceDescription> descriptions = new HashMap<>();
    private final Consumer<TrackedObject> onEnd;
    private final Changes changes = new Changes();

    public ObjectTracker() {
        this(_ -> {});
    }

    /** The listener hears of every object that ends, by name or with its pool or parent. */
    public ObjectTracker(Consumer<TrackedObject> onEnd) {
        this.onEnd = onEnd;
    }

    public @Nullable TrackedObject find(long id) {
        return objects.get(id);
    }

    /** Throws {@link InvalidCall} when there is no such object. */
    public TrackedObject get(long id) {
        TrackedObject object = objects.get(id);
        if (object == null) throw new InvalidCall("object " + id + " does not exist at this point of the trace");
        return object;
    }

    /** The living objects, in order of id. */
    public List<TrackedObject> all() {
        return objects.values();
    }

    /** The capture's description of the physical device that an object belongs to. */
    public @Nullable DeviceDescription description(long id) {
        TrackedObject object = objects.get(id);
        TrackedObject physicalDevice = object == null ? null : object.ancestor(VK_OBJECT_TYPE_PHYSICAL_DEVICE);
        return descriptions.get(physicalDevice == null ? id : physicalDevice.id());
    }

    public void accept(Event event) {
        if (event instanceof Event.Called called) {
            accept(called);
        } else if (event instanceof Event.DeviceSeen seen) {
            descriptions.put(seen.physicalDevice(), seen.description());
        } else if (event instanceof Event.ResourceLayout layout) {
            change(layout.resource(), resource -> resource.layout = layout);
        }
    }

    private void accept(Event.Called called) {
        Call call = called.call();
        if (call instanceof Cmd cmd) {
            TrackedObject buffer = objects.get(cmd.commandBuffer());
            if (buffer != null && buffer.recording != null) buffer.recording.add(cmd, this);
            return;
        }
        checkSubmitted(call);
        Longs destroyed = call.destroyed();
        for (int i = 0; i < destroyed.size(); i++) change(destroyed.get(i), this::end);
        if (destroyed.isEmpty()
                && (call.command().objectType() != VK_OBJECT_TYPE_UNKNOWN
                        || call instanceof EnumeratePhysicalDeviceGroups)) add(called);
        if (call.result() >= VK_SUCCESS) call.accept(changes);
    }

    private void checkSubmitted(Call call) {
        if (call instanceof QueueSubmit submit) {
            for (VkSubmitInfo info : submit.pSubmits()) {
                for (long buffer : info.pCommandBuffers().toArray()) Recording.checkRuns(buffer, this, 0);
            }
        } else if (call instanceof QueueSubmit2 submit) {
            for (VkSubmitInfo2 info : submit.pSubmits()) {
                for (VkCommandBufferSubmitInfo buffer : info.pCommandBufferInfos())
                    Recording.checkRuns(buffer.commandBuffer(), this, 0);
            }
        }
    }

    private void add(Event.Called called) {
        Call call = called.call();
        Map<Long, TrackedObject> madeFrom = new HashMap<>();
        Handles.forEach(call, (type, origin, id) -> {
            // Each swapchain names the one before it, and would keep them all in memory.
            boolean predecessor = type == VK_OBJECT_TYPE_SWAPCHAIN_KHR
                    && type == call.command().objectType();
            if (origin == Origin.GIVEN && !predecessor) change(id, object -> madeFrom.put(id, object));
        });
        TrackedObject parent = objects.get(parentOf(call));
        Longs created = call.created();
        for (int i = 0; i < created.size(); i++)
            add(new TrackedObject(created.get(i), call.command().objectType(), called, i, parent, madeFrom));
        if (created.isEmpty()) {
            int[] position = {0};
            Handles.forEach(call, (type, origin, id) -> {
                if (origin == Origin.FOUND) add(new TrackedObject(id, type, called, position[0]++, parent, madeFrom));
            });
        }
    }

    private static long parentOf(Call call) {
        if (call instanceof AllocateCommandBuffers allocate)
            return allocate.pAllocateInfo().commandPool();
        if (call instanceof AllocateDescriptorSets allocate)
            return allocate.pAllocateInfo().descriptorPool();
        return call instanceof GetSwapchainImagesKHR images ? images.swapchain() : call.dispatchedOn();
    }

    private void add(TrackedObject object) {
        if (object.id() != 0 && objects.get(object.id()) == null) {
            objects.put(object.id(), object);
            if (object.parent() != null) object.parent().children.add(object);
        }
    }

    private void end(TrackedObject object) {
        endChildren(object);
        objects.remove(object.id());
        descriptions.remove(object.id());
        if (object.parent() != null) object.parent().children.remove(object);
        onEnd.accept(object);
    }

    private void endChildren(TrackedObject object) {
        List.copyOf(object.children).forEach(this::end);
    }

    private void change(long id, Consumer<TrackedObject> change) {
        TrackedObject object = objects.get(id);
        if (object != null) change.accept(object);
    }

    private void bind(long resource, long memory, long offset) {
        change(
                memory,
                allocation ->
                        change(resource, object -> object.binding = new TrackedObject.Binding(allocation, offset)));
    }

    private final class Changes implements CallVisitor {
        @Override
        public void beginCommandBuffer(BeginCommandBuffer call) {
            change(call.commandBuffer(), buffer -> buffer.recording = new Recording(call.pBeginInfo()));
        }

        @Override
        public void resetDescriptorPool(ResetDescriptorPool call) {
            change(call.descriptorPool(), ObjectTracker.this::endChildren);
        }

        @Override
        public void bindBufferMemory(BindBufferMemory call) {
            bind(call.buffer(), call.memory(), call.memoryOffset());
        }

        @Override
        public void bindImageMemory(BindImageMemory call) {
            bind(call.image(), call.memory(), call.memoryOffset());
        }

        @Override
        public void bindBufferMemory2(BindBufferMemory2 call) {
            call.pBindInfos().forEach(info -> bind(info.buffer(), info.memory(), info.memoryOffset()));
        }

        @Override
        public void bindImageMemory2(BindImageMemory2 call) {
            call.pBindInfos().forEach(info -> bind(info.image(), info.memory(), info.memoryOffset()));
        }

        @Override
        public void setDebugUtilsObjectNameEXT(SetDebugUtilsObjectNameEXT call) {
            change(
                    call.pNameInfo().objectHandle(),
                    object -> object.name =
                            Objects.requireNonNullElse(call.pNameInfo().pObjectName(), ""));
        }

        @Override
        public void debugMarkerSetObjectNameEXT(DebugMarkerSetObjectNameEXT call) {
            change(
                    call.pNameInfo().object(),
                    object -> object.name = call.pNameInfo().pObjectName());
        }
    }
}
