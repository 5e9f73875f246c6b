package dev.vkreel.samples.images;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Layout;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A tile for each format of a compressed family, filled with seeded random blocks. Each shows two layers, the mip
 * levels down to one texel, and a block that a later copy replaced.
 */
public record Compressed(String feature, List<Format> formats) implements Sample {
    private static final int SIZE = 40;
    private static final int LEVELS = 6;
    private static final int LAYERS = 2;
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float tile; };
            void main() { gl_Position = vec4(cell(int(tile), 4) + 0.25 * corner(gl_VertexIndex), 0, 1); }
            """;
    private static final String FRAGMENT = """
            layout(binding = 0) uniform sampler2DArray blocks;
            layout(location = 0) out vec4 result;
            void main() {
                ivec2 at = ivec2(gl_FragCoord.xy) % 64;
                int level = at.x < 40 ? 0 : 1 + at.y / 14, layer = at.x < 40 ? at.y / 40 : at.x / 52;
                vec4 texel = texelFetch(blocks, ivec3(at % textureSize(blocks, level).xy, layer), level);
                result = vec4(clamp(texel.rgb, 0, 1) * (0.5 + 0.5 * texel.a), 1);
            }
            """;

    /** A format, and the texels and bytes of one of its blocks. */
    public record Format(int format, int width, int height, int bytes) {}

    public static Compressed bc() {
        return new Compressed(
                "textureCompressionBC",
                fourByFour(
                        List.of(
                                VK_FORMAT_BC1_RGB_UNORM_BLOCK,
                                VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
                                VK_FORMAT_BC1_RGB_SRGB_BLOCK,
                                VK_FORMAT_BC4_UNORM_BLOCK,
                                VK_FORMAT_BC4_SNORM_BLOCK),
                        List.of(
                                VK_FORMAT_BC2_UNORM_BLOCK,
                                VK_FORMAT_BC3_UNORM_BLOCK,
                                VK_FORMAT_BC5_UNORM_BLOCK,
                                VK_FORMAT_BC5_SNORM_BLOCK,
                                VK_FORMAT_BC6H_UFLOAT_BLOCK,
                                VK_FORMAT_BC6H_SFLOAT_BLOCK,
                                VK_FORMAT_BC7_UNORM_BLOCK,
                                VK_FORMAT_BC7_SRGB_BLOCK)));
    }

    public static Compressed etc2() {
        return new Compressed(
                "textureCompressionETC2",
                fourByFour(
                        List.of(
                                VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK,
                                VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK,
                                VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK,
                                VK_FORMAT_EAC_R11_UNORM_BLOCK,
                                VK_FORMAT_EAC_R11_SNORM_BLOCK),
                        List.of(
                                VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK,
                                VK_FORMAT_EAC_R11G11_UNORM_BLOCK,
                                VK_FORMAT_EAC_R11G11_SNORM_BLOCK)));
    }

    public static Compressed astc() {
        return new Compressed(
                "textureCompressionASTC_LDR",
                List.of(
                        new Format(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, 4, 4, 16),
                        new Format(VK_FORMAT_ASTC_5x4_UNORM_BLOCK, 5, 4, 16),
                        new Format(VK_FORMAT_ASTC_6x6_SRGB_BLOCK, 6, 6, 16),
                        new Format(VK_FORMAT_ASTC_8x5_UNORM_BLOCK, 8, 5, 16),
                        new Format(VK_FORMAT_ASTC_10x8_UNORM_BLOCK, 10, 8, 16),
                        new Format(VK_FORMAT_ASTC_12x12_UNORM_BLOCK, 12, 12, 16)));
    }

    private static List<Format> fourByFour(List<Integer> ofEightBytes, List<Integer> ofSixteenBytes) {
        return Stream.concat(
                        ofEightBytes.stream().map(format -> new Format(format, 4, 4, 8)),
                        ofSixteenBytes.stream().map(format -> new Format(format, 4, 4, 16)))
                .toList();
    }

    @Override
    public Needs needs() {
        return Needs.enabledFeatures(feature);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        long sampler = Samplers.nearest(gpu);
        List<Layout> tiles = formats.stream()
                .map(format -> gpu.usesFeature() ? format : new Format(VK_FORMAT_R8G8B8A8_UNORM, 1, 1, 4))
                .map(format -> Layout.of(gpu, Binding.sampled(sampler, texture(gpu, format))))
                .toList();
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, FRAGMENT).create(tiles.getFirst());
        return pass.frame((commands, frame) -> {
            for (int i = 0; i < tiles.size(); i++) {
                new Pipeline(pipeline.handle(), pipeline.bindPoint(), tiles.get(i)).draw(commands, 6, i);
            }
        });
    }

    private static Image texture(Gpu gpu, Format format) {
        var random = new Random(format.format());
        var info = Image.describe(
                        gpu, format.format(), SIZE, SIZE, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                .mipLevels(LEVELS)
                .arrayLayers(LAYERS);
        Image image = Image.create(gpu, VK_IMAGE_VIEW_TYPE_2D_ARRAY, info);
        image.upload(level -> blocks(
                format,
                random,
                LAYERS * Math.ceilDiv(SIZE >> level, format.width()) * Math.ceilDiv(SIZE >> level, format.height())));
        Buffer patch = Buffer.ofBytes(gpu, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, blocks(format, random, 7));
        var region = image.region(0).bufferOffset(format.bytes()).bufferRowLength(3 * format.width());
        region.imageSubresource().layerCount(1);
        region.imageOffset().set(format.width(), format.height(), 0);
        region.imageExtent().set(2 * format.width(), 2 * format.height(), 1);
        gpu.run(commands -> {
            image.transition(commands, image.home(), VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
            vkCmdCopyBufferToImage(
                    commands, patch.handle(), image.handle(), VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, region);
            image.transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, image.home());
        });
        return image;
    }

    private static byte[] blocks(Format format, Random random, int count) {
        byte[] bytes = new byte[count * format.bytes()];
        random.nextBytes(bytes);
        ByteBuffer words = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at < bytes.length; at += format.bytes()) {
            words.putInt(at, legal(format.format(), words.getInt(at), random));
        }
        return bytes;
    }

    /** Mends the first word of a block, where random bits could select a reserved mode. */
    private static int legal(int format, int word, Random random) {
        if (format >= VK_FORMAT_ASTC_4x4_UNORM_BLOCK) {
            // One partition and 4x4 weights: of two bits with RGB endpoints, or of three bits with RGBA endpoints.
            return (word & ~0x1ffff) | (random.nextBoolean() ? 0x042 | (8 << 13) : 0x053 | (12 << 13));
        }
        return switch (format) {
            case VK_FORMAT_BC6H_UFLOAT_BLOCK, VK_FORMAT_BC6H_SFLOAT_BLOCK -> (word & 3) == 3 ? word & ~0x10 : word;
            case VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_BC7_SRGB_BLOCK -> (word | 1) << random.nextInt(8);
            default -> word;
        };
    }
}
