package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;

/** An image with memory, always in the general layout. */
public record Image(long id, VkImageCreateInfo info) {
    /** A 2D image with one level and layer that can be copied to and from. */
    public static VkImageCreateInfo info(int format, int width, int height, int usage) {
        return VkImageCreateInfo.ZERO
                .withImageType(VK_IMAGE_TYPE_2D)
                .withFormat(format)
                .withExtent(new VkExtent3D(width, height, 1))
                .withMipLevels(1)
                .withArrayLayers(1)
                .withSamples(VK_SAMPLE_COUNT_1_BIT)
                .withUsage(usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    }

    public Format format() {
        return Format.of(info.format());
    }

    public VkImageSubresourceRange whole() {
        return new VkImageSubresourceRange(
                format().isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : format().aspects(),
                0,
                info.mipLevels(),
                0,
                info.arrayLayers());
    }

    public VkImageViewCreateInfo viewInfo(int viewType) {
        return VkImageViewCreateInfo.ZERO
                .withImage(id)
                .withViewType(viewType)
                .withFormat(info.format())
                .withSubresourceRange(whole());
    }

    /** All layers of one level, tightly packed. */
    public VkBufferImageCopy region(int aspect, int level) {
        VkExtent3D size = info.extent();
        return VkBufferImageCopy.ZERO
                .withImageSubresource(new VkImageSubresourceLayers(aspect, level, 0, info.arrayLayers()))
                .withImageExtent(new VkExtent3D(
                        Math.max(1, size.width() >> level),
                        Math.max(1, size.height() >> level),
                        Math.max(1, size.depth() >> level)));
    }

    public int size(int aspect, int level) {
        VkExtent3D size = region(aspect, level).imageExtent();
        return (int) format().bufferLayout(aspect, 0, 0, size.width(), size.height(), size.depth(), info.arrayLayers())
                .size();
    }
}
