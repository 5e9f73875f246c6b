package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.objects.Recording;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Ends the render pass in progress and begins it again, with all that it has drawn so far. */
public final class Restarts {
    private final Pass pass;

    public Restarts(Pass pass) {
        this.pass = pass;
    }

    /** Makes a render pass that the call creates or begins keep its attachments. Other calls stay as they are. */
    public static Call storing(Call call) {
        int store = VK_ATTACHMENT_STORE_OP_STORE;
        IntUnaryOperator kept = op -> op == VK_ATTACHMENT_STORE_OP_DONT_CARE ? store : op;
        return switch (call) {
            case CreateRenderPass create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(Lists.map(
                                create.pCreateInfo().pAttachments(),
                                a -> a.withStoreOp(kept.applyAsInt(a.storeOp()))
                                        .withStencilStoreOp(kept.applyAsInt(a.stencilStoreOp())))));
            case CreateRenderPass2 create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(Lists.map(
                                create.pCreateInfo().pAttachments(),
                                a -> a.withStoreOp(kept.applyAsInt(a.storeOp()))
                                        .withStencilStoreOp(kept.applyAsInt(a.stencilStoreOp())))));
            case CmdBeginRendering begin ->
                begin.withPRenderingInfo(
                        withAttachments(begin.pRenderingInfo(), a -> a.withStoreOp(kept.applyAsInt(a.storeOp()))));
            default -> call;
        };
    }

    public static VkRenderingInfo withAttachments(
            VkRenderingInfo info, UnaryOperator<VkRenderingAttachmentInfo> change) {
        return info.withPColorAttachments(Lists.map(info.pColorAttachments(), change))
                .withPDepthAttachment(info.pDepthAttachment() == null ? null : change.apply(info.pDepthAttachment()))
                .withPStencilAttachment(
                        info.pStencilAttachment() == null ? null : change.apply(info.pStencilAttachment()));
    }

    /** Goes on in a new render pass that uses only some of the colour attachments. */
    public void restart(Draw draw, IntPredicate used) {
        long commands = draw.commandBuffer();
        if (draw.isTiedToPass())
            throw pass.blocked(
                    "needs a render pass of its own, and a query, transform feedback or conditional rendering spans it");
        draw.requirePlainLocations();
        Cmd begun = begun(draw);
        if (isMultiview(begun))
            throw pass.blocked("needs a render pass of its own, and with multiview that would lose all bound state");
        if (begun instanceof CmdBeginRendering begin) {
            VkRenderingInfo info =
                    withAttachments(begin.pRenderingInfo(), a -> a.withLoadOp(VK_ATTACHMENT_LOAD_OP_LOAD));
            if (info.flags() != 0)
                throw pass.blocked("needs a render pass of its own, and the one in progress is suspended or resumed");
            pass.emit(new CmdEndRendering(
                    begin.command() == Command.vkCmdBeginRendering
                            ? Command.vkCmdEndRendering
                            : Command.vkCmdEndRenderingKHR,
                    commands));
            pass.emit(Scratch.barrier(commands));
            pass.emit(storing(begin.withPRenderingInfo(info.withPColorAttachments(
                    masked(info.pColorAttachments(), used, VkRenderingAttachmentInfo.ZERO)))));
            return;
        }
        VkRenderPassBeginInfo begin = beginInfo(begun);
        long renderPass = renderPass(commands, begin.renderPass(), used);
        CreateFramebuffer original = pass.creation(begin.framebuffer(), CreateFramebuffer.class);
        long framebuffer = pass.newId();
        pass.own(
                commands,
                original.withPFramebuffer(framebuffer)
                        .withPCreateInfo(original.pCreateInfo().withRenderPass(renderPass)),
                new DestroyFramebuffer(original.device(), framebuffer));
        pass.emit(new CmdEndRenderPass(commands));
        pass.emit(Scratch.barrier(commands));
        pass.emit(new CmdBeginRenderPass(
                commands, begin.withRenderPass(renderPass).withFramebuffer(framebuffer), VK_SUBPASS_CONTENTS_INLINE));
    }

    /** A pipeline for the render pass that {@link #restart} begins. */
    public Pipeline limitedTo(Draw draw, Pipeline pipeline, IntPredicate used) {
        if (begun(draw) instanceof CmdBeginRendering) {
            return pipeline.with(info -> info.withPNext(info.pNext()
                    .map(
                            VkPipelineRenderingCreateInfo.class,
                            rendering -> rendering.withPColorAttachmentFormats(
                                    Ints.wrap(masked(draw.attachments().colors(), used, VK_FORMAT_UNDEFINED).stream()
                                            .mapToInt(format -> format)
                                            .toArray())))));
        }
        long renderPass = renderPass(draw.pipelineId(), beginInfo(begun(draw)).renderPass(), used);
        return pipeline.with(info -> info.withRenderPass(renderPass));
    }

    private Cmd begun(Draw draw) {
        Recording recording = pass.object(draw.commandBuffer()).recording();
        Cmd begun = recording == null ? null : recording.pass();
        if (begun == null)
            throw pass.blocked("needs a render pass of its own, which a secondary command buffer cannot begin")
                    .bySecondary();
        return begun;
    }

    private boolean isMultiview(Cmd begun) {
        if (begun instanceof CmdBeginRendering begin)
            return begin.pRenderingInfo().viewMask() != 0;
        TrackedObject renderPass = pass.object(beginInfo(begun).renderPass());
        if (renderPass.createdBy() instanceof CreateRenderPass old) {
            var views = old.pCreateInfo().pNext().find(VkRenderPassMultiviewCreateInfo.class);
            return views != null && views.pViewMasks().stream().anyMatch(mask -> mask != 0);
        }
        return RenderPasses.info(renderPass).pSubpasses().stream().anyMatch(subpass -> subpass.viewMask() != 0);
    }

    private static VkRenderPassBeginInfo beginInfo(Cmd begin) {
        return begin instanceof CmdBeginRenderPass2 newer
                ? newer.pRenderPassBegin()
                : ((CmdBeginRenderPass) begin).pRenderPassBegin();
    }

    /** A render pass that finds the attachments as the original leaves them, and leaves them so again. */
    private long renderPass(long owner, long original, IntPredicate used) {
        if (RenderPasses.info(pass.object(original)).pSubpasses().size() > 1)
            throw pass.blocked("needs a render pass of its own, and the one in progress has several subpasses");
        long id = pass.newId();
        int load = VK_ATTACHMENT_LOAD_OP_LOAD;
        Call create = switch (storing(pass.object(original).createdBy())) {
            case CreateRenderPass old ->
                old.withPRenderPass(id)
                        .withPCreateInfo(old.pCreateInfo()
                                .withPAttachments(Lists.map(
                                        old.pCreateInfo().pAttachments(),
                                        a -> a.withLoadOp(load)
                                                .withStencilLoadOp(load)
                                                .withInitialLayout(a.finalLayout())))
                                .withPSubpasses(Lists.map(
                                        old.pCreateInfo().pSubpasses(),
                                        s -> s.withPColorAttachments(masked(
                                                        s.pColorAttachments(),
                                                        used,
                                                        VkAttachmentReference.ZERO.withAttachment(
                                                                VK_ATTACHMENT_UNUSED)))
                                                .withPResolveAttachments(masked(
                                                        s.pResolveAttachments(),
                                                        used,
                                                        VkAttachmentReference.ZERO.withAttachment(
                                                                VK_ATTACHMENT_UNUSED))))));
            case CreateRenderPass2 old ->
                old.withPRenderPass(id)
                        .withPCreateInfo(old.pCreateInfo()
                                .withPAttachments(Lists.map(
                                        old.pCreateInfo().pAttachments(),
                                        a -> a.withLoadOp(load)
                                                .withStencilLoadOp(load)
                                                .withInitialLayout(a.finalLayout())
                                                .withPNext(a.pNext()
                                                        .map(
                                                                VkAttachmentDescriptionStencilLayout.class,
                                                                stencil -> stencil.withStencilInitialLayout(
                                                                        stencil.stencilFinalLayout())))))
                                .withPSubpasses(Lists.map(
                                        old.pCreateInfo().pSubpasses(),
                                        s -> s.withPColorAttachments(masked(
                                                        s.pColorAttachments(),
                                                        used,
                                                        VkAttachmentReference2.ZERO.withAttachment(
                                                                VK_ATTACHMENT_UNUSED)))
                                                .withPResolveAttachments(masked(
                                                        s.pResolveAttachments(),
                                                        used,
                                                        VkAttachmentReference2.ZERO.withAttachment(
                                                                VK_ATTACHMENT_UNUSED))))));
            default -> throw new InvalidCall("object " + original + " is no render pass");
        };
        pass.own(owner, create, new DestroyRenderPass(create.dispatchedOn(), id));
        return id;
    }

    private static <T> List<T> masked(List<T> all, IntPredicate used, T unused) {
        return IntStream.range(0, all.size())
                .mapToObj(i -> used.test(i) ? all.get(i) : unused)
                .toList();
    }
}
