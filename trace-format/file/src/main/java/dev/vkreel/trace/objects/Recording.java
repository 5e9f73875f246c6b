package dev.vkreel.trace.objects;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.CmdExecuteCommands;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.VkCommandBufferBeginInfo;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What is bound in a command buffer at the point that its recording has reached. */
public final class Recording {
    /** Command buffers that execute each other could otherwise make a few calls stand for any amount of work. */
    private static final int MAX_RUNS = 1 << 20;

    private static final int MAX_NESTING = 16;

    private final VkCommandBufferBeginInfo beginInfo;
    private final Map<Integer, TrackedObject> pipelines = new HashMap<>();
    private final Map<Command, Cmd> latest = new EnumMap<>(Command.class);
    private @Nullable Cmd pass;
    private int subpass;

    /** The command buffers that it executes, and how many runs of a command buffer that came to when it was recorded. */
    private final List<Long> secondaries = new ArrayList<>();

    private int runs;

    Recording(VkCommandBufferBeginInfo beginInfo) {
        this.beginInfo = beginInfo;
    }

    public VkCommandBufferBeginInfo beginInfo() {
        return beginInfo;
    }

    /** The pipeline at a {@code VkPipelineBindPoint}. */
    public @Nullable TrackedObject pipeline(int bindPoint) {
        return pipelines.get(bindPoint);
    }

    /** The latest command of a type, such as the one that set the line width or bound the index buffer. */
    public <C extends Cmd> @Nullable C latest(Class<C> type) {
        return type.cast(latest.get(Command.of(type)));
    }

    /** The command that began the render pass or dynamic rendering in progress. */
    public @Nullable Cmd pass() {
        return pass;
    }

    public int subpass() {
        return subpass;
    }

    /** Counts again at a submission, since a secondary command buffer may have been recorded anew. */
    static int checkRuns(long commandBuffer, ObjectTracker objects, int depth) {
        if (depth > MAX_NESTING)
            throw new InvalidCall(
                    "command buffers execute each other in a circle, or more than " + MAX_NESTING + " deep");
        Recording recording = of(commandBuffer, objects);
        int runs = 0;
        if (recording != null) {
            for (long id : recording.secondaries) runs = limited(runs + 1 + checkRuns(id, objects, depth + 1));
        }
        return runs;
    }

    private static @Nullable Recording of(long commandBuffer, ObjectTracker objects) {
        TrackedObject buffer = objects.find(commandBuffer);
        return buffer == null ? null : buffer.recording;
    }

    private static int limited(int runs) {
        if (runs > MAX_RUNS) throw new InvalidCall("a command buffer executes more than " + MAX_RUNS + " others");
        return runs;
    }

    void add(Cmd cmd, ObjectTracker objects) {
        Command command = cmd.command().canonical();
        latest.put(command, cmd);
        switch (command) {
            case vkCmdBindPipeline -> {
                CmdBindPipeline bind = (CmdBindPipeline) cmd;
                pipelines.compute(bind.pipelineBindPoint(), (_, _) -> objects.find(bind.pipeline()));
            }
            case vkCmdBeginRenderPass, vkCmdBeginRenderPass2, vkCmdBeginRendering -> {
                pass = cmd;
                subpass = 0;
            }
            case vkCmdExecuteCommands -> {
                for (long id : ((CmdExecuteCommands) cmd).pCommandBuffers().toArray()) {
                    Recording secondary = of(id, objects);
                    runs = limited(runs + 1 + (secondary == null ? 0 : secondary.runs));
                    secondaries.add(id);
                }
            }
            case vkCmdNextSubpass, vkCmdNextSubpass2 -> subpass++;
            case vkCmdEndRenderPass, vkCmdEndRenderPass2, vkCmdEndRendering, vkCmdEndRendering2KHR -> pass = null;
            default -> {}
        }
    }
}
