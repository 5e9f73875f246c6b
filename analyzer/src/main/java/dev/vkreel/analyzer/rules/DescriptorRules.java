package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.function.LongPredicate;

/** Descriptor set layouts, pipeline layouts and what is written to descriptors. */
final class DescriptorRules {
    private final Scan scan;

    DescriptorRules(Scan scan) {
        this.scan = scan;
        scan.ignoring(VkWriteDescriptorSet.class, DescriptorRules::effective);
        layouts();
        writes();
    }

    private void layouts() {
        afterBind("UniformBuffer", "uniform buffer", "03005", VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
        afterBind(
                "SampledImage",
                "sampler or sampled image",
                "03006",
                VK_DESCRIPTOR_TYPE_SAMPLER,
                VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE);
        afterBind("StorageImage", "storage image", "03007", VK_DESCRIPTOR_TYPE_STORAGE_IMAGE);
        afterBind("StorageBuffer", "storage buffer", "03008", VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
        afterBind("UniformTexelBuffer", "uniform texel buffer", "03009", VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER);
        afterBind("StorageTexelBuffer", "storage texel buffer", "03010", VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER);
        afterBind("InlineUniformBlock", "block of inline uniforms", "02211", VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK);
        scan.rule("descriptorBindingUpdateUnusedWhilePending", "a binding may be updated while its set is in use")
                .onBits(
                        "VkDescriptorBindingFlags",
                        "-descriptorBindingUpdateUnusedWhilePending-03012",
                        VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT);
        scan.rule("descriptorBindingPartiallyBound", "a binding may be partly filled")
                .onBits(
                        "VkDescriptorBindingFlags",
                        "-descriptorBindingPartiallyBound-03013",
                        VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT);
        scan.rule("descriptorBindingVariableDescriptorCount", "a binding has a variable size")
                .onBits(
                        "VkDescriptorBindingFlags",
                        "-descriptorBindingVariableDescriptorCount-03014",
                        VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT);
        scan.rule("inlineUniformBlock", "a binding is a block of inline uniforms")
                .when(
                        VkDescriptorSetLayoutBinding.class,
                        "-descriptorType-04604",
                        binding -> binding.descriptorType() == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK);
        scan.rule("mutableDescriptorType", "a descriptor can change its type")
                .onValue("VkDescriptorType", "", VK_DESCRIPTOR_TYPE_MUTABLE_EXT);
        scan.rule("pushDescriptor", "descriptors are pushed, or a layout is made for that")
                .onBits(
                        "VkDescriptorSetLayoutCreateFlags",
                        "-flags-10354",
                        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT)
                .onValue(
                        "VkDescriptorUpdateTemplateType",
                        "-templateType-10355",
                        VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS)
                .on(CmdPushDescriptorSet.class, "-None-10356")
                .on(CmdPushDescriptorSet2.class, "-None-10357")
                .on(CmdPushDescriptorSetWithTemplate.class, "-None-10358")
                .on(VkPushDescriptorSetWithTemplateInfo.class, "-None-10359");
        scan.rule("graphicsPipelineLibrary", "a pipeline layout has independent or missing sets")
                .when(
                        VkPipelineLayoutCreateInfo.class,
                        "-graphicsPipelineLibrary-06753",
                        layout -> layout.pSetLayouts().contains(0))
                .onBits("VkPipelineLayoutCreateFlags", "", VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT);
        scan.rule("maintenance6", IF_ENABLED, "a command or struct of maintenance 6 is used")
                .on(CmdBindDescriptorSets2.class, "")
                .on(CmdPushConstants2.class, "")
                .on(CmdPushDescriptorSet2.class, "")
                .on(CmdPushDescriptorSetWithTemplate2.class, "")
                .on(VkBindMemoryStatus.class, "");
    }

    private void writes() {
        scan.rule("nullDescriptor", "a descriptor or vertex buffer is null")
                .when(
                        VkWriteDescriptorSet.class,
                        "-descriptorType-02995",
                        write -> write.pTexelBufferView().contains(0))
                .when(VkWriteDescriptorSet.class, "-descriptorType-02997", write -> anyView(write, view -> view == 0))
                .when(VkDescriptorBufferInfo.class, "-buffer-02998", info -> info.buffer() == 0)
                .when(
                        CmdBindVertexBuffers.class,
                        "-pBuffers-04001",
                        bind -> bind.pBuffers().contains(0))
                .when(
                        CmdBindVertexBuffers2.class,
                        "-pBuffers-04111",
                        bind -> bind.pBuffers().contains(0));
        scan.rule("image2DViewOf3D", "a storage image is a 2D view of a 3D image")
                .when(
                        VkWriteDescriptorSet.class,
                        "VkDescriptorImageInfo-descriptorType-06713",
                        write -> write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                                && anyView(write, view -> Images.is2DViewOf3D(scan, view)));
        scan.rule("sampler2DViewOf3D", "a sampled image is a 2D view of a 3D image")
                .when(
                        VkWriteDescriptorSet.class,
                        "VkDescriptorImageInfo-descriptorType-06714",
                        write -> isSampled(write.descriptorType())
                                && anyView(write, view -> Images.is2DViewOf3D(scan, view)));
    }

    private void afterBind(String kind, String noun, String number, int... types) {
        String feature = "descriptorBinding" + kind + "UpdateAfterBind";
        Ints kinds = Ints.of(types);
        scan.rule(feature, "a " + noun + " may be updated after it is bound")
                .when(
                        VkDescriptorSetLayoutCreateInfo.class,
                        "VkDescriptorSetLayoutBindingFlagsCreateInfo-" + feature + "-" + number,
                        layout -> {
                            VkDescriptorSetLayoutBindingFlagsCreateInfo chained =
                                    layout.pNext().find(VkDescriptorSetLayoutBindingFlagsCreateInfo.class);
                            Ints flags = chained == null ? Ints.EMPTY : chained.pBindingFlags();
                            for (int i = 0;
                                    i
                                            < Math.min(
                                                    flags.size(),
                                                    layout.pBindings().size());
                                    i++) {
                                if (any(flags.get(i), VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT)
                                        && kinds.contains(
                                                layout.pBindings().get(i).descriptorType())) return true;
                            }
                            return false;
                        });
    }

    private static boolean anyView(VkWriteDescriptorSet write, LongPredicate test) {
        for (VkDescriptorImageInfo info : write.pImageInfo()) {
            if (test.test(info.imageView())) return true;
        }
        return false;
    }

    private static boolean isSampled(int type) {
        return type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    }

    /** Only the array that belongs to the descriptor type is read, and of a lone sampler neither view nor layout. */
    private static VkWriteDescriptorSet effective(VkWriteDescriptorSet write) {
        int type = write.descriptorType();
        boolean images = isSampled(type)
                || type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                || type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
        boolean buffers =
                type >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER && type <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
        boolean texels =
                type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
        VkWriteDescriptorSet read = write;
        if (!images && !write.pImageInfo().isEmpty()) read = read.withPImageInfo(List.of());
        if (!buffers && !write.pBufferInfo().isEmpty()) read = read.withPBufferInfo(List.of());
        return texels || write.pTexelBufferView().isEmpty() ? read : read.withPTexelBufferView(Longs.EMPTY);
    }
}
