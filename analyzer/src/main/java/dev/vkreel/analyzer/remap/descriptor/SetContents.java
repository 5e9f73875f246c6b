package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The descriptors in one set, or pushed to one set number. */
public final class SetContents {
    private final TrackedObject layout;
    private final VkDescriptorSetLayoutCreateInfo info;
    private final NavigableMap<Integer, VkDescriptorSetLayoutBinding> bindings = new TreeMap<>();
    private final Map<Slot, VkWriteDescriptorSet> descriptors =
            new TreeMap<>(Comparator.comparingInt(Slot::binding).thenComparingInt(Slot::element));
    final Chain allocation;

    /** The element of an inline uniform block is the offset of one of its words. */
    private record Slot(int binding, int element) {}

    SetContents(@Nullable TrackedObject layout, Chain allocation) {
        if (layout == null || !(layout.createdBy() instanceof CreateDescriptorSetLayout create))
            throw new InvalidCall("it names a descriptor set layout that does not exist");
        this.layout = layout;
        this.allocation = allocation;
        info = create.pCreateInfo();
        info.pBindings().forEach(binding -> bindings.put(binding.binding(), binding));
    }

    public TrackedObject layout() {
        return layout;
    }

    public VkDescriptorSetLayoutCreateInfo info() {
        return info;
    }

    /** A write for each single descriptor that has been set, in order of binding and element. */
    public Collection<VkWriteDescriptorSet> descriptors() {
        return descriptors.values();
    }

    /** Where a descriptor stands among the set's dynamic offsets; -1 when it has none. */
    public int dynamicIndex(VkWriteDescriptorSet descriptor) {
        return isDynamic(descriptor.descriptorType())
                ? dynamicCount(bindings.headMap(descriptor.dstBinding()).values()) + descriptor.dstArrayElement()
                : -1;
    }

    int dynamicCount() {
        return dynamicCount(bindings.values());
    }

    private static int dynamicCount(Collection<VkDescriptorSetLayoutBinding> bindings) {
        return bindings.stream()
                .filter(binding -> isDynamic(binding.descriptorType()))
                .mapToInt(VkDescriptorSetLayoutBinding::descriptorCount)
                .sum();
    }

    private static boolean isDynamic(int type) {
        return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    }

    void write(VkWriteDescriptorSet write) {
        int step = write.pNext().has(VkWriteDescriptorSetInlineUniformBlock.class) ? Integer.BYTES : 1;
        for (int i = 0; i < write.descriptorCount(); i += step)
            put(slot(write.dstBinding(), write.dstArrayElement() + i), single(write, i));
    }

    /** One descriptor of a write, which names no place. */
    static VkWriteDescriptorSet single(VkWriteDescriptorSet write, int index) {
        VkWriteDescriptorSetInlineUniformBlock inline =
                write.pNext().find(VkWriteDescriptorSetInlineUniformBlock.class);
        return new VkWriteDescriptorSet(
                inline == null
                        ? Chain.EMPTY
                        : Chain.of(inline.withPData(inline.pData().slice(index, Integer.BYTES))),
                0,
                0,
                0,
                inline == null ? 1 : Integer.BYTES,
                write.descriptorType(),
                write.pImageInfo().isEmpty()
                        ? List.of()
                        : List.of(write.pImageInfo().get(index)),
                write.pBufferInfo().isEmpty()
                        ? List.of()
                        : List.of(write.pBufferInfo().get(index)),
                write.pTexelBufferView().isEmpty()
                        ? Longs.EMPTY
                        : Longs.of(write.pTexelBufferView().get(index)));
    }

    void copy(SetContents source, VkCopyDescriptorSet copy) {
        for (int i = 0; i < copy.descriptorCount(); i++) {
            VkWriteDescriptorSet descriptor =
                    source.descriptors.get(source.slot(copy.srcBinding(), copy.srcArrayElement() + i));
            Slot target = slot(copy.dstBinding(), copy.dstArrayElement() + i);
            if (descriptor == null) descriptors.remove(target);
            else put(target, descriptor);
        }
    }

    private void put(Slot slot, VkWriteDescriptorSet descriptor) {
        descriptors.put(slot, descriptor.withDstBinding(slot.binding).withDstArrayElement(slot.element));
    }

    /** An update that runs past the end of a binding goes on in the next. */
    private Slot slot(int binding, int element) {
        int left = element;
        for (VkDescriptorSetLayoutBinding next : bindings.tailMap(binding).values()) {
            if (left < next.descriptorCount()) return new Slot(next.binding(), left);
            left -= next.descriptorCount();
        }
        throw new InvalidCall("it updates a descriptor that its set does not have");
    }
}
