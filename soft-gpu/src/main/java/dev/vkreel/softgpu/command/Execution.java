package dev.vkreel.softgpu.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.geometry.DrawRange;
import dev.vkreel.softgpu.geometry.Feedback;
import dev.vkreel.softgpu.geometry.VertexBuffer;
import dev.vkreel.softgpu.inspect.DrawChecks;
import dev.vkreel.softgpu.inspect.Inspector;
import dev.vkreel.softgpu.object.Buffer;
import dev.vkreel.softgpu.object.Event;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.QueryPool;
import dev.vkreel.softgpu.pipeline.ComputePipeline;
import dev.vkreel.softgpu.pipeline.GraphicsPipeline;
import dev.vkreel.softgpu.pipeline.StateCommands;
import dev.vkreel.softgpu.raster.Renderer;
import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One run of a primary command buffer. It takes the commands that steer the run itself, and hands the rest down a chain
 * of visitors. Commands run in order, so a barrier only has to finish the draws that are still queued.
 */
final class Execution implements CallVisitor {

    private final Device device;
    private final ObjectTable objects;
    private final Deque<Cursor> stack = new ArrayDeque<>();
    private final StateCommands state = new StateCommands();
    private final BindingCommands bindings;
    private final PassCommands passes;
    private final Renderer renderer;
    private final CallVisitor next;
    private @Nullable ComputePipeline compute;
    private long computeId;
    private long graphicsId;
    private boolean waiting;

    /** Whether conditional rendering has turned work off. */
    private boolean skipping;

    private static final class Cursor {
        final CommandBuffer buffer;
        final List<Cmd> commands;
        int position;

        Cursor(CommandBuffer buffer) {
            this.buffer = buffer;
            commands = buffer.commands();
        }

        long call() {
            return buffer.call(position);
        }
    }

    Execution(Device device, CommandBuffer buffer) {
        this.device = device;
        objects = device.objects();
        stack.push(new Cursor(buffer));
        renderer = device.renderer();
        passes = new PassCommands(objects, renderer, new TransferCommands(objects, state));
        bindings = new BindingCommands(device, () -> stack.element().buffer.retained(), passes);
        next = new DrawCommands(device, this::draw, bindings);
    }

    boolean isFinished() {
        return stack.isEmpty();
    }

    /** Runs until the end, or until a command waits for an event that is not set. Says whether any command ran. */
    boolean resume() {
        boolean moved = false;
        for (Cursor cursor = stack.peek(); cursor != null; cursor = stack.peek()) {
            if (cursor.position >= cursor.commands.size()) {
                stack.pop();
                continue;
            }
            Cmd command = cursor.commands.get(cursor.position);
            try {
                waiting = false;
                command.accept(this);
            } catch (RuntimeException e) {
                renderer.abandon();
                throw Failures.translate(command.command() + ", command " + cursor.position + " of its buffer: ", e);
            }
            if (waiting) return moved;
            cursor.position++;
            moved = true;
        }
        if (passes.isInside()) {
            renderer.abandon();
            throw new InvalidCall("a command buffer ends inside a render pass");
        }
        return true;
    }

    @Override
    public void otherwise(Call call) {
        switch (call.command().canonical()) {
            case vkCmdPipelineBarrier, vkCmdPipelineBarrier2 -> barrier();
            case vkCmdBeginDebugUtilsLabelEXT,
                    vkCmdEndDebugUtilsLabelEXT,
                    vkCmdInsertDebugUtilsLabelEXT,
                    vkCmdSetDeviceMask -> {}
            // Both must repeat what the pipeline says, and an input attachment is read through its descriptor.
            case vkCmdSetRenderingAttachmentLocations, vkCmdSetRenderingInputAttachmentIndices -> {}
            case vkCmdEndConditionalRenderingEXT -> skipping = false;
            case vkCmdClearAttachments -> {
                if (!skipping) call.accept(next);
            }
            case vkCmdNextSubpass,
                    vkCmdNextSubpass2,
                    vkCmdEndRenderPass,
                    vkCmdEndRenderPass2,
                    vkCmdBeginRenderPass,
                    vkCmdBeginRenderPass2 -> {
                // Subpass dependencies are barriers too.
                barrier();
                call.accept(next);
            }
            default -> call.accept(next);
        }
    }

    private void draw(List<VertexBuffer> buffers, @Nullable Feedback feedback, DrawRange range) {
        if (skipping) return;
        renderer.draw(
                state.snapshot(),
                passes.targets(),
                bindings.at(VK_PIPELINE_BIND_POINT_GRAPHICS),
                buffers,
                feedback,
                range);
        Inspector inspector = device.inspector();
        if (inspector == null) return;
        renderer.flush();
        Cursor at = stack.element();
        boolean indirect = switch (at.commands.get(at.position)) {
            case CmdDrawIndirect _, CmdDrawIndexedIndirect _, CmdDrawIndirectCount _, CmdDrawIndexedIndirectCount _ ->
                true;
            default -> false;
        };
        inspector.drew(
                at.call(), graphicsId, new DrawChecks(state.snapshot(), passes.targets(), buffers, range, indirect));
    }

