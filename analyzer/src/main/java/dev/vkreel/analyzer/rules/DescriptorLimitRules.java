package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The limits on how many descriptors there are, and on the ranges that they cover. */
final class DescriptorLimitRules {
    private static final int STAGES = 8;

    private final Scan scan;
    private final Map<String, Limit> counts = new HashMap<>();
    private final Limit uniformAlignment;
    private final Limit storageAlignment;
    /** For each set layout, whether each of its dynamic descriptors is a storage buffer, in order of binding. */
    private final IdMap<List<Boolean>> dynamicByLayout;

    private final IdMap<List<Boolean>> dynamicBySet;

    DescriptorLimitRules(Scan scan) {
        this.scan = scan;
        dynamicByLayout = scan.objectMap();
        dynamicBySet = scan.objectMap();
        uniformAlignment = scan.limit(
                "minUniformBufferOffsetAlignment", "a uniform buffer is bound at an offset with no larger alignment");
        storageAlignment = scan.limit(
                "minStorageBufferOffsetAlignment", "a storage buffer is bound at an offset with no larger alignment");
        Limit sets = scan.limit("maxBoundDescriptorSets", "a pipeline layout has this many sets");
        Limit constants = scan.limit("maxPushConstantsSize", "push constants take this many bytes");
        scan.on(VkPipelineLayoutCreateInfo.class, layout -> {
            sets.reach(layout.pSetLayouts().size());
            layout.pPushConstantRanges().forEach(range -> constants.reach(range.offset() + range.size()));
            count(layout);
        });
        Limit pushed = scan.limit("maxPushDescriptors", "a layout has this many pushed descriptors");
        scan.on(VkDescriptorSetLayoutCreateInfo.class, layout -> {
            if (any(layout.flags(), VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT))
                pushed.reach(layout.pBindings().stream()
                        .mapToInt(VkDescriptorSetLayoutBinding::descriptorCount)
                        .sum());
            if (scan.subject() != 0) dynamicByLayout.put(scan.subject(), dynamicDescriptors(layout));
        });
        scan.on(AllocateDescriptorSets.class, this::allocated);
        scan.on(CmdBindDescriptorSets.class, bind -> dynamicOffsets(bind.pDescriptorSets(), bind.pDynamicOffsets()));
        scan.on(VkBindDescriptorSetsInfo.class, bind -> dynamicOffsets(bind.pDescriptorSets(), bind.pDynamicOffsets()));
        Limit uniformRange = scan.limit("maxUniformBufferRange", "a uniform buffer is this large");
        Limit storageRange = scan.limit("maxStorageBufferRange", "a storage buffer is this large");
        scan.on(VkWriteDescriptorSet.class, write -> {
            boolean storage = write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
                    || write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
            for (VkDescriptorBufferInfo info : write.pBufferInfo()) {
                (storage ? storageAlignment : uniformAlignment).offset(info.offset());
                (storage ? storageRange : uniformRange)
                        .reach((double) range(scan, info.buffer(), info.offset(), info.range()));
            }
        });
    }

    static long range(Scan scan, long buffer, long offset, long range) {
        if (range != VK_WHOLE_SIZE) return range;
        CreateBuffer create = scan.creation(buffer, CreateBuffer.class);
        return create == null ? 0 : create.pCreateInfo().size() - offset;
    }

    private void count(VkPipelineLayoutCreateInfo layout) {
        Map<String, Double> total = new HashMap<>();
        Map<String, double[]> perStage = new HashMap<>();
        layout.pSetLayouts().stream()
                .mapToObj(id -> scan.creation(id, CreateDescriptorSetLayout.class))
                .filter(Objects::nonNull)
                .map(CreateDescriptorSetLayout::pCreateInfo)
                // Sets that are updated after binding count against other, much larger limits.
                .filter(set -> !any(set.flags(), VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT))
                .flatMap(set -> set.pBindings().stream())
                .forEach(binding -> {
                    for (String kind : kinds(binding.descriptorType())) {
                        total.merge(kind, (double) binding.descriptorCount(), Double::sum);
                        double[] stages = kind.endsWith("Dynamic")
                                ? new double[STAGES]
                                : perStage.computeIfAbsent(kind, _ -> new double[STAGES]);
                        for (int stage = 0; stage < STAGES; stage++)
                            stages[stage] += any(binding.stageFlags(), 1 << stage) ? binding.descriptorCount() : 0;
                    }
                });
        total.forEach((kind, count) -> reach("maxDescriptorSet" + kind, count));
        perStage.forEach((kind, stages) -> reach(
                "maxPerStageDescriptor" + kind, Arrays.stream(stages).max().orElseThrow()));
    }

    private void reach(String name, double count) {
        counts.computeIfAbsent(name, _ -> scan.limit(name, "a pipeline layout has this many such descriptors"))
                .reach(count);
    }

    /** As they stand in the names of limits. */
    private static List<String> kinds(int descriptorType) {
        return switch (descriptorType) {
            case VK_DESCRIPTOR_TYPE_SAMPLER -> List.of("Samplers");
            case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER -> List.of("Samplers", "SampledImages");
            case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER -> List.of("SampledImages");
            case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER -> List.of("StorageImages");
            case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER -> List.of("UniformBuffers");
            case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER -> List.of("StorageBuffers");
            case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC -> List.of("UniformBuffers", "UniformBuffersDynamic");
            case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC -> List.of("StorageBuffers", "StorageBuffersDynamic");
            case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT -> List.of("InputAttachments");
            default -> List.of();
        };
    }

    private static List<Boolean> dynamicDescriptors(VkDescriptorSetLayoutCreateInfo layout) {
        return layout.pBindings().stream()
                .filter(binding -> binding.descriptorType() == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                        || binding.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC)
                .sorted(Comparator.comparingInt(VkDescriptorSetLayoutBinding::binding))
                .flatMap(binding -> Collections.nCopies(
                        Math.clamp(binding.descriptorCount(), 0, Short.MAX_VALUE),
                        binding.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC)
                        .stream())
                .toList();
    }

    private void allocated(AllocateDescriptorSets allocate) {
        Longs layouts = allocate.pAllocateInfo().pSetLayouts();
        for (int i = 0; i < Math.min(layouts.size(), allocate.created().size()); i++) {
            List<Boolean> dynamic = dynamicByLayout.get(layouts.get(i));
            if (dynamic != null && !dynamic.isEmpty() && allocate.created().get(i) != 0)
                dynamicBySet.put(allocate.created().get(i), dynamic);
        }
    }

    private void dynamicOffsets(Longs sets, Ints offsets) {
        int next = 0;
        for (int i = 0; i < sets.size() && next < offsets.size(); i++) {
            for (boolean storage : Objects.requireNonNullElse(dynamicBySet.get(sets.get(i)), List.<Boolean>of())) {
                if (next < offsets.size())
                    (storage ? storageAlignment : uniformAlignment).offset(Integer.toUnsignedLong(offsets.get(next++)));
            }
        }
    }
}
