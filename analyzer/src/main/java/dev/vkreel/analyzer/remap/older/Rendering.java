package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.objects.Recording;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import org.jspecify.annotations.Nullable;

/** The dynamic rendering that a recording is in, whether it began or inherited it. */
final class Rendering {
    private final Pass pass;
    private final long commandBuffer;
    private Chain rendering = Chain.EMPTY;

    Rendering(Pass pass, long commandBuffer) {
        this.pass = pass;
        this.commandBuffer = commandBuffer;
    }

    /** Returns whether the command was about the rendering. */
    boolean follow(Cmd cmd) {
        switch (cmd) {
            case CmdBeginRendering begin -> rendering = Chain.of(formats(begin.pRenderingInfo()));
            case CmdSetRenderingAttachmentLocations map ->
                rendering = describe().with(map.pLocationInfo());
            case CmdSetRenderingInputAttachmentIndices map ->
                rendering = describe().with(map.pInputAttachmentIndexInfo());
            default -> {
                return false;
            }
        }
        return true;
    }

    /** The structs that a pipeline for it must chain. */
    Chain describe() {
        if (!rendering.isEmpty()) return rendering;
        Recording recording = pass.object(commandBuffer).recording();
        VkCommandBufferInheritanceInfo inheritance =
                recording == null ? null : recording.beginInfo().pInheritanceInfo();
        Chain inherited = inheritance == null ? Chain.EMPTY : inheritance.pNext();
        var formats = inherited.find(VkCommandBufferInheritanceRenderingInfo.class);
        if (formats == null) throw new InvalidCall("it stands outside dynamic rendering");
        return inherited
                .filter(struct -> struct instanceof VkRenderingAttachmentLocationInfo
                        || struct instanceof VkRenderingInputAttachmentIndexInfo)
                .with(new VkPipelineRenderingCreateInfo(
                        formats.viewMask(),
                        formats.pColorAttachmentFormats().size(),
                        formats.pColorAttachmentFormats(),
                        formats.depthAttachmentFormat(),
                        formats.stencilAttachmentFormat()));
    }

    private VkPipelineRenderingCreateInfo formats(VkRenderingInfo info) {
        Ints colors = Ints.wrap(
                info.pColorAttachments().stream().mapToInt(this::format).toArray());
        return new VkPipelineRenderingCreateInfo(
                info.viewMask(),
                colors.size(),
                colors,
                format(info.pDepthAttachment()),
                format(info.pStencilAttachment()));
    }

    private int format(@Nullable VkRenderingAttachmentInfo attachment) {
        return attachment == null || attachment.imageView() == 0
                ? VK_FORMAT_UNDEFINED
                : pass.creation(attachment.imageView(), CreateImageView.class)
                        .pCreateInfo()
                        .format();
    }
}
