package dev.vkreel.softgpu.object;

/** A {@code VkEvent}. */
public final class Event {
    public boolean set;
}
