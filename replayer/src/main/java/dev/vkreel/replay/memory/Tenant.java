package dev.vkreel.replay.memory;

import dev.vkreel.vulkan.struct.*;

/**
 * A buffer, an image or one plane of a disjoint image that is to be bound.
 *
 * @param offset where the trace binds it
 * @param capturedSize the bytes that it took there, or 0 if the trace does not say
 * @param needs what the replay device asks for it
 * @param linear whether the place of its bytes is defined: it is a buffer or a linear image
 * @param writable whether its usage lets the device write to it
 */
record Tenant(
        long resource,
        long offset,
        long capturedSize,
        VkMemoryRequirements needs,
        boolean linear,
        boolean writable,
        Pitches pitches) {
    boolean overlaps(Tenant other) {
        return offset < other.offset + other.capturedSize && other.offset < offset + capturedSize;
    }
}
