package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.util.function.Consumer;
import org.lwjgl.vulkan.*;

/** A binding of a descriptor set, and the array of resources in it. */
public record Binding(int type, int count, Consumer<VkWriteDescriptorSet> resources) {
    public static Binding uniform(Gpu gpu, Buffer... buffers) {
        return buffers(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_WHOLE_SIZE, buffers);
    }

    public static Binding storage(Gpu gpu, Buffer... buffers) {
        return buffers(gpu, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_WHOLE_SIZE, buffers);
    }

    public static Binding buffers(Gpu gpu, int type, long range, Buffer... buffers) {
        var infos = VkDescriptorBufferInfo.calloc(buffers.length, gpu.stack());
        for (int i = 0; i < buffers.length; i++) {
            infos.get(i).set(buffers[i].handle(), 0, range);
        }
        return new Binding(type, buffers.length, write -> write.pBufferInfo(infos));
    }

    public static Binding slice(Gpu gpu, int type, Buffer buffer, long offset, long range) {
        var info = VkDescriptorBufferInfo.calloc(1, gpu.stack())
                .buffer(buffer.handle())
                .offset(offset)
                .range(range);
        return new Binding(type, 1, write -> write.pBufferInfo(info));
    }

    public static Binding sampled(long sampler, Image... images) {
        return images(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sampler, images);
    }

    public static Binding storage(Image... images) {
        return images(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_NULL_HANDLE, images);
    }

    private static Binding images(int type, long sampler, Image... images) {
        var infos = VkDescriptorImageInfo.calloc(images.length, images[0].gpu().stack());
        for (int i = 0; i < images.length; i++) {
            infos.get(i).set(sampler, images[i].view(), images[i].home());
        }
        return new Binding(type, images.length, write -> write.pImageInfo(infos));
    }

    /** Writes the bindings, numbered from 0, into a set. */
    public static VkWriteDescriptorSet.Buffer writes(Gpu gpu, long set, Binding... bindings) {
        var writes = VkWriteDescriptorSet.calloc(bindings.length, gpu.stack());
        for (int i = 0; i < bindings.length; i++) {
            Binding binding = bindings[i];
            binding.resources.accept(writes.get(i)
                    .sType$Default()
                    .dstSet(set)
                    .dstBinding(i)
                    .descriptorType(binding.type)
                    .descriptorCount(binding.count));
        }
        return writes;
    }
}
