package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Pass;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Makes the first commands of a submission into one command buffer that is valid on its own. */
final class Truncation {
    private Truncation() {}

    /** Keeps attachments that a pass would throw away. */
    static Call storing(Call call) {
        IntUnaryOperator keep =
                operation -> operation == VK_ATTACHMENT_STORE_OP_DONT_CARE ? VK_ATTACHMENT_STORE_OP_STORE : operation;
        UnaryOperator<VkRenderingAttachmentInfo> attachment = info -> info.withStoreOp(keep.applyAsInt(info.storeOp()));
        return switch (call) {
            case CreateRenderPass create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(create.pCreateInfo().pAttachments().stream()
                                .map(one -> one.withStoreOp(keep.applyAsInt(one.storeOp()))
                                        .withStencilStoreOp(keep.applyAsInt(one.stencilStoreOp())))
                                .toList()));
            case CreateRenderPass2 create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(create.pCreateInfo().pAttachments().stream()
                                .map(one -> one.withStoreOp(keep.applyAsInt(one.storeOp()))
                                        .withStencilStoreOp(keep.applyAsInt(one.stencilStoreOp())))
                                .toList()));
            case CmdBeginRendering begin -> {
                VkRenderingInfo info = begin.pRenderingInfo();
                yield begin.withPRenderingInfo(info.withPColorAttachments(info.pColorAttachments().stream()
                                .map(attachment)
                                .toList())
                        .withPDepthAttachment(
                                info.pDepthAttachment() == null ? null : attachment.apply(info.pDepthAttachment()))
                        .withPStencilAttachment(
                                info.pStencilAttachment() == null
                                        ? null
                                        : attachment.apply(info.pStencilAttachment())));
            }
            default -> call;
        };
    }

    /** The commands, with secondary command buffers already in line, and an end for all that they leave open. */
    static List<Cmd> closed(List<Called> commands, ObjectTracker objects) {
        List<Cmd> work = new ArrayList<>();
        Deque<Cmd> ends = new ArrayDeque<>();
        int openPass = -1;
        for (Called called : commands) {
            Cmd cmd = inline(((Cmd) storing(called.call())).withCommandBuffer(VK_NULL_HANDLE));
            if (Commands.beginsPass(cmd)) openPass = work.size();
            work.add(cmd);
            if (Commands.beginsSubpass(cmd)) ends.removeFirstOccurrence(CmdNextSubpass.ZERO);
            else if (Commands.endsPass(cmd)) ends.removeIf(Commands::endsPass);
            else if (!ends.removeFirstOccurrence(
                    cmd instanceof CmdEndTransformFeedbackEXT ? CmdEndTransformFeedbackEXT.ZERO : cmd))
                endsFor(cmd, objects).forEach(ends::push);
        }
        if (openPass >= 0 && work.get(openPass) instanceof CmdBeginRendering begin) {
            work.set(
                    openPass,
                    begin.withPRenderingInfo(begin.pRenderingInfo()
                            .withFlags(begin.pRenderingInfo().flags() & ~VK_RENDERING_SUSPENDING_BIT)));
        }
        work.addAll(ends);
        return work;
    }

    /** Outermost first. */
    private static List<Cmd> endsFor(Cmd cmd, ObjectTracker objects) {
        return switch (cmd) {
            case CmdBeginRendering begin ->
                List.of(new CmdEndRendering(
                        begin.command() == Command.vkCmdBeginRendering
                                ? Command.vkCmdEndRendering
                                : Command.vkCmdEndRenderingKHR,
                        VK_NULL_HANDLE));
            case CmdBeginRenderPass _, CmdBeginRenderPass2 _ ->
                Stream.<Cmd>concat(
                                Stream.of(CmdEndRenderPass.ZERO),
                                Collections.nCopies(Pass.of(cmd, objects).subpasses() - 1, CmdNextSubpass.ZERO)
                                        .stream())
                        .toList();
            case CmdBeginQuery begin -> List.of(new CmdEndQuery(VK_NULL_HANDLE, begin.queryPool(), begin.query()));
            case CmdBeginQueryIndexedEXT begin ->
                List.of(new CmdEndQueryIndexedEXT(VK_NULL_HANDLE, begin.queryPool(), begin.query(), begin.index()));
            case CmdBeginConditionalRenderingEXT _ -> List.of(CmdEndConditionalRenderingEXT.ZERO);
            case CmdBeginTransformFeedbackEXT _ -> List.of(CmdEndTransformFeedbackEXT.ZERO);
            default -> List.of();
        };
    }

    private static Cmd inline(Cmd cmd) {
        return switch (cmd) {
            case CmdBeginRenderPass begin -> begin.withContents(VK_SUBPASS_CONTENTS_INLINE);
            case CmdNextSubpass next -> next.withContents(VK_SUBPASS_CONTENTS_INLINE);
            case CmdBeginRenderPass2 begin -> begin.withPSubpassBeginInfo(VkSubpassBeginInfo.ZERO);
            case CmdNextSubpass2 next -> next.withPSubpassBeginInfo(VkSubpassBeginInfo.ZERO);
            case CmdBeginRendering begin ->
                begin.withPRenderingInfo(begin.pRenderingInfo()
                        .withFlags(
                                begin.pRenderingInfo().flags() & ~VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT));
            default -> cmd;
        };
    }
}
