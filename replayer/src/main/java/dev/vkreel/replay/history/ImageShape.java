package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;

/** An image of the program's own or of a swapchain, by what it was created with. */
public record ImageShape(TrackedObject image, VkImageCreateInfo info) {
    private static final int MAX_LEVELS = 32;
    private static final int MAX_LAYERS = 1 << 16;

    /** Each level of each layer is followed on its own. */
    public ImageShape {
        if (Integer.compareUnsigned(info.mipLevels(), MAX_LEVELS) > 0
                || Integer.compareUnsigned(info.arrayLayers(), MAX_LAYERS) > 0)
            throw new InvalidCall(
                    "image " + image.id() + " has more than " + MAX_LEVELS + " levels or " + MAX_LAYERS + " layers");
    }

    public static ImageShape of(TrackedObject image) {
        if (image.createdBy() instanceof CreateImage create) return new ImageShape(image, create.pCreateInfo());
        TrackedObject swapchain = image.parent();
        if (swapchain == null || !(swapchain.createdBy() instanceof CreateSwapchainKHR create)) {
            throw new InvalidCall("object " + image.id() + " is used as an image and is none");
        }
        VkSwapchainCreateInfoKHR info = create.pCreateInfo();
        return new ImageShape(
                image,
                VkImageCreateInfo.ZERO
                        .withImageType(VK_IMAGE_TYPE_2D)
                        .withFormat(info.imageFormat())
                        .withExtent(new VkExtent3D(
                                info.imageExtent().width(), info.imageExtent().height(), 1))
                        .withMipLevels(1)
                        .withArrayLayers(info.imageArrayLayers())
                        .withSamples(VK_SAMPLE_COUNT_1_BIT)
                        .withUsage(info.imageUsage()));
    }

    /** The part of an image that a view shows. */
    public record Part(ImageShape shape, VkImageSubresourceRange range) {
        public Part {
            if (range.baseMipLevel() < 0 || range.baseArrayLayer() < 0)
                throw new InvalidCall("a range of levels or layers starts outside image " + shape.image.id());
        }

        public static Part ofView(TrackedObject view) {
            if (view.createdBy() instanceof CreateImageView create) {
                TrackedObject image = view.madeFrom(create.pCreateInfo().image());
                if (image != null)
                    return new Part(of(image), create.pCreateInfo().subresourceRange());
            }
            throw new InvalidCall("object " + view.id() + " is used as an image view and is none");
        }

        /** Its levels and layers, each with all the aspects of the range. A view's layers of a 3D image are slices. */
        public List<VkImageSubresource> subresources() {
            boolean slices = shape.info.imageType() == VK_IMAGE_TYPE_3D;
            int firstLayer = slices ? 0 : range.baseArrayLayer();
            List<VkImageSubresource> found = new ArrayList<>();
            for (int level = range.baseMipLevel();
                    level < end(range.baseMipLevel(), range.levelCount(), shape.info.mipLevels());
                    level++) {
                for (int layer = firstLayer;
                        layer < end(firstLayer, range.layerCount(), shape.info.arrayLayers());
                        layer++) {
                    found.add(new VkImageSubresource(range.aspectMask(), level, layer));
                }
            }
            return found;
        }

        public boolean isWhole() {
            int aspects = shape.barrierAspects();
            return (range.aspectMask() & aspects) == aspects
                    && subresources().size() == shape.info.mipLevels() * shape.info.arrayLayers();
        }

        private static long end(int first, int count, int total) {
            return Math.min(total, first + Integer.toUnsignedLong(count));
        }
    }

    public Format format() {
        return Format.of(info.format());
    }

    public Part whole() {
        return new Part(
                this,
                new VkImageSubresourceRange(
                        barrierAspects(), 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS));
    }

    /** The aspects by which a barrier names all of it. */
    public int barrierAspects() {
        return format().isMultiPlanar() ? VK_IMAGE_ASPECT_COLOR_BIT : format().aspects();
    }

    public VkExtent3D extent(VkImageSubresource which) {
        Format.Plane plane = format().plane(which.aspectMask());
        VkExtent3D base = info.extent();
        return new VkExtent3D(
                Math.max(1, (base.width() >> which.mipLevel()) / plane.widthDivisor()),
                Math.max(1, (base.height() >> which.mipLevel()) / plane.heightDivisor()),
                Math.max(1, base.depth() >> which.mipLevel()));
    }

    /** The size of one aspect of one level and layer, packed in a buffer. */
    public long bytes(VkImageSubresource which) {
        VkExtent3D extent = extent(which);
        return format().bufferLayout(which.aspectMask(), 0, 0, extent.width(), extent.height(), extent.depth(), 1)
                .size();
    }
}
