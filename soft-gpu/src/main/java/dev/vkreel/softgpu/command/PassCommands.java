package dev.vkreel.softgpu.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.Framebuffer;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.RenderPass;
import dev.vkreel.softgpu.pixel.Targets;
import dev.vkreel.softgpu.raster.Renderer;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.softgpu.texture.ImageView;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs render passes and dynamic rendering: what is drawn to, what is cleared first and what is resolved afterwards. */
final class PassCommands implements CallVisitor {
    private final ObjectTable objects;
    private final Renderer renderer;
    private final CallVisitor next;
    private final List<Resolve> resolves = new ArrayList<>();
    private @Nullable Targets targets;
    private @Nullable Instance pass;

    private record Resolve(Attachment source, Attachment target, int mode) {}

    /** A render pass that has begun. */
    private static final class Instance {
        final RenderPass renderPass;
        final VkRenderPassBeginInfo begin;
        final List<ImageView> views;
        final int layers;

        /** For each attachment, the views that a subpass has used. The load operation comes with the first use. */
        final int[] used;

        int subpass;

        Instance(RenderPass renderPass, VkRenderPassBeginInfo begin, List<ImageView> views, int layers) {
            this.renderPass = renderPass;
            this.begin = begin;
            this.views = views;
            this.layers = layers;
            used = new int[views.size()];
        }

        @Nullable
        ImageView view(int attachment) {
            return attachment == VK_ATTACHMENT_UNUSED ? null : views.get(attachment);
        }
    }

    PassCommands(ObjectTable objects, Renderer renderer, CallVisitor next) {
        this.objects = objects;
        this.renderer = renderer;
        this.next = next;
    }

    Targets targets() {
        if (targets == null) throw new InvalidCall("no render pass has begun");
        return targets;
    }

    boolean isInside() {
        return targets != null;
    }

    /** The number of slots that a query takes. */
    int views() {
        return targets == null ? 1 : Math.max(1, Integer.bitCount(targets.viewMask()));
    }

    @Override
    public void otherwise(Call call) {
        switch (call.command().canonical()) {
            case vkCmdNextSubpass, vkCmdNextSubpass2 -> {
                if (pass == null) throw new InvalidCall("no render pass has begun");
                end();
                pass.subpass++;
                beginSubpass(pass);
            }
            case vkCmdEndRenderPass, vkCmdEndRenderPass2, vkCmdEndRendering -> {
                end();
                pass = null;
            }
            default -> call.accept(next);
        }
    }

    @Override
    public void cmdBeginRenderPass(CmdBeginRenderPass call) {
        begin(call.pRenderPassBegin());
    }

    @Override
    public void cmdBeginRenderPass2(CmdBeginRenderPass2 call) {
        begin(call.pRenderPassBegin());
    }

    private void begin(VkRenderPassBeginInfo info) {
        checkOutside();
        Framebuffer framebuffer = objects.get(info.framebuffer(), Framebuffer.class);
        List<ImageView> views = new ArrayList<>(framebuffer.views());
        var given = info.pNext().find(VkRenderPassAttachmentBeginInfo.class);
        if (given != null) for (long id : given.pAttachments().toArray()) views.add(objects.get(id, ImageView.class));
        RenderPass renderPass = objects.get(info.renderPass(), RenderPass.class);
        if (views.size() != renderPass.attachments().size()) {
            throw new InvalidCall("the render pass has "
                    + renderPass.attachments().size() + " attachments, and the framebuffer " + views.size());
        }
        pass = new Instance(renderPass, info, views, framebuffer.layers());
        beginSubpass(pass);
    }

    private void checkOutside() {
        if (targets != null) throw new InvalidCall("the render pass before it has not ended");
    }

    private void beginSubpass(Instance instance) {
        if (instance.subpass >= instance.renderPass.subpasses().size())
            throw new InvalidCall("the render pass has no more subpasses");
        RenderPass.Subpass subpass = instance.renderPass.subpasses().get(instance.subpass);
        List<@Nullable Attachment> colors = new ArrayList<>();
        for (int index : subpass.colors()) colors.add(aspect(instance.view(index), VK_IMAGE_ASPECT_COLOR_BIT));
        ImageView depthStencil = instance.view(subpass.depthStencil());
        Targets all = new Targets(
                colors,
                aspect(depthStencil, VK_IMAGE_ASPECT_DEPTH_BIT),
                aspect(depthStencil, VK_IMAGE_ASPECT_STENCIL_BIT),
                instance.begin.renderArea(),
                instance.layers,
                subpass.viewMask());
        targets = all;
        for (List<Integer> indices :
                List.of(subpass.inputs(), subpass.colors(), subpass.resolves(), List.of(subpass.depthStencil()))) {
            for (int index : indices) load(instance, index, all);
        }
        for (int i = 0; i < subpass.resolves().size(); i++) {
            Attachment color = colors.get(i);
            int mode = color != null && color.format().isInteger()
                    ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                    : VK_RESOLVE_MODE_AVERAGE_BIT;
            resolveLater(color, aspect(instance.view(subpass.resolves().get(i)), VK_IMAGE_ASPECT_COLOR_BIT), mode);
        }
        var resolve = subpass.depthStencilResolve();
        if (resolve != null && resolve.pDepthStencilResolveAttachment() != null) {
            int index = resolve.pDepthStencilResolveAttachment().attachment();
            load(instance, index, all);
            resolveLater(
                    all.depth(), aspect(instance.view(index), VK_IMAGE_ASPECT_DEPTH_BIT), resolve.depthResolveMode());
            resolveLater(
                    all.stencil(),
                    aspect(instance.view(index), VK_IMAGE_ASPECT_STENCIL_BIT),
                    resolve.stencilResolveMode());
        }
    }

