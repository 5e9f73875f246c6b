package dev.vkreel.analyzer.remap.query;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Records the commands of each secondary command buffer into the primaries that execute it. The planner also takes it for a pass that has to restart a render pass. */
public final class InheritedQueries extends Pass {
    private final Map<Long, List<Event.Called>> secondaries = new HashMap<>();

    public InheritedQueries(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(
                "inheritedQueries",
                "nestedCommandBuffer",
                "nestedCommandBufferRendering",
                "nestedCommandBufferSimultaneousUse",
                "maintenance7");
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case BeginCommandBuffer begin
            when isSecondary(begin.commandBuffer()) -> {
                secondaries.put(begin.commandBuffer(), new ArrayList<>());
                atEndOf(begin.commandBuffer(), () -> secondaries.remove(begin.commandBuffer()));
            }
            case EndCommandBuffer end when isSecondary(end.commandBuffer()) -> {}
            case CmdExecuteCommands execute -> {
                exact(
                        removes().stream().filter(this::isMissing).findFirst().orElse("secondaryCommandBuffers"),
                        "secondary command buffers are recorded into their primaries");
                for (long secondary : execute.pCommandBuffers().toArray()) {
                    for (Event.Called called : List.copyOf(secondaries.getOrDefault(secondary, List.of())))
                        record(called.with(Commands.in(execute.commandBuffer(), (Cmd) called.call())));
                }
            }
            // A finished secondary does without these, but its commands are yet to be recorded again.
            case DestroyPipelineLayout _, DestroyDescriptorUpdateTemplate _
            when !secondaries.isEmpty() -> atEndOf(call.dispatchedOn(), () -> emit(call));
            case Cmd cmd -> record(current().with(inline(cmd)));
            default -> emit(call);
        }
    }

    private void record(Event.Called called) {
        List<Event.Called> secondary = secondaries.get(called.call().dispatchedOn());
        if (secondary == null) emit(called);
        else secondary.add(called);
    }

    private static Cmd inline(Cmd cmd) {
        return switch (cmd) {
            case CmdBeginRenderPass begin -> begin.withContents(VK_SUBPASS_CONTENTS_INLINE);
            case CmdBeginRenderPass2 begin ->
                begin.withPSubpassBeginInfo(begin.pSubpassBeginInfo().withContents(VK_SUBPASS_CONTENTS_INLINE));
            case CmdNextSubpass next -> next.withContents(VK_SUBPASS_CONTENTS_INLINE);
            case CmdNextSubpass2 next ->
                next.withPSubpassBeginInfo(next.pSubpassBeginInfo().withContents(VK_SUBPASS_CONTENTS_INLINE));
            case CmdBeginRendering begin ->
                begin.withPRenderingInfo(begin.pRenderingInfo()
                        .withFlags(begin.pRenderingInfo().flags()
                                & ~(VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
                                        | VK_RENDERING_CONTENTS_INLINE_BIT_KHR)));
            default -> cmd;
        };
    }
}
