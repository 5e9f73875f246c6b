package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.Observer;
import dev.vkreel.replay.ReplayOptions;
import dev.vkreel.replay.Replayer;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.struct.*;
import java.util.function.Supplier;

/** Replays a trace on one device, from a fresh start each time. */
public interface Runner {
    void run(Trace trace, Receiver receiver);

    /** Opens a backend for each run. The watcher hears of calls and warnings, as in any replay. */
    static Runner on(Supplier<Backend> backends, Observer watcher) {
        return (trace, receiver) -> {
            try (Backend backend = backends.get()) {
                Replayer.replay(
                        trace,
                        backend,
                        receiver.wantsPictures() ? ReplayOptions.PICTURES : ReplayOptions.PLAIN,
                        new Relay(watcher, receiver));
            }
        };
    }

    /** Hears of what a replay produces, in execution order. */
    interface Receiver {
        default void picture(Picture picture) {}

        /** Taking pictures costs time. */
        default boolean wantsPictures() {
            return true;
        }

        /** The bytes that this device has for a readback event. */
        default void readback(Event.Readback readback, long call, byte[] bytes) {}
    }
}
