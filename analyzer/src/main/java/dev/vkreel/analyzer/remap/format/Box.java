package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;

/** The part of one level of an image that a copy touches. Its extent is cut to the level, and its layer count is a number. */
record Box(long image, VkImageCreateInfo info, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
    static Box of(Pass pass, long image, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
        VkImageCreateInfo info = pass.creation(image, CreateImage.class).pCreateInfo();
        VkExtent3D level = extent(info, layers.mipLevel());
        int count = layers.layerCount() == VK_REMAINING_ARRAY_LAYERS
                ? info.arrayLayers() - layers.baseArrayLayer()
                : layers.layerCount();
        var cut = new VkExtent3D(
                Math.min(extent.width(), level.width() - offset.x()),
                Math.min(extent.height(), level.height() - offset.y()),
                Math.min(extent.depth(), level.depth() - offset.z()));
        if ((offset.x() | offset.y() | offset.z() | layers.baseArrayLayer() | layers.mipLevel()) < 0
                || layers.mipLevel() >= Math.min(info.mipLevels(), Integer.SIZE)
                || count < 1
                || count > info.arrayLayers() - layers.baseArrayLayer()
                || cut.width() < 1
                || cut.height() < 1
                || cut.depth() < 1
                || (Format.of(info.format()).aspects() & layers.aspectMask()) == 0) {
            throw new InvalidCall("a region lies outside image " + image);
        }
        return new Box(image, info, layers.withLayerCount(count), offset, cut);
    }

    static Box of(Pass pass, long image, VkBufferImageCopy region) {
        return of(pass, image, region.imageSubresource(), region.imageOffset(), region.imageExtent());
    }

    static VkExtent3D extent(VkImageCreateInfo info, int level) {
        VkExtent3D full = info.extent();
        return new VkExtent3D(
                Math.max(full.width() >>> level, 1),
                Math.max(full.height() >>> level, 1),
                Math.max(full.depth() >>> level, 1));
    }

    /** How a whole level lies when it is tightly packed. */
    static Format.BufferLayout level(VkImageCreateInfo info, Format format, int aspect, int level) {
        VkExtent3D extent = extent(info, level);
        return format.bufferLayout(aspect, 0, 0, extent.width(), extent.height(), extent.depth(), info.arrayLayers());
    }

    /** The box of another image that this one is copied to, block for block. */
    Box copiedTo(Pass pass, long target, VkImageSubresourceLayers targetLayers, VkOffset3D targetOffset) {
        Format.BufferLayout blocks = packed(format());
        Format other =
                Format.of(pass.creation(target, CreateImage.class).pCreateInfo().format());
        var reach = new VkExtent3D(
                format().blocksAcross(extent.width()) * other.blockWidth(), blocks.rows() * other.blockHeight(), (int)
                        blocks.slices());
        Box box = of(pass, target, targetLayers, targetOffset, reach);
        if (!box.packed(other).equals(blocks)) throw new InvalidCall("the two sides of a copy differ in size");
        return box;
    }

    Format format() {
        return Format.of(info.format());
    }

    /** How the box lies in a buffer, in some format, when it is tightly packed. */
    Format.BufferLayout packed(Format format) {
        return spread(format, 0, 0);
    }

    Format.BufferLayout spread(Format format, int rowLength, int imageHeight) {
        return format.bufferLayout(
                layers.aspectMask(),
                rowLength,
                imageHeight,
                extent.width(),
                extent.height(),
                extent.depth(),
                layers.layerCount());
    }

    /** A tightly packed copy between this box and a buffer. */
    List<VkBufferImageCopy> at(Range range) {
        return List.of(new VkBufferImageCopy(range.offset(), 0, 0, layers, offset, extent));
    }

    /** The copies that spread tightly packed rows over a buffer, leaving the bytes between them alone. */
    static List<VkBufferCopy> scatter(long from, Format.BufferLayout layout, long to) {
        if (layout.size() == layout.rowBytes() * layout.rows() * layout.slices())
            return List.of(new VkBufferCopy(from, to, layout.size()));
        List<VkBufferCopy> rows = new ArrayList<>();
        for (long slice = 0; slice < layout.slices(); slice++) {
            for (int row = 0; row < layout.rows(); row++) {
                rows.add(new VkBufferCopy(
                        from + rows.size() * layout.rowBytes(),
                        to + slice * layout.slicePitch() + row * layout.rowPitch(),
                        layout.rowBytes()));
            }
        }
        return rows;
    }
}
