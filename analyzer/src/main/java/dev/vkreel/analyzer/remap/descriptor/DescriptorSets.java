package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Follows a pass's input, and knows the descriptors that each command buffer has bound or pushed. */
public final class DescriptorSets {
    private final Pass pass;
    private final Owned<SetContents> sets;
    private final Owned<Map<Integer, Map<Integer, Bound>>> recordings;
    private final Owned<Map<VkDescriptorSetLayoutCreateInfo, Long>> layouts;

    /**
     * What stands at one set number.
     *
     * @param layout the pipeline layout that it was bound with
     * @param set its id; 0 when its descriptors were pushed
     */
    public record Bound(int bindPoint, long layout, int number, long set, SetContents contents, Ints dynamicOffsets) {}

    public DescriptorSets(Pass pass) {
        this.pass = pass;
        sets = new Owned<>(pass, this::allocated);
        layouts = new Owned<>(pass, _ -> new HashMap<>());
        recordings = new Owned<>(pass, _ -> new HashMap<>());
    }

    /** By set number. */
    public Map<Integer, Bound> bound(long commandBuffer, int bindPoint) {
        return recordings.of(commandBuffer).computeIfAbsent(bindPoint, _ -> new TreeMap<>());
    }

    /** Takes in a call, and returns what it bound or pushed. */
    public List<Bound> follow(Call call) {
        List<Bound> changed = new ArrayList<>();
        for (Call plain : plain(pass, call)) {
            switch (plain) {
                case UpdateDescriptorSets update -> {
                    update.pDescriptorWrites()
                            .forEach(write -> sets.of(write.dstSet()).write(write));
                    update.pDescriptorCopies()
                            .forEach(copy -> sets.of(copy.dstSet()).copy(sets.of(copy.srcSet()), copy));
                }
                case CmdBindDescriptorSets bind -> bind(bind, changed);
                case CmdPushDescriptorSet push -> changed.add(push(push));
                case CmdExecuteCommands execute ->
                    recordings.of(execute.commandBuffer()).clear();
                default -> {}
            }
        }
        changed.forEach(bound -> bound(call.dispatchedOn(), bound.bindPoint).put(bound.number, bound));
        return changed;
    }

    /** The same as a call, without templates and with one bind point to a command. */
    public static List<? extends Call> plain(Pass pass, Call call) {
        return switch (call) {
            case UpdateDescriptorSetWithTemplate update ->
                List.of(new UpdateDescriptorSets(
                        update.device(),
                        Lists.map(update.pData(), write -> write.withDstSet(update.descriptorSet())),
                        List.of()));
            case CmdPushDescriptorSetWithTemplate push ->
                List.of(pushOf(
                        pass,
                        push.commandBuffer(),
                        push.descriptorUpdateTemplate(),
                        push.layout(),
                        push.set(),
                        push.pData()));
            case CmdPushDescriptorSetWithTemplate2(var _, long commands, var info) ->
                List.of(pushOf(
                        pass, commands, info.descriptorUpdateTemplate(), info.layout(), info.set(), info.pData()));
            case CmdPushDescriptorSet2(var _, long commands, var info) ->
                Lists.map(
                        bindPoints(info.stageFlags()),
                        point -> new CmdPushDescriptorSet(
                                pushSpelling(pass, commands),
                                commands,
                                point,
                                info.layout(),
                                info.set(),
                                info.pDescriptorWrites()));
            case CmdBindDescriptorSets2(var _, long commands, var info) ->
                Lists.map(
                        bindPoints(info.stageFlags()),
                        point -> new CmdBindDescriptorSets(
                                commands,
                                point,
                                info.layout(),
                                info.firstSet(),
                                info.pDescriptorSets(),
                                info.pDynamicOffsets()));
            default -> List.of(call);
        };
    }

    private static List<Integer> bindPoints(int stages) {
        return Stream.of(VK_PIPELINE_BIND_POINT_GRAPHICS, VK_PIPELINE_BIND_POINT_COMPUTE)
                .filter(point -> (stages
                                & (point == VK_PIPELINE_BIND_POINT_COMPUTE
                                        ? VK_SHADER_STAGE_COMPUTE_BIT
                                        : ~VK_SHADER_STAGE_COMPUTE_BIT))
                        != 0)
                .toList();
    }

    /** A new set, for one recording, with the layout of another.  */
    long copyOf(
            Scratch scratch, long commandBuffer, SetContents original, Collection<VkWriteDescriptorSet> descriptors) {
        VkDescriptorSetLayoutCreateInfo info = unpushed(original.info());
        long layout = layoutLike(pass.deviceOf(commandBuffer), info);
        return scratch.descriptorSet(
                commandBuffer,
                layout,
                info,
                original.allocation,
                descriptors.stream()
                        .filter(write -> !isImmutableSampler(info, write))
                        .toList());
    }

