package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the commands of a render pass until it ends, so that transfers and dispatches, which may not stand inside
 * one, can be placed around it. A secondary command buffer hands its own to each primary that executes it.
 */
public final class Interludes {
    private static final int WRITTEN_BY_DRAWS = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
            | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT
            | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
            | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
            | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;

    private final Pass pass;
    private final Consumer<Event> output;
    private final Map<Long, Section> sections = new LinkedHashMap<>();

    private static final class Section {
        final List<Event.Called> held = new ArrayList<>();
        final Map<Object, Cmd> computeState = new LinkedHashMap<>();

        /** The pipelines that have drawn in this render pass, and those whose stores a later draw may count on. */
        final Set<Pipeline> drawn = new HashSet<>();

        final Set<Pipeline> finished = new HashSet<>();
        boolean feedsBack;
        boolean fedBack;
        List<Cmd> before = new ArrayList<>();
        List<Cmd> after = new ArrayList<>();

        @Nullable
        CmdBeginConditionalRenderingEXT condition;

        Object identity = new Object();
        boolean holding;
        boolean continuesPass;
        boolean resumed;
        boolean suspending;
    }

    public Interludes(Pass pass, Consumer<Event> output) {
        this.pass = pass;
        this.output = output;
    }

    public void before(long commandBuffer, List<? extends Cmd> commands) {
        addBefore(section(commandBuffer), commands);
    }

    void noteDraw(long commandBuffer, Pipeline pipeline) {
        section(commandBuffer).drawn.add(pipeline);
    }

    private void addBefore(Section section, List<? extends Cmd> commands) {
        if ((section.fedBack || !section.finished.isEmpty())
                && commands.stream().anyMatch(cmd -> cmd instanceof CmdCopyBuffer copy && isDrawnTo(copy.srcBuffer()))
                && (section.fedBack
                        || section.finished.stream().anyMatch(pipeline -> pipeline.writesMemory(VK_SHADER_STAGE_ALL))))
            pass.approximate(
                    "a buffer is copied before its render pass, and lacks whatever an earlier draw of that pass stored in it");
        section.before.addAll(commands);
    }

    private boolean isDrawnTo(long buffer) {
        TrackedObject object = pass.objects().find(buffer);
        return object != null
                && object.createdBy() instanceof CreateBuffer create
                && (Buffers.usage(create.pCreateInfo()) & WRITTEN_BY_DRAWS) != 0;
    }

    void after(long commandBuffer, List<? extends Cmd> commands) {
        section(commandBuffer).after.addAll(commands);
    }

    Object identity(long commandBuffer) {
        return section(commandBuffer).identity;
    }

    /** Treats what a dispatch turns into as a render pass is treated. */
    public void around(long commandBuffer, Runnable dispatch) {
        Section section = section(commandBuffer);
        section.holding = true;
        dispatch.run();
        release(commandBuffer, section);
    }

    void insertBeforeFeedback(CmdBindPipeline bind) {
        List<Event.Called> held = section(bind.commandBuffer()).held;
        for (int i = held.size() - 1;
                i >= 0 && !held.get(i).call().command().name().startsWith("vkCmdDraw");
                i--) {
            if (held.get(i).call() instanceof CmdBeginTransformFeedbackEXT) {
                held.add(i, pass.current().with(bind));
                return;
            }
        }
        throw pass.blocked("needs another pipeline while transform feedback is active");
    }

    public void finish() {
        sections.values().forEach(section -> section.held.forEach(output));
    }

    public void accept(Event event) {
        if (!(event instanceof Event.Called called)) {
            output.accept(event);
        } else if (called.call() instanceof Cmd cmd) {
            record(called, cmd, section(cmd.commandBuffer()));
        } else {
            if (called.call() instanceof EndCommandBuffer end) end(end.commandBuffer(), section(end.commandBuffer()));
            output.accept(event);
        }
    }

    private Section section(long commandBuffer) {
        Section section = sections.get(commandBuffer);
        if (section == null) {
            section = new Section();
            TrackedObject buffer = pass.object(commandBuffer);
            section.continuesPass = buffer.createdBy() instanceof AllocateCommandBuffers allocate
                    && allocate.pAllocateInfo().level() == VK_COMMAND_BUFFER_LEVEL_SECONDARY
                    && buffer.recording() != null
                    && (buffer.recording().beginInfo().flags() & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) != 0;
            section.holding = section.continuesPass;
            sections.put(commandBuffer, section);
            pass.atEndOf(commandBuffer, () -> sections.remove(commandBuffer));
        }
        return section;
    }

