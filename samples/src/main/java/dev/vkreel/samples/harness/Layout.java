package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.nio.LongBuffer;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/**
 * A pipeline layout with four words of push constants for every stage, and at most one descriptor set.
 *
 * @param set {@code VK_NULL_HANDLE} when there is none to bind
 */
public record Layout(long handle, long set) {
    private static final int PUSH_BYTES = 16;

    /** A layout and a filled set, whose bindings are numbered from 0. */
    public static Layout of(Gpu gpu, Binding... bindings) {
        if (bindings.length == 0) {
            return new Layout(pipelineLayout(gpu), VK_NULL_HANDLE);
        }
        long setLayout = setLayout(gpu, 0, bindings);
        return new Layout(pipelineLayout(gpu, setLayout), descriptorSet(gpu, setLayout, bindings));
    }

    /** A layout for bindings like these, which commands push. */
    public static Layout pushed(Gpu gpu, Binding... bindings) {
        long setLayout =
                setLayout(gpu, KHRPushDescriptor.VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, bindings);
        return new Layout(pipelineLayout(gpu, setLayout), VK_NULL_HANDLE);
    }

    private static long setLayout(Gpu gpu, int flags, Binding... bindings) {
        var entries = VkDescriptorSetLayoutBinding.calloc(bindings.length, gpu.stack());
        for (int i = 0; i < bindings.length; i++) {
            entries.get(i)
                    .binding(i)
                    .descriptorType(bindings[i].type())
                    .descriptorCount(bindings[i].count())
                    .stageFlags(VK_SHADER_STAGE_ALL);
        }
        var info = VkDescriptorSetLayoutCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .flags(flags)
                .pBindings(entries);
        return gpu.create(VK10::vkCreateDescriptorSetLayout, info, VK10::vkDestroyDescriptorSetLayout);
    }

    private static long pipelineLayout(Gpu gpu, long... setLayouts) {
        var push = VkPushConstantRange.calloc(1, gpu.stack())
                .stageFlags(VK_SHADER_STAGE_ALL)
                .size(PUSH_BYTES);
        var info = VkPipelineLayoutCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .pSetLayouts(gpu.stack().longs(setLayouts))
                .pPushConstantRanges(push);
        return gpu.create(VK10::vkCreatePipelineLayout, info, VK10::vkDestroyPipelineLayout);
    }

    private static long descriptorSet(Gpu gpu, long setLayout, Binding... bindings) {
        MemoryStack stack = gpu.stack();
        var sizes = VkDescriptorPoolSize.calloc(bindings.length, stack);
        for (int i = 0; i < bindings.length; i++) {
            sizes.get(i).set(bindings[i].type(), bindings[i].count());
        }
        var poolInfo = VkDescriptorPoolCreateInfo.calloc(stack)
                .sType$Default()
                .maxSets(1)
                .pPoolSizes(sizes);
        long pool = gpu.create(VK10::vkCreateDescriptorPool, poolInfo, VK10::vkDestroyDescriptorPool);
        var info = VkDescriptorSetAllocateInfo.calloc(stack)
                .sType$Default()
                .descriptorPool(pool)
                .pSetLayouts(stack.longs(setLayout));
        LongBuffer set = stack.mallocLong(1);
        Gpu.check(vkAllocateDescriptorSets(gpu.device(), info, set));
        vkUpdateDescriptorSets(gpu.device(), Binding.writes(gpu, set.get(0), bindings), null);
        return set.get(0);
    }
}