    /** One may be pushed, to no effect, but not written. */
    private static boolean isImmutableSampler(VkDescriptorSetLayoutCreateInfo layout, VkWriteDescriptorSet write) {
        return write.descriptorType() == VK_DESCRIPTOR_TYPE_SAMPLER
                && layout.pBindings().stream()
                        .anyMatch(binding -> binding.binding() == write.dstBinding()
                                && !binding.pImmutableSamplers().isEmpty());
    }

    /** A set layout of the pass's own, since the program may have destroyed its. */
    long layoutLike(long device, VkDescriptorSetLayoutCreateInfo info) {
        return layouts.of(device).computeIfAbsent(info, _ -> {
            long id = pass.newId();
            pass.own(
                    device,
                    new CreateDescriptorSetLayout(device, info, id, VK_SUCCESS),
                    new DestroyDescriptorSetLayout(device, id));
            return id;
        });
    }

    /** Binds a set with these offsets, or pushes these descriptors where it was pushed. */
    void bind(long commandBuffer, Bound bound, List<VkWriteDescriptorSet> descriptors, Ints offsets) {
        if (bound.set != 0) {
            pass.emit(new CmdBindDescriptorSets(
                    commandBuffer, bound.bindPoint, bound.layout, bound.number, Longs.of(bound.set), offsets));
        } else if (!descriptors.isEmpty()) {
            pass.emit(new CmdPushDescriptorSet(
                    pushSpelling(pass, commandBuffer),
                    commandBuffer,
                    bound.bindPoint,
                    bound.layout,
                    bound.number,
                    descriptors));
        }
    }

    private static Command pushSpelling(Pass pass, long commandBuffer) {
        return pass.enables(commandBuffer, "VK_KHR_push_descriptor")
                ? Command.vkCmdPushDescriptorSetKHR
                : Command.vkCmdPushDescriptorSet;
    }

    static VkDescriptorSetLayoutCreateInfo unpushed(VkDescriptorSetLayoutCreateInfo info) {
        return info.withFlags(info.flags() & ~VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    }

    /** Whether all objects that one of the program's descriptors names still exist. */
    boolean isAlive(VkWriteDescriptorSet descriptor) {
        boolean[] alive = {true};
        Handles.forEach(
                new UpdateDescriptorSets(0, List.of(descriptor), List.of()),
                (_, _, id) -> alive[0] &= pass.objects().find(id) != null);
        return alive[0];
    }

    private static CmdPushDescriptorSet pushOf(
            Pass pass, long commands, long template, long layout, int set, List<VkWriteDescriptorSet> writes) {
        int point = pass.creation(template, CreateDescriptorUpdateTemplate.class)
                .pCreateInfo()
                .pipelineBindPoint();
        return new CmdPushDescriptorSet(pushSpelling(pass, commands), commands, point, layout, set, writes);
    }

    private SetContents allocated(long set) {
        TrackedObject object = pass.object(set);
        VkDescriptorSetAllocateInfo info =
                pass.creation(set, AllocateDescriptorSets.class).pAllocateInfo();
        return new SetContents(
                object.madeFrom(info.pSetLayouts().get(object.position())),
                info.pNext()
                        .map(
                                VkDescriptorSetVariableDescriptorCountAllocateInfo.class,
                                counts -> counts.pDescriptorCounts().isEmpty()
                                        ? counts
                                        : counts.withPDescriptorCounts(Ints.of(
                                                counts.pDescriptorCounts().get(object.position())))));
    }

    private void bind(CmdBindDescriptorSets bind, List<Bound> changed) {
        int used = 0;
        for (int i = 0; i < bind.pDescriptorSets().size(); i++) {
            long set = bind.pDescriptorSets().get(i);
            if (set == 0) continue;
            SetContents contents = sets.of(set);
            Ints offsets = Ints.wrap(
                    Arrays.copyOfRange(bind.pDynamicOffsets().toArray(), used, used + contents.dynamicCount()));
            used += offsets.size();
            changed.add(
                    new Bound(bind.pipelineBindPoint(), bind.layout(), bind.firstSet() + i, set, contents, offsets));
        }
    }

    /** Pushes add to those before them as long as the set's layout stays the same. */
    private Bound push(CmdPushDescriptorSet push) {
        long layout = pass.creation(push.layout(), CreatePipelineLayout.class)
                .pCreateInfo()
                .pSetLayouts()
                .get(push.set());
        SetContents contents = new SetContents(pass.object(push.layout()).madeFrom(layout), Chain.EMPTY);
        Bound before = bound(push.commandBuffer(), push.pipelineBindPoint()).get(push.set());
        if (before != null && before.set == 0 && before.contents.info().equals(contents.info()))
            before.contents.descriptors().forEach(contents::write);
        push.pDescriptorWrites().forEach(contents::write);
        return new Bound(push.pipelineBindPoint(), push.layout(), push.set(), 0, contents, Ints.EMPTY);
    }
}
