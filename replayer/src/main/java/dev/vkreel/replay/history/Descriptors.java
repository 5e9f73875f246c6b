package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each descriptor set holds, as one write for each descriptor, or for each word of an inline block. */
public final class Descriptors {
    private static final int WORD = 4;

    private final ObjectTracker objects;
    private final IdMap<SortedMap<Long, VkWriteDescriptorSet>> sets = new IdMap<>();

    Descriptors(ObjectTracker objects) {
        this.objects = objects;
    }

    /** The descriptors of a set whose objects all still exist, with their memory. */
    public List<VkWriteDescriptorSet> of(long set) {
        SortedMap<Long, VkWriteDescriptorSet> held = sets.get(set);
        return held == null
                ? List.of()
                : held.values().stream()
                        .filter(write -> targets(write).allMatch(this::isUsable))
                        .toList();
    }

    private boolean isUsable(long id) {
        TrackedObject object = objects.find(id);
        if (object == null) return false;
        TrackedObject.Binding binding = object.binding();
        TrackedObject viewed = switch (object.createdBy()) {
            case CreateImageView view -> object.madeFrom(view.pCreateInfo().image());
            case CreateBufferView view -> object.madeFrom(view.pCreateInfo().buffer());
            default -> null;
        };
        if (viewed != null) return viewed.equals(objects.find(viewed.id())) && isUsable(viewed.id());
        return binding == null || objects.find(binding.memory().id()) != null;
    }

    /** The samplers, views and buffers that a write names. */
    public static LongStream targets(VkWriteDescriptorSet write) {
        return Stream.of(
                        write.pImageInfo().stream()
                                .flatMapToLong(info -> LongStream.of(info.sampler(), info.imageView())),
                        write.pBufferInfo().stream().mapToLong(VkDescriptorBufferInfo::buffer),
                        write.pTexelBufferView().stream())
                .flatMapToLong(ids -> ids)
                .filter(id -> id != VK_NULL_HANDLE);
    }

    /** The descriptors that a command binds or pushes. */
    public List<VkWriteDescriptorSet> boundBy(Call call) {
        return switch (call.command().canonical()) {
            case vkCmdBindDescriptorSets -> ofAll(((CmdBindDescriptorSets) call).pDescriptorSets());
            case vkCmdBindDescriptorSets2 ->
                ofAll(((CmdBindDescriptorSets2) call).pBindDescriptorSetsInfo().pDescriptorSets());
            case vkCmdPushDescriptorSet -> ((CmdPushDescriptorSet) call).pDescriptorWrites();
            case vkCmdPushDescriptorSet2 ->
                ((CmdPushDescriptorSet2) call).pPushDescriptorSetInfo().pDescriptorWrites();
            case vkCmdPushDescriptorSetWithTemplate -> ((CmdPushDescriptorSetWithTemplate) call).pData();
            case vkCmdPushDescriptorSetWithTemplate2 ->
                ((CmdPushDescriptorSetWithTemplate2) call)
                        .pPushDescriptorSetWithTemplateInfo()
                        .pData();
            default -> List.of();
        };
    }

    private List<VkWriteDescriptorSet> ofAll(Longs ids) {
        return ids.stream().mapToObj(this::of).flatMap(List::stream).toList();
    }

    void accept(Call call) {
        if (call instanceof UpdateDescriptorSets update) {
            update.pDescriptorWrites().forEach(this::write);
            update.pDescriptorCopies().forEach(this::copy);
        } else if (call instanceof UpdateDescriptorSetWithTemplate update) {
            update.pData().forEach(write -> write(write.withDstSet(update.descriptorSet())));
        }
    }

    void forget(long set) {
        sets.remove(set);
    }

    private void write(VkWriteDescriptorSet write) {
        VkWriteDescriptorSetInlineUniformBlock block = write.pNext().find(VkWriteDescriptorSetInlineUniformBlock.class);
        long[] places = places(write.dstSet(), write.dstBinding(), write.dstArrayElement(), write.descriptorCount());
        for (int i = 0; i < places.length; i += block == null ? 1 : WORD) {
            VkWriteDescriptorSet one = block != null
                    ? write.withDescriptorCount(WORD)
                            .withPNext(Chain.of(block.withPData(block.pData().slice(i, WORD))))
                    : write.withDescriptorCount(1)
                            .withPImageInfo(only(write.pImageInfo(), i))
                            .withPBufferInfo(only(write.pBufferInfo(), i))
                            .withPTexelBufferView(
                                    i < write.pTexelBufferView().size()
                                            ? Longs.of(write.pTexelBufferView().get(i))
                                            : Longs.EMPTY);
            put(write.dstSet(), places[i], one);
        }
    }

