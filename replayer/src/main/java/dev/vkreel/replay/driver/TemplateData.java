package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;

/** Gives descriptor update templates and their data one plain layout, in place of the program's offsets and strides. */
final class TemplateData {
    /** The size of both {@code VkDescriptorImageInfo} and {@code VkDescriptorBufferInfo}. */
    private static final int STRIDE = 24;

    private TemplateData() {}

    static CreateDescriptorUpdateTemplate repack(CreateDescriptorUpdateTemplate call) {
        List<VkDescriptorUpdateTemplateEntry> entries = new ArrayList<>();
        long offset = 0;
        for (VkDescriptorUpdateTemplateEntry entry : call.pCreateInfo().pDescriptorUpdateEntries()) {
            entries.add(entry.withOffset(offset).withStride(STRIDE));
            offset += size(entry.descriptorType(), entry.descriptorCount());
        }
        return call.withPCreateInfo(call.pCreateInfo().withPDescriptorUpdateEntries(entries));
    }

    static long write(Marshal m, List<VkWriteDescriptorSet> entries) {
        long total = 1;
        for (VkWriteDescriptorSet entry : entries) total += size(entry.descriptorType(), entry.descriptorCount());
        long start = m.allocate(total, 1);
        long at = start;
        for (VkWriteDescriptorSet entry : entries) {
            write(m, at, entry);
            at += size(entry.descriptorType(), entry.descriptorCount());
        }
        return start;
    }

    private static void write(Marshal m, long start, VkWriteDescriptorSet entry) {
        VkWriteDescriptorSetInlineUniformBlock block = entry.pNext().find(VkWriteDescriptorSetInlineUniformBlock.class);
        if (block != null) m.fill(start, entry.descriptorCount(), block.pData());
        Marshal.fits(
                entry.pImageInfo().size()
                        + entry.pBufferInfo().size()
                        + entry.pTexelBufferView().size(),
                entry.descriptorCount());
        long at = start;
        for (VkDescriptorImageInfo image : entry.pImageInfo()) {
            m.putLong(at, m.handle(VK_OBJECT_TYPE_SAMPLER, image.sampler()));
            m.putLong(at + 8, m.handle(VK_OBJECT_TYPE_IMAGE_VIEW, image.imageView()));
            m.putInt(at + 16, image.imageLayout());
            at += STRIDE;
        }
        for (VkDescriptorBufferInfo buffer : entry.pBufferInfo()) {
            m.putLong(at, m.handle(VK_OBJECT_TYPE_BUFFER, buffer.buffer()));
            m.putLong(at + 8, buffer.offset());
            m.putLong(at + 16, buffer.range());
            at += STRIDE;
        }
        for (long view : entry.pTexelBufferView().toArray()) {
            m.putLong(at, m.handle(VK_OBJECT_TYPE_BUFFER_VIEW, view));
            at += STRIDE;
        }
    }

    private static long size(int descriptorType, int descriptorCount) {
        long count = Integer.toUnsignedLong(descriptorCount);
        return descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? (count + 7) & -8 : count * STRIDE;
    }
}
