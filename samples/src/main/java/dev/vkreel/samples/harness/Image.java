package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.lwjgl.vulkan.*;

/**
 * An image and a view of all of it.
 *
 * @param home the layout that it is in between uses, which follows from its usage
 */
public record Image(Gpu gpu, long handle, long view, VkImageCreateInfo info, int home) {
    public static Image create(Gpu gpu, int format, int width, int height, int usage) {
        return create(gpu, VK_IMAGE_VIEW_TYPE_2D, describe(gpu, format, width, height, usage));
    }

    /** Describes a 2D image with one level, layer and sample. */
    public static VkImageCreateInfo describe(Gpu gpu, int format, int width, int height, int usage) {
        return VkImageCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .imageType(VK_IMAGE_TYPE_2D)
                .format(format)
                .extent(extent -> extent.set(width, height, 1))
                .mipLevels(1)
                .arrayLayers(1)
                .samples(VK_SAMPLE_COUNT_1_BIT)
                .usage(usage);
    }

    public static Image create(Gpu gpu, int viewType, VkImageCreateInfo info) {
        long handle = gpu.create(VK10::vkCreateImage, info, VK10::vkDestroyImage);
        var requirements = VkMemoryRequirements.malloc(gpu.stack());
        vkGetImageMemoryRequirements(gpu.device(), handle, requirements);
        Gpu.check(vkBindImageMemory(
                gpu.device(), handle, gpu.allocate(requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT), 0));
        var view = VkImageViewCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .image(handle)
                .viewType(viewType)
                .format(info.format())
                .subresourceRange(
                        range -> range.set(aspects(info.format()), 0, info.mipLevels(), 0, info.arrayLayers()));
        return new Image(
                gpu,
                handle,
                gpu.create(VK10::vkCreateImageView, view, VK10::vkDestroyImageView),
                info,
                homeLayout(info.usage()));
    }

    /** A square RGBA texture. The function gives the texel at x and y as 0xAABBGGRR. */
    public static Image texture(Gpu gpu, int size, IntBinaryOperator texel) {
        Image image = create(
                gpu,
                VK_FORMAT_R8G8B8A8_UNORM,
                size,
                size,
                VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
        image.upload(level -> texels(size, size, texel));
        return image;
    }

    public static byte[] texels(int width, int height, IntBinaryOperator texel) {
        ByteBuffer bytes = ByteBuffer.allocate(width * height * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, width * height).forEach(i -> bytes.putInt(texel.applyAsInt(i % width, i / width)));
        return bytes.array();
    }

    /** An opaque texel from channels between 0 and 1. */
    public static int rgb(double red, double green, double blue) {
        return 0xff000000 | channel(blue) << 16 | channel(green) << 8 | channel(red);
    }

    private static int channel(double value) {
        return Math.clamp(Math.round(value * 255), 0, 255);
    }

    public int width() {
        return info.extent().width();
    }

    public int height() {
        return info.extent().height();
    }

    /** Fills every level with tightly packed data for all of its layers. */
    public void upload(IntFunction<byte[]> levels) {
        gpu.run(commands -> {
            transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
            for (int level = 0; level < info.mipLevels(); level++) {
                Buffer staging = Buffer.ofBytes(gpu, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, levels.apply(level));
                vkCmdCopyBufferToImage(
                        commands, staging.handle(), handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, region(level));
            }
            transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, home);
        });
    }

    /** Replaces the first level with what earlier commands wrote to a buffer. */
    public void copyFrom(VkCommandBuffer commands, Buffer buffer) {
        gpu.barrier(commands);
        transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        vkCmdCopyBufferToImage(commands, buffer.handle(), handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, region(0));
        transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, home);
    }

    /** A whole level, for a copy to or from the start of a buffer. */
    public VkBufferImageCopy.Buffer region(int level) {
        return VkBufferImageCopy.calloc(1, gpu.stack())
                .imageSubresource(layers -> layers.set(VK_IMAGE_ASPECT_COLOR_BIT, level, 0, info.arrayLayers()))
                .imageExtent(extent -> extent.set(Math.max(1, width() >> level), Math.max(1, height() >> level), 1));
    }

    public void transition(VkCommandBuffer commands, int from, int to) {
        transition(gpu, commands, handle, aspects(info.format()), from, to);
    }

    public static void transition(Gpu gpu, VkCommandBuffer commands, long image, int aspects, int from, int to) {
        var barrier = VkImageMemoryBarrier.calloc(1, gpu.stack())
                .sType$Default()
                .srcAccessMask(VK_ACCESS_MEMORY_WRITE_BIT)
                .dstAccessMask(VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT)
                .oldLayout(from)
                .newLayout(to)
                .srcQueueFamilyIndex(VK_QUEUE_FAMILY_IGNORED)
                .dstQueueFamilyIndex(VK_QUEUE_FAMILY_IGNORED)
                .image(image)
                .subresourceRange(
                        range -> range.set(aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS));
        vkCmdPipelineBarrier(
                commands,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                null,
                null,
                barrier);
    }

    boolean isDepth() {
        return aspects(info.format()) != VK_IMAGE_ASPECT_COLOR_BIT;
    }

    private static int aspects(int format) {
        return switch (format) {
            case VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT -> VK_IMAGE_ASPECT_DEPTH_BIT;
            case VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT ->
                VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
            default -> VK_IMAGE_ASPECT_COLOR_BIT;
        };
    }

    private static int homeLayout(int usage) {
        if ((usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0) {
            return VK_IMAGE_LAYOUT_GENERAL;
        } else if ((usage & VK_IMAGE_USAGE_SAMPLED_BIT) != 0) {
            return VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
        } else if ((usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0) {
            return VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
        } else if ((usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) != 0) {
            return VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
        }
        return VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    }
}
