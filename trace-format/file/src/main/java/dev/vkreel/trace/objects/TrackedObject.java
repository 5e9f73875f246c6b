package dev.vkreel.trace.objects;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.Call;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A Vulkan object. It keeps hold of what it was made from, even after the program has destroyed that. */
public final class TrackedObject {
    private final long id;
    private final int type;
    private final Event.Called origin;
    private final int position;
    private final @Nullable TrackedObject parent;
    private final Map<Long, TrackedObject> madeFrom;
    final Set<TrackedObject> children = new LinkedHashSet<>();
    String name = "";

    @Nullable
    Binding binding;

    Event.@Nullable ResourceLayout layout;

    @Nullable
    Recording recording;

    /** Where a buffer or image lies. */
    public record Binding(TrackedObject memory, long offset) {}

    TrackedObject(
            long id,
            int type,
            Event.Called origin,
            int position,
            @Nullable TrackedObject parent,
            Map<Long, TrackedObject> madeFrom) {
        this.id = id;
        this.type = type;
        this.origin = origin;
        this.position = position;
        this.parent = parent;
        this.madeFrom = madeFrom;
    }

    public long id() {
        return id;
    }

    /** Its {@code VkObjectType}. */
    public int type() {
        return type;
    }

    /** The event that created it or first returned it. */
    public Event.Called origin() {
        return origin;
    }

    public Call createdBy() {
        return origin.call();
    }

    /** Which of that call's objects it is, for a call that makes several. */
    public int position() {
        return position;
    }

    /** The object that it goes away with: its pool, swapchain, device, physical device or instance. */
    public @Nullable TrackedObject parent() {
        return parent;
    }

    /** Itself or its nearest ancestor of a {@code VkObjectType}. */
    public @Nullable TrackedObject ancestor(int objectType) {
        return type == objectType ? this : parent == null ? null : parent.ancestor(objectType);
    }

    /** An object that its creation named. */
    public @Nullable TrackedObject madeFrom(long otherId) {
        return madeFrom.get(otherId);
    }

    public Collection<TrackedObject> madeFrom() {
        return madeFrom.values();
    }

    /** The program's debug name for it, or empty. */
    public String name() {
        return name;
    }

    public @Nullable Binding binding() {
        return binding;
    }

    public Event.@Nullable ResourceLayout layout() {
        return layout;
    }

    /** For a command buffer, the state of its latest recording. */
    public @Nullable Recording recording() {
        return recording;
    }
}
