package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.Observer;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Passes a replay's progress to one listener, and what it produces to another. */
final class Relay implements Observer {
    private final Observer watcher;
    private final Runner.Receiver receiver;
    private long call;

    Relay(Observer watcher, Runner.Receiver receiver) {
        this.watcher = watcher;
        this.receiver = receiver;
    }

    @Override
    public void call(Called called) {
        call = called.index();
        watcher.call(called);
    }

    @Override
    public void draining() {
        watcher.draining();
    }

    @Override
    public void warning(String text) {
        watcher.warning(text);
    }

    @Override
    public void picture(Picture picture) {
        receiver.picture(picture);
    }

    @Override
    public void readback(Event.Readback readback, Supplier<byte @Nullable []> rows) {
        byte[] bytes = rows.get();
        if (bytes != null) receiver.readback(readback, call, bytes);
    }
}
