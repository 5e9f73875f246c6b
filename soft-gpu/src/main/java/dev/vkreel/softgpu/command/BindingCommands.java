package dev.vkreel.softgpu.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.DescriptorSet;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.PipelineLayout;
import dev.vkreel.softgpu.object.UpdateTemplate;
import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Ints;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** Runs the commands that bind descriptors and push constants, and passes on the others. */
final class BindingCommands implements CallVisitor {
    private final ObjectTable objects;
    private final Supplier<ObjectTable> retained;
    private final CallVisitor next;

    /** By bind point: graphics, then compute. */
    private final Bindings[] bindings;

    /**
     * Vulkan keeps push constants for each stage, and ranges of different stages may overlap only if a push names them
     * all; so one block serves a bind point.
     */
    private final byte[][] pushConstants = new byte[2][Bindings.MAX_PUSH_CONSTANTS];

    private final boolean[] pushed = new boolean[2];

    BindingCommands(Device device, Supplier<ObjectTable> retained, CallVisitor next) {
        this.objects = device.objects();
        this.retained = retained;
        this.next = next;
        Bindings none = new Bindings(device.addresses(), device.workers());
        bindings = new Bindings[] {none, none};
    }

    Bindings at(int bindPoint) {
        if (pushed[bindPoint])
            bindings[bindPoint] = bindings[bindPoint].withPushConstants(pushConstants[bindPoint].clone());
        pushed[bindPoint] = false;
        return bindings[bindPoint];
    }

    @Override
    public void otherwise(Call call) {
        call.accept(next);
    }

    @Override
    public void cmdPushConstants(CmdPushConstants call) {
        if (call.offset() < 0 || call.pValues().size() > Bindings.MAX_PUSH_CONSTANTS - call.offset()) {
            throw new Refusal("soft has " + Bindings.MAX_PUSH_CONSTANTS + " bytes of push constants");
        }
        if ((call.stageFlags() & VK_SHADER_STAGE_ALL_GRAPHICS) != 0) push(VK_PIPELINE_BIND_POINT_GRAPHICS, call);
        if ((call.stageFlags() & VK_SHADER_STAGE_COMPUTE_BIT) != 0) push(VK_PIPELINE_BIND_POINT_COMPUTE, call);
    }

    private void push(int bindPoint, CmdPushConstants call) {
        call.pValues().copyTo(pushConstants[bindPoint], call.offset());
        pushed[bindPoint] = true;
    }

    @Override
    public void cmdBindDescriptorSets(CmdBindDescriptorSets call) {
        int point = checked(call.pipelineBindPoint());
        int[] offsets = call.pDynamicOffsets().toArray();
        int used = 0;
        for (int i = 0; i < call.pDescriptorSets().size(); i++) {
            if (call.pDescriptorSets().get(i) == 0) continue;
            DescriptorSet set = objects.get(call.pDescriptorSets().get(i), DescriptorSet.class);
            int end = used + set.layout().dynamicOffsets();
            if (end > offsets.length) throw new InvalidCall("it gives too few dynamic offsets");
            bindings[point] = bindings[point].withSet(
                    call.firstSet() + i, set, Ints.wrap(Arrays.copyOfRange(offsets, used, end)));
            used = end;
        }
    }

    @Override
    public void cmdPushDescriptorSet(CmdPushDescriptorSet call) {
        pushSet(call.pipelineBindPoint(), call.layout(), call.set(), call.pDescriptorWrites());
    }

    @Override
    public void cmdPushDescriptorSetWithTemplate(CmdPushDescriptorSetWithTemplate call) {
        pushSet(bindPoint(call.descriptorUpdateTemplate()), call.layout(), call.set(), call.pData());
    }

    @Override
    public void cmdPushConstants2(CmdPushConstants2 call) {
        VkPushConstantsInfo info = call.pPushConstantsInfo();
        cmdPushConstants(new CmdPushConstants(0, info.layout(), info.stageFlags(), info.offset(), info.pValues()));
    }

    @Override
    public void cmdBindDescriptorSets2(CmdBindDescriptorSets2 call) {
        VkBindDescriptorSetsInfo info = call.pBindDescriptorSetsInfo();
        atBindPoints(
                info.stageFlags(),
                point -> cmdBindDescriptorSets(new CmdBindDescriptorSets(
                        0, point, info.layout(), info.firstSet(), info.pDescriptorSets(), info.pDynamicOffsets())));
    }

    @Override
    public void cmdPushDescriptorSet2(CmdPushDescriptorSet2 call) {
        VkPushDescriptorSetInfo info = call.pPushDescriptorSetInfo();
        atBindPoints(info.stageFlags(), point -> pushSet(point, info.layout(), info.set(), info.pDescriptorWrites()));
    }

    @Override
    public void cmdPushDescriptorSetWithTemplate2(CmdPushDescriptorSetWithTemplate2 call) {
        VkPushDescriptorSetWithTemplateInfo info = call.pPushDescriptorSetWithTemplateInfo();
        pushSet(bindPoint(info.descriptorUpdateTemplate()), info.layout(), info.set(), info.pData());
    }

    private int bindPoint(long template) {
        return retained.get().get(template, UpdateTemplate.class).bindPoint();
    }

    private static void atBindPoints(int stages, IntConsumer action) {
        if ((stages & VK_SHADER_STAGE_ALL_GRAPHICS) != 0) action.accept(VK_PIPELINE_BIND_POINT_GRAPHICS);
        if ((stages & VK_SHADER_STAGE_COMPUTE_BIT) != 0) action.accept(VK_PIPELINE_BIND_POINT_COMPUTE);
    }

    private void pushSet(int bindPoint, long layout, int index, List<VkWriteDescriptorSet> writes) {
        Bindings before = bindings[checked(bindPoint)];
        DescriptorSet set = DescriptorSet.following(
                before.set(index),
                retained.get().get(layout, PipelineLayout.class).set(index));
        for (VkWriteDescriptorSet write : writes) set.write(write, objects);
        bindings[bindPoint] = before.withSet(index, set, Ints.EMPTY);
    }

    private static int checked(int bindPoint) {
        if (bindPoint != VK_PIPELINE_BIND_POINT_GRAPHICS && bindPoint != VK_PIPELINE_BIND_POINT_COMPUTE) {
            throw new Refusal("soft lacks " + EnumNames.of("VkPipelineBindPoint", bindPoint));
        }
        return bindPoint;
    }
}
