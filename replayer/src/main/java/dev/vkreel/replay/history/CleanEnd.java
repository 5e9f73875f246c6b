package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/** A rewriter that may stop anywhere, and then waits for the devices that are left, so that their work is finished. */
public abstract class CleanEnd implements Rewritten.Rewriter {
    private final Set<Long> devices = new LinkedHashSet<>();

    /** Hands an event on. */
    public final void pass(Event event, Consumer<Event> out) {
        if (event instanceof Called called) {
            if (called.call() instanceof CreateDevice create && create.pDevice() != VK_NULL_HANDLE)
                devices.add(create.pDevice());
            if (called.call() instanceof DestroyDevice destroy) devices.remove(destroy.device());
        }
        out.accept(event);
    }

    @Override
    public void finish(Consumer<Event> out) {
        devices.forEach(device -> out.accept(Called.of(new DeviceWaitIdle(device, VK_SUCCESS))));
    }
}
