package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the device can do with each format, and how large an image may be. Both tilings can do the same. */
public final class FormatSupport {
    /** Of 1D, 2D and cube images. */
    public static final int MAX_DIMENSION = 16384;

    public static final int MAX_DIMENSION_3D = 4096;
    public static final int MAX_ARRAY_LAYERS = 2048;

    public static final int SAMPLE_COUNTS = (VK_SAMPLE_COUNT_16_BIT << 1) - 1;

    /** A texel's index is an int, so this many bytes fit in any format. */
    private static final long MAX_RESOURCE_SIZE = 1L << 31;

    private static final long COPIED = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT
            | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT
            | VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT;
    private static final long READ = COPIED | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
    private static final long FILTERED =
            VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
    private static final long WITHOUT_FORMAT =
            VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
    private static final long YCBCR = COPIED
            | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT
            | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT
            | VK_FORMAT_FEATURE_2_DISJOINT_BIT
            | VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT
            | VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT
            | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT
            | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT;
    private static final long ATTACHMENT =
            VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

    private FormatSupport() {}

    /** The {@code VkFormatFeatureFlags2} of images. Their low 31 bits are the {@code VkFormatFeatureFlags}. */
    public static long imageFeatures(int vkFormat) {
        Format format = Format.find(vkFormat);
        if (format == null || isVendors(format)) return 0;
        if (format.isCompressed()) return BlockDecoder.supports(format) ? READ | FILTERED : 0;
        if (format.isYcbcr()) return format.isMultiPlanar() ? YCBCR : 0;
        if (!format.isColor()) {
            return READ
                    | VK_FORMAT_FEATURE_2_BLIT_DST_BIT
                    | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT
                    | (format.hasDepth() ? FILTERED | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT : 0);
        }
        long atomic = takesAtomics(format) ? VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT : 0;
        if (format.bits('R') == Long.SIZE)
            return atomic == 0
                    ? 0
                    : COPIED | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | atomic;

        return READ
                | VK_FORMAT_FEATURE_2_BLIT_DST_BIT
                | VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT
                | atomic
                | (format.isInteger() ? 0 : FILTERED | VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT)
                | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT
                | WITHOUT_FORMAT;
    }

    /** The {@code VkFormatFeatureFlags2} of buffers. They take every colour format of up to 32 bits a component. */
    public static long bufferFeatures(int vkFormat) {
        Format format = Format.find(vkFormat);
        if (format == null
                || isVendors(format)
                || !TexelCodec.supports(format)
                || !format.isColor()
                || format.bits('R') == Long.SIZE) return 0;

        return VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT
                | VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT
                | VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT
                | WITHOUT_FORMAT
                | (takesAtomics(format) ? VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT : 0);
    }

