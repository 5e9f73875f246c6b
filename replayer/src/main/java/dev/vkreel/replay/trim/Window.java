package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Set;

/**
 * The events of a range of frames. A range also takes the waits that directly follow it, since only they bring the
 * results of its last submission to the host.
 */
final class Window {
    private static final Set<Command> WAITS = Commands.named(
            "vk(WaitFor|WaitSemaphores|GetFenceStatus|GetSemaphoreCounterValue|(Queue|Device)WaitIdle|InvalidateMapped).*");

    enum Place {
        BEFORE,
        INSIDE,
        AFTER
    }

    private final long first;
    private final long last;
    private Place place;

    /** One for each pass. */
    Window(long first, long last) {
        this.first = first;
        this.last = last;
        place = first == 1 ? Place.INSIDE : Place.BEFORE;
    }

    Place of(Event event) {
        if (place == Place.BEFORE
                && event instanceof Called called
                && called.frame() >= first
                && !WAITS.contains(called.call().command())) place = Place.INSIDE;
        if (place == Place.INSIDE
                && event instanceof Called called
                && called.frame() > last
                && !WAITS.contains(called.call().command())) place = Place.AFTER;
        return place;
    }
}