    private static void load(Instance instance, int index, Targets all) {
        ImageView view = instance.view(index);
        if (view == null) return;
        int fresh = (all.viewMask() == 0 ? -1 : all.viewMask()) & ~instance.used[index];
        instance.used[index] |= fresh;
        RenderPass.LoadOps ops = instance.renderPass.attachments().get(index);
        int aspects = (ops.clears() ? VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT : 0)
                | (ops.clearsStencil() ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
        for (int rest = fresh == 0 ? 0 : aspects & view.format().aspects(); rest != 0; rest &= rest - 1) {
            if (index >= instance.begin.pClearValues().size())
                throw new InvalidCall("attachment " + index + " has no clear value");
            clear(
                    view.attachment(Integer.lowestOneBit(rest)),
                    instance.begin.pClearValues().get(index),
                    all.area(),
                    layers(0, all.layers(), all.viewMask() & fresh));
        }
    }

    @Override
    public void cmdBeginRendering(CmdBeginRendering call) {
        checkOutside();
        VkRenderingInfo info = call.pRenderingInfo();
        List<@Nullable Attachment> colors = new ArrayList<>();
        for (VkRenderingAttachmentInfo color : info.pColorAttachments())
            colors.add(attach(info, color, VK_IMAGE_ASPECT_COLOR_BIT));
        targets = new Targets(
                colors,
                attach(info, info.pDepthAttachment(), VK_IMAGE_ASPECT_DEPTH_BIT),
                attach(info, info.pStencilAttachment(), VK_IMAGE_ASPECT_STENCIL_BIT),
                info.renderArea(),
                info.layerCount(),
                info.viewMask());
    }

    private @Nullable Attachment attach(
            VkRenderingInfo rendering, @Nullable VkRenderingAttachmentInfo info, int aspect) {
        if (info == null || info.imageView() == 0) return null;
        Attachment attachment = aspect(objects.get(info.imageView(), ImageView.class), aspect);
        if (info.loadOp() == VK_ATTACHMENT_LOAD_OP_CLEAR && (rendering.flags() & VK_RENDERING_RESUMING_BIT) == 0) {
            clear(
                    attachment,
                    info.clearValue(),
                    rendering.renderArea(),
                    layers(0, rendering.layerCount(), rendering.viewMask()));
        }
        if (info.resolveMode() != VK_RESOLVE_MODE_NONE
                && info.resolveImageView() != 0
                && (rendering.flags() & VK_RENDERING_SUSPENDING_BIT) == 0) {
            resolveLater(
                    attachment,
                    aspect(objects.get(info.resolveImageView(), ImageView.class), aspect),
                    info.resolveMode());
        }
        return attachment;
    }

    @Override
    public void cmdClearAttachments(CmdClearAttachments call) {
        Targets all = targets();
        renderer.flush();
        for (VkClearAttachment what : call.pAttachments()) {
            for (VkClearRect rect : call.pRects()) {
                int[] layers = layers(rect.baseArrayLayer(), rect.layerCount(), all.viewMask());
                if ((what.aspectMask() & VK_IMAGE_ASPECT_COLOR_BIT) != 0
                        && what.colorAttachment() != VK_ATTACHMENT_UNUSED) {
                    clear(all.colors().get(what.colorAttachment()), what.clearValue(), rect.rect(), layers);
                }
                if ((what.aspectMask() & VK_IMAGE_ASPECT_DEPTH_BIT) != 0)
                    clear(all.depth(), what.clearValue(), rect.rect(), layers);
                if ((what.aspectMask() & VK_IMAGE_ASPECT_STENCIL_BIT) != 0)
                    clear(all.stencil(), what.clearValue(), rect.rect(), layers);
            }
        }
    }

    private void resolveLater(@Nullable Attachment source, @Nullable Attachment target, int mode) {
        if (source != null && target != null && mode != VK_RESOLVE_MODE_NONE)
            resolves.add(new Resolve(source, target, mode));
    }

    private void end() {
        Targets all = targets();
        renderer.flush();
        VkOffset2D at = all.area().offset();
        VkExtent2D size = all.area().extent();
        for (Resolve resolve : resolves) {
            for (int layer : layers(0, all.layers(), all.viewMask())) {
                resolve.source()
                        .resolve(resolve.target(), resolve.mode(), at.x(), at.y(), size.width(), size.height(), layer);
            }
        }
        resolves.clear();
        targets = null;
    }

    private static void clear(@Nullable Attachment attachment, VkClearValue value, VkRect2D area, int[] layers) {
        if (attachment == null) return;
        int[] words = value.words().toArray();
        if (attachment.format().hasStencil()) words[0] = words[1];
        for (int layer : layers)
            attachment.clear(
                    words,
                    area.offset().x(),
                    area.offset().y(),
                    area.extent().width(),
                    area.extent().height(),
                    layer);
    }

    /** With multiview, the views stand in for any range of layers. */
    private static int[] layers(int first, int count, int viewMask) {
        int[] layers = new int
                [viewMask == 0 ? Math.clamp(count, 0, FormatSupport.MAX_DIMENSION_3D) : Integer.bitCount(viewMask)];
        for (int i = 0, rest = viewMask; i < layers.length; i++, rest &= rest - 1) {
            layers[i] = viewMask == 0 ? first + i : Integer.numberOfTrailingZeros(rest);
        }
        return layers;
    }

    private static @Nullable Attachment aspect(@Nullable ImageView view, int aspect) {
        return view == null || (view.format().aspects() & aspect) == 0 ? null : view.attachment(aspect);
    }
}
