package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Compression;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * How the blocks of one image become texels that the target can sample.
 *
 * @param blocks the format that the blocks are decoded as
 * @param loss what is lost against a device with the format, or empty
 */
record Decoding(String feature, Format blocks, Format stored, String loss) {
    private static final long NEEDED = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT
            | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT
            | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;

    /** Null for a format that stays as it is. */
    static @Nullable Decoding of(int vkFormat, int imageFlags, Target target) {
        Format format = Format.find(vkFormat);
        Feature feature = format != null && BlockDecoder.supports(format) ? Target.featureOf(format) : null;
        if (format == null || feature == null || (target.has(feature) && canSample(target, format))) return null;
        Format decoded = BlockDecoder.decodedFormat(format);
        if (format.compression() == Compression.ASTC_LDR
                && !format.isSrgb()
                && (imageFlags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0) {
            return new Decoding(
                    feature.name(),
                    Format.named(format.name().replace("UNORM", "SRGB")),
                    Format.of(VK_FORMAT_R8G8B8A8_UNORM),
                    "an ASTC image that may also be viewed as sRGB keeps 8 bits a channel");
        }
        // Of all decoded formats, only the 16-bit normalized ones are optional.
        if (format.compression() == Compression.EAC && !canSample(target, decoded)) {
            return new Decoding(
                    feature.name(),
                    format,
                    Format.of(decoded.components().size() == 1 ? VK_FORMAT_R16_SFLOAT : VK_FORMAT_R16G16_SFLOAT),
                    "EAC texels are rounded to half floats");
        }
        return new Decoding(feature.name(), format, decoded, "");
    }

    /** Whether equal blocks give equal bytes, so that the GPU can copy between two images. Null is no decoding. */
    static boolean alike(@Nullable Decoding a, @Nullable Decoding b) {
        if (a == null || b == null) return a == null && b == null;
        return a.blocks.compatibilityClass().equals(b.blocks.compatibilityClass())
                && a.blocks.numeric().isSigned() == b.blocks.numeric().isSigned()
                && a.stored.blockSize() == b.stored.blockSize();
    }

    /** Decodes slices of blocks that lie as {@code layout} says into tightly packed texels. */
    Bytes decode(MemorySegment data, Format.BufferLayout layout, VkExtent3D extent) {
        BlockDecoder decoder = new BlockDecoder(blocks);
        long sliceBytes = (long) extent.width() * extent.height() * stored.blockSize();
        byte[] texels = new byte[Math.toIntExact(sliceBytes * layout.slices())];
        MemorySegment out = MemorySegment.ofArray(texels);
        for (long slice = 0; slice < layout.slices(); slice++) {
            decoder.decode(
                    data.asSlice(slice * layout.slicePitch()),
                    layout.rowPitch(),
                    extent.width(),
                    extent.height(),
                    out.asSlice(slice * sliceBytes));
        }
        boolean toHalves =
                stored.numeric().isFloat() && !decoder.decodedFormat().numeric().isFloat();
        return Bytes.wrap(
                toHalves ? TexelCodec.of(decoder.decodedFormat()).convert(out, TexelCodec.of(stored)) : texels);
    }

    private static boolean canSample(Target target, Format format) {
        return (target.format(format.value()).optimalTilingFeatures() & NEEDED) == NEEDED;
    }
}
