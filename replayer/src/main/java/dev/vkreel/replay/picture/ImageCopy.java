package dev.vkreel.replay.picture;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/**
 * One region of a command that copies an image into a buffer or another image.
 *
 * @param region of the source if the destination is a buffer, else of the destination
 */
public record ImageCopy(long source, int sourceLayout, long destination, boolean toBuffer, VkBufferImageCopy region) {
    static boolean isIn(Command command) {
        return switch (command) {
            case vkCmdCopyImageToBuffer,
                    vkCmdCopyImageToBuffer2,
                    vkCmdCopyImage,
                    vkCmdCopyImage2,
                    vkCmdBlitImage,
                    vkCmdBlitImage2,
                    vkCmdResolveImage,
                    vkCmdResolveImage2 -> true;
            default -> false;
        };
    }

    public static List<ImageCopy> of(Call call) {
        return switch (call) {
            case CmdCopyImageToBuffer copy ->
                copy.pRegions().stream()
                        .map(region ->
                                new ImageCopy(copy.srcImage(), copy.srcImageLayout(), copy.dstBuffer(), true, region))
                        .toList();
            case CmdCopyImageToBuffer2 copy -> {
                VkCopyImageToBufferInfo2 info = copy.pCopyImageToBufferInfo();
                yield info.pRegions().stream()
                        .map(r -> new ImageCopy(
                                info.srcImage(),
                                info.srcImageLayout(),
                                info.dstBuffer(),
                                true,
                                new VkBufferImageCopy(
                                        r.bufferOffset(),
                                        r.bufferRowLength(),
                                        r.bufferImageHeight(),
                                        r.imageSubresource(),
                                        r.imageOffset(),
                                        r.imageExtent())))
                        .toList();
            }
            case CmdCopyImage copy ->
                copy.pRegions().stream()
                        .map(r -> into(copy.dstImage(), r.dstSubresource(), r.dstOffset(), r.extent()))
                        .toList();
            case CmdCopyImage2 copy ->
                copy.pCopyImageInfo().pRegions().stream()
                        .map(r -> into(copy.pCopyImageInfo().dstImage(), r.dstSubresource(), r.dstOffset(), r.extent()))
                        .toList();
            case CmdResolveImage copy ->
                copy.pRegions().stream()
                        .map(r -> into(copy.dstImage(), r.dstSubresource(), r.dstOffset(), r.extent()))
                        .toList();
            case CmdResolveImage2 copy ->
                copy.pResolveImageInfo().pRegions().stream()
                        .map(r -> into(
                                copy.pResolveImageInfo().dstImage(), r.dstSubresource(), r.dstOffset(), r.extent()))
                        .toList();
            case CmdBlitImage blit ->
                blit.pRegions().stream()
                        .map(r -> between(blit.dstImage(), r.dstSubresource(), r.dstOffsets()))
                        .toList();
            case CmdBlitImage2 blit ->
                blit.pBlitImageInfo().pRegions().stream()
                        .map(r -> between(blit.pBlitImageInfo().dstImage(), r.dstSubresource(), r.dstOffsets()))
                        .toList();
            default -> List.of();
        };
    }

    private static ImageCopy between(long image, VkImageSubresourceLayers layers, List<VkOffset3D> corners) {
        VkOffset3D a = corners.getFirst();
        VkOffset3D b = corners.getLast();
        return into(
                image,
                layers,
                new VkOffset3D(Math.min(a.x(), b.x()), Math.min(a.y(), b.y()), Math.min(a.z(), b.z())),
                new VkExtent3D(Math.abs(a.x() - b.x()), Math.abs(a.y() - b.y()), Math.abs(a.z() - b.z())));
    }

    private static ImageCopy into(long image, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
        return new ImageCopy(0, 0, image, false, region(layers, offset, extent));
    }

    private static VkBufferImageCopy region(VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
        return new VkBufferImageCopy(0, 0, 0, layers, offset, extent);
    }
}
