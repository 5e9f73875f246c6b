package dev.vkreel.replay;

import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Hears of a replay as it goes. */
public interface Observer {
    /** A call is about to run. */
    default void call(Event.Called called) {}

    /** The calls are over, and the replay waits for the device to finish them. */
    default void draining() {}

    default void warning(String text) {}

    /** A frame or a readback in the chosen frames, if pictures were asked for. */
    default void picture(Picture picture) {}

    /** Whether it wants every presented frame, chosen or not. */
    default boolean watchesFrames() {
        return false;
    }

    default void frame(Picture frame) {}

    /** The program could read a result here. During this call the supplier gives its rows, packed, or null. */
    default void readback(Event.Readback readback, Supplier<byte @Nullable []> rows) {}
}
