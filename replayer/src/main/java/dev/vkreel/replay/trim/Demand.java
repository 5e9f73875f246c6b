package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Descriptors;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.ImageShape;
import dev.vkreel.replay.history.Pass;
import dev.vkreel.replay.history.Submission;
import dev.vkreel.replay.history.Transition;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a range of frames takes from the calls before it. */
final class Demand implements Execution.Listener {
    private static final Set<Command> BINDS = Commands.named("vkBind(Buffer|Image)Memory.*");

    private final Execution execution = new Execution(this);
    private final Set<Long> named = new HashSet<>();
    private final Map<Long, Boolean> recordingNeeded = new HashMap<>();
    private final Map<Long, Boolean> contentsNeeded = new HashMap<>();
    private final Map<Long, NavigableMap<Long, Long>> bound = new HashMap<>();
    private boolean inside;
    private boolean imageless;

    Demand(Trace trace, Window window) {
        try (EventStream events = trace.events()) {
            for (Event event = events.next();
                    event != null && window.of(event) != Window.Place.AFTER;
                    event = events.next()) {
                inside = window.of(event) == Window.Place.INSIDE;
                if (inside) note(event);
                execution.accept(event);
                imageless |= event instanceof Called called
                        && called.call() instanceof CreateFramebuffer create
                        && (create.pCreateInfo().flags() & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0;
                if (inside
                        && event instanceof Called called
                        && BINDS.contains(called.call().command()))
                    Handles.forEach(
                            called.call(),
                            (_, _, id) -> noteBound(execution.objects().find(id)));
            }
        }
    }

    /** The objects that the range names, other than to destroy them. */
    Set<Long> named() {
        return named;
    }

    /** Whether the range runs or continues what a command buffer recorded before it. */
    boolean needsRecording(long commandBuffer) {
        return recordingNeeded.getOrDefault(commandBuffer, false);
    }

    /** False for an image that the range overwrites whole before it reads any of it. */
    boolean needsContents(long image) {
        return contentsNeeded.getOrDefault(image, true);
    }

    /**
     * Where in an allocation the range binds buffers and linear images: each start, with its end. They inherit the bytes that
     * lie there, and a capture records no write that leaves a byte as it was.
     */
    NavigableMap<Long, Long> boundIn(long memory) {
        return bound.getOrDefault(memory, Collections.emptyNavigableMap());
    }

    boolean hasImagelessFramebuffer() {
        return imageless;
    }

    long highestId() {
        return execution.highestId();
    }

    private void noteBound(@Nullable TrackedObject resource) {
        TrackedObject.Binding binding = resource == null ? null : resource.binding();
        if (resource == null || binding == null) return;
        Event.ResourceLayout layout = resource.layout();
        long size = resource.createdBy() instanceof CreateBuffer buffer
                ? buffer.pCreateInfo().size()
                : layout == null || layout.subresources().isEmpty()
                        ? 0
                        : layout.requirements().size();
        if (size > 0)
            bound.computeIfAbsent(binding.memory().id(), _ -> new TreeMap<>())
                    .merge(binding.offset(), binding.offset() + size, Math::max);
    }

    private void note(Event event) {
        switch (event) {
            case Called called
            when called.call().destroyed().isEmpty() -> {
                Call call = called.call();
                boolean restarts = call instanceof BeginCommandBuffer || call instanceof ResetCommandBuffer;
                boolean uses = call instanceof Cmd || call instanceof EndCommandBuffer || Submission.of(call) != null;
                Handles.forEach(call, (type, _, id) -> {
                    named.add(id);
                    if (type == VK_OBJECT_TYPE_COMMAND_BUFFER && (restarts || uses))
                        recordingNeeded.putIfAbsent(id, !restarts);
                });
            }
            case Event.MemoryWrite write -> named.add(write.memory());
            case Event.Readback readback -> named.add(readback.resource());
            default -> {}
        }
    }

    @Override
    public void runs(Called command) {
        if (!inside) return;
        Call call = command.call();
        ObjectTracker objects = execution.objects();
        if (Commands.beginsPass(call)) {
            Pass pass = Pass.of(call, objects);
            pass.attachments()
                    .forEach(attachment -> contentsNeeded.putIfAbsent(
                            attachment.part().shape().image().id(),
                            !pass.discards(attachment.part().shape())));
        } else if (Commands.isAction(call)) {
            Handles.forEach(call, (_, _, id) -> reads(objects.find(id)));
        }
        execution.descriptors().boundBy(call).stream()
                .flatMapToLong(Descriptors::targets)
                .forEach(id -> reads(objects.find(id)));
        for (Transition transition : Transition.in(call)) {
            if (transition.oldLayout() == VK_IMAGE_LAYOUT_UNDEFINED
                    && new ImageShape.Part(ImageShape.of(objects.get(transition.image())), transition.range())
                            .isWhole()) {
                contentsNeeded.putIfAbsent(transition.image(), false);
            }
        }
    }

    private void reads(@Nullable TrackedObject object) {
        if (object != null && object.type() == VK_OBJECT_TYPE_IMAGE_VIEW)
            reads(ImageShape.Part.ofView(object).shape().image());
        else if (object != null && object.type() == VK_OBJECT_TYPE_IMAGE) contentsNeeded.putIfAbsent(object.id(), true);
    }
}
