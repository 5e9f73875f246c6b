package dev.vkreel.analyzer.remap.resource;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives each sparse resource ordinary memory of its own for all of its extent. That is the same as long as no range of
 * the program's memory serves two places.
 */
public final class Sparse extends Pass {
    private static final int BUFFER_FLAGS = VK_BUFFER_CREATE_SPARSE_BINDING_BIT
            | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT
            | VK_BUFFER_CREATE_SPARSE_ALIASED_BIT;
    private static final int IMAGE_FLAGS = VK_IMAGE_CREATE_SPARSE_BINDING_BIT
            | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT
            | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;
    private static final String HOW = "sparse resources are ordinary and fully backed";

    /** By resource, the memory that it has in the output. */
    private final Map<Long, Long> backing = new HashMap<>();

    private final Owned<List<Place>> places = new Owned<>(this, _ -> new ArrayList<>());
    private final Owned<List<Event.MemoryWrite>> earlierWrites = new Owned<>(this, _ -> new ArrayList<>());

    /** Where a range of memory serves: at an offset of a resource, or in a region of an image. */
    private record Place(long memoryOffset, long size, long resource, Object where) {}

    /** The memory that is ever bound sparsely. */
    private record Pages(Set<Long> memories) {
        static Pages of(Trace trace) {
            Set<Long> memories = new HashSet<>();
            trace.forEach(event -> {
                if (event instanceof Event.Called called && called.call() instanceof QueueBindSparse bind)
                    Handles.forEach(bind, (type, _, id) -> {
                        if (type == VK_OBJECT_TYPE_DEVICE_MEMORY) memories.add(id);
                    });
            });
            return new Pages(memories);
        }
    }

    public Sparse(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(
                "sparseBinding",
                "sparseResidencyBuffer",
                "sparseResidencyImage2D",
                "sparseResidencyImage3D",
                "sparseResidency2Samples",
                "sparseResidency4Samples",
                "sparseResidency8Samples",
                "sparseResidency16Samples",
                "sparseResidencyAliased");
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateBuffer create
            when (create.pCreateInfo().flags() & BUFFER_FLAGS) != 0 && create.pBuffer() != 0 -> {
                VkBufferCreateInfo info = create.pCreateInfo();
                emit(create.withPCreateInfo(info.withFlags(info.flags() & ~BUFFER_FLAGS)));
                long memory = back(
                        create.pBuffer(),
                        info.size(),
                        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                        (info.flags() & VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT) != 0);
                emit(new BindBufferMemory(create.device(), create.pBuffer(), memory, 0, VK_SUCCESS));
                emit(new MapMemory(create.device(), memory, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS));
            }
            case CreateImage create
            when (create.pCreateInfo().flags() & IMAGE_FLAGS) != 0 && create.pImage() != 0 -> {
                VkImageCreateInfo info = create.pCreateInfo();
                emit(create.withPCreateInfo(info.withFlags(info.flags() & ~IMAGE_FLAGS)));
                long size = 2 * bytes(info, info.extent()) * info.arrayLayers();
                long memory = back(
                        create.pImage(),
                        size,
                        VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                        (info.flags() & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0);
                emit(new BindImageMemory(create.device(), create.pImage(), memory, 0, VK_SUCCESS));
            }
            case QueueBindSparse bind -> {
                bind.pBindInfo().forEach(this::bind);
                exact("sparseBinding", HOW);
                emit(new QueueSubmit(
                        bind.queue(), Lists.map(bind.pBindInfo(), Sparse::semaphoresOf), bind.fence(), bind.result()));
            }
            case GetImageSparseMemoryRequirements _,
                    GetImageSparseMemoryRequirements2 _,
                    GetDeviceImageSparseMemoryRequirements _ -> {}
            case BindBufferMemory bind -> emitBinding(bind, List.of(bind.buffer()));
            case BindImageMemory bind -> emitBinding(bind, List.of(bind.image()));
            case BindBufferMemory2 bind ->
                emitBinding(bind, Lists.map(bind.pBindInfos(), VkBindBufferMemoryInfo::buffer));
            case BindImageMemory2 bind -> emitBinding(bind, Lists.map(bind.pBindInfos(), VkBindImageMemoryInfo::image));
            default -> emit(call);
        }
    }

    @Override
    protected void rewriteEvent(Event event) {
        if (event instanceof Event.ResourceLayout layout && backing.containsKey(layout.resource())) return;
        emit(event);
        if (event instanceof Event.MemoryWrite write && isPaged(write.memory())) {
            earlierWrites.of(write.memory()).add(write);
            places.of(write.memory()).forEach(place -> forward(write, place));
        }
    }