    private void record(Event.Called called, Cmd cmd, Section section) {
        boolean ends = false;
        switch (cmd.command().canonical()) {
            case vkCmdBeginRenderPass, vkCmdBeginRenderPass2 -> section.holding = true;
            case vkCmdBeginRendering -> {
                int flags = ((CmdBeginRendering) cmd).pRenderingInfo().flags();
                if (!section.holding) section.resumed = (flags & VK_RENDERING_RESUMING_BIT) != 0;
                section.suspending = (flags & VK_RENDERING_SUSPENDING_BIT) != 0;
                section.holding = true;
            }
            case vkCmdEndRenderPass, vkCmdEndRenderPass2, vkCmdEndRendering, vkCmdEndRendering2KHR ->
                ends = !section.suspending;
            case vkCmdExecuteCommands ->
                ((CmdExecuteCommands) cmd).pCommandBuffers().stream().forEach(id -> {
                    Section secondary = section(id);
                    addBefore(section, secondary.before);
                    section.after.addAll(secondary.after);
                    section.drawn.addAll(secondary.drawn);
                    section.finished.addAll(secondary.finished);
                    section.feedsBack |= secondary.feedsBack;
                    section.fedBack |= secondary.fedBack;
                });
            case vkCmdBeginTransformFeedbackEXT -> section.feedsBack = true;
            case vkCmdNextSubpass, vkCmdNextSubpass2, vkCmdPipelineBarrier, vkCmdPipelineBarrier2 -> {
                section.finished.addAll(section.drawn);
                section.fedBack |= section.feedsBack;
            }
            default -> {}
        }
        if (section.holding) section.held.add(called);
        else pass(called, section);
        if (ends) release(cmd.commandBuffer(), section);
    }

    private void end(long commandBuffer, Section section) {
        if (!section.continuesPass) {
            release(commandBuffer, section);
            return;
        }
        section.held.forEach(output);
        section.held.clear();
    }

    private void release(long commandBuffer, Section section) {
        if ((section.resumed && !section.before.isEmpty()) || (section.suspending && !section.after.isEmpty()))
            throw pass.blocked(
                    "ends a part of a render pass that spans command buffers, so that no copy can be placed around it");
        run(commandBuffer, section.before, section);
        section.held.forEach(called -> pass(called, section));
        run(commandBuffer, section.after, section);
        section.held.clear();
        section.drawn.clear();
        section.finished.clear();
        section.feedsBack = false;
        section.fedBack = false;
        section.before = new ArrayList<>();
        section.after = new ArrayList<>();
        section.identity = new Object();
        section.holding = false;
        section.resumed = false;
    }

    private void run(long commandBuffer, List<Cmd> commands, Section section) {
        if (commands.isEmpty()) return;
        List<Cmd> all = new ArrayList<>(List.of(Scratch.barrier(commandBuffer)));
        all.addAll(commands);
        all.add(Scratch.barrier(commandBuffer));
        if (commands.stream().anyMatch(CmdBindPipeline.class::isInstance)) all.addAll(section.computeState.values());
        if (section.condition != null) {
            all.addFirst(new CmdEndConditionalRenderingEXT(commandBuffer));
            all.add(section.condition);
        }
        for (Cmd cmd : all) output.accept(pass.current().with(Commands.in(commandBuffer, cmd)));
    }

    /** Lets a command out, and remembers the latest of those whose effect a helper dispatch would undo. */
    private void pass(Event.Called called, Section section) {
        output.accept(called);
        Cmd cmd = (Cmd) called.call();
        Object slot = switch (cmd.command().canonical()) {
            case vkCmdBindPipeline ->
                ((CmdBindPipeline) cmd).pipelineBindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE ? cmd.command() : null;
            case vkCmdBindDescriptorSets ->
                cmd instanceof CmdBindDescriptorSets bind && bind.pipelineBindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE
                        ? List.of(bind.firstSet(), bind.pDescriptorSets().size())
                        : null;
            case vkCmdPushConstants ->
                cmd instanceof CmdPushConstants push
                        ? List.of(
                                push.stageFlags(), push.offset(), push.pValues().size())
                        : null;
            case vkCmdPushDescriptorSet ->
                ((CmdPushDescriptorSet) cmd).pipelineBindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE ? cmd : null;
            case vkCmdBindDescriptorSets2,
                    vkCmdPushConstants2,
                    vkCmdPushDescriptorSet2,
                    vkCmdPushDescriptorSetWithTemplate,
                    vkCmdPushDescriptorSetWithTemplate2 -> cmd;
            default -> null;
        };
        if (cmd instanceof CmdBeginConditionalRenderingEXT begin) section.condition = begin;
        if (cmd instanceof CmdEndConditionalRenderingEXT) section.condition = null;
        if (cmd instanceof CmdExecuteCommands) section.computeState.clear();
        if (slot != null) {
            section.computeState.remove(slot);
            section.computeState.put(slot, cmd);
        }
    }
}
