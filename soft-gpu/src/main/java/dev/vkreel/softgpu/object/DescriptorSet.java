package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.DescriptorSetLayout.Binding;
import dev.vkreel.softgpu.texture.ImageView;
import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A {@code VkDescriptorSet}, or the descriptors pushed for one set. What was never written reads as null. */
public final class DescriptorSet {
    private final DescriptorSetLayout layout;
    private final @Nullable Descriptor[] descriptors;
    private final MemorySegment inline;

    private record Descriptor(
            Texture texture,
            @Nullable Sampler sampler,
            @Nullable Buffer buffer,
            long offset,
            long range) {}

    /** The variable count is that of the last binding, if the layout lets it vary. */
    public DescriptorSet(DescriptorSetLayout layout, int variableCount) {
        this.layout = layout;
        int unused = Math.max(0, layout.variableCount() - Math.max(0, variableCount));
        descriptors = new Descriptor[layout.descriptors() - unused];
        inline = layout.inlineBytes() == 0
                ? MemorySegment.NULL
                : Arena.ofAuto().allocate(layout.inlineBytes(), Memory.ALIGNMENT);
    }

    /** A set to push into, which keeps what the previous one held. Draws that are still queued go on using that one. */
    public static DescriptorSet following(@Nullable DescriptorSet previous, DescriptorSetLayout layout) {
        DescriptorSet set = new DescriptorSet(layout, 0);
        if (previous != null && previous.descriptors.length == set.descriptors.length) {
            System.arraycopy(previous.descriptors, 0, set.descriptors, 0, set.descriptors.length);
        }
        return set;
    }

    public DescriptorSetLayout layout() {
        return layout;
    }

    public void write(VkWriteDescriptorSet write, ObjectTable objects) {
        int count = write.descriptorCount();
        if (write.descriptorType() == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
            var block = write.pNext().find(VkWriteDescriptorSetInlineUniformBlock.class);
            if (block == null) throw new InvalidCall("the write of an inline block has no data");
            inlineRange(
                            write.dstBinding(),
                            write.dstArrayElement(),
                            block.pData().size())
                    .copyFrom(block.pData().segment());
            return;
        }
        int first = first(write.dstBinding(), write.dstArrayElement(), count);
        for (int i = 0; i < count; i++) descriptors[first + i] = describe(write, i, objects);
    }

    public void copy(VkCopyDescriptorSet copy, DescriptorSet source) {
        int count = copy.descriptorCount();
        if (binding(copy.dstBinding()).isInline()) {
            inlineRange(copy.dstBinding(), copy.dstArrayElement(), count)
                    .copyFrom(source.inlineRange(copy.srcBinding(), copy.srcArrayElement(), count));
            return;
        }
        int from = source.first(copy.srcBinding(), copy.srcArrayElement(), count);
        int to = first(copy.dstBinding(), copy.dstArrayElement(), count);
        System.arraycopy(source.descriptors, from, descriptors, to, count);
        for (int i = 0; i < count; i++) {
            Sampler immutable = source.immutableSampler(copy.srcBinding(), copy.srcArrayElement() + i);
            Descriptor copied = descriptors[to + i];
            if (immutable != null)
                descriptors[to + i] =
                        new Descriptor(copied == null ? Texture.NULL : copied.texture(), immutable, null, 0, 0);
        }
    }

    public MemorySegment buffer(int number, int element, Ints dynamicOffsets) {
        Binding binding = layout.binding(number);
        if (binding == null) return MemorySegment.NULL;
        if (binding.isInline()) return inline.asSlice(binding.first(), binding.count());
        Descriptor descriptor = descriptor(number, element);
        if (descriptor == null || descriptor.buffer() == null) return MemorySegment.NULL;
        long dynamic = binding.firstDynamic() < 0
                ? 0
                : Integer.toUnsignedLong(dynamicOffsets.get(binding.firstDynamic() + element));
        return descriptor.buffer().clippedRange(descriptor.offset() + dynamic, descriptor.range());
    }

    public Texture texture(int binding, int element) {
        Descriptor descriptor = descriptor(binding, element);
        return descriptor == null ? Texture.NULL : descriptor.texture();
    }

    public @Nullable Sampler sampler(int binding, int element) {
        Sampler immutable = immutableSampler(binding, element);
        Descriptor descriptor = descriptor(binding, element);
        return immutable != null || descriptor == null ? immutable : descriptor.sampler();
    }

    private @Nullable Sampler immutableSampler(int number, int element) {
        Binding binding = layout.binding(number);
        return binding != null
                        && element >= 0
                        && element < binding.immutableSamplers().size()
                ? binding.immutableSamplers().get(element)
                : null;
    }

    private @Nullable Descriptor descriptor(int number, int element) {
        Binding binding = layout.binding(number);
        if (binding == null || binding.isInline() || element < 0 || element >= binding.count()) return null;
        return binding.first() + element < descriptors.length ? descriptors[binding.first() + element] : null;
    }

    private static Descriptor describe(VkWriteDescriptorSet write, int i, ObjectTable objects) {
        int type = write.descriptorType();
        return switch (type) {
            case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER -> {
                long view = write.pTexelBufferView().get(i);
                yield new Descriptor(view == 0 ? Texture.NULL : objects.get(view, Texture.class), null, null, 0, 0);
            }
            case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
                    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC -> {
                VkDescriptorBufferInfo info = write.pBufferInfo().get(i);
                Buffer buffer = info.buffer() == 0 ? null : objects.get(info.buffer(), Buffer.class);
                yield new Descriptor(Texture.NULL, null, buffer, info.offset(), info.range());
            }
            default -> {
                VkDescriptorImageInfo info = write.pImageInfo().get(i);
                boolean hasView = type != VK_DESCRIPTOR_TYPE_SAMPLER && info.imageView() != 0;
                // The sampler may be junk: an immutable one, or the type, makes Vulkan ignore it.
                yield new Descriptor(
                        hasView ? objects.get(info.imageView(), ImageView.class).texture() : Texture.NULL,
                        objects.find(info.sampler(), Sampler.class),
                        null,
                        0,
                        0);
            }
        };
    }

    /** Bindings lie in order with no gaps, so an update that overflows one runs on into the next as Vulkan asks. */
    private int first(int number, int element, int count) {
        Binding binding = binding(number);
        if (binding.isInline()
                || element < 0
                || count < 0
                || (long) binding.first() + element + count > descriptors.length) {
            throw new InvalidCall(
                    count + " descriptors from element " + element + " of binding " + number + " lie outside the set");
        }
        return binding.first() + element;
    }

    private MemorySegment inlineRange(int number, int offset, int size) {
        Binding binding = binding(number);
        if (!binding.isInline()) throw new InvalidCall("binding " + number + " is no inline block");
        return Memory.range(inline, (long) binding.first() + offset, size, "inline block");
    }

    private Binding binding(int number) {
        Binding binding = layout.binding(number);
        if (binding == null) throw new InvalidCall("the descriptor set has no binding " + number);
        return binding;
    }
}
