package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Numeric;

/** Some levels and slices of one aspect, read in some format: what every access through a view starts from. */
final class Surface {
    final Texels texels;
    final Format format;
    /** Of the format, or of what its blocks decode to. */
    final LaneCodec codec;
    /** A bit for each channel that the format has. */
    final int channels;

    final int dimensions;
    final boolean cube;
    final boolean arrayed;
    final int samples;
    final int levels;
    final boolean powerOfTwo;
    /** Four UNORM bytes a texel once decoded, for which filtering has loops of its own. */
    final boolean fourBytes;

    /** Neither sparse nor compressed. */
    final boolean plain;

    // By level of the view. Extents are in texels; the rest is in blocks.
    final int[] width;
    final int[] height;
    final int[] slices;
    final int[] pitch;
    final int[] start;
    final int[] sliceStride;

    /** The slice range is ignored for a 3D view. */
    Surface(Image.Plane plane, Format format, int viewType, int baseLevel, int levels, int baseSlice, int sliceCount) {
        Layout layout = plane.layout();
        if (format.blockSize() != layout.format.blockSize()
                || format.isYcbcr()
                || Integer.bitCount(format.aspects()) != 1
                || (format.isCompressed()
                        && (format.blockWidth() != layout.format.blockWidth()
                                || format.blockHeight() != layout.format.blockHeight()))) {
            throw new InvalidCall(layout.format + " cannot be viewed as " + format);
        }
        this.texels = plane.texels();
        this.format = format;
        this.levels = levels;
        // A 64-bit integer travels as its two words.
        Format lanes = format.bits('R') == Long.SIZE ? Format.of(VK_FORMAT_R32G32_UINT) : format;
        Format decoded = format.isCompressed() ? BlockDecoder.decodedFormat(format) : lanes;
        codec = new LaneCodec(decoded);
        int present = 0;
        for (Format.Component component : lanes.components()) present |= 1 << component.channel();
        channels = present;
        dimensions = switch (viewType) {
            case VK_IMAGE_VIEW_TYPE_1D, VK_IMAGE_VIEW_TYPE_1D_ARRAY -> 1;
            case VK_IMAGE_VIEW_TYPE_3D -> 3;
            default -> 2;
        };
        cube = viewType == VK_IMAGE_VIEW_TYPE_CUBE || viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
        arrayed = viewType == VK_IMAGE_VIEW_TYPE_1D_ARRAY
                || viewType == VK_IMAGE_VIEW_TYPE_2D_ARRAY
                || viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
        samples = layout.samples;
        width = new int[levels];
        height = new int[levels];
        slices = new int[levels];
        pitch = new int[levels];
        start = new int[levels];
        sliceStride = new int[levels];
        boolean allPowersOfTwo = true;
        for (int i = 0; i < levels; i++) {
            int level = baseLevel + i;
            // An uncompressed view of a compressed image has a texel for each block.
            width[i] = format.isCompressed() ? layout.width(level) : layout.pitch(level);
            height[i] = format.isCompressed() ? layout.height(level) : layout.rows(level);
            slices[i] = dimensions == 3 ? layout.slices(level) : sliceCount;
            pitch[i] = layout.pitch(level);
            start[i] = layout.index(level, 0, 0, dimensions == 3 ? 0 : baseSlice, 0);
            sliceStride[i] = layout.sliceStride(level);
            allPowersOfTwo &= Integer.bitCount(width[i]) == 1
                    && Integer.bitCount(height[i]) == 1
                    && (dimensions < 3 || Integer.bitCount(slices[i]) == 1);
        }
        powerOfTwo = allPowersOfTwo;
        fourBytes = decoded.blockSize() == 4 && decoded.bits('R') == 8 && decoded.numeric() == Numeric.UNORM;
        plain = texels.pages == null && !format.isCompressed();
    }

    /** The extent along an axis, by level. */
    int[] extent(int axis) {
        return axis == 0 ? width : axis == 1 ? height : slices;
    }
}
