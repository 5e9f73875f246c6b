package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.ImageLayouts;
import dev.vkreel.replay.history.ImageShape;
import dev.vkreel.replay.history.Piece;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the calls that rebuild the state at the start of a range. */
final class Prologue {
    private final Past past;
    private final Contents contents;
    private final Consumer<Event> out;
    private final Map<Long, Workbench> benches = new LinkedHashMap<>();
    private final Set<Long> receiving = new HashSet<>();

    /** Starts with the objects. Their contents follow through {@link #restore}. */
    Prologue(Past past, Contents contents, LongSupplier ids, Consumer<Event> out) {
        this.past = past;
        this.contents = contents;
        this.out = out;
        createObjects();
        for (TrackedObject device : past.ofType(VK_OBJECT_TYPE_DEVICE)) {
            Workbench.bestQueue(past.objects(), device.id())
                    .ifPresent(queue -> benches.put(device.id(), new Workbench(queue, past.objects(), ids, out)));
        }
    }

    void restore(Piece piece, Bytes data) {
        Workbench bench =
                Objects.requireNonNull(benches.get(piece.resource().createdBy().dispatchedOn()));
        if (piece instanceof Piece.Texels texels
                && receiving.add(piece.resource().id())) {
            bench.run(List.of(Workbench.transition(
                    piece.resource().id(),
                    defined(texels.shape()),
                    _ -> VK_IMAGE_LAYOUT_UNDEFINED,
                    _ -> VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL)));
        }
        piece.restore(bench, data);
    }

    /** Ends with layouts, signals, descriptors, recordings and what was destroyed since, in the order in which they depend on each other. */
    void finish() {
        benches.forEach((device, bench) -> {
            Predicate<TrackedObject> here =
                    object -> object.createdBy().dispatchedOn() == device && past.isAlive(object);
            List<Cmd> barriers = past.ofType(VK_OBJECT_TYPE_IMAGE).stream()
                    .filter(here)
                    .filter(contents::isBound)
                    .map(ImageShape::of)
                    .flatMap(this::toLayouts)
                    .toList();
            if (!barriers.isEmpty()) bench.run(barriers);
            past.needed().stream()
                    .filter(here)
                    .forEach(object -> past.signals().restore(object, bench, past::isNeeded));
            bench.finish();
        });
        for (TrackedObject set : past.ofType(VK_OBJECT_TYPE_DESCRIPTOR_SET)) {
            List<VkWriteDescriptorSet> writes = past.execution().descriptors().of(set.id());
            if (!writes.isEmpty())
                out.accept(Called.of(new UpdateDescriptorSets(set.createdBy().dispatchedOn(), writes, List.of())));
        }
        past.recordings().forEach(buffer -> past.execution().recording(buffer).forEach(out));
        for (TrackedObject object : List.copyOf(past.needed()).reversed()) {
            Call death = past.biographies().death(object);
            if (death != null) out.accept(Called.of(death));
        }
    }

    private List<ImageLayouts.Placed> defined(ImageShape shape) {
        return past.execution().layouts().of(shape).stream()
                .filter(part ->
                        part.layout() != VK_IMAGE_LAYOUT_UNDEFINED && part.layout() != VK_IMAGE_LAYOUT_PREINITIALIZED)
                .toList();
    }

    private Stream<Cmd> toLayouts(ImageShape shape) {
        long image = shape.image().id();
        int from = receiving.contains(image)
                ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
                : contents.isDirect(image) ? VK_IMAGE_LAYOUT_PREINITIALIZED : VK_IMAGE_LAYOUT_UNDEFINED;
        return defined(shape).isEmpty()
                ? Stream.empty()
                : Stream.of(Workbench.transition(image, defined(shape), _ -> from, layout -> layout));
    }

    private void createObjects() {
        List<Biographies.Dated> events = new ArrayList<>();
        Set<Long> origins = new HashSet<>();
        for (TrackedObject object : past.needed()) {
            if (origins.add(object.origin().index()))
                events.add(new Biographies.Dated(
                        object.origin().index(), object.origin().with(creation(object.createdBy()))));
        }
        for (TrackedObject object : past.needed()) {
            boolean lostItsMemory = object.binding() != null && !contents.isBound(object);
            past.biographies().events(object.id()).stream()
                    .filter(dated -> !lostItsMemory || !(dated.event() instanceof Called))
                    .forEach(events::add);
        }
        events.sort(Comparator.comparingLong(Biographies.Dated::call));
        events.forEach(dated -> out.accept(dated.event()));
    }

    private Call creation(Call call) {
        return switch (contents.copyable(call, VK_IMAGE_USAGE_TRANSFER_DST_BIT)) {
            case CreateSwapchainKHR create ->
                create.withPCreateInfo(create.pCreateInfo().withOldSwapchain(VK_NULL_HANDLE));
            case CreatePipelineCache create ->
                create.withPCreateInfo(create.pCreateInfo().withPInitialData(Bytes.EMPTY));
            case CreateImage create
            when contents.isDirect(create.pImage()) ->
                create.withPCreateInfo(create.pCreateInfo().withInitialLayout(VK_IMAGE_LAYOUT_PREINITIALIZED));
            case AllocateCommandBuffers allocate -> {
                Longs kept = neededOf(allocate.pCommandBuffers(), allocate.pCommandBuffers());
                yield allocate.withPCommandBuffers(kept)
                        .withPAllocateInfo(allocate.pAllocateInfo().withCommandBufferCount(kept.size()));
            }
            // The room of a set that was freed may have gone to a later one.
            case AllocateDescriptorSets allocate -> {
                Longs sets = allocate.pDescriptorSets();
                VkDescriptorSetAllocateInfo info = allocate.pAllocateInfo();
                yield allocate.withPDescriptorSets(neededOf(sets, sets))
                        .withPAllocateInfo(info.withPSetLayouts(neededOf(sets, info.pSetLayouts()))
                                .withPNext(info.pNext()
                                        .map(
                                                VkDescriptorSetVariableDescriptorCountAllocateInfo.class,
                                                counts -> counts.withPDescriptorCounts(Ints.wrap(positions(
                                                                sets,
                                                                counts.pDescriptorCounts()
                                                                        .size())
                                                        .map(counts.pDescriptorCounts()::get)
                                                        .toArray())))));
            }
            case Call other -> past.signals().created(other);
        };
    }

    private Longs neededOf(Longs objects, Longs values) {
        return Longs.wrap(
                positions(objects, values.size()).mapToLong(values::get).toArray());
    }

    private IntStream positions(Longs objects, int limit) {
        return IntStream.range(0, Math.min(objects.size(), limit)).filter(i -> past.isNeeded(objects.get(i)));
    }
}
