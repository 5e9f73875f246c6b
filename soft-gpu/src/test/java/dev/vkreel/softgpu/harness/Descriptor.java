package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.Arrays;
import java.util.stream.Stream;

/** What one binding holds. */
public record Descriptor(VkWriteDescriptorSet write) {
    public static Descriptor buffers(int type, Buffer... buffers) {
        return new Descriptor(of(type, buffers.length)
                .withPBufferInfo(Stream.of(buffers)
                        .map(buffer -> new VkDescriptorBufferInfo(buffer.id(), 0, VK_WHOLE_SIZE))
                        .toList()));
    }

    /** The sampler, or the views, may be 0 where the type takes none. */
    public static Descriptor images(int type, long sampler, long... views) {
        return new Descriptor(of(type, views.length)
                .withPImageInfo(Arrays.stream(views)
                        .mapToObj(view -> new VkDescriptorImageInfo(sampler, view, VK_IMAGE_LAYOUT_GENERAL))
                        .toList()));
    }

    public static Descriptor sampled(long sampler, long view) {
        return images(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sampler, view);
    }

    public static Descriptor storageImage(long view) {
        return images(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 0, view);
    }

    public static Descriptor texelBuffer(int type, long... views) {
        return new Descriptor(of(type, views.length).withPTexelBufferView(Longs.of(views)));
    }

    private static VkWriteDescriptorSet of(int type, int count) {
        return VkWriteDescriptorSet.ZERO.withDescriptorType(type).withDescriptorCount(count);
    }
}
