package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.Buffer;
import dev.vkreel.softgpu.object.Memory;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.SparseBacking;
import dev.vkreel.softgpu.texture.Image;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** The binds of one {@code VkBindSparseInfo}, made when its turn comes in the queue. */
record SparseBinds(ObjectTable objects, VkBindSparseInfo info) implements Runnable {
    @Override
    public void run() {
        for (VkSparseBufferMemoryBindInfo binds : info.pBufferBinds()) {
            SparseBacking backing = objects.get(binds.buffer(), Buffer.class).sparse();
            for (VkSparseMemoryBind bind : binds.pBinds())
                backing.bind(bind.resourceOffset(), bind.size(), memory(bind.memory(), bind.memoryOffset()));
        }
        for (VkSparseImageOpaqueMemoryBindInfo binds : info.pImageOpaqueBinds()) {
            Image image = objects.get(binds.image(), Image.class);
            for (VkSparseMemoryBind bind : binds.pBinds())
                image.bindSparse(bind.resourceOffset(), bind.size(), memory(bind.memory(), bind.memoryOffset()));
        }
        for (VkSparseImageMemoryBindInfo binds : info.pImageBinds()) {
            Image image = objects.get(binds.image(), Image.class);
            for (VkSparseImageMemoryBind bind : binds.pBinds())
                image.bindSparse(bind, memory(bind.memory(), bind.memoryOffset()));
        }
    }

    private @Nullable MemorySegment memory(long id, long offset) {
        return id == 0 ? null : objects.get(id, Memory.class).range(offset, VK_WHOLE_SIZE);
    }
}