    @Override
    public void cmdBeginConditionalRenderingEXT(CmdBeginConditionalRenderingEXT call) {
        VkConditionalRenderingBeginInfoEXT info = call.pConditionalRenderingBegin();
        boolean inverted = (info.flags() & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
        skipping = (objects.get(info.buffer(), Buffer.class).words(info.offset(), 1)[0] == 0) != inverted;
    }

    @Override
    public void cmdExecuteCommands(CmdExecuteCommands call) {
        if (stack.element() != stack.getLast()) throw new Refusal("soft lacks nestedCommandBuffer");
        for (int i = call.pCommandBuffers().size() - 1; i >= 0; i--) {
            stack.push(new Cursor(objects.get(call.pCommandBuffers().get(i), CommandBuffer.class)));
        }
    }

    @Override
    public void cmdBindPipeline(CmdBindPipeline call) {
        if (call.pipelineBindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE) {
            computeId = call.pipeline();
            compute = objects.get(computeId, ComputePipeline.class);
        } else {
            graphicsId = call.pipeline();
            state.bind(objects.get(graphicsId, GraphicsPipeline.class));
        }
    }

    @Override
    public void cmdDispatch(CmdDispatch call) {
        dispatch(new Invocations.Grid(0, 0, 0, call.groupCountX(), call.groupCountY(), call.groupCountZ()));
    }

    @Override
    public void cmdDispatchBase(CmdDispatchBase call) {
        dispatch(new Invocations.Grid(
                call.baseGroupX(),
                call.baseGroupY(),
                call.baseGroupZ(),
                call.groupCountX(),
                call.groupCountY(),
                call.groupCountZ()));
    }

    @Override
    public void cmdDispatchIndirect(CmdDispatchIndirect call) {
        int[] counts = objects.get(call.buffer(), Buffer.class).words(call.offset(), 3);
        dispatch(new Invocations.Grid(0, 0, 0, counts[0], counts[1], counts[2]));
    }

    private void dispatch(Invocations.Grid grid) {
        if (skipping) return;
        if (compute == null) throw new InvalidCall("no compute pipeline is bound");
        Dispatcher.run(device, compute.stage(), bindings.at(VK_PIPELINE_BIND_POINT_COMPUTE), grid);
        Inspector inspector = device.inspector();
        if (inspector != null) inspector.dispatched(stack.element().call(), computeId, compute.stage());
    }

    @Override
    public void cmdSetEvent(CmdSetEvent call) {
        objects.get(call.event(), Event.class).set = true;
    }

    @Override
    public void cmdSetEvent2(CmdSetEvent2 call) {
        objects.get(call.event(), Event.class).set = true;
    }

    @Override
    public void cmdResetEvent(CmdResetEvent call) {
        objects.get(call.event(), Event.class).set = false;
    }

    @Override
    public void cmdResetEvent2(CmdResetEvent2 call) {
        objects.get(call.event(), Event.class).set = false;
    }

    @Override
    public void cmdWaitEvents(CmdWaitEvents call) {
        waitFor(call.pEvents());
    }

    @Override
    public void cmdWaitEvents2(CmdWaitEvents2 call) {
        waitFor(call.pEvents());
    }

    private void barrier() {
        renderer.flush();
        device.addresses().exchange();
    }

    private void waitFor(Longs events) {
        barrier();
        for (long event : events.toArray()) waiting |= !objects.get(event, Event.class).set;
    }

    @Override
    public void cmdResetQueryPool(CmdResetQueryPool call) {
        pool(call.queryPool()).reset(call.firstQuery(), call.queryCount());
    }

    @Override
    public void cmdBeginQuery(CmdBeginQuery call) {
        cmdBeginQueryIndexedEXT(new CmdBeginQueryIndexedEXT(0, call.queryPool(), call.query(), call.flags(), 0));
    }

    @Override
    public void cmdEndQuery(CmdEndQuery call) {
        cmdEndQueryIndexedEXT(new CmdEndQueryIndexedEXT(0, call.queryPool(), call.query(), 0));
    }

    @Override
    public void cmdBeginQueryIndexedEXT(CmdBeginQueryIndexedEXT call) {
        renderer.flush();
        pool(call.queryPool())
                .begin(
                        call.query(),
                        Objects.checkIndex(call.index(), Counters.STREAMS),
                        device.counters().read());
    }

    @Override
    public void cmdEndQueryIndexedEXT(CmdEndQueryIndexedEXT call) {
        renderer.flush();
        pool(call.queryPool())
                .end(
                        call.query(),
                        Objects.checkIndex(call.index(), Counters.STREAMS),
                        passes.views(),
                        device.counters().read());
    }

    @Override
    public void cmdWriteTimestamp(CmdWriteTimestamp call) {
        stamp(call.queryPool(), call.query());
    }

    @Override
    public void cmdWriteTimestamp2(CmdWriteTimestamp2 call) {
        stamp(call.queryPool(), call.query());
    }

    /** The device's clock counts work done, so that a program which draws its timings draws the same in every run. */
    private void stamp(long pool, int query) {
        renderer.flush();
        device.counters().add(0, Counters.TIMESTAMPS, 1);
        pool(pool)
                .stamp(
                        query,
                        passes.views(),
                        Arrays.stream(device.counters().read()).sum());
    }

    @Override
    public void cmdCopyQueryPoolResults(CmdCopyQueryPoolResults call) {
        MemorySegment target = objects.get(call.dstBuffer(), Buffer.class).from(call.dstOffset());
        pool(call.queryPool()).copy(call.firstQuery(), call.queryCount(), target, call.stride(), call.flags());
    }

    private QueryPool pool(long id) {
        return objects.get(id, QueryPool.class);
    }
}
