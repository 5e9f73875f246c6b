package dev.vkreel.softgpu.object;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where each binding lies in a set's flat array of descriptors. */
public final class DescriptorSetLayout {
    private static final int MAX_BINDING = 1 << 20;
    public static final int MAX_DESCRIPTORS = 1 << 22;

    private final @Nullable Binding[] bindings;
    private final int descriptors;
    private final int inlineBytes;
    private final int dynamicOffsets;
    private final int variableCount;

    /**
     * One binding. An inline block's {@code first} and {@code count} are in bytes.
     *
     * @param firstDynamic its place among the set's dynamic offsets, or -1
     */
    record Binding(int type, int count, int first, int firstDynamic, List<Sampler> immutableSamplers) {
        boolean isInline() {
            return type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        }
    }

    public DescriptorSetLayout(VkDescriptorSetLayoutCreateInfo info, ObjectTable objects) {
        if (!isSupported(info))
            throw new Refusal(
                    "soft has at most " + MAX_DESCRIPTORS + " descriptors in a set, in bindings below " + MAX_BINDING);
        List<VkDescriptorSetLayoutBinding> sorted = new ArrayList<>(info.pBindings());
        sorted.sort(Comparator.comparingInt(VkDescriptorSetLayoutBinding::binding));
        bindings = new Binding[sorted.isEmpty() ? 0 : sorted.getLast().binding() + 1];
        int slots = 0;
        int bytes = 0;
        int dynamic = 0;
        for (VkDescriptorSetLayoutBinding binding : sorted) {
            int type = binding.descriptorType();
            int count = binding.descriptorCount();
            boolean inline = type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
            if (!inline && (type < 0 || type > VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT)) {
                throw new Refusal("soft lacks " + EnumNames.of("VkDescriptorType", type));
            }
            boolean isDynamic = type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                    || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
            List<Sampler> samplers = new ArrayList<>();
            if (type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) {
                for (long sampler : binding.pImmutableSamplers().toArray())
                    samplers.add(objects.get(sampler, Sampler.class));
            }
            bindings[binding.binding()] =
                    new Binding(type, count, inline ? bytes : slots, isDynamic ? dynamic : -1, samplers);
            if (inline) bytes += count;
            else slots += count;
            if (isDynamic) dynamic += count;
        }
        descriptors = slots;
        inlineBytes = bytes;
        dynamicOffsets = dynamic;
        var flags = info.pNext().find(VkDescriptorSetLayoutBindingFlagsCreateInfo.class);
        boolean varies = flags != null
                && flags.pBindingFlags().stream()
                        .anyMatch(bits -> (bits & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0);
        Binding last = binding(bindings.length - 1);
        variableCount = varies && last != null && !last.isInline() ? last.count() : 0;
    }

    public static boolean isSupported(VkDescriptorSetLayoutCreateInfo info) {
        long total = 0;
        for (VkDescriptorSetLayoutBinding binding : info.pBindings()) {
            if (binding.binding() < 0 || binding.binding() >= MAX_BINDING) return false;
            total += Integer.toUnsignedLong(binding.descriptorCount());
        }
        return total <= MAX_DESCRIPTORS;
    }

    @Nullable
    Binding binding(int number) {
        return number >= 0 && number < bindings.length ? bindings[number] : null;
    }

    int descriptors() {
        return descriptors;
    }

    int inlineBytes() {
        return inlineBytes;
    }

    /** The largest size of the last binding if that is variable, else 0. */
    int variableCount() {
        return variableCount;
    }

    public int dynamicOffsets() {
        return dynamicOffsets;
    }
}
