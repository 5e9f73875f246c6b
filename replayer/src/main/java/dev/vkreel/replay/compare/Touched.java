package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Descriptors;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.Pass;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The images and buffers that running commands have written, and those that the latest has bound. */
final class Touched {
    private static final Set<Integer> STORAGE = Set.of(
            VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
            VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
            VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
            VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER);

    private final NavigableSet<Long> written = new TreeSet<>();
    private final Map<Long, Integer> clearedAspects = new HashMap<>();

    void add(Call call, Execution execution) {
        ObjectTracker objects = execution.objects();
        if (Commands.beginsPass(call)) {
            for (Pass.Attachment attachment : Pass.of(call, objects).attachments()) {
                written.add(attachment.part().shape().image().id());
                if (attachment.loadOp() == VK_ATTACHMENT_LOAD_OP_CLEAR)
                    cleared(
                            attachment.part().shape().image().id(),
                            attachment.part().range());
            }
        } else if (call instanceof CmdClearDepthStencilImage clear) {
            written.add(clear.image());
            clear.pRanges().forEach(range -> cleared(clear.image(), range));
        } else if (call instanceof CmdBindTransformFeedbackBuffersEXT bind) {
            bind.pBuffers().stream().forEach(written::add);
        } else if (Commands.isAction(call) && !Commands.isDrawOrDispatch(call)) {
            // A transfer names its destination last. Transfers follows those that are buffers.
            long[] last = {0};
            Handles.forEach(call, (type, _, id) -> last[0] = type == VK_OBJECT_TYPE_IMAGE ? id : 0);
            written.add(last[0]);
        }
        execution
                .descriptors()
                .boundBy(call)
                .forEach(write -> storageOf(write, objects).forEach(written::add));
    }

    /** The images and buffers that a shader can write through a descriptor. */
    static Stream<Long> storageOf(VkWriteDescriptorSet write, ObjectTracker objects) {
        return STORAGE.contains(write.descriptorType())
                ? Descriptors.targets(write).mapToObj(objects::find).flatMap(Touched::resources)
                : Stream.empty();
    }

    private void cleared(long image, VkImageSubresourceRange range) {
        clearedAspects.merge(image, range.aspectMask(), (a, b) -> a | b);
    }

    /** Depth or stencil that was never cleared is likely unused, and may hold anything. */
    boolean wasCleared(long image, int aspect) {
        return (clearedAspects.getOrDefault(image, 0) & aspect) != 0;
    }

    NavigableSet<Long> written() {
        return written;
    }

    /** The attachments, buffers and storage images that a command and the state before it name. */
    static NavigableSet<Long> boundAt(Step step, Execution execution) {
        Touched touched = new Touched();
        for (Called called :
                Stream.concat(step.state().stream(), Stream.of(step.command())).toList()) {
            touched.add(called.call(), execution);
            LongStream.Builder named = LongStream.builder();
            Handles.forEach(called.call(), (_, _, id) -> named.add(id));
            LongStream.concat(
                            named.build(),
                            execution.descriptors().boundBy(called.call()).stream()
                                    .flatMapToLong(Descriptors::targets))
                    .mapToObj(execution.objects()::find)
                    .filter(object -> object != null
                            && (object.type() == VK_OBJECT_TYPE_BUFFER || object.type() == VK_OBJECT_TYPE_BUFFER_VIEW))
                    .flatMap(Touched::resources)
                    .forEach(touched.written::add);
        }
        return touched.written;
    }

    private static Stream<Long> resources(@Nullable TrackedObject object) {
        return object == null
                ? Stream.empty()
                : Stream.concat(Stream.of(object), object.madeFrom().stream())
                        .filter(one -> one.type() == VK_OBJECT_TYPE_IMAGE || one.type() == VK_OBJECT_TYPE_BUFFER)
                        .map(TrackedObject::id);
    }
}
