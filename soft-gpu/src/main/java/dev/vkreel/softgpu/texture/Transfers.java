package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** The transfer commands on images, one region at a time. A region that leaves its image or buffer is an error. */
public final class Transfers {
    private Transfers() {}

    public static void bufferToImage(MemorySegment buffer, Image image, VkBufferImageCopy region) {
        move(buffer, image, region, true);
    }

    public static void imageToBuffer(Image image, MemorySegment buffer, VkBufferImageCopy region) {
        move(buffer, image, region, false);
    }

    /** Refuses a region that leaves its image. */
    public static void check(Image image, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent) {
        Region.of(image, layers.aspectMask(), layers, offset, extent);
    }

    public static void copy(Image source, Image target, VkImageCopy2 r) {
        copy(
                source,
                target,
                new VkImageCopy(r.srcSubresource(), r.srcOffset(), r.dstSubresource(), r.dstOffset(), r.extent()));
    }

    /** Copies blocks as they are, between formats of one block size. The slices of a 3D image pair with array layers. */
    public static void copy(Image source, Image target, VkImageCopy region) {
        int aspects = region.srcSubresource().aspectMask();
        for (int rest = aspects; rest != 0; rest &= rest - 1) {
            int aspect = Integer.lowestOneBit(rest);
            Region from = Region.of(source, aspect, region.srcSubresource(), region.srcOffset(), region.extent());
            Region to = Region.of(
                    target,
                    aspect == aspects ? region.dstSubresource().aspectMask() : aspect,
                    region.dstSubresource(),
                    region.dstOffset(),
                    from.columns(),
                    from.rows(),
                    from.slices());
            int samples = source.info().samples();
            if (from.texels().size != to.texels().size
                    || samples != target.info().samples()
                    || from.slices() != to.slices()) {
                throw new InvalidCall("a copy from " + source.format() + " to " + target.format()
                        + " needs equal block sizes, samples and layer counts");
            }
            for (int z = 0; z < from.slices(); z++) {
                for (int sample = 0; sample < samples; sample++) {
                    for (int y = 0; y < from.rows(); y++)
                        from.texels()
                                .copyTo(from.index(y, z, sample), from.columns(), to.texels(), to.index(y, z, sample));
                }
            }
        }
    }

    public static void blit(Image source, Image target, VkImageBlit region, int filter) {
        for (int rest = region.srcSubresource().aspectMask(); rest != 0; rest &= rest - 1)
            Blit.run(source, target, Integer.lowestOneBit(rest), region, filter);
    }

    /** Averages the samples; of an integer format, depth or stencil it takes sample 0. */
    public static void resolve(Image source, Image target, VkImageResolve region) {
        for (int rest = region.srcSubresource().aspectMask(); rest != 0; rest &= rest - 1) {
            int aspect = Integer.lowestOneBit(rest);
            Region from = Region.of(source, aspect, region.srcSubresource(), region.srcOffset(), region.extent());
            Region to = Region.of(target, aspect, region.dstSubresource(), region.dstOffset(), region.extent());
            int mode =
                    aspect == VK_IMAGE_ASPECT_COLOR_BIT ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
            Resolver resolver = new Resolver(
                    attachment(from.plane(), from.level()), attachment(to.plane(), to.level()), mode, from.columns());
            for (int z = 0; z < Math.min(from.slices(), to.slices()); z++) {
                for (int y = 0; y < from.rows(); y++) resolver.resolveRun(from.index(y, z, 0), to.index(y, z, 0));
            }
        }
    }

    public static void clearColor(Image image, VkClearColorValue colour, VkImageSubresourceRange range) {
        clear(image, VK_IMAGE_ASPECT_COLOR_BIT, words(colour), range);
    }

    public static void clearDepthStencil(Image image, VkClearDepthStencilValue value, VkImageSubresourceRange range) {
        if ((range.aspectMask() & VK_IMAGE_ASPECT_DEPTH_BIT) != 0)
            clear(image, VK_IMAGE_ASPECT_DEPTH_BIT, new int[] {Float.floatToRawIntBits(value.depth()), 0, 0, 0}, range);
        if ((range.aspectMask() & VK_IMAGE_ASPECT_STENCIL_BIT) != 0)
            clear(image, VK_IMAGE_ASPECT_STENCIL_BIT, new int[] {value.stencil(), 0, 0, 0}, range);
    }

    static int[] words(VkClearColorValue colour) {
        return Arrays.copyOf(colour.words().toArray(), 4);
    }

    /** All slices of one level. */
    static Surface surface(Image.Plane plane, int level) {
        Layout layout = plane.layout();
        return new Surface(
                plane,
                layout.format,
                layout.volume ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                level,
                1,
                0,
                layout.slices(level));
    }

    private static Attachment attachment(Image.Plane plane, int level) {
        return new SurfaceAttachment(surface(plane, level));
    }

    private static void clear(Image image, int aspect, int[] words, VkImageSubresourceRange range) {
        Image.Plane plane = image.plane(aspect);
        int levels = Image.count(
                range.baseMipLevel(), range.levelCount(), image.info().mipLevels(), "mip levels");
        int layers = Image.count(
                range.baseArrayLayer(), range.layerCount(), image.info().arrayLayers(), "array layers");
        for (int level = range.baseMipLevel(); level < range.baseMipLevel() + levels; level++) {
            Attachment whole = attachment(plane, level);
            for (int z = 0; z < (plane.layout().volume ? whole.layers() : layers); z++)
                whole.clear(words, 0, 0, whole.width(), whole.height(), range.baseArrayLayer() + z);
        }
    }

    private static void move(MemorySegment buffer, Image image, VkBufferImageCopy region, boolean toImage) {
        int aspect = region.imageSubresource().aspectMask();
        VkExtent3D extent = region.imageExtent();
        Region box = Region.of(image, aspect, region.imageSubresource(), region.imageOffset(), extent);
        Format.BufferLayout rows = image.format()
                .bufferLayout(
                        aspect,
                        region.bufferRowLength(),
                        region.bufferImageHeight(),
                        extent.width(),
                        extent.height(),
                        box.slices(),
                        1);
        MemorySegment bytes = Image.slice(buffer, region.bufferOffset(), rows.size());
        for (int z = 0; z < box.slices(); z++) {
            for (int y = 0; y < box.rows(); y++) {
                long at = z * rows.slicePitch() + y * rows.rowPitch();
                if (toImage) box.texels().write(box.index(y, z, 0), box.columns(), bytes, at);
                else box.texels().read(box.index(y, z, 0), box.columns(), bytes, at);
            }
        }
    }
}
