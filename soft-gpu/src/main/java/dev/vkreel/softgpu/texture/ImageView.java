package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import org.jspecify.annotations.Nullable;

/** A {@code VkImageView}: a {@link Texture} for descriptors, and an {@link Attachment} for each aspect. */
public final class ImageView {
    private final Image image;
    private final VkImageViewCreateInfo info;
    private final Format format;
    private final int levels;
    private final int layers;
    private final Texture texture;

    public ImageView(Image image, VkImageViewCreateInfo info) {
        this(image, info, null);
    }

    /** Takes the conversion that {@code VkSamplerYcbcrConversionInfo} names in the view's chain, if any. */
    public ImageView(Image image, VkImageViewCreateInfo info, @Nullable VkSamplerYcbcrConversionCreateInfo conversion) {
        this.image = image;
        this.info = info;
        format = Format.of(info.format());
        FormatSupport.checkImageFormat(format);
        VkImageSubresourceRange range = info.subresourceRange();
        levels = Image.count(
                range.baseMipLevel(), range.levelCount(), image.info().mipLevels(), "mip levels");
        boolean slicesOfVolume =
                image.info().imageType() == VK_IMAGE_TYPE_3D && info.viewType() != VK_IMAGE_VIEW_TYPE_3D;
        int available = slicesOfVolume
                ? Math.max(image.info().extent().depth() >> (range.baseMipLevel() + levels - 1), 1)
                : image.info().arrayLayers();
        layers = Image.count(range.baseArrayLayer(), range.layerCount(), available, "array layers");
        checkViewType();
        if (format.isMultiPlanar() && range.aspectMask() == VK_IMAGE_ASPECT_COLOR_BIT) {
            if (!format.equals(image.format()))
                throw new InvalidCall(image.format() + " cannot be viewed as " + format);
            Surface[] planes = new Surface[format.planes().size()];
            for (int i = 0; i < planes.length; i++) planes[i] = surface(VK_IMAGE_ASPECT_PLANE_0_BIT << i);
            texture = new YcbcrTexture(
                    format, planes, conversion == null ? VkSamplerYcbcrConversionCreateInfo.ZERO : conversion);
        } else {
            VkImageViewMinLodCreateInfoEXT minLod = info.pNext().find(VkImageViewMinLodCreateInfoEXT.class);
            texture = new SurfaceTexture(
                    surface(Integer.lowestOneBit(range.aspectMask())),
                    info.components(),
                    minLod == null ? 0 : Math.max(minLod.minLod() - range.baseMipLevel(), 0));
        }
    }

    public Image image() {
        return image;
    }

    public VkImageViewCreateInfo info() {
        return info;
    }

    public Format format() {
        return format;
    }

    /** A view of both depth and stencil gives its depth. */
    public Texture texture() {
        return texture;
    }

    /** The first level of one aspect of the format, whatever the view's own aspect mask. */
    public Attachment attachment(int aspect) {
        boolean onePlane = image.format().isMultiPlanar() && aspect == VK_IMAGE_ASPECT_COLOR_BIT;
        return new SurfaceAttachment(surface(onePlane ? info.subresourceRange().aspectMask() : aspect));
    }

    private Surface surface(int aspect) {
        Image.Plane plane = image.plane(aspect);
        VkImageSubresourceRange range = info.subresourceRange();
        return new Surface(
                plane,
                format.equals(image.format()) ? plane.layout().format : format,
                info.viewType(),
                range.baseMipLevel(),
                levels,
                range.baseArrayLayer(),
                layers);
    }

    private void checkViewType() {
        VkImageCreateInfo whole = image.info();
        boolean fits = switch (info.viewType()) {
            case VK_IMAGE_VIEW_TYPE_1D, VK_IMAGE_VIEW_TYPE_1D_ARRAY -> whole.imageType() == VK_IMAGE_TYPE_1D;
            case VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY -> whole.imageType() != VK_IMAGE_TYPE_1D;
            case VK_IMAGE_VIEW_TYPE_3D -> whole.imageType() == VK_IMAGE_TYPE_3D;
            case VK_IMAGE_VIEW_TYPE_CUBE, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY ->
                layers % CubeMap.FACES == 0
                        && whole.extent().width() == whole.extent().height();
            default -> false;
        };
        if (!fits)
            throw new InvalidCall("view type " + info.viewType() + " does not suit the image's type, extent or layers");
    }
}
