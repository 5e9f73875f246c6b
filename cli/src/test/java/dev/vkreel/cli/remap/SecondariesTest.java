package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Remaps that have to inline a secondary command buffer. */
class SecondariesTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final long ID = 1_000_000;

    @Test
    void aQueryAroundASecondaryCommandBufferCountsItsInlinedDraws() {
        long[] device = {0};
        Trace trace = edit("draw-index", "inheritedQueries", call -> switch (call) {
            case CreateDevice create -> {
                device[0] = create.pDevice();
                yield List.of(
                        call,
                        new CreateQueryPool(
                                device[0],
                                VkQueryPoolCreateInfo.ZERO
                                        .withQueryType(VK_QUERY_TYPE_OCCLUSION)
                                        .withQueryCount(1),
                                ID,
                                VK_SUCCESS));
            }
            case BeginCommandBuffer begin
            when begin.pBeginInfo().pInheritanceInfo() != null ->
                List.of(begin.withPBeginInfo(begin.pBeginInfo()
                        .withPInheritanceInfo(
                                begin.pBeginInfo().pInheritanceInfo().withOcclusionQueryEnable(true))));
            case CmdBeginRenderPass begin ->
                List.of(
                        new CmdResetQueryPool(begin.commandBuffer(), ID, 0, 1),
                        new CmdBeginQuery(begin.commandBuffer(), ID, 0, 0),
                        call);
            case CmdEndRenderPass end -> List.of(call, new CmdEndQuery(end.commandBuffer(), ID, 0));
            case DestroyDevice _ -> List.of(new DestroyQueryPool(device[0], ID), call);
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER), DRIVER);

        assertThat(trial.change("inheritedQueries").exact()).isTrue();
        assertThat(calls(trial.remap().trace())).noneMatch(CmdExecuteCommands.class::isInstance);
        Pictures.assertIdentical(Captures.picture(DRIVER, "draw-index"), trial.picture());
    }

    @Test
    void aSecondaryCommandBufferIsInlinedWhenItsDrawNeedsARenderPassOfItsOwn() {
        AllocateCommandBuffers[] primary = {null};
        boolean[] inside = {false};
        long[] secondary = {ID};
        Trace trace = edit("independent-blend", "independentBlend", call -> switch (call) {
            case AllocateCommandBuffers allocate -> {
                primary[0] = allocate;
                yield List.of(call);
            }
            case CmdBeginRenderPass begin -> {
                inside[0] = true;
                secondary[0]++;
                var inherited = VkCommandBufferInheritanceInfo.ZERO.withRenderPass(
                        begin.pRenderPassBegin().renderPass());
                yield List.of(
                        begin.withContents(VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS),
                        secondary(primary[0], secondary[0]),
                        new BeginCommandBuffer(
                                secondary[0],
                                VkCommandBufferBeginInfo.ZERO
                                        .withFlags(VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
                                        .withPInheritanceInfo(inherited),
                                VK_SUCCESS));
            }
            case CmdEndRenderPass end -> {
                inside[0] = false;
                yield List.of(
                        new EndCommandBuffer(secondary[0], VK_SUCCESS),
                        new CmdExecuteCommands(end.commandBuffer(), Longs.of(secondary[0])),
                        call);
            }
            case Cmd cmd when inside[0] -> List.of(cmd.withCommandBuffer(secondary[0]));
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "independentBlend"), DRIVER);

        assertThat(trial.change("secondaryCommandBuffers").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "independent-blend"), trial.picture());
    }

    @Test
    void aLayoutMayBeDestroyedOnceTheSecondaryThatNamesItIsRecorded() {
        long[] device = {0};
        boolean[] pushed = {false};
        Trace trace = edit("draw-index", "inheritedQueries", call -> switch (call) {
            case CreatePipelineLayout create -> {
                device[0] = create.device();
                yield List.of(call, create.withPPipelineLayout(ID));
            }
            case CmdPushConstants push -> {
                pushed[0] = true;
                yield List.of(push.withLayout(ID));
            }
            case BeginCommandBuffer begin
            when begin.pBeginInfo().pInheritanceInfo() != null ->
                List.of(begin.withPBeginInfo(begin.pBeginInfo()
                        .withPInheritanceInfo(
                                begin.pBeginInfo().pInheritanceInfo().withOcclusionQueryEnable(true))));
            case EndCommandBuffer _
            when pushed[0] -> {
                pushed[0] = false;
                yield List.of(call, new DestroyPipelineLayout(device[0], ID));
            }
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER), DRIVER);

        Pictures.assertIdentical(Captures.picture(DRIVER, "draw-index"), trial.picture());
    }

    @Test
    void aRenderingThatASecondaryCommandBufferBeginsMovesToItsPrimary() {
        AllocateCommandBuffers[] primary = {null};
        long[] secondary = {0};
        Trace trace = edit("dynamic-rendering", "robustBufferAccess", call -> switch (call) {
            case AllocateCommandBuffers allocate -> {
                primary[0] = allocate;
                yield List.of(call);
            }
            case CmdBeginRendering begin
            when secondary[0] == 0 -> {
                secondary[0] = ID;
                yield List.of(
                        secondary(primary[0], ID),
                        new BeginCommandBuffer(
                                ID,
                                VkCommandBufferBeginInfo.ZERO.withPInheritanceInfo(VkCommandBufferInheritanceInfo.ZERO),
                                VK_SUCCESS),
                        begin.withCommandBuffer(ID));
            }
            case CmdEndRendering end
            when secondary[0] == ID -> {
                secondary[0] = -1;
                yield List.of(
                        end.withCommandBuffer(ID),
                        new EndCommandBuffer(ID, VK_SUCCESS),
                        new CmdExecuteCommands(end.commandBuffer(), Longs.of(ID)));
            }
            case Cmd cmd when secondary[0] == ID -> List.of(cmd.withCommandBuffer(ID));
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "dynamicRendering"), DRIVER);

        assertThat(trial.change("secondaryCommandBuffers").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "dynamic-rendering"), trial.picture());
    }

    private static Call secondary(AllocateCommandBuffers primary, long id) {
        return primary.withPCommandBuffers(Longs.of(id))
                .withPAllocateInfo(primary.pAllocateInfo()
                        .withLevel(VK_COMMAND_BUFFER_LEVEL_SECONDARY)
                        .withCommandBufferCount(1));
    }
}
