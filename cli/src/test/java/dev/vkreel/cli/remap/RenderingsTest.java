package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.cli.remap.Edits.withPipelines;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What a dynamic rendering may do and a render pass may not. Each edit leaves the sample's picture as it is. */
class RenderingsTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final String SAMPLE = "dynamic-rendering";
    private static final String FEATURE = "dynamicRendering";
    private static final int DEPTH = VK_FORMAT_D32_SFLOAT;

    @Test
    void anAttachmentMayShowSeveralLevels() {
        assertTheSame(withDepth(
                image -> image.withMipLevels(2),
                view -> view.withSubresourceRange(view.subresourceRange().withLevelCount(VK_REMAINING_MIP_LEVELS)),
                call -> call));
    }

    @Test
    void theDepthOfAnImageWithStencilMayHaveALayoutOfItsOwn() {
        int format = VK_FORMAT_D32_SFLOAT_S8_UINT;
        int layout = VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL;
        assertTheSame(withDepth(
                image -> image.withFormat(format), view -> view.withFormat(format), call -> switch (call) {
                    case CmdPipelineBarrier barrier ->
                        barrier.withPImageMemoryBarriers(Lists.map(
                                barrier.pImageMemoryBarriers(),
                                one -> one.subresourceRange().aspectMask() == VK_IMAGE_ASPECT_DEPTH_BIT
                                        ? one.withNewLayout(layout)
                                        : one));
                    case CmdBeginRendering begin ->
                        begin.withPRenderingInfo(begin.pRenderingInfo()
                                .withPDepthAttachment(begin.pRenderingInfo()
                                        .pDepthAttachment()
                                        .withImageLayout(layout)));
                    default -> withRendering(call, formats -> formats.withDepthAttachmentFormat(format));
                }));
    }

    @Test
    void aMultiviewRenderingKeepsWhatWasBoundBeforeIt() {
        List<Call> held = new ArrayList<>();
        Trace trace = edit(SAMPLE, "multiview", call -> switch (call) {
            case CmdBeginRendering begin -> {
                held.add(begin.withPRenderingInfo(begin.pRenderingInfo().withViewMask(1)));
                yield List.of();
            }
            case CmdDraw _ when !held.isEmpty() -> List.of(held.removeFirst(), call);
            default -> List.of(withRendering(call, formats -> formats.withViewMask(1)));
        });

        List<Command> commands = Lists.map(calls(assertTheSame(trace).remap().trace()), Call::command);

        assertThat(commands.subList(
                        commands.indexOf(Command.vkCmdBeginRenderPass), commands.indexOf(Command.vkCmdDraw)))
                .contains(Command.vkCmdPushConstants, Command.vkCmdBindPipeline);
    }

    /** The pipeline's scissor is static, so only binding it again undoes the command. */
    @Test
    void aReplacedPipelineIsBoundAgainWhenTheProgramBindsItAgain() {
        Call[] bind = {null};
        assertTheSame(edit(SAMPLE, FEATURE, call -> switch (call) {
            case CmdBindPipeline _ -> {
                bind[0] = call;
                yield List.of(call);
            }
            case CmdDraw draw ->
                List.of(
                        draw.withInstanceCount(0),
                        new CmdSetScissor(draw.commandBuffer(), 0, List.of(VkRect2D.ZERO)),
                        bind[0],
                        draw);
            default -> List.of(call);
        }));
    }

    private static Call withRendering(Call call, UnaryOperator<VkPipelineRenderingCreateInfo> change) {
        return withPipelines(
                call, info -> info.withPNext(info.pNext().map(VkPipelineRenderingCreateInfo.class, change)));
    }

    private static Trace withDepth(
            UnaryOperator<VkImageCreateInfo> image,
            UnaryOperator<VkImageViewCreateInfo> view,
            UnaryOperator<Call> rest) {
        return edit(
                SAMPLE,
                "separateDepthStencilLayouts",
                call -> List.of(
                        switch (call) {
                            case CreateImage create
                            when create.pCreateInfo().format() == DEPTH ->
                                create.withPCreateInfo(image.apply(create.pCreateInfo()));
                            case CreateImageView create
                            when create.pCreateInfo().format() == DEPTH ->
                                create.withPCreateInfo(view.apply(create.pCreateInfo()));
                            default -> rest.apply(call);
                        }));
    }

    private static Trial assertTheSame(Trace trace) {
        Trial trial = Trial.of(trace, Trial.target(DRIVER, FEATURE), DRIVER);
        assertThat(trial.remap().isExact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, SAMPLE), trial.picture());
        return trial;
    }
}