    private boolean isPaged(long memory) {
        return survey(Pages.class, Pages::of).memories.contains(memory);
    }

    private long back(long resource, long size, int properties, boolean partlyResident) {
        long device = deviceOf(resource);
        DeviceDescription description = objects().description(device);
        if (partlyResident
                && description != null
                && description.properties().properties().sparseProperties().residencyNonResidentStrict())
            approximate(
                    "sparseBinding",
                    "parts that were not resident keep what is written to them, instead of reading as zero");
        exact("sparseBinding", HOW);
        long memory = newId();
        int type = Buffers.memoryType(this, device, properties);
        emit(new Event.ResourceLayout(
                resource, new VkMemoryRequirements(Buffers.align(size), Buffers.ALIGNMENT, 1 << type), List.of()));
        own(
                resource,
                new AllocateMemory(
                        device, new VkMemoryAllocateInfo(Chain.EMPTY, Buffers.align(size), type), memory, VK_SUCCESS),
                new FreeMemory(device, memory));
        backing.put(resource, memory);
        atEndOf(resource, () -> backing.remove(resource));
        return memory;
    }

    private void emitBinding(Call bind, List<Long> resources) {
        for (long resource : resources) {
            TrackedObject.Binding binding = object(resource).binding();
            Event.ResourceLayout layout = object(resource).layout();
            if (binding != null)
                place(
                        binding.memory().id(),
                        new Place(
                                binding.offset(),
                                layout == null ? 1 : layout.requirements().size(),
                                resource,
                                this));
        }
        emit(bind);
    }

    private void bind(VkBindSparseInfo info) {
        info.pBufferBinds()
                .forEach(buffer -> buffer.pBinds()
                        .forEach(bind -> place(
                                bind.memory(),
                                new Place(bind.memoryOffset(), bind.size(), buffer.buffer(), bind.resourceOffset()))));
        info.pImageOpaqueBinds()
                .forEach(image -> image.pBinds()
                        .forEach(bind -> place(
                                bind.memory(),
                                new Place(bind.memoryOffset(), bind.size(), image.image(), bind.resourceOffset()))));
        info.pImageBinds()
                .forEach(image -> image.pBinds()
                        .forEach(bind -> place(
                                bind.memory(),
                                new Place(
                                        bind.memoryOffset(),
                                        bytes(
                                                creation(image.image(), CreateImage.class)
                                                        .pCreateInfo(),
                                                bind.extent()),
                                        image.image(),
                                        List.of(bind.subresource(), bind.offset())))));
    }

    private void place(long memory, Place place) {
        if (memory == 0 || !isPaged(memory)) return;
        List<Place> known = places.of(memory);
        known.removeIf(other -> objects().find(other.resource) == null);
        if (known.contains(place)) return;
        for (Place other : known) {
            if (other.memoryOffset < place.memoryOffset + place.size
                    && place.memoryOffset < other.memoryOffset + other.size
                    && (backing.containsKey(place.resource) || backing.containsKey(other.resource)))
                throw blocked("binds memory that has served another place, so that their contents are shared");
        }
        known.add(place);
        earlierWrites.of(memory).forEach(write -> forward(write, place));
    }

    /** Repeats a host write in the memory of a buffer that it reaches. */
    private void forward(Event.MemoryWrite write, Place place) {
        long start = Math.max(write.offset(), place.memoryOffset);
        Long memory = backing.get(place.resource);
        if (memory == null
                || !(place.where instanceof Long resourceOffset)
                || !(object(place.resource).createdBy() instanceof CreateBuffer buffer)) return;
        long end = Math.min(
                write.offset() + write.data().size(),
                place.memoryOffset + Math.min(place.size, buffer.pCreateInfo().size() - resourceOffset));
        if (start < end)
            emit(new Event.MemoryWrite(
                    memory,
                    resourceOffset + start - place.memoryOffset,
                    write.data().slice((int) (start - write.offset()), (int) (end - start))));
    }

    private static long bytes(VkImageCreateInfo image, VkExtent3D extent) {
        Format format = Format.of(image.format());
        return (long) format.blocksAcross(extent.width())
                * format.blocksDown(extent.height())
                * extent.depth()
                * format.blockSize()
                * image.samples();
    }

    private static VkSubmitInfo semaphoresOf(VkBindSparseInfo info) {
        return new VkSubmitInfo(
                info.pNext().filter(VkTimelineSemaphoreSubmitInfo.class::isInstance),
                info.pWaitSemaphores(),
                Ints.wrap(info.pWaitSemaphores().stream()
                        .mapToInt(_ -> VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)
                        .toArray()),
                Longs.EMPTY,
                info.pSignalSemaphores());
    }
}
