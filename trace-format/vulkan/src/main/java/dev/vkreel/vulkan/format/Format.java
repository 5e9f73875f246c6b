package dev.vkreel.vulkan.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.VkExtent3D;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.struct.VkImageSubresourceLayers;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The description of one {@code VkFormat}.
 *
 * @param name without the prefix {@code VK_FORMAT_}
 * @param blockSize bytes of a texel block; see {@link #aspect} for depth/stencil and multi-planar formats
 * @param packedBits the width of the word that holds the components, or 0 when each has bytes of its own
 * @param components in the order of the name
 * @param planes empty unless the format is multi-planar
 * @param spirvFormat the name of SPIR-V's matching image format, such as {@code Rgba8}
 */
public record Format(
        int value,
        String name,
        int blockSize,
        int blockWidth,
        int blockHeight,
        int blockDepth,
        int packedBits,
        Compression compression,
        String compatibilityClass,
        List<Component> components,
        List<Plane> planes,
        @Nullable String spirvFormat) {

    /**
     * One colour channel, depth or stencil.
     *
     * @param name one of R, G, B, A, D and S
     * @param bits 0 where compression leaves it open
     * @param offset of the lowest bit, in the block read as a little-endian number
     */
    public record Component(char name, int bits, int offset, Numeric numeric, int plane) {
        /** Where a shader finds it: 0 to 3 for R to A, and 0 for depth and for stencil. */
        public int channel() {
            return Math.max(0, "RGBA".indexOf(name));
        }
    }

    public record Plane(Format format, int widthDivisor, int heightDivisor) {}

    /** Finds a format by value. Throws {@link InvalidCall} for {@code VK_FORMAT_UNDEFINED} and unknown values. */
    public static Format of(int vkFormat) {
        Format format = find(vkFormat);
        if (format == null)
            throw new InvalidCall(
                    vkFormat == VK_FORMAT_UNDEFINED
                            ? "a format is needed, not VK_FORMAT_UNDEFINED"
                            : "unknown format " + vkFormat);
        return format;
    }

    public static @Nullable Format find(int vkFormat) {
        return FormatTable.find(vkFormat);
    }

    /** Finds a format by its name, with or without {@code VK_FORMAT_}. */
    public static Format named(String name) {
        return FormatTable.named(name.replace("VK_FORMAT_", ""));
    }

    /** Every format, by rising value. */
    public static List<Format> all() {
        return FormatTable.all();
    }

    public @Nullable Component component(char letter) {
        for (int i = 0; i < components.size(); i++) {
            if (components.get(i).name() == letter) return components.get(i);
        }
        return null;
    }

    /** The bits of the component with this letter, or 0 without one. */
    public int bits(char letter) {
        Component component = component(letter);
        return component == null ? 0 : component.bits();
    }

    /** The numeric format of the colour or depth components. The alpha of an sRGB format is UNORM. */
    public Numeric numeric() {
        Component first = components.getFirst();
        return first.name() == 'A' ? components.getLast().numeric() : first.numeric();
    }

    public boolean isInteger() {
        return numeric().isInteger();
    }

    public boolean isSrgb() {
        return numeric() == Numeric.SRGB;
    }

    public boolean isCompressed() {
        return compression != Compression.NONE;
    }

    public boolean isMultiPlanar() {
        return !planes.isEmpty();
    }

    /** Whether sampling needs a YCbCr conversion: the format has planes, or chroma shared by two texels. */
    public boolean isYcbcr() {
        return isMultiPlanar() || (blockWidth > 1 && !isCompressed());
    }

    public boolean hasDepth() {
        return components.getFirst().name() == 'D';
    }

    public boolean hasStencil() {
        return components.getLast().name() == 'S';
    }

    public boolean hasAlpha() {
        return component('A') != null;
    }

    public boolean isColor() {
        return !hasDepth() && !hasStencil();
    }

    /** The {@code VkImageAspectFlags} that can be copied one by one: colour, depth and stencil, or the planes. */
    public int aspects() {
        if (isMultiPlanar()) return ((1 << planes.size()) - 1) * VK_IMAGE_ASPECT_PLANE_0_BIT;
        if (isColor()) return VK_IMAGE_ASPECT_COLOR_BIT;
        return (hasDepth() ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) | (hasStencil() ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    }

    /** The format in which one aspect lies in a buffer copy: the depth of D24S8 is X8_D24, and its stencil S8. */
    public Format aspect(int aspectBit) {
        return plane(aspectBit).format();
    }

    /** As {@link #aspect}, with what divides the image's extent to give the aspect's. */
    public Plane plane(int aspectBit) {
        if (Integer.bitCount(aspectBit) != 1 || (aspects() & aspectBit) == 0) {
            throw new InvalidCall(this + " has no single aspect 0x" + Integer.toHexString(aspectBit));
        }
        if (isMultiPlanar()) return planes.get(Integer.numberOfTrailingZeros(aspectBit / VK_IMAGE_ASPECT_PLANE_0_BIT));
        if (aspectBit == aspects()) return new Plane(this, 1, 1);
        if (aspectBit == VK_IMAGE_ASPECT_STENCIL_BIT) return new Plane(of(VK_FORMAT_S8_UINT), 1, 1);
        return new Plane(
                switch (bits('D')) {
                    case 16 -> of(VK_FORMAT_D16_UNORM);
                    case 24 -> of(VK_FORMAT_X8_D24_UNORM_PACK32);
                    default -> of(VK_FORMAT_D32_SFLOAT);
                },
                1,
                1);
    }

    /** Bytes of one texel block of an aspect in a buffer copy. */
    public int bufferBlockSize(int aspectBit) {
        return aspect(aspectBit).blockSize();
    }

    public int blocksAcross(int width) {
        return Math.ceilDiv(width, blockWidth);
    }

    public int blocksDown(int height) {
        return Math.ceilDiv(height, blockHeight);
    }

    /** The bytes that part of an image in this format takes when its rows, slices and layers are packed. */
    public long packedSize(VkImageCreateInfo image, VkImageSubresourceLayers layers, VkExtent3D extent) {
        int count = layers.layerCount() == VK_REMAINING_ARRAY_LAYERS
                ? image.arrayLayers() - layers.baseArrayLayer()
                : layers.layerCount();
        return bufferLayout(layers.aspectMask(), 0, 0, extent.width(), extent.height(), extent.depth(), count)
                .size();
    }

    /** Where the blocks of a buffer-image copy lie in the buffer. Arguments are those of {@code VkBufferImageCopy}. */
    public BufferLayout bufferLayout(
            int aspectBit,
            int bufferRowLength,
            int bufferImageHeight,
            int width,
            int height,
            int depth,
            int layerCount) {
        double texels = (double) Math.max(bufferRowLength, width)
                * Math.max(bufferImageHeight, height)
                * Math.max(depth, 1)
                * Math.max(layerCount, 1);
        if ((bufferRowLength | bufferImageHeight | width | height | depth | layerCount) < 0
                || texels * blockSize * Integer.BYTES > Long.MAX_VALUE) {
            throw new InvalidCall("a copy's extent is too large");
        }
        Format block = aspect(aspectBit);
        long rowPitch = (long) block.blocksAcross(bufferRowLength == 0 ? width : bufferRowLength) * block.blockSize;
        return new BufferLayout(
                (long) block.blocksAcross(width) * block.blockSize,
                rowPitch,
                block.blocksDown(height),
                Math.multiplyExact(rowPitch, block.blocksDown(bufferImageHeight == 0 ? height : bufferImageHeight)),
                (long) Math.ceilDiv(depth, block.blockDepth) * layerCount);
    }

    /** Rows of blocks in a buffer. Slices count depth first, then array layers. */
    public record BufferLayout(long rowBytes, long rowPitch, int rows, long slicePitch, long slices) {
        /** Bytes from the first block to the end of the last. */
        public long size() {
            if (rowBytes == 0 || rows == 0 || slices == 0) return 0;
            return Math.addExact(
                    Math.multiplyExact(slices - 1, slicePitch), Math.multiplyExact(rows - 1L, rowPitch) + rowBytes);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Format format && format.value == value;
    }

    @Override
    public int hashCode() {
        return value;
    }

    @Override
    public String toString() {
        return "VK_FORMAT_" + name;
    }
}
