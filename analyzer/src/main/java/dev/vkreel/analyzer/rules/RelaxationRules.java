package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.trace.objects.Recording;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import java.util.stream.Stream;

/** Old commands, used in a way that only a later feature allows. */
final class RelaxationRules {
    private static final int DEPTH_STENCIL = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;

    private final Scan scan;

    RelaxationRules(Scan scan) {
        this.scan = scan;
        transfers();
        nesting();
        scan.rule("maintenance5", IF_ENABLED, "a vertex buffer's size is given as the whole")
                .when(CmdBindVertexBuffers2.class, "", bind -> bind.pSizes().contains(VK_WHOLE_SIZE));
        rule(scan, "maintenance9", "a barrier names slices of a 3D image")
                .when(
                        VkImageMemoryBarrier.class,
                        "-subresourceRange-01488",
                        barrier -> namesSlices(barrier.image(), barrier.subresourceRange()))
                .when(
                        VkImageMemoryBarrier2.class,
                        "-subresourceRange-01488",
                        barrier -> namesSlices(barrier.image(), barrier.subresourceRange()));
        rule(scan, "maintenance10", "the sample mask is null")
                .when(
                        CmdSetSampleMaskEXT.class,
                        "-pSampleMask-10999",
                        set -> set.pSampleMask().isEmpty());
    }

    /** On a device that does not offer the feature, the same calls are no use of it, but a plain mistake. */
    static Rule rule(Scan scan, String feature, String what) {
        return scan.rule(feature, what)
                .unless(() -> scan.device().description() != null
                        && !scan.device().offered().contains(Feature.named(feature)));
    }

    private void transfers() {
        rule(scan, "maintenance8", "a copy is between depth or stencil and colour")
                .when(
                        VkImageCopy.class,
                        "vkCmdCopyImage-srcImage-01551",
                        copy -> isDepth(copy.srcSubresource()) != isDepth(copy.dstSubresource()))
                .when(
                        VkImageCopy2.class,
                        "VkCopyImageInfo2-srcImage-01551",
                        copy -> isDepth(copy.srcSubresource()) != isDepth(copy.dstSubresource()));
        rule(scan, "maintenance8", "a blit is between a 3D image and a later layer of another")
                .when(
                        CmdBlitImage.class,
                        "-srcImage-00240",
                        blit -> (is3D(blit.srcImage()) || is3D(blit.dstImage()))
                                && hasLaterLayer(blit.pRegions().stream()
                                        .flatMap(r -> Stream.of(r.srcSubresource(), r.dstSubresource()))))
                .when(
                        VkBlitImageInfo2.class,
                        "-srcImage-00240",
                        blit -> (is3D(blit.srcImage()) || is3D(blit.dstImage()))
                                && hasLaterLayer(blit.pRegions().stream()
                                        .flatMap(r -> Stream.of(r.srcSubresource(), r.dstSubresource()))));
        rule(scan, "maintenance10", "a command resolves depth or stencil")
                .when(VkImageResolve2.class, "-maintenance10-10994", resolve -> isDepth(resolve.srcSubresource()));
    }

    private void nesting() {
        scan.rule("nestedCommandBuffer", "a secondary command buffer executes another")
                .when(CmdExecuteCommands.class, "-commandBuffer-09375", this::isInSecondary);
        scan.rule("nestedCommandBuffer", "a subpass has both commands of its own and secondary command buffers")
                .unless(() -> scan.device().isEnabled("maintenance7"))
                .when(CmdBeginRenderPass.class, "-contents-09640", begin -> isMixed(begin.contents()))
                .when(CmdNextSubpass.class, "", next -> isMixed(next.contents()))
                .when(VkSubpassBeginInfo.class, "-contents-09382", begin -> isMixed(begin.contents()))
                .when(
                        VkRenderingInfo.class,
                        "-flags-10012",
                        info -> any(info.flags(), VK_RENDERING_CONTENTS_INLINE_BIT_KHR));
        scan.rule("nestedCommandBufferRendering", "a secondary command buffer executes another inside a render pass")
                .when(
                        CmdExecuteCommands.class,
                        "-nestedCommandBufferRendering-09377",
                        execute -> isInSecondary(execute)
                                && begunWith(
                                        execute.commandBuffer(), VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT));
        scan.rule("nestedCommandBufferSimultaneousUse", "a secondary command buffer executes one for simultaneous use")
                .when(
                        CmdExecuteCommands.class,
                        "-nestedCommandBufferSimultaneousUse-09378",
                        execute -> isInSecondary(execute)
                                && execute.pCommandBuffers().stream()
                                        .anyMatch(id -> begunWith(id, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)));
    }

    private static boolean isMixed(int contents) {
        return contents == VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR;
    }

    private static boolean isDepth(VkImageSubresourceLayers layers) {
        return any(layers.aspectMask(), DEPTH_STENCIL);
    }

    private static boolean hasLaterLayer(Stream<VkImageSubresourceLayers> all) {
        return all.anyMatch(layers -> layers.baseArrayLayer() != 0 || layers.layerCount() > 1);
    }

    private boolean is3D(long image) {
        VkImageCreateInfo info = Images.image(scan, image);
        return info != null && info.imageType() == VK_IMAGE_TYPE_3D;
    }

    private boolean namesSlices(long image, VkImageSubresourceRange range) {
        return (range.baseArrayLayer() != 0 || range.layerCount() > 1) && is3D(image);
    }

    private boolean isInSecondary(Cmd cmd) {
        AllocateCommandBuffers made = scan.creation(cmd.commandBuffer(), AllocateCommandBuffers.class);
        return made != null && made.pAllocateInfo().level() == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
    }

    private boolean begunWith(long commandBuffer, int flag) {
        TrackedObject buffer = scan.objects().find(commandBuffer);
        Recording recording = buffer == null ? null : buffer.recording();
        return recording != null && any(recording.beginInfo().flags(), flag);
    }
}
