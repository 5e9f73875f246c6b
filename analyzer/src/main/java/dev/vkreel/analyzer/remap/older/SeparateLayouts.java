package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Does without layouts for depth or stencil alone. An image with only one of them takes the combined layout of the same
 * meaning. An image with both stays in the general layout all its life, so that neither aspect is ever discarded.
 */
public final class SeparateLayouts extends Pass {
    private static final int BOTH = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;

    private final ImageLayouts layouts = new ImageLayouts(this, SeparateLayouts::combined);

    /** The images with both aspects that are still in their initial layout. */
    private final Set<Long> fresh = new TreeSet<>();

    public SeparateLayouts(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("separateDepthStencilLayouts", "VK_KHR_separate_depth_stencil_layouts");
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof CreateImage create && create.pImage() != 0 && hasBoth(create.pImage()))
            fresh.add(create.pImage());
        long[] submitted = Commands.submitted(call);
        if (submitted.length > 0) prepare(call.dispatchedOn(), submitted[0]);
        Call changed = switch (layouts.apply(call)) {
            case CmdPipelineBarrier barrier ->
                barrier.withPImageMemoryBarriers(Lists.map(barrier.pImageMemoryBarriers(), this::widened));
            case CmdWaitEvents wait ->
                wait.withPImageMemoryBarriers(Lists.map(wait.pImageMemoryBarriers(), this::widened));
            case CmdPipelineBarrier2 barrier -> barrier.withPDependencyInfo(widened(barrier.pDependencyInfo()));
            case CmdSetEvent2 set -> set.withPDependencyInfo(widened(set.pDependencyInfo()));
            case CmdWaitEvents2 wait -> wait.withPDependencyInfos(Lists.map(wait.pDependencyInfos(), this::widened));
            case CreateRenderPass2 create -> create.withPCreateInfo(withoutStencilLayouts(create.pCreateInfo()));
            case Call other -> other;
        };
        if (!changed.equals(call)) exact("separateDepthStencilLayouts", "depth and stencil share one layout");
        emit(changed);
    }

    private static int combined(Format format, int layout) {
        if (format.aspects() == BOTH) return layout == VK_IMAGE_LAYOUT_UNDEFINED ? layout : VK_IMAGE_LAYOUT_GENERAL;
        return switch (layout) {
            case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL, VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL ->
                VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
            case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL, VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL ->
                VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL;
            default -> layout;
        };
    }

    private boolean hasBoth(long image) {
        return ImageLayouts.format(this, image).aspects() == BOTH;
    }

    /** Moves the images that have got their memory since the last submission into the general layout. */
    private void prepare(long queue, long commandBuffer) {
        fresh.removeIf(image -> objects().find(image) == null);
        List<Long> ready = fresh.stream()
                .filter(image -> object(image).binding() != null && deviceOf(image) == deviceOf(queue))
                .toList();
        if (ready.isEmpty()) return;
        ready.forEach(fresh::remove);
        Commands.submitBefore(
                this,
                queue,
                commandBuffer,
                List.of(Scratch.barrier(commandBuffer)
                        .withPImageMemoryBarriers(Lists.map(
                                ready,
                                image -> new VkImageMemoryBarrier(
                                        Chain.EMPTY,
                                        0,
                                        VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                        VK_IMAGE_LAYOUT_UNDEFINED,
                                        VK_IMAGE_LAYOUT_GENERAL,
                                        VK_QUEUE_FAMILY_IGNORED,
                                        VK_QUEUE_FAMILY_IGNORED,
                                        image,
                                        new VkImageSubresourceRange(
                                                BOTH, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS))))));
    }

    private VkImageMemoryBarrier widened(VkImageMemoryBarrier barrier) {
        return barrier.subresourceRange().aspectMask() == BOTH || !hasBoth(barrier.image())
                ? barrier
                : barrier.withOldLayout(VK_IMAGE_LAYOUT_GENERAL)
                        .withSubresourceRange(barrier.subresourceRange().withAspectMask(BOTH));
    }

    private VkDependencyInfo widened(VkDependencyInfo info) {
        return info.withPImageMemoryBarriers(Lists.map(
                info.pImageMemoryBarriers(),
                barrier -> barrier.subresourceRange().aspectMask() == BOTH || !hasBoth(barrier.image())
                        ? barrier
                        : barrier.withOldLayout(VK_IMAGE_LAYOUT_GENERAL)
                                .withNewLayout(VK_IMAGE_LAYOUT_GENERAL)
                                .withSubresourceRange(barrier.subresourceRange().withAspectMask(BOTH))));
    }

    private static VkRenderPassCreateInfo2 withoutStencilLayouts(VkRenderPassCreateInfo2 info) {
        return info.withPAttachments(Lists.map(info.pAttachments(), SeparateLayouts::withoutStencilLayout))
                .withPSubpasses(Lists.map(
                        info.pSubpasses(),
                        subpass -> subpass.withPInputAttachments(Lists.map(
                                        subpass.pInputAttachments(),
                                        input -> requireNonNull(withoutStencilLayout(info, input))))
                                .withPDepthStencilAttachment(
                                        withoutStencilLayout(info, subpass.pDepthStencilAttachment()))
                                .withPNext(subpass.pNext()
                                        .map(
                                                VkSubpassDescriptionDepthStencilResolve.class,
                                                resolve ->
                                                        resolve.withPDepthStencilResolveAttachment(withoutStencilLayout(
                                                                info, resolve.pDepthStencilResolveAttachment()))))));
    }

    private static VkAttachmentDescription2 withoutStencilLayout(VkAttachmentDescription2 attachment) {
        VkAttachmentDescriptionStencilLayout stencil =
                attachment.pNext().find(VkAttachmentDescriptionStencilLayout.class);
        VkAttachmentDescription2 plain =
                attachment.withPNext(attachment.pNext().without(VkAttachmentDescriptionStencilLayout.class));
        Format format = Format.of(attachment.format());
        if (stencil == null || !format.hasStencil()) return plain;
        return format.hasDepth()
                ? plain.withInitialLayout(VK_IMAGE_LAYOUT_GENERAL).withFinalLayout(VK_IMAGE_LAYOUT_GENERAL)
                : plain.withInitialLayout(combined(format, stencil.stencilInitialLayout()))
                        .withFinalLayout(combined(format, stencil.stencilFinalLayout()));
    }

    private static @Nullable VkAttachmentReference2 withoutStencilLayout(
            VkRenderPassCreateInfo2 info, @Nullable VkAttachmentReference2 reference) {
        VkAttachmentReferenceStencilLayout stencil =
                reference == null ? null : reference.pNext().find(VkAttachmentReferenceStencilLayout.class);
        if (reference == null || stencil == null) return reference;
        VkAttachmentReference2 plain =
                reference.withPNext(reference.pNext().without(VkAttachmentReferenceStencilLayout.class));
        if (reference.attachment() == VK_ATTACHMENT_UNUSED) return plain;
        Format format =
                Format.of(info.pAttachments().get(reference.attachment()).format());
        return format.hasStencil() ? plain.withLayout(combined(format, stencil.stencilLayout())) : plain;
    }
}
