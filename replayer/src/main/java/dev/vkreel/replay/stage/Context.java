package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the stages of one replay share. */
public final class Context {
    private static final int MOST_WARNINGS = 50;

    private final Backend backend;
    private final DeviceDescription device;
    private final Consumer<String> warnings;
    private final Set<String> warned = new HashSet<>();
    private final List<Consumer<TrackedObject>> endListeners = new ArrayList<>();
    private final ObjectTracker objects =
            new ObjectTracker(object -> endListeners.forEach(listener -> listener.accept(object)));
    private Event.@Nullable Called current;

    /** The replayer's own objects have ids far above those of any trace. */
    private long nextId = 1L << 62;

    private boolean eventsAwaited;

    public Context(Backend backend, DeviceDescription device, Consumer<String> warnings) {
        this.backend = backend;
        this.device = device;
        this.warnings = warnings;
    }

    public Backend backend() {
        return backend;
    }

    /** What the replay may use of its device. */
    public DeviceDescription device() {
        return device;
    }

    /** The objects that exist before the current call. It is not told what command buffers record. */
    public ObjectTracker objects() {
        return objects;
    }

    public void onEnd(Consumer<TrackedObject> listener) {
        endListeners.add(listener);
    }

    public long newId() {
        return nextId++;
    }

    public void moveTo(Event.Called called) {
        current = called;
    }

    public long callIndex() {
        return current == null ? 0 : current.index();
    }

    /** Whether the current call acquires or presents an image. */
    public boolean isPresenting() {
        Call call = current == null ? null : current.call();
        return call instanceof QueuePresentKHR
                || call instanceof AcquireNextImageKHR
                || call instanceof AcquireNextImage2KHR;
    }

    public int frame() {
        return current == null ? 1 : current.frame();
    }

    /** Says something once, with the first call that it applies to. */
    public void warn(String text) {
        if (warned.size() < MOST_WARNINGS && warned.add(text)) warnings.accept(located(text));
    }

    /** A message with the current call before it. */
    public String located(@Nullable String text) {
        return (current == null ? "" : current.label() + ": ") + text;
    }

    /** The device on which an object was captured. A trace that does not say is taken to be from this one. */
    public DeviceDescription captured(long id) {
        DeviceDescription description = objects.description(id);
        return description == null ? device : description;
    }

    /** Whether a description is of the replay's own device and driver. */
    public boolean isThisDevice(DeviceDescription other) {
        VkPhysicalDeviceProperties mine = device.properties().properties();
        VkPhysicalDeviceProperties theirs = other.properties().properties();
        return mine.deviceName().equals(theirs.deviceName())
                && mine.deviceID() == theirs.deviceID()
                && mine.driverVersion() == theirs.driverVersion()
                && mine.pipelineCacheUUID().equals(theirs.pipelineCacheUUID());
    }

    public long deviceOf(long id) {
        TrackedObject owner = objects.get(id).ancestor(VK_OBJECT_TYPE_DEVICE);
        if (owner == null) throw new InvalidCall("object " + id + " belongs to no device");
        return owner.id();
    }

    /** The call that made an object, which must be of the given type. */
    public <C extends Call> C creation(long id, Class<C> type) {
        Call call = objects.get(id).createdBy();
        if (!type.isInstance(call)) throw new InvalidCall("object " + id + " was not made by " + Command.of(type));
        return type.cast(call);
    }

    /** Whether some command buffer waits for an event, so that the device may be waiting for the host. */
    public boolean eventsAwaited() {
        return eventsAwaited;
    }

    public void noteEventAwaited() {
        eventsAwaited = true;
    }
}
