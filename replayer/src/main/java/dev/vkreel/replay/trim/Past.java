package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Descriptors;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The state at the start of a range, cut down to what the range needs. */
final class Past implements Execution.Listener {
    /** What these name may be destroyed while their recording stays valid. */
    private static final Set<Command> NAME_LAYOUTS = Commands.named("vkCmd(BindDescriptorSets|Push).*");

    private final Execution execution = new Execution(this);
    private final Biographies biographies = new Biographies();
    private final Signals signals = new Signals(execution.objects());
    private final LastUses lastUses = new LastUses();
    private final SortedMap<Long, TrackedObject> needed = new TreeMap<>();
    private final Set<Long> recordings = new LinkedHashSet<>();
    private final Map<Long, Set<TrackedObject>> layoutsOfRecordings = new HashMap<>();
    private final List<Event> remarks = new ArrayList<>();

    Past(Trace trace, Window window, Demand demand) {
        try (EventStream events = trace.events()) {
            for (Event event = events.next();
                    event != null && window.of(event) == Window.Place.BEFORE;
                    event = events.next()) {
                biographies.accept(event);
                execution.accept(event);
                if (event instanceof Called called) follow(called.call());
                if (event instanceof Event.Edit || event instanceof Event.Note) remarks.add(event);
            }
        }
        for (TrackedObject object : objects().all()) {
            boolean reachable = biographies.hasAddress(object.id());
            if (reachable || demand.named().contains(object.id())) need(object);
            if (demand.named().contains(object.id()) && demand.needsRecording(object.id())) needRecording(object.id());
        }
        for (TrackedObject device : ofType(VK_OBJECT_TYPE_DEVICE))
            Workbench.bestQueue(objects(), device.id()).ifPresent(this::need);
    }

    private void follow(Call call) {
        if (!(call instanceof Cmd)) call.accept(signals);
        if (call instanceof BeginCommandBuffer) {
            layoutsOfRecordings.remove(call.dispatchedOn());
        } else if (NAME_LAYOUTS.contains(call.command())) {
            Set<TrackedObject> layouts = layoutsOfRecordings.computeIfAbsent(call.dispatchedOn(), _ -> new HashSet<>());
            Handles.forEach(call, (type, _, id) -> {
                if (type == VK_OBJECT_TYPE_PIPELINE_LAYOUT || type == VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE)
                    layouts.add(objects().find(id));
            });
        }
    }

    @Override
    public void runs(Called command) {
        command.call().accept(signals);
        lastUses.runs(command.call());
    }

    @Override
    public void ends(TrackedObject object) {
        biographies.ends(object);
        signals.forget(object.id());
        lastUses.forget(object.id());
        layoutsOfRecordings.remove(object.id());
    }

    Execution execution() {
        return execution;
    }

    ObjectTracker objects() {
        return execution.objects();
    }

    Biographies biographies() {
        return biographies;
    }

    Signals signals() {
        return signals;
    }

    /** By id, when the device last used an object. */
    Map<Long, Long> lastUses() {
        return lastUses.resolve(execution);
    }

    /** The edits and notes of the source. */
    List<Event> remarks() {
        return remarks;
    }

    /** In order of id. Some are destroyed already, and are needed only to make others from. */
    Collection<TrackedObject> needed() {
        return needed.values();
    }

    boolean isNeeded(long id) {
        return needed.containsKey(id);
    }

    boolean isAlive(TrackedObject object) {
        return objects().find(object.id()) != null;
    }

    List<TrackedObject> ofType(int type) {
        return needed().stream()
                .filter(object -> object.type() == type && isAlive(object))
                .toList();
    }

    /** The command buffers whose recordings are needed, each after those that it executes. */
    Set<Long> recordings() {
        return recordings;
    }

    private void need(@Nullable TrackedObject object) {
        if (object == null || needed.putIfAbsent(object.id(), object) != null) return;
        if (biographies.isSparse(object.id()))
            throw new Refusal("trimming cannot rebuild sparse resources, and the range uses one that "
                    + object.origin().label() + " made");
        need(object.parent());
        object.madeFrom().forEach(this::need);
        // Pipelines are made together, and may name each other by position.
        if (object.type() == VK_OBJECT_TYPE_PIPELINE || object.type() == VK_OBJECT_TYPE_SHADER_EXT)
            needNamed(object.createdBy());
        if (object.type() == VK_OBJECT_TYPE_SWAPCHAIN_KHR)
            objects().all().stream()
                    .filter(image -> object.equals(image.parent()))
                    .forEach(this::need);
        for (Biographies.Dated dated : biographies.events(object.id())) {
            if (dated.event() instanceof Called called) needNamed(called.call());
        }
        execution.descriptors().of(object.id()).stream()
                .flatMapToLong(Descriptors::targets)
                .forEach(id -> need(objects().find(id)));
    }

    private void needNamed(Call call) {
        Handles.forEach(call, (_, _, id) -> need(objects().find(id)));
    }

    private void needRecording(long commandBuffer) {
        List<Called> recording = execution.recording(commandBuffer);
        if (recording.isEmpty() || recordings.contains(commandBuffer)) return;
        layoutsOfRecordings.getOrDefault(commandBuffer, Set.of()).forEach(this::need);
        for (Called called : recording) {
            needNamed(called.call());
            if (called.call() instanceof CmdExecuteCommands execute)
                execute.pCommandBuffers().stream()
                        .filter(secondary -> secondary != commandBuffer)
                        .forEach(this::needRecording);
        }
        recordings.add(commandBuffer);
    }
}