    /** The answer to {@code vkGetPhysicalDeviceImageFormatProperties}; null for {@code VK_ERROR_FORMAT_NOT_SUPPORTED}. */
    public static @Nullable VkImageFormatProperties imageProperties(
            int vkFormat, int type, int tiling, int usage, int flags) {
        long features = imageFeatures(vkFormat);
        if (features == 0 || (tiling != VK_IMAGE_TILING_OPTIMAL && tiling != VK_IMAGE_TILING_LINEAR)) return null;
        if ((flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) == 0 && !allows(features, usage)) return null;
        Format format = Format.of(vkFormat);
        if ((flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0 && !canBeSparse(format, tiling)) return null;
        if (format.isMultiPlanar()) {
            return type != VK_IMAGE_TYPE_2D
                    ? null
                    : new VkImageFormatProperties(
                            new VkExtent3D(MAX_DIMENSION, MAX_DIMENSION, 1),
                            1,
                            MAX_ARRAY_LAYERS,
                            VK_SAMPLE_COUNT_1_BIT,
                            MAX_RESOURCE_SIZE);
        }
        VkExtent3D extent = switch (type) {
            case VK_IMAGE_TYPE_1D -> new VkExtent3D(MAX_DIMENSION, 1, 1);
            case VK_IMAGE_TYPE_2D -> new VkExtent3D(MAX_DIMENSION, MAX_DIMENSION, 1);
            default -> new VkExtent3D(MAX_DIMENSION_3D, MAX_DIMENSION_3D, MAX_DIMENSION_3D);
        };
        boolean multisampled = type == VK_IMAGE_TYPE_2D
                && tiling == VK_IMAGE_TILING_OPTIMAL
                && (flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) == 0
                && (features & ATTACHMENT) != 0;
        return new VkImageFormatProperties(
                extent,
                fullChain(extent),
                type == VK_IMAGE_TYPE_3D ? 1 : MAX_ARRAY_LAYERS,
                multisampled ? SAMPLE_COUNTS : VK_SAMPLE_COUNT_1_BIT,
                MAX_RESOURCE_SIZE);
    }

    /** The answer to {@code vkGetPhysicalDeviceSparseImageFormatProperties}. All shapes are the standard ones. */
    public static List<VkSparseImageFormatProperties> sparseProperties(
            int vkFormat, int type, int samples, int usage, int tiling) {
        VkImageFormatProperties limits =
                imageProperties(vkFormat, type, tiling, usage, VK_IMAGE_CREATE_SPARSE_BINDING_BIT);
        List<VkSparseImageFormatProperties> properties = new ArrayList<>();
        if (limits == null || type == VK_IMAGE_TYPE_1D || (limits.sampleCounts() & samples) == 0) return properties;
        Format format = Format.of(vkFormat);
        for (int rest = format.aspects(); rest != 0; rest &= rest - 1) {
            int aspect = Integer.lowestOneBit(rest);
            properties.add(SparsePages.properties(format.aspect(aspect), aspect, type == VK_IMAGE_TYPE_3D, samples));
        }
        return properties;
    }

    static void checkImageFormat(Format format) {
        if (imageFeatures(format.value()) == 0) throw new Refusal("the software GPU has no images of " + format);
    }

    static void check(VkImageCreateInfo info) {
        Format format = Format.of(info.format());
        checkImageFormat(format);
        VkExtent3D extent = info.extent();
        if (extent.width() == 0
                || extent.height() == 0
                || extent.depth() == 0
                || info.arrayLayers() == 0
                || info.mipLevels() < 1
                || info.mipLevels() > fullChain(extent)
                || Integer.bitCount(info.samples()) != 1
                || (info.samples() > 1 && info.mipLevels() > 1)
                || info.imageType() < 0
                || info.imageType() > VK_IMAGE_TYPE_3D) {
            throw new InvalidCall("no image can have " + shape(info));
        }
        VkImageFormatProperties limits =
                imageProperties(info.format(), info.imageType(), info.tiling(), info.usage(), info.flags());
        if (limits == null) {
            throw new Refusal(
                    "the software GPU has no " + format + " images with tiling " + info.tiling() + ", usage 0x"
                            + Integer.toHexString(info.usage()) + " and flags 0x" + Integer.toHexString(info.flags()));
        }
        VkExtent3D max = limits.maxExtent();
        if (exceeds(extent.width(), max.width())
                || exceeds(extent.height(), max.height())
                || exceeds(extent.depth(), max.depth())
                || exceeds(info.arrayLayers(), limits.maxArrayLayers())
                || info.mipLevels() > limits.maxMipLevels()
                || (info.samples() & limits.sampleCounts()) == 0) {
            throw new Refusal("the software GPU has no " + format + " images with " + shape(info));
        }
    }

    private static String shape(VkImageCreateInfo info) {
        VkExtent3D extent = info.extent();
        return "type " + info.imageType() + ", extent " + extent.width() + "x" + extent.height() + "x" + extent.depth()
                + ", " + info.mipLevels() + " levels, " + info.arrayLayers() + " layers and " + info.samples()
                + " samples";
    }

    private static boolean allows(long features, int usage) {
        return meets(features, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT, usage & VK_IMAGE_USAGE_SAMPLED_BIT)
                && meets(features, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT, usage & VK_IMAGE_USAGE_STORAGE_BIT)
                && meets(
                        features, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT, usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)
                && meets(
                        features,
                        VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT,
                        usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)
                && meets(features, ATTACHMENT, usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
    }

    private static boolean meets(long features, long needed, int usage) {
        return usage == 0 || (features & needed) != 0;
    }

    /** A texel must not straddle two pages. */
    private static boolean canBeSparse(Format format, int tiling) {
        return tiling == VK_IMAGE_TILING_OPTIMAL
                && !format.isMultiPlanar()
                && (!format.isColor() || Integer.bitCount(format.blockSize()) == 1);
    }

    private static boolean takesAtomics(Format format) {
        return format.components().size() == 1
                && (format.bits('R') == Integer.SIZE || (format.bits('R') == Long.SIZE && format.isInteger()));
    }

    private static boolean isVendors(Format format) {
        return format.name().endsWith("_ARM") || format.name().endsWith("_NV");
    }

    private static boolean exceeds(int value, int limit) {
        return Integer.compareUnsigned(value, limit) > 0;
    }

    private static int fullChain(VkExtent3D extent) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(extent.width() | extent.height() | extent.depth());
    }
}
