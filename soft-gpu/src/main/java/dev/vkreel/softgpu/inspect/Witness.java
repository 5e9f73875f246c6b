package dev.vkreel.softgpu.inspect;

import dev.vkreel.vulkan.device.Sighting;

/** Whoever feeds calls to an inspected device, and hears what they do. */
public interface Witness {
    /** The number of the call that is being executed. */
    long call();

    /** Called on the thread that executes calls, at most once for each kind, stage and run of a draw or dispatch. */
    void saw(Sighting sighting);
}
