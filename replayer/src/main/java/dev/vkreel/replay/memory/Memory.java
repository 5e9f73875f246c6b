package dev.vkreel.replay.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.memory.Allocation.Place;
import dev.vkreel.replay.stage.Barriers;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands between the trace's allocations and the device's. Nothing is allocated until a bind or a write shows what is
 * needed, and the trace's own mapping calls are left out, since what the host can see stays mapped.
 */
public final class Memory extends Stage {
    private final IdMap<Allocation> allocations = new IdMap<>();
    private final IdMap<Resource> resources = new IdMap<>();

    public Memory(Context context) {
        super(context);
        context.onEnd(object -> {
            allocations.remove(object.id());
            resources.remove(object.id());
        });
    }

    @Override
    public Call execute(Call call) {
        switch (call.command().canonical()) {
            case vkAllocateMemory -> allocate((AllocateMemory) call);
            case vkFreeMemory -> {
                Allocation freed = allocations.remove(((FreeMemory) call).memory());
                if (freed != null) freed.free();
            }
            case vkMapMemory,
                    vkMapMemory2,
                    vkUnmapMemory,
                    vkUnmapMemory2,
                    vkFlushMappedMemoryRanges,
                    vkInvalidateMappedMemoryRanges -> {}
            case vkCreateBuffer, vkCreateImage -> {
                long id = call.created().get(0);
                if (id != 0) resources.put(id, new Resource(context.backend(), id, call));
                return pass(call);
            }
            case vkDestroyBuffer, vkDestroyImage -> {
                pass(call);
                Resource destroyed = resources.remove(call.destroyed().get(0));
                if (destroyed != null) destroyed.places.forEach(place -> place.allocation.remove(place));
            }
            case vkBindBufferMemory, vkBindImageMemory, vkBindBufferMemory2, vkBindImageMemory2, vkQueueBindSparse -> {
                return pass(bind(call));
            }
            default -> {
                return pass(call);
            }
        }
        return call;
    }

    /** An allocation of the replayer's own, as large as the one resource that will be bound at its start. */
    public long allocate(long device, boolean hostVisible) {
        long id = context.newId();
        int flags = hostVisible ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
        allocations.put(id, new Allocation(new Blocks(context, device, flags, Chain.EMPTY), 0, false));
        return id;
    }

    public void note(Event.ResourceLayout layout) {
        Resource resource = resources.get(layout.resource());
        if (resource != null) resource.captured = layout;
    }

    /** A buffer or a linear image in the replay device's layout; null unless it was host-visible in the capture. */
    public @Nullable MemorySegment bytes(long resource) {
        Place place = readable(resource);
        return place == null ? null : place.bytes();
    }

    /** The most that {@link #read} can give of a resource, with the padding that the capture's device had; else -1. */
    public long readableSize(long resource) {
        Place place = readable(resource);
        if (place == null) return -1;
        long size = place.bytes().byteSize();
        return Math.max(size, Math.min(place.tenant.capturedSize(), place.allocation.size()));
    }

    /** Copies part of a resource in the capture's layout. Returns false when the host cannot see all of that part. */
    public boolean read(long resource, long offset, MemorySegment target) {
        Place place = readable(resource);
        if (place == null || offset < 0 || offset > place.tenant.capturedSize() - target.byteSize()) return false;
        MemorySegment source = place.bytes();
        // The capture's device may have padded the resource more.
        long length = place.tenant.pitches().areSame()
                ? Math.min(target.byteSize(), source.byteSize() - offset)
                : target.byteSize();
        if (length < 0) return false;
        place.tenant
                .pitches()
                .forEachRun(
                        offset,
                        length,
                        (captured, replayed, size) ->
                                MemorySegment.copy(source, replayed, target, captured - offset, size));
        return true;
    }

    Allocation allocation(long id) {
        Allocation allocation = allocations.get(id);
        if (allocation == null) throw new InvalidCall("object " + id + " is no living allocation");
        return allocation;
    }

    @Nullable
    Place readable(long id) {
        Resource resource = resources.get(id);
        return resource != null
                        && resource.places.size() == 1
                        && resource.places.getFirst().isReadable()
                ? resource.places.getFirst()
                : null;
    }

