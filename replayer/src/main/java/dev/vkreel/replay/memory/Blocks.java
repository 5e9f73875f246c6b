package dev.vkreel.replay.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Allocates the replay device's memory. What the host can see is coherent, stays mapped, and starts at zero. So does the
 * rest on a CPU driver, where it would otherwise hold what an earlier replay in this process left.
 */
record Blocks(Context context, long device, int capturedFlags, Chain chain) {
    private static final int MAPPABLE = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    private static final int ORDINARY =
            MAPPABLE | VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    private static final MemorySegment ZEROS = MemorySegment.ofArray(new long[1 << 13]);

    boolean isHostVisible() {
        return (capturedFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) != 0;
    }

    /** From the best of the allowed types that has room. */
    Block allocate(int memoryTypeBits, boolean mappable, long size, long shift) {
        Backend backend = context.backend();
        List<Integer> types = candidates(memoryTypeBits, mappable);
        if (types.isEmpty())
            throw new Refusal(
                    "the device has no " + (mappable ? "host-visible " : "") + "memory type for this resource");
        for (int type : types) {
            long id = context.newId();
            if (backend.execute(new AllocateMemory(device, new VkMemoryAllocateInfo(chain, size, type), id, VK_SUCCESS))
                            .result()
                    != VK_SUCCESS) continue;
            if (!(isHostVisible() || isCpu()) || (flags(type) & MAPPABLE) != MAPPABLE)
                return new Block(id, type, size, shift, null);
            if (backend.execute(new MapMemory(device, id, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS))
                            .result()
                    == VK_SUCCESS) {
                clear(backend.mapping(id), flags(type));
                return new Block(id, type, size, shift, isHostVisible() ? backend.mapping(id) : null);
            }
            backend.execute(new FreeMemory(device, id));
        }
        throw new Refusal("the device is out of memory: " + Long.toUnsignedString(size) + " bytes do not fit");
    }

    void free(Block block) {
        context.backend().execute(new FreeMemory(device, block.id()));
    }

    private List<Integer> candidates(int memoryTypeBits, boolean mappable) {
        List<Integer> types = new ArrayList<>();
        for (int type = 0; type < context.device().memory().memoryTypes().size(); type++) {
            int flags = flags(type);
            if ((memoryTypeBits >>> type & 1) != 0
                    && (flags & ~ORDINARY & ~capturedFlags) == 0
                    && (!mappable || (flags & MAPPABLE) == MAPPABLE)) types.add(type);
        }
        int wished = mappable ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
        types.sort(Comparator.comparingInt(
                type -> flags(type) == capturedFlags ? 0 : (flags(type) & wished) != 0 ? 1 : 2));
        return types;
    }

    private int flags(int type) {
        return context.device().memory().memoryTypes().get(type).propertyFlags();
    }

    private boolean isCpu() {
        return context.backend().description().properties().properties().deviceType() == VK_PHYSICAL_DEVICE_TYPE_CPU;
    }

    /** Pages that are zero already stay unallocated if they are only read. Uncached memory is too slow to read. */
    private void clear(MemorySegment memory, int flags) {
        FreshPages fresh = isCpu() ? FreshPages.of(memory) : FreshPages.NONE;
        for (long at = fresh.skip(0); at < memory.byteSize(); at = fresh.skip(at + ZEROS.byteSize())) {
            long size = Math.min(ZEROS.byteSize(), memory.byteSize() - at);
            if ((flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT) == 0
                    || MemorySegment.mismatch(memory, at, at + size, ZEROS, 0, size) >= 0)
                memory.asSlice(at, size).fill((byte) 0);
        }
    }
}
