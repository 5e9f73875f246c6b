package dev.vkreel.analyzer.remap.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Helper memory and descriptor sets that live until their command buffer is recorded again or freed. */
public final class Scratch {
    private static final int USAGE = VK_BUFFER_USAGE_TRANSFER_SRC_BIT
            | VK_BUFFER_USAGE_TRANSFER_DST_BIT
            | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT
            | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
            | VK_BUFFER_USAGE_INDEX_BUFFER_BIT
            | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT
            | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    private static final long FIRST_BLOCK = 1 << 16;
    private static final long LARGEST_BLOCK = 1 << 24;
    private static final long LARGEST_RANGE = 1 << 30;
    private static final int SETS_IN_POOL = 32;

    private final Pass pass;
    private final Map<Long, Owned> recordings = new HashMap<>();

    private final Map<Long, Long> memoryOfBuffer = new HashMap<>();

    private static final class Arena {
        Buffers.Helper block = new Buffers.Helper(0, 0, 0);
        long used;
    }

    private static final class Pool {
        long id;
        int left;
    }

    /** Constants have buffers of their own, so that a later analysis sees that the GPU never writes them. */
    private record Owned(Arena written, Arena constant, Map<Bytes, Range> constants, Map<Long, Pool> pools) {}

    public Scratch(Pass pass) {
        this.pass = pass;
    }

    /** A barrier between everything before it and everything after it. */
    public static CmdPipelineBarrier barrier(long commandBuffer) {
        return new CmdPipelineBarrier(
                commandBuffer,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                List.of(new VkMemoryBarrier(
                        Chain.EMPTY,
                        VK_ACCESS_MEMORY_WRITE_BIT,
                        VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT)),
                List.of(),
                List.of());
    }

    public static Bytes words(int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(values);
        return Bytes.wrap(bytes.array());
    }

    /** Room for the GPU to fill, aligned for any use. */
    public Range room(long commandBuffer, long size) {
        return take(commandBuffer, owned(commandBuffer).written, size);
    }

    /** Has the host fill some {@link #room}. */
    public void write(Range range, Bytes data) {
        pass.emit(new Event.MemoryWrite(
                Objects.requireNonNull(memoryOfBuffer.get(range.buffer())), range.offset(), data));
    }

    /** A buffer that holds these bytes, aligned for any use. */
    public Range constant(long commandBuffer, Bytes data) {
        Owned owned = owned(commandBuffer);
        return owned.constants.computeIfAbsent(data, _ -> {
            Range range = take(commandBuffer, owned.constant, data.size());
            pass.emit(new Event.MemoryWrite(owned.constant.block.memory(), range.offset(), data));
            return range;
        });
    }

    /** A new descriptor set that holds these writes, whatever set they name. */
    public long descriptorSet(
            long commandBuffer,
            long layout,
            VkDescriptorSetLayoutCreateInfo info,
            Chain allocation,
            List<VkWriteDescriptorSet> writes) {
        long device = pass.deviceOf(commandBuffer);
        Pool pool = owned(commandBuffer).pools.computeIfAbsent(layout, _ -> new Pool());
        if (pool.left == 0) {
            pool.id = pass.newId();
            pool.left = SETS_IN_POOL;
            pass.own(
                    commandBuffer,
                    new CreateDescriptorPool(device, poolFor(info), pool.id, VK_SUCCESS),
                    new DestroyDescriptorPool(device, pool.id));
        }
        pool.left--;
        long set = pass.newId();
        pass.emit(new AllocateDescriptorSets(
                device,
                new VkDescriptorSetAllocateInfo(allocation, pool.id, Longs.of(layout)),
                Longs.of(set),
                VK_SUCCESS));
        if (!writes.isEmpty())
            pass.emit(new UpdateDescriptorSets(device, Lists.map(writes, write -> write.withDstSet(set)), List.of()));
        return set;
    }

    private static VkDescriptorPoolCreateInfo poolFor(VkDescriptorSetLayoutCreateInfo layout) {
        List<VkDescriptorPoolSize> sizes = layout.pBindings().stream()
                .filter(binding -> binding.descriptorCount() > 0)
                .map(binding ->
                        new VkDescriptorPoolSize(binding.descriptorType(), binding.descriptorCount() * SETS_IN_POOL))
                .toList();
        int inlineBlocks = (int) sizes.stream()
                .filter(size -> size.type() == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
                .count();
        return new VkDescriptorPoolCreateInfo(
                inlineBlocks == 0
                        ? Chain.EMPTY
                        : Chain.of(new VkDescriptorPoolInlineUniformBlockCreateInfo(inlineBlocks * SETS_IN_POOL)),
                (layout.flags() & VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT) == 0
                        ? 0
                        : VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
                SETS_IN_POOL,
                sizes.isEmpty() ? List.of(new VkDescriptorPoolSize(VK_DESCRIPTOR_TYPE_SAMPLER, 1)) : sizes);
    }

    private Owned owned(long commandBuffer) {
        return recordings.computeIfAbsent(commandBuffer, _ -> {
            pass.atEndOf(commandBuffer, () -> recordings.remove(commandBuffer));
            return new Owned(new Arena(), new Arena(), new HashMap<>(), new HashMap<>());
        });
    }

    private Range take(long commandBuffer, Arena arena, long size) {
        if (size < 0 || size > LARGEST_RANGE) throw pass.blocked("would need a helper buffer of more than 1 GiB");
        long room = Buffers.align(Math.max(size, 1));
        if (arena.used + room > arena.block.size()) {
            arena.block = Buffers.create(
                    pass,
                    commandBuffer,
                    Math.max(room, Math.clamp(2 * arena.block.size(), FIRST_BLOCK, LARGEST_BLOCK)),
                    USAGE);
            arena.used = 0;
            long buffer = arena.block.buffer();
            memoryOfBuffer.put(buffer, arena.block.memory());
            pass.atEndOf(commandBuffer, () -> memoryOfBuffer.remove(buffer));
        }
        arena.used += room;
        return new Range(arena.block.buffer(), arena.used - room);
    }
}
