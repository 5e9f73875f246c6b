package dev.vkreel.trace.objects;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.VkCommandBufferBeginInfo;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What is bound in a command buffer at the point that its recording has reached. */
public final class Recording {
    private final VkCommandBufferBeginInfo beginInfo;
    private final Map<Integer, TrackedObject> pipelines = new HashMap<>();
    private final Map<Command, Cmd> latest = new EnumMap<>(Command.class);
    private @Nullable Cmd pass;
    private int subpass;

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
            case vkCmdNextSubpass, vkCmdNextSubpass2 -> subpass++;
            case vkCmdEndRenderPass, vkCmdEndRenderPass2, vkCmdEndRendering, vkCmdEndRendering2KHR -> pass = null;
            default -> {}
        }
    }
}
