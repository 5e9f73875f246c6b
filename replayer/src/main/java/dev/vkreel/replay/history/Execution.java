package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows a stream, and runs each submission in thought. It holds the latest recording of every command buffer. */
public final class Execution {

    private final ImageLayouts layouts = new ImageLayouts();
    private final IdMap<List<Called>> recordings = new IdMap<>();
    private final ObjectTracker objects;
    private final Descriptors descriptors;
    private final Listener listener;
    private @Nullable Pass pass;
    private long highestId;

    /** Hears of what happens, before it takes effect. */
    public interface Listener {
        /** A command runs. Secondary command buffers run in the place of the command that executes them. */
        default void runs(Called command) {}

        default void ends(TrackedObject object) {}
    }

    public Execution() {
        this(new Listener() {});
    }

    public Execution(Listener listener) {
        this.listener = listener;
        objects = new ObjectTracker(this::forget);
        descriptors = new Descriptors(objects);
    }

    public ObjectTracker objects() {
        return objects;
    }

    public ImageLayouts layouts() {
        return layouts;
    }

    public Descriptors descriptors() {
        return descriptors;
    }

    /** The highest id of any object so far. */
    public long highestId() {
        return highestId;
    }

    /** A command buffer's calls since it last began, that one included. */
    public List<Called> recording(long commandBuffer) {
        return Objects.requireNonNullElse(recordings.get(commandBuffer), List.of());
    }

    /** The commands that a call submits, in order, with secondary command buffers in line. */
    public List<Called> submittedBy(Call call) {
        Submission submission = Submission.of(call);
        List<Called> commands = new ArrayList<>();
        if (submission != null) submission.commandBuffers().forEach(buffer -> flatten(buffer, commands));
        return commands;
    }

    public void accept(Event event) {
        objects.accept(event);
        if (!(event instanceof Called called)) return;
        Call call = called.call();
        if (call instanceof Cmd || call instanceof EndCommandBuffer) {
            List<Called> recording = recordings.get(call.dispatchedOn());
            if (recording != null) recording.add(called);
        } else if (call instanceof BeginCommandBuffer) {
            recordings.put(objects.get(call.dispatchedOn()).id(), new ArrayList<>(List.of(called)));
        } else if (call.result() >= VK_SUCCESS) {
            if (call.command().objectType() != VK_OBJECT_TYPE_UNKNOWN)
                Handles.forEach(call, (_, _, id) -> highestId = Math.max(highestId, id));
            descriptors.accept(call);
            transition(call);
            submittedBy(call).forEach(this::run);
        }
    }

    private void flatten(long buffer, List<Called> commands) {

        for (Called called : recording(buffer)) {
            if (called.call() instanceof CmdExecuteCommands execute)
                execute.pCommandBuffers().stream().forEach(secondary -> flatten(secondary, commands));
            else if (called.call() instanceof Cmd) commands.add(called);
        }
    }

    private void run(Called command) {
        listener.runs(command);
        Call call = command.call();
        if (Commands.beginsPass(call)) {
            pass = Pass.of(call, objects);
        } else if (Commands.endsPass(call) && pass != null) {
            if (pass.subpasses() > 0)
                pass.attachments().forEach(attachment -> layouts.set(attachment.part(), attachment.finalLayout()));
            pass = null;
        } else {
            transition(call);
        }
    }

    private void transition(Call call) {
        for (Transition transition : Transition.in(call)) {
            layouts.set(
                    new ImageShape.Part(ImageShape.of(objects.get(transition.image())), transition.range()),
                    transition.newLayout());
        }
    }

    private void forget(TrackedObject object) {
        listener.ends(object);
        layouts.forget(object.id());
        recordings.remove(object.id());
        descriptors.forget(object.id());
    }
}
