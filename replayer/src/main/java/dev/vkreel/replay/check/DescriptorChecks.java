package dev.vkreel.replay.check;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The offsets, ranges and numbers of descriptors. */
record DescriptorChecks(Context context, Demands demands) {
    void check(Call call) {
        switch (call) {
            case CmdBindDescriptorSets bind -> dynamicOffsets(bind.pDescriptorSets(), bind.pDynamicOffsets());
            case CmdBindDescriptorSets2 bind ->
                dynamicOffsets(
                        bind.pBindDescriptorSetsInfo().pDescriptorSets(),
                        bind.pBindDescriptorSetsInfo().pDynamicOffsets());
            case UpdateDescriptorSets update -> writes(update.pDescriptorWrites());
            case UpdateDescriptorSetWithTemplate update -> writes(update.pData());
            case CmdPushDescriptorSet push -> writes(push.pDescriptorWrites());
            case CmdPushDescriptorSet2 push ->
                writes(push.pPushDescriptorSetInfo().pDescriptorWrites());
            case CmdPushDescriptorSetWithTemplate push -> writes(push.pData());
            case CmdPushDescriptorSetWithTemplate2 push ->
                writes(push.pPushDescriptorSetWithTemplateInfo().pData());
            case CreatePipelineLayout create -> layout(create.pCreateInfo());
            default -> {}
        }
    }

    private void writes(List<VkWriteDescriptorSet> writes) {
        for (VkWriteDescriptorSet write : writes) {
            if (write.descriptorType() == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)
                write.pImageInfo().forEach(new FormatChecks(context, demands)::sampling);
            for (VkDescriptorBufferInfo info : write.pBufferInfo()) {
                if (info.buffer() == 0) continue;
                offset(write.descriptorType(), info.offset());
                long range = info.range() == VK_WHOLE_SIZE
                        ? context.creation(info.buffer(), CreateBuffer.class)
                                        .pCreateInfo()
                                        .size()
                                - info.offset()
                        : info.range();
                if (isUniform(write.descriptorType()))
                    demands.atMost("maxUniformBufferRange", VkPhysicalDeviceLimits::maxUniformBufferRange, range);
                else demands.atMost("maxStorageBufferRange", VkPhysicalDeviceLimits::maxStorageBufferRange, range);
            }
        }
    }

    private static boolean isUniform(int type) {
        return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER || type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
    }

    private void offset(int type, long offset) {
        if (isUniform(type))
            demands.aligned(
                    "minUniformBufferOffsetAlignment", VkPhysicalDeviceLimits::minUniformBufferOffsetAlignment, offset);
        else
            demands.aligned(
                    "minStorageBufferOffsetAlignment", VkPhysicalDeviceLimits::minStorageBufferOffsetAlignment, offset);
    }

    private void dynamicOffsets(Longs sets, Ints offsets) {
        VkPhysicalDeviceLimits limits = demands.device().limits();
        long safe = Math.max(
                1, Math.max(limits.minUniformBufferOffsetAlignment(), limits.minStorageBufferOffsetAlignment()));
        int bits = 0;
        for (int i = 0; i < offsets.size(); i++) bits |= offsets.get(i);
        if (bits % safe == 0) return;
        int next = 0;
        for (long id : sets.toArray()) {
            if (id == 0) continue;
            TrackedObject set = context.objects().get(id);
            long layout = context.creation(id, AllocateDescriptorSets.class)
                    .pAllocateInfo()
                    .pSetLayouts()
                    .get(set.position());
            for (VkDescriptorSetLayoutBinding binding : bindings(set.madeFrom(layout))) {
                int type = binding.descriptorType();
                if (type != VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                        && type != VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) continue;
                for (int i = 0; i < binding.descriptorCount() && next < offsets.size(); i++)
                    offset(type, Integer.toUnsignedLong(offsets.get(next++)));
            }
        }
    }

    /** In order of binding number, which is the order of dynamic offsets. */
    private static List<VkDescriptorSetLayoutBinding> bindings(@Nullable TrackedObject layout) {
        return layout != null && layout.createdBy() instanceof CreateDescriptorSetLayout create
                ? create.pCreateInfo().pBindings().stream()
                        .sorted(Comparator.comparingInt(VkDescriptorSetLayoutBinding::binding))
                        .toList()
                : List.of();
    }

    private void layout(VkPipelineLayoutCreateInfo info) {
        demands.atMost("maxBoundDescriptorSets", VkPhysicalDeviceLimits::maxBoundDescriptorSets, info.setLayoutCount());
        info.pPushConstantRanges()
                .forEach(range -> demands.atMost(
                        "maxPushConstantsSize",
                        VkPhysicalDeviceLimits::maxPushConstantsSize,
                        (long) range.offset() + range.size()));
        // Layouts for update-after-bind pools have limits of their own.
        List<VkDescriptorSetLayoutBinding> all = info.pSetLayouts().stream()
                .filter(id -> id != 0)
                .mapToObj(id ->
                        context.creation(id, CreateDescriptorSetLayout.class).pCreateInfo())
                .filter(set -> (set.flags() & VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT) == 0)
                .flatMap(set -> set.pBindings().stream())
                .toList();
        demands.atMost(
                "maxDescriptorSetUniformBuffersDynamic",
                VkPhysicalDeviceLimits::maxDescriptorSetUniformBuffersDynamic,
                count(all, VK_SHADER_STAGE_ALL, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC));
        demands.atMost(
                "maxDescriptorSetStorageBuffersDynamic",
                VkPhysicalDeviceLimits::maxDescriptorSetStorageBuffersDynamic,
                count(all, VK_SHADER_STAGE_ALL, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC));
        for (int stage = VK_SHADER_STAGE_VERTEX_BIT; stage <= VK_SHADER_STAGE_COMPUTE_BIT; stage <<= 1) {
            demands.atMost(
                    "maxPerStageDescriptorSamplers",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorSamplers,
                    count(all, stage, VK_DESCRIPTOR_TYPE_SAMPLER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER));
            demands.atMost(
                    "maxPerStageDescriptorUniformBuffers",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorUniformBuffers,
                    count(all, stage, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC));
            demands.atMost(
                    "maxPerStageDescriptorStorageBuffers",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorStorageBuffers,
                    count(all, stage, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC));
            demands.atMost(
                    "maxPerStageDescriptorSampledImages",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorSampledImages,
                    count(
                            all,
                            stage,
                            VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                            VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                            VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER));
            demands.atMost(
                    "maxPerStageDescriptorStorageImages",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorStorageImages,
                    count(all, stage, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER));
            demands.atMost(
                    "maxPerStageDescriptorInputAttachments",
                    VkPhysicalDeviceLimits::maxPerStageDescriptorInputAttachments,
                    count(all, stage, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT));
        }
    }

    private static long count(List<VkDescriptorSetLayoutBinding> bindings, int stages, int... types) {
        return bindings.stream()
                .filter(each ->
                        (each.stageFlags() & stages) != 0 && Ints.wrap(types).contains(each.descriptorType()))
                .mapToLong(VkDescriptorSetLayoutBinding::descriptorCount)
                .sum();
    }
}
