package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Follows descriptor updates and bindings, to know the formats of the storage images and texel buffers at a draw. */
final class BoundFormats {
    private final Pass pass;
    private final Map<Long, Contents> sets = new HashMap<>();
    private final Map<Long, Map<Place, Contents>> recordings = new HashMap<>();

    private record Place(int bindPoint, int set) {}

    private record Element(int binding, int index) {}

    /** The formats in one descriptor set. */
    private record Contents(VkDescriptorSetLayoutCreateInfo layout, Map<Element, Integer> formats) {
        /** An update that runs past the end of a binding goes on in the next. */
        Element element(int binding, int index) {
            int left = index;
            for (VkDescriptorSetLayoutBinding next : layout.pBindings().stream()
                    .filter(each -> each.binding() >= binding)
                    .sorted(Comparator.comparingInt(VkDescriptorSetLayoutBinding::binding))
                    .toList()) {
                if (left < next.descriptorCount()) {
                    return new Element(next.binding(), left);
                }
                left -= next.descriptorCount();
            }
            return new Element(binding, index);
        }

        void put(Element element, @Nullable Integer format) {
            formats.compute(element, (_, _) -> format);
        }
    }

    BoundFormats(Pass pass) {
        this.pass = pass;
    }

    /** The formats in one binding of a bound set. */
    Set<Integer> at(long commandBuffer, int bindPoint, int set, int binding) {
        Contents contents = recording(commandBuffer).get(new Place(bindPoint, set));
        if (contents == null) {
            return Set.of();
        } else if ((contents.layout.flags() & VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT) != 0) {
            throw new Unfit("its storage images may be replaced after they are bound");
        }
        return contents.formats.entrySet().stream()
                .filter(entry -> entry.getKey().binding == binding)
                .map(Map.Entry::getValue)
                .collect(Collectors.toSet());
    }

    void follow(Call call) {
        switch (call) {
            case AllocateDescriptorSets allocate -> allocate(allocate);
            case UpdateDescriptorSets update -> {
                update.pDescriptorWrites().forEach(write -> write(contents(write.dstSet()), write));
                update.pDescriptorCopies().forEach(this::copy);
            }
            case UpdateDescriptorSetWithTemplate update ->
                update.pData().forEach(write -> write(contents(update.descriptorSet()), write));
            case CmdBindDescriptorSets bind ->
                bind(bind, bind.pipelineBindPoint(), bind.firstSet(), bind.pDescriptorSets());
            case CmdBindDescriptorSets2 bind -> {
                VkBindDescriptorSetsInfo info = bind.pBindDescriptorSetsInfo();
                bindPoints(info.stageFlags())
                        .forEach(point -> bind(bind, point, info.firstSet(), info.pDescriptorSets()));
            }
            case CmdPushDescriptorSet push ->
                push(push, new Place(push.pipelineBindPoint(), push.set()), push.layout(), push.pDescriptorWrites());
            case CmdPushDescriptorSet2 push -> {
                VkPushDescriptorSetInfo info = push.pPushDescriptorSetInfo();
                bindPoints(info.stageFlags())
                        .forEach(point ->
                                push(push, new Place(point, info.set()), info.layout(), info.pDescriptorWrites()));
            }
            case CmdPushDescriptorSetWithTemplate push ->
                push(
                        push,
                        new Place(bindPoint(push.descriptorUpdateTemplate()), push.set()),
                        push.layout(),
                        push.pData());
            case CmdPushDescriptorSetWithTemplate2 push -> {
                VkPushDescriptorSetWithTemplateInfo info = push.pPushDescriptorSetWithTemplateInfo();
                push(
                        push,
                        new Place(bindPoint(info.descriptorUpdateTemplate()), info.set()),
                        info.layout(),
                        info.pData());
            }
            default -> {}
        }
    }

    private void allocate(AllocateDescriptorSets call) {
        for (int i = 0; i < call.created().size(); i++) {
            long id = call.created().get(i);
            if (id != 0) {
                sets.put(
                        id, empty(pass.object(call.pAllocateInfo().pSetLayouts().get(i))));
                pass.atEndOf(id, () -> sets.remove(id));
            }
        }
    }

    private static Contents empty(@Nullable TrackedObject layout) {
        return new Contents(
                layout != null && layout.createdBy() instanceof CreateDescriptorSetLayout create
                        ? create.pCreateInfo()
                        : VkDescriptorSetLayoutCreateInfo.ZERO,
                new HashMap<>());
    }

    private Contents contents(long set) {
        return sets.getOrDefault(set, empty(null));
    }

    private void write(Contents contents, VkWriteDescriptorSet write) {
        boolean images = write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
        if (images || write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER) {
            for (int i = 0; i < write.descriptorCount(); i++) {
                contents.put(
                        contents.element(write.dstBinding(), write.dstArrayElement() + i),
                        format(
                                images
                                        ? write.pImageInfo().get(i).imageView()
                                        : write.pTexelBufferView().get(i)));
            }
        }
    }

    private @Nullable Integer format(long view) {
        return view == 0
                ? null
                : switch (pass.object(view).createdBy()) {
                    case CreateImageView create -> create.pCreateInfo().format();
                    case CreateBufferView create -> create.pCreateInfo().format();
                    default -> null;
                };
    }

    private void copy(VkCopyDescriptorSet copy) {
        Contents from = contents(copy.srcSet());
        Contents to = contents(copy.dstSet());
        for (int i = 0; i < copy.descriptorCount() && !(from.formats.isEmpty() && to.formats.isEmpty()); i++) {
            to.put(
                    to.element(copy.dstBinding(), copy.dstArrayElement() + i),
                    from.formats.get(from.element(copy.srcBinding(), copy.srcArrayElement() + i)));
        }
    }

    private void bind(Cmd cmd, int bindPoint, int first, Longs bound) {
        for (int i = 0; i < bound.size(); i++) {
            recording(cmd.commandBuffer()).put(new Place(bindPoint, first + i), contents(bound.get(i)));
        }
    }

    private void push(Cmd cmd, Place place, long layout, List<VkWriteDescriptorSet> writes) {
        Contents fresh = empty(
                layout == 0
                        ? null
                        : pass.object(layout)
                                .madeFrom(pass.creation(layout, CreatePipelineLayout.class)
                                        .pCreateInfo()
                                        .pSetLayouts()
                                        .get(place.set)));
        Contents contents = recording(cmd.commandBuffer())
                .merge(place, fresh, (before, _) -> before.layout.equals(fresh.layout) ? before : fresh);
        writes.forEach(write -> write(contents, write));
    }

    private int bindPoint(long template) {
        return pass.creation(template, CreateDescriptorUpdateTemplate.class)
                .pCreateInfo()
                .pipelineBindPoint();
    }

    private static IntStream bindPoints(int stages) {
        return IntStream.of(VK_PIPELINE_BIND_POINT_GRAPHICS, VK_PIPELINE_BIND_POINT_COMPUTE)
                .filter(point -> (stages
                                & (point == VK_PIPELINE_BIND_POINT_COMPUTE
                                        ? VK_SHADER_STAGE_COMPUTE_BIT
                                        : ~VK_SHADER_STAGE_COMPUTE_BIT))
                        != 0);
    }

    private Map<Place, Contents> recording(long commandBuffer) {
        return recordings.computeIfAbsent(commandBuffer, _ -> {
            pass.atEndOf(commandBuffer, () -> recordings.remove(commandBuffer));
            return new HashMap<>();
        });
    }
}