    private void allocate(AllocateMemory call) {
        if (call.pMemory() == 0) return;
        VkMemoryAllocateInfo info = call.pAllocateInfo();
        DeviceDescription captured = context.captured(call.device());
        List<VkMemoryType> types = captured.memory().memoryTypes();
        if (info.memoryTypeIndex() < 0 || info.memoryTypeIndex() >= types.size() || info.allocationSize() < 0)
            throw new InvalidCall("the capture device cannot allocate " + Long.toUnsignedString(info.allocationSize())
                    + " bytes of memory type " + info.memoryTypeIndex());
        VkMemoryAllocateFlagsInfo flags = info.pNext().find(VkMemoryAllocateFlagsInfo.class);
        int kept = flags == null
                ? 0
                : flags.flags() & (VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT);
        Chain chain = kept == 0 ? Chain.EMPTY : Chain.of(new VkMemoryAllocateFlagsInfo(kept, 0));
        Blocks blocks = new Blocks(
                context, call.device(), types.get(info.memoryTypeIndex()).propertyFlags(), chain);
        boolean coarser = context.device().limits().bufferImageGranularity()
                > captured.limits().bufferImageGranularity();
        allocations.put(call.pMemory(), new Allocation(blocks, info.allocationSize(), coarser));
    }

    private Call bind(Call call) {
        return switch (call) {
            case BindBufferMemory bind -> {
                Place place = place(bind.buffer(), Resource.WHOLE, bind.memory(), bind.memoryOffset());
                yield bind.withMemory(place.block.id()).withMemoryOffset(place.offset);
            }
            case BindImageMemory bind -> {
                Place place = place(bind.image(), Resource.WHOLE, bind.memory(), bind.memoryOffset());
                yield bind.withMemory(place.block.id()).withMemoryOffset(place.offset);
            }
            case BindBufferMemory2 bind ->
                bind.withPBindInfos(Barriers.each(bind.pBindInfos(), info -> {
                    Place place = place(info.buffer(), Resource.WHOLE, info.memory(), info.memoryOffset());
                    return new VkBindBufferMemoryInfo(Chain.EMPTY, info.buffer(), place.block.id(), place.offset);
                }));
            case BindImageMemory2 bind ->
                bind.withPBindInfos(Barriers.each(bind.pBindInfos(), info -> {
                    VkBindImagePlaneMemoryInfo plane = info.pNext().find(VkBindImagePlaneMemoryInfo.class);
                    Place place = place(
                            info.image(),
                            plane == null ? Resource.WHOLE : plane.planeAspect(),
                            info.memory(),
                            info.memoryOffset());
                    return new VkBindImageMemoryInfo(
                            plane == null ? Chain.EMPTY : Chain.of(plane),
                            info.image(),
                            place.block.id(),
                            place.offset);
                }));
            case QueueBindSparse bind -> bind.withPBindInfo(Barriers.each(bind.pBindInfo(), this::sparse));
            default -> call;
        };
    }

    private Place place(long id, int plane, long memory, long offset) {
        Resource resource = resource(id);
        Allocation allocation = allocation(memory);
        if (offset < 0 || offset > allocation.size())
            throw new InvalidCall("offset " + Long.toUnsignedString(offset) + " lies outside allocation " + memory);
        Place place = allocation.place(resource.at(offset, plane));
        resource.places.add(place);
        return place;
    }

    private VkBindSparseInfo sparse(VkBindSparseInfo info) {
        return info.withPBufferBinds(Barriers.each(
                        info.pBufferBinds(), buffer -> buffer.withPBinds(pages(buffer.buffer(), buffer.pBinds()))))
                .withPImageOpaqueBinds(Barriers.each(
                        info.pImageOpaqueBinds(), image -> image.withPBinds(pages(image.image(), image.pBinds()))))
                .withPImageBinds(Barriers.each(
                        info.pImageBinds(),
                        image -> image.withPBinds(Barriers.each(
                                image.pBinds(), bind -> bind.withMemory(pages(image.image(), bind.memory()))))));
    }

    private List<VkSparseMemoryBind> pages(long resource, List<VkSparseMemoryBind> binds) {
        return Barriers.each(binds, bind -> bind.withMemory(pages(resource, bind.memory())));
    }

    /** Sparse binds name pages of a resource, so they hold only where it has the same pages as in the capture. */
    private long pages(long id, long memory) {
        Resource resource = resource(id);
        VkMemoryRequirements needs = resource.needs(Resource.WHOLE);
        VkMemoryRequirements captured = resource.captured == null ? needs : resource.captured.requirements();
        if (captured.alignment() % needs.alignment() != 0 || captured.size() != needs.size()) {
            throw new Refusal("sparse resource %d had %d bytes in pages of %d, and on this device has %d in pages of %d"
                            .formatted(id, captured.size(), captured.alignment(), needs.size(), needs.alignment())
                    + "; try --remap --without sparseBinding");
        }
        return memory == 0
                ? 0
                : allocation(memory).pages(needs, resource.isBuffer()).id();
    }

    private Resource resource(long id) {
        Resource resource = resources.get(id);
        if (resource == null) throw new InvalidCall("object " + id + " is no living buffer or image");
        return resource;
    }
}
