package dev.vkreel.analyzer.scan;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One pass over a trace. Rules register with it first, and then ask it where the pass is. */
public final class Scan {
    private final List<LongConsumer> endListeners = new ArrayList<>();
    private final ObjectTracker objects =
            new ObjectTracker(ended -> endListeners.forEach(listener -> listener.accept(ended.id())));
    private final Walker walker = new Walker(this);
    private final List<Rule> rules = new ArrayList<>();
    private final List<DeviceTally> devices = new ArrayList<>();
    private final IdMap<DeviceTally> devicesById = new IdMap<>();
    private final Map<String, ApiItem> behaviours = new HashMap<>();
    private final Set<Integer> queriedFormats = new HashSet<>();
    private int ids;
    private long lastDispatchedOn;
    private long subject;
    private @Nullable DeviceTally device;
    private Event.@Nullable Called called;

    /** Declares a rule whose calls are invalid without the feature. */
    public Rule rule(String feature, String what) {
        return rule(feature, Strength.REQUIRED, what);
    }

    public Rule rule(String feature, Strength strength, String what) {
        Rule rule = new Rule(this, Feature.named(feature), strength, what);
        rules.add(rule);
        return rule;
    }

    public List<Rule> rules() {
        return Collections.unmodifiableList(rules);
    }

    public Limit limit(String name, String what) {
        return new Limit(this, name, what);
    }

    /** Hears of each struct or call of a type on any logical device, before its members. */
    public <T> void on(Class<T> type, Consumer<T> listener) {
        walker.on(type, listener);
    }

    /** Replaces each struct of a type, before any rule sees it, with one that lacks the state that is ignored. */
    public <T> void ignoring(Class<T> type, UnaryOperator<T> effective) {
        walker.ignoring(type, effective);
    }

    /** A map whose entries go when their objects do. */
    public <V> IdMap<V> objectMap() {
        IdMap<V> map = new IdMap<>();
        onEnd(map::remove);
        return map;
    }

    public void onEnd(LongConsumer listener) {
        endListeners.add(listener);
    }

    public ObjectTracker objects() {
        return objects;
    }

    /** The call that made an object, if it exists and is of this type. */
    public <C extends Call> @Nullable C creation(long id, Class<C> type) {
        TrackedObject object = objects.find(id);
        return object != null && type.isInstance(object.createdBy()) ? type.cast(object.createdBy()) : null;
    }

    /** The device of the current call. */
    public DeviceTally device() {
        return Objects.requireNonNull(device);
    }

    public Call call() {
        return Objects.requireNonNull(called).call();
    }

    /** The object that the current call makes, or else the one that it is made on. */
    public long subject() {
        return subject;
    }

    public Site site() {
        return new Site(Objects.requireNonNull(called), objects.find(subject));
    }

    public void use(ApiItem item) {
        device().use(item, this);
    }

    /** The current call relies on something with no name of its own, which any of these versions or extensions brings. */
    public void relyOn(String what, String... providers) {
        use(behaviours.computeIfAbsent(
                what,
                _ -> new ApiItem(
                        nextId(),
                        what,
                        Arrays.stream(providers)
                                .map(Provider::find)
                                .filter(Objects::nonNull)
                                .toList(),
                        true)));
    }

    /** The current call needs each of these {@code VkFormatFeatureFlags2}. */
    public void format(int format, FormatUse.Place place, long features, String what) {
        if (format == VK_FORMAT_UNDEFINED) return;
        for (long rest = features; rest != 0; rest &= rest - 1)
            device().use(new FormatUse(format, place, Long.lowestOneBit(rest)), what, this);
    }

    public void accept(Event event) {
        objects.accept(event);
        if (event instanceof Event.Called next) {
            called = next;
            Call call = next.call();
            long dispatchedOn = call.dispatchedOn();
            if (dispatchedOn != lastDispatchedOn || device == null) device = deviceOf(dispatchedOn);
            lastDispatchedOn = dispatchedOn;
            subject = call.created().isEmpty() ? dispatchedOn : call.created().get(0);
            if (device != null) walker.walk(call);
            else beforeDevice(next);
        } else if (event instanceof Event.Unknown && called != null) {
            for (DeviceTally each : devices)
                each.blind("the trace holds a record that only a newer vkreel knows", site(), _ -> true);
        }
    }

    /** What each logical device needs, in order of creation. */
    public List<Needs> needs() {
        return devices.stream().map(each -> each.needs(queriedFormats)).toList();
    }

    Event.Called called() {
        return Objects.requireNonNull(called);
    }

    Walker walker() {
        return walker;
    }

    void subject(long id) {
        subject = id;
    }

    int nextId() {
        return ids++;
    }

    private @Nullable DeviceTally deviceOf(long id) {
        TrackedObject object = objects.find(id);
        TrackedObject owner = object == null ? null : object.ancestor(VK_OBJECT_TYPE_DEVICE);
        return owner == null ? null : devicesById.get(owner.id());
    }

    private void beforeDevice(Event.Called next) {
        switch (next.call()) {
            case GetPhysicalDeviceFormatProperties query -> queriedFormats.add(query.format());
            case GetPhysicalDeviceFormatProperties2 query -> queriedFormats.add(query.format());
            case GetPhysicalDeviceImageFormatProperties query -> queriedFormats.add(query.format());
            case GetPhysicalDeviceImageFormatProperties2 query ->
                queriedFormats.add(query.pImageFormatInfo().format());
            case CreateDevice create -> {
                device = new DeviceTally(
                        next, objects.description(create.physicalDevice()), requestedVersion(create.physicalDevice()));
                devices.add(device);
                if (create.pDevice() != 0) devicesById.put(create.pDevice(), device);
                create.pCreateInfo().pQueueCreateInfos().forEach(walker::walk);
                device = null;
            }
            default -> {}
        }
    }

    private int requestedVersion(long physicalDevice) {
        TrackedObject object = objects.find(physicalDevice);
        TrackedObject instance = object == null ? null : object.ancestor(VK_OBJECT_TYPE_INSTANCE);
        VkApplicationInfo application = instance != null && instance.createdBy() instanceof CreateInstance create
                ? create.pCreateInfo().pApplicationInfo()
                : null;
        return Math.max(VK_API_VERSION_1_0, application == null ? 0 : ApiVersion.release(application.apiVersion()));
    }
}
