package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Descriptors;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes out the objects that no work needs, with the calls and data that only serve them. */
final class UnusedObjects {
    private static final Set<Command> UPKEEP = Commands.named(
            "vk(Bind(Buffer|Image)Memory|(Map|Unmap)Memory|(Flush|Invalidate)MappedMemoryRanges|Set(DebugUtilsObject|PrivateData)|DebugMarkerSetObject|Get(Buffer|Image)(Sparse)?MemoryRequirements|GetImageSubresourceLayout|GetPipelineCacheData|ResetDescriptorPool).*");

    private final Map<Long, Set<Long>> needs = new HashMap<>();
    private final Set<Long> used = new HashSet<>();
    private final ObjectTracker objects = new ObjectTracker();
    private final Map<Long, List<Occupant>> occupants = new HashMap<>();

    private record Occupant(long resource, long start, long end) {}

    private UnusedObjects() {}

    static Trace dropFrom(Trace trace) {
        UnusedObjects survey = new UnusedObjects();
        trace.forEach(survey::survey);
        Deque<Long> open = new ArrayDeque<>(survey.used);
        while (!open.isEmpty())
            survey.needs.getOrDefault(open.pop(), Set.of()).stream()
                    .filter(survey.used::add)
                    .forEach(open::push);
        return new Rewritten(trace, () -> (event, out) -> {
            Event kept = survey.keep(event);
            if (kept != null) out.accept(kept);
            return true;
        });
    }

    private void survey(Event event) {
        objects.accept(event);
        if (!(event instanceof Called called)) return;
        Call call = called.call();
        List<Long> named = named(call);
        if (call instanceof UpdateDescriptorSets update) {
            update.pDescriptorWrites()
                    .forEach(write -> Descriptors.targets(write).forEach(id -> need(write.dstSet(), List.of(id))));
            update.pDescriptorCopies().forEach(copy -> need(copy.dstSet(), List.of(copy.srcSet())));
        } else if (call instanceof UpdateDescriptorSetWithTemplate update) {
            need(update.descriptorSet(), named);
        } else if (!call.created().isEmpty() && call.command().objectType() != VK_OBJECT_TYPE_DEVICE) {
            call.created().stream().forEach(id -> need(id, named));
        } else if (UPKEEP.contains(call.command())) {
            // Several things in one call stay or go together, and a resource needs its memory.
            subjects(call).forEach(id -> need(id, named));
            subjects(call).forEach(this::noteBinding);
        } else if (call.destroyed().isEmpty() && !call.command().isQuery()) {
            used.addAll(named);
        }
    }

    private void noteBinding(long id) {
        TrackedObject resource = objects.find(id);
        TrackedObject.Binding binding = resource == null ? null : resource.binding();
        if (resource != null && binding != null) {
            Event.ResourceLayout layout = resource.layout();
            occupants
                    .computeIfAbsent(binding.memory().id(), _ -> new ArrayList<>())
                    .add(new Occupant(
                            id,
                            binding.offset(),
                            layout == null
                                    ? Long.MAX_VALUE
                                    : binding.offset() + layout.requirements().size()));
        }
    }

    private void need(long id, List<Long> others) {
        needs.computeIfAbsent(id, _ -> new HashSet<>()).addAll(others);
    }

    private @Nullable Event keep(Event event) {
        return switch (event) {
            case Called called -> {
                Call call = keep(called.call());
                yield call == null ? null : called.with(call);
            }
            case Event.MemoryWrite write ->
                occupants.getOrDefault(write.memory(), List.of()).stream()
                                .anyMatch(one -> used.contains(one.resource())
                                        && one.start()
                                                < write.offset() + write.data().size()
                                        && write.offset() < one.end())
                        ? event
                        : null;
            case Event.ResourceLayout layout -> used.contains(layout.resource()) ? event : null;
            case Event.Readback readback -> used.contains(readback.resource()) ? event : null;
            case Event.Download download -> used.contains(download.image()) ? event : null;
            default -> event;
        };
    }

    private @Nullable Call keep(Call call) {
        if (call instanceof UpdateDescriptorSets update) {
            List<VkWriteDescriptorSet> writes = update.pDescriptorWrites().stream()
                    .filter(write -> used.contains(write.dstSet()))
                    .toList();
            List<VkCopyDescriptorSet> copies = update.pDescriptorCopies().stream()
                    .filter(copy -> used.contains(copy.dstSet()))
                    .toList();
            return writes.isEmpty() && copies.isEmpty()
                    ? null
                    : new UpdateDescriptorSets(update.device(), writes, copies);
        }
        if (!call.destroyed().isEmpty()) {
            return call.destroyed().stream().anyMatch(used::contains)
                    ? Handles.map(call, (_, _, id) -> used.contains(id) ? id : VK_NULL_HANDLE)
                    : null;
        }
        return !call.command().isQuery() && used.containsAll(named(call)) ? call : null;
    }

    /** What an upkeep call is about: the resources that it names, or else whatever it names. */
    private static List<Long> subjects(Call call) {
        List<Long> resources = new ArrayList<>();
        Handles.forEach(call, (type, _, id) -> {
            if (type == VK_OBJECT_TYPE_BUFFER || type == VK_OBJECT_TYPE_IMAGE) resources.add(id);
        });
        return resources.isEmpty()
                ? named(call).stream().filter(id -> id != call.dispatchedOn()).toList()
                : resources;
    }

    private static List<Long> named(Call call) {
        List<Long> named = new ArrayList<>();
        Handles.forEach(call, (_, _, id) -> named.add(id));
        return named;
    }
}
