package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.PipelineLayout;
import dev.vkreel.softgpu.object.UpdateTemplate;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import java.util.ArrayList;
import java.util.List;

/** A {@code VkCommandBuffer}: the calls as they were recorded. Their handles are looked up when they run. */
public final class CommandBuffer {
    private final List<Cmd> commands = new ArrayList<>();

    /** Layouts and templates may be destroyed once a command that names them has been recorded. */
    private ObjectTable retained = new ObjectTable();

    private boolean recording;

    /** On an inspected device, the number of the call that recorded each command. */
    private final List<Long> calls = new ArrayList<>();

    public void begin() {
        reset();
        recording = true;
    }

    public void end() {
        recording = false;
    }

    public void reset() {
        commands.clear();
        calls.clear();
        retained = new ObjectTable();
        recording = false;
    }

    public void record(Cmd command, ObjectTable objects) {
        if (!recording) throw new InvalidCall("the command buffer is not recording");
        if (command instanceof CmdPushDescriptorSet push) retain(objects, push.layout(), 0);
        else if (command instanceof CmdPushDescriptorSetWithTemplate push)
            retain(objects, push.layout(), push.descriptorUpdateTemplate());
        else if (command instanceof CmdPushDescriptorSet2 push)
            retain(objects, push.pPushDescriptorSetInfo().layout(), 0);
        else if (command instanceof CmdPushDescriptorSetWithTemplate2 push)
            retain(
                    objects,
                    push.pPushDescriptorSetWithTemplateInfo().layout(),
                    push.pPushDescriptorSetWithTemplateInfo().descriptorUpdateTemplate());
        commands.add(command);
    }

    private void retain(ObjectTable objects, long layout, long template) {
        retained.put(layout, objects.get(layout, PipelineLayout.class));
        if (template != 0) retained.put(template, objects.get(template, UpdateTemplate.class));
    }

    /** Numbers the command that was recorded last. */
    public void number(long call) {
        calls.add(call);
    }

    long call(int position) {
        return calls.get(position);
    }

    List<Cmd> commands() {
        if (recording) throw new InvalidCall("the command buffer is still recording");
        return commands;
    }

    ObjectTable retained() {
        return retained;
    }
}
