package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;

/** A box of texel blocks in one level of one aspect. Slices are depth in a 3D image, and else array layers. */
record Region(Image.Plane plane, int level, int column, int row, int slice, int columns, int rows, int slices) {
    /** Refuses a box that leaves the image. */
    Region {
        Layout layout = plane.layout();
        if (level < 0 || level >= layout.levels)
            throw new InvalidCall("the image has no mip level " + Integer.toUnsignedString(level));
        if (!fits(column, columns, layout.pitch(level))
                || !fits(row, rows, layout.rows(level))
                || !fits(slice, slices, layout.slices(level))) {
            throw new InvalidCall("a region of " + columns + "x" + rows + "x" + slices + " at " + column + "," + row
                    + "," + slice + " leaves mip level " + level + ", which is " + layout.pitch(level) + "x"
                    + layout.rows(level) + "x" + layout.slices(level) + " texel blocks");
        }
    }

    static Region of(Image image, int aspect, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
        Format format = image.plane(aspect).layout().format;
        return of(
                image,
                aspect,
                layers,
                offset,
                format.blocksAcross(extent.width()),
                format.blocksDown(extent.height()),
                extent.depth());
    }

    static Region of(
            Image image,
            int aspect,
            VkImageSubresourceLayers layers,
            VkOffset3D offset,
            int columns,
            int rows,
            int depth) {
        Image.Plane plane = image.plane(aspect);
        Format format = plane.layout().format;
        boolean volume = plane.layout().volume;
        return new Region(
                plane,
                layers.mipLevel(),
                Math.floorDiv(offset.x(), format.blockWidth()),
                Math.floorDiv(offset.y(), format.blockHeight()),
                volume ? offset.z() : layers.baseArrayLayer(),
                columns,
                rows,
                volume
                        ? depth
                        : Image.count(
                                layers.baseArrayLayer(),
                                layers.layerCount(),
                                image.info().arrayLayers(),
                                "array layers"));
    }

    Texels texels() {
        return plane.texels();
    }

    /** The first block of a row of the box. */
    int index(int y, int z, int sample) {
        return plane.layout().index(level, column, row + y, slice + z, sample);
    }

    private static boolean fits(int start, int count, int size) {
        return start >= 0 && count >= 0 && count <= size - start;
    }
}
