package dev.vkreel.softgpu.shader;

import dev.vkreel.vulkan.device.Sighting;

/** Hears from a shader that was compiled with checks. Any worker may call it. */
public interface Watcher {
    /** Of several sightings of one kind in a stage, that with the largest value counts. */
    void saw(int executionModel, Sighting.Kind kind, long value, String detail);

    /** Whether a buffer holds all these bytes. */
    boolean isAddressable(long address, int bytes);

    /** Whether every invocation of the present draw that came to this place on this occasion made the same choice. */
    boolean agrees(Object place, long occasion, int choice);
}
