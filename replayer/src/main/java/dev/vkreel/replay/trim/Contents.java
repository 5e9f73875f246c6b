package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.ImageLayouts;
import dev.vkreel.replay.history.ImageShape;
import dev.vkreel.replay.history.Piece;
import dev.vkreel.replay.history.Snapshot;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.LongPredicate;

/** Which contents of the needed resources are saved, and how. */
final class Contents {
    private final Past past;
    private final boolean imageless;
    private final Map<Long, List<Piece>> pieces = new LinkedHashMap<>();
    private final List<TrackedObject> unsaved = new ArrayList<>();

    Contents(Past past, Demand demand, LongPredicate imageNeeded) {
        this.past = past;
        imageless = demand.hasImagelessFramebuffer();
        for (TrackedObject memory : past.ofType(VK_OBJECT_TYPE_DEVICE_MEMORY)) {
            if (Workbench.isHostVisible(memory, past.objects()))
                pieces.put(memory.id(), inherited(memory, demand.boundIn(memory.id())));
        }
        for (TrackedObject buffer : past.ofType(VK_OBJECT_TYPE_BUFFER)) {
            if (isBound(buffer))
                pieces.put(
                        buffer.id(),
                        Piece.Span.all(
                                buffer,
                                ((CreateBuffer) buffer.createdBy())
                                        .pCreateInfo()
                                        .size(),
                                Workbench.isHostVisible(buffer, past.objects())));
        }
        for (TrackedObject image : past.ofType(VK_OBJECT_TYPE_IMAGE)) {
            if (isBound(image) && imageNeeded.test(image.id())) add(ImageShape.of(image));
        }
    }

    /** Each byte of the given ranges, once. */
    private static List<Piece> inherited(TrackedObject memory, NavigableMap<Long, Long> ranges) {
        List<Piece> parts = new ArrayList<>();
        long done = 0;
        for (Map.Entry<Long, Long> range : ranges.entrySet()) {
            for (long at = Math.max(done, range.getKey()); at < range.getValue(); at = done) {
                done = Math.min(range.getValue(), at + Piece.LARGEST_SPAN);
                parts.add(new Piece.Mapped(memory, at, done - at));
            }
        }
        return parts;
    }

    boolean isBound(TrackedObject resource) {
        TrackedObject.Binding binding = resource.binding();
        return binding == null ? resource.createdBy() instanceof GetSwapchainImagesKHR : past.isAlive(binding.memory());
    }

    private void add(ImageShape shape) {
        TrackedObject image = shape.image();
        Event.ResourceLayout layout = image.layout();
        List<ImageLayouts.Placed> defined = past.execution().layouts().of(shape).stream()
                .filter(part -> part.layout() != VK_IMAGE_LAYOUT_UNDEFINED)
                .toList();
        if (shape.info().tiling() == VK_IMAGE_TILING_LINEAR
                && layout != null
                && Workbench.isHostVisible(image, past.objects())) {
            long end = layout.subresources().stream()
                    .mapToLong(part -> part.layout().offset() + part.layout().size())
                    .max()
                    .orElse(layout.requirements().size());
            pieces.put(image.id(), List.of(new Piece.Span(image, 0, end, true)));
        } else if (!defined.isEmpty() && shape.info().samples() != VK_SAMPLE_COUNT_1_BIT) {
            unsaved.add(image);
        } else if (!defined.isEmpty()) {
            pieces.put(
                    image.id(),
                    defined.stream()
                            .flatMap(part -> Piece.Texels.all(shape, part.which()).stream())
                            .toList());
        }
    }

    /** The multisampled images whose contents the range may read. No copy can save those. */
    List<TrackedObject> unsaved() {
        return unsaved;
    }

    List<Piece> of(long resource) {
        return pieces.getOrDefault(resource, List.of());
    }

    /** In the order in which they are to be restored, so that an alias that is out of use overwrites nothing. */
    List<Piece> onDevice(long device) {
        Map<Long, Long> lastUses = past.lastUses();
        return pieces.values().stream()
                .flatMap(List::stream)
                .filter(piece -> piece.resource().createdBy().dispatchedOn() == device)
                .sorted(Comparator.comparingLong(
                        piece -> lastUses.getOrDefault(piece.resource().id(), 0L)))
                .toList();
    }

    /** Whether the host reads and writes a resource's memory, so that no copy is needed. */
    boolean isDirect(long resource) {
        return of(resource).stream().anyMatch(piece -> piece instanceof Piece.Span span && span.hostVisible());
    }

    /** A creation, with the usage that copying the saved contents in one direction takes. */
    Call copyable(Call call, int transferBit) {
        Longs created = call.created();
        boolean copied = call instanceof CreateSwapchainKHR
                || (created.size() == 1 && !of(created.get(0)).isEmpty() && !isDirect(created.get(0)));
        return copied ? Snapshot.copyable(call, transferBit) : alike(call, transferBit);
    }

    /** An imageless framebuffer takes only images of one usage, so then all attachments change with those that are copied. */
    Call alike(Call call, int transferBit) {
        boolean follows = imageless
                && (call instanceof CreateFramebuffer
                        || call instanceof CreateImageView
                        || call instanceof CreateSwapchainKHR
                        || (call instanceof CreateImage create
                                && Snapshot.isAttachment(create.pCreateInfo().usage())));
        return follows ? Snapshot.copyable(call, transferBit) : call;
    }
}