    private static <T> List<T> only(List<T> list, int index) {
        return index < list.size() ? List.of(list.get(index)) : List.of();
    }

    private void copy(VkCopyDescriptorSet copy) {
        long[] from = places(copy.srcSet(), copy.srcBinding(), copy.srcArrayElement(), copy.descriptorCount());
        long[] to = places(copy.dstSet(), copy.dstBinding(), copy.dstArrayElement(), copy.descriptorCount());
        SortedMap<Long, VkWriteDescriptorSet> source = sets.get(copy.srcSet());
        for (int i = 0; i < Math.min(from.length, to.length); i++) {
            VkWriteDescriptorSet one = source == null ? null : source.get(from[i]);
            VkWriteDescriptorSet fixed = immutable(copy.srcSet(), from[i]);
            if (fixed != null && fixed.descriptorType() == VK_DESCRIPTOR_TYPE_SAMPLER) one = fixed;
            if (one != null) put(copy.dstSet(), to[i], one);
        }
    }

    /** A write of the sampler that a set's layout fixes for a place. */
    private @Nullable VkWriteDescriptorSet immutable(long set, long place) {
        for (VkDescriptorSetLayoutBinding binding : bindings(objects.get(set))) {
            Longs samplers = binding.pImmutableSamplers();
            if (binding.binding() == (int) (place >>> 32) && (int) place < samplers.size())
                return VkWriteDescriptorSet.ZERO
                        .withDescriptorType(binding.descriptorType())
                        .withDescriptorCount(1)
                        .withPImageInfo(List.of(VkDescriptorImageInfo.ZERO.withSampler(samplers.get((int) place))));
        }
        return null;
    }

    private void put(long set, long place, VkWriteDescriptorSet written) {
        VkWriteDescriptorSet fixed = written.pImageInfo().isEmpty() ? null : immutable(set, place);
        if (fixed != null && fixed.descriptorType() == VK_DESCRIPTOR_TYPE_SAMPLER) return;
        VkWriteDescriptorSet one = fixed == null
                ? written
                : written.withPImageInfo(List.of(written.pImageInfo()
                        .getFirst()
                        .withSampler(fixed.pImageInfo().getFirst().sampler())));
        SortedMap<Long, VkWriteDescriptorSet> held = sets.get(set);
        if (held == null) {
            held = new TreeMap<>();
            sets.put(set, held);
        }
        held.put(place, one.withDstSet(set).withDstBinding((int) (place >>> 32)).withDstArrayElement((int) place));
    }

    /** The binding and element of each descriptor of an update, which runs on into the next binding when one is full. */
    private long[] places(long set, int firstBinding, int firstElement, int count) {
        LongStream.Builder places = LongStream.builder();
        int skip = firstElement;
        int left = count;
        for (VkDescriptorSetLayoutBinding binding : bindings(objects.get(set))) {
            if (binding.binding() < firstBinding) continue;
            for (int element = skip; element < binding.descriptorCount() && left > 0; element++, left--)
                places.add(((long) binding.binding() << 32) | element);
            skip = Math.max(0, skip - binding.descriptorCount());
        }
        return places.build().toArray();
    }

    private static List<VkDescriptorSetLayoutBinding> bindings(TrackedObject set) {
        TrackedObject layout = set.createdBy() instanceof AllocateDescriptorSets allocate
                ? set.madeFrom(allocate.pAllocateInfo().pSetLayouts().get(set.position()))
                : null;
        if (layout == null || !(layout.createdBy() instanceof CreateDescriptorSetLayout create)) {
            throw new InvalidCall("object " + set.id() + " is used as a descriptor set and is none");
        }
        return create.pCreateInfo().pBindings().stream()
                .sorted(Comparator.comparingInt(VkDescriptorSetLayoutBinding::binding))
                .toList();
    }
}
