package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;

/** Drivers differ in when a descriptor pool is used up. Sets that no longer fit come from spare pools beside it. */
public final class DescriptorPools extends Stage {
    /** A spare pool has room for this many allocations like the one that failed. */
    private static final int ALLOCATIONS = 64;

    private final IdMap<List<Long>> spares = new IdMap<>();
    private final IdMap<Long> spareOfSet = new IdMap<>();

    public DescriptorPools(Context context) {
        super(context);
        context.onEnd(object -> {
            spareOfSet.remove(object.id());
            spares.remove(object.id());
        });
    }

    @Override
    public Call execute(Call call) {
        return switch (call) {
            case AllocateDescriptorSets allocate -> allocate(allocate);
            case FreeDescriptorSets free when spares.get(free.descriptorPool()) != null -> free(free);
            case ResetDescriptorPool reset -> withoutSpares(reset, reset.descriptorPool());
            case DestroyDescriptorPool destroy -> withoutSpares(destroy, destroy.descriptorPool());
            default -> pass(call);
        };
    }

    private Call allocate(AllocateDescriptorSets call) {
        AllocateDescriptorSets answer = pass(call);
        if (answer.result() >= VK_SUCCESS) return answer;
        long pool = call.pAllocateInfo().descriptorPool();
        List<Long> pools = spares.get(pool);
        if (pools == null) {
            pools = new ArrayList<>();
            spares.put(pool, pools);
        }
        for (long spare : pools.reversed()) {
            answer = allocateFrom(spare, call);
            if (answer.result() >= VK_SUCCESS) return answer;
        }
        pools.add(createSpare(call));
        return allocateFrom(pools.getLast(), call);
    }

    private AllocateDescriptorSets allocateFrom(long spare, AllocateDescriptorSets call) {
        AllocateDescriptorSets answer =
                pass(call.withPAllocateInfo(call.pAllocateInfo().withDescriptorPool(spare)));
        answer.created().stream().filter(set -> set != 0).forEach(set -> spareOfSet.put(set, spare));
        return answer;
    }

    private long createSpare(AllocateDescriptorSets call) {
        VkDescriptorSetAllocateInfo wanted = call.pAllocateInfo();
        VkDescriptorPoolCreateInfo info = context.creation(wanted.descriptorPool(), CreateDescriptorPool.class)
                .pCreateInfo();
        List<VkDescriptorPoolSize> sizes = new ArrayList<>(info.pPoolSizes());
        int inlineBlocks = 0;
        for (long layout : wanted.pSetLayouts().toArray()) {
            for (var binding : context.creation(layout, CreateDescriptorSetLayout.class)
                    .pCreateInfo()
                    .pBindings()) {
                int count = binding.descriptorCount();
                // Huge bindless arrays are not multiplied.
                if (count > 0)
                    sizes.add(new VkDescriptorPoolSize(
                            binding.descriptorType(), count > 1024 ? count : count * ALLOCATIONS));
                if (binding.descriptorType() == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) inlineBlocks += ALLOCATIONS;
            }
        }
        if (inlineBlocks > 0)
            info = info.withPNext(info.pNext().with(new VkDescriptorPoolInlineUniformBlockCreateInfo(inlineBlocks)));
        info = info.withPPoolSizes(sizes)
                .withMaxSets(ALLOCATIONS * wanted.pSetLayouts().size());
        return require(new CreateDescriptorPool(call.device(), info, context.newId(), VK_SUCCESS))
                .pDescriptorPool();
    }

    private Call free(FreeDescriptorSets call) {
        for (long set : call.pDescriptorSets().toArray()) {
            Long spare = spareOfSet.get(set);
            require(call.withDescriptorPool(spare == null ? call.descriptorPool() : spare)
                    .withPDescriptorSets(Longs.of(set)));
        }
        return call;
    }

    private Call withoutSpares(Call call, long pool) {
        List<Long> pools = spares.remove(pool);
        if (pools != null) pools.forEach(spare -> pass(new DestroyDescriptorPool(call.dispatchedOn(), spare)));
        return pass(call);
    }
}
