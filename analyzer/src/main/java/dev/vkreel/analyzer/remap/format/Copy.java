package dev.vkreel.analyzer.remap.format;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Turns the newer spelling of a copy command into the Vulkan 1.0 one, so that a pass need know only that. */
final class Copy {
    private Copy() {}

    /** Any other command stays as it is. */
    static Cmd plain(Cmd cmd) {
        long commands = cmd.commandBuffer();
        return switch (cmd) {
            case CmdCopyBuffer2 copy -> {
                VkCopyBufferInfo2 info = copy.pCopyBufferInfo();
                yield new CmdCopyBuffer(
                        commands,
                        info.srcBuffer(),
                        info.dstBuffer(),
                        Lists.map(
                                info.pRegions(),
                                region -> new VkBufferCopy(region.srcOffset(), region.dstOffset(), region.size())));
            }
            case CmdCopyBufferToImage2 copy -> {
                VkCopyBufferToImageInfo2 info = copy.pCopyBufferToImageInfo();
                yield new CmdCopyBufferToImage(
                        commands,
                        info.srcBuffer(),
                        info.dstImage(),
                        info.dstImageLayout(),
                        Lists.map(info.pRegions(), Copy::plain));
            }
            case CmdCopyImageToBuffer2 copy -> {
                VkCopyImageToBufferInfo2 info = copy.pCopyImageToBufferInfo();
                yield new CmdCopyImageToBuffer(
                        commands,
                        info.srcImage(),
                        info.srcImageLayout(),
                        info.dstBuffer(),
                        Lists.map(info.pRegions(), Copy::plain));
            }
            case CmdCopyImage2 copy -> {
                VkCopyImageInfo2 info = copy.pCopyImageInfo();
                yield new CmdCopyImage(
                        commands,
                        info.srcImage(),
                        info.srcImageLayout(),
                        info.dstImage(),
                        info.dstImageLayout(),
                        Lists.map(info.pRegions(), Copy::plain));
            }
            default -> cmd;
        };
    }

    private static VkImageCopy plain(VkImageCopy2 region) {
        return new VkImageCopy(
                region.srcSubresource(),
                region.srcOffset(),
                region.dstSubresource(),
                region.dstOffset(),
                region.extent());
    }

    private static VkBufferImageCopy plain(VkBufferImageCopy2 region) {
        return new VkBufferImageCopy(
                region.bufferOffset(),
                region.bufferRowLength(),
                region.bufferImageHeight(),
                region.imageSubresource(),
                region.imageOffset(),
                region.imageExtent());
    }
}
