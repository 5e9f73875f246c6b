package dev.vkreel.softgpu.texture;

import static dev.vkreel.softgpu.texture.Devices.numbers;
import static dev.vkreel.testing.ImageLab.COMMANDS;
import static dev.vkreel.testing.ImageLab.DEVICE;
import static dev.vkreel.testing.ImageLab.GENERAL;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.testing.Probe;
import dev.vkreel.testing.RandomTexels;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Compression;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Numeric;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every format that a real driver has, read and written in each way that the driver offers. */
class FormatDifferentialTest {
    @RegisterExtension
    static final Devices DEVICES = new Devices();

    @Test
    @Covers({"formatA4R4G4B4", "formatA4B4G4R4"})
    void ordinaryFormatsAreFetchedAlike() {
        for (Format format : formats(format -> !format.isCompressed())) {
            for (int rest = format.aspects(); rest != 0; rest &= rest - 1) {
                int aspect = Integer.lowestOneBit(rest);
                compareFetches(
                        format, aspect, 8, 6, format.aspect(aspect).isInteger() ? 0 : format.isSrgb() ? 0.002 : 2e-5);
            }
        }
    }

    @Test
    @Covers({"textureCompressionBC", "textureCompressionETC2", "textureCompressionASTC_LDR"})
    void compressedBlocksAreDecodedAlike() {
        for (Format format : formats(Format::isCompressed)) {
            // The last column and row of blocks are cut short.
            assertThat(compareFetches(
                            format,
                            VK_IMAGE_ASPECT_COLOR_BIT,
                            32 * format.blockWidth() - 1,
                            12 * format.blockHeight() - 2,
                            decodeTolerance(format)))
                    .as("%s", format)
                    .isPositive();
        }
    }

    /**
     * BC6H, BC7 and ETC2 are exact by definition. For BC1 to BC5 the drivers round endpoints to 8 bits and truncate what lies
     * between, which costs up to 2 steps; SwiftShader rounds ASTC to 8 bits. A step of sRGB is at most 2.3 linear ones.
     */
    private static double decodeTolerance(Format format) {
        // SwiftShader adds to signed EAC the 4 that the specification adds only to unsigned.
        if (format.compression() == Compression.EAC) return format.numeric().isSigned() ? 5.01 / 1023 : 0.001;
        int steps = format.name().matches("BC[1-5].*") ? 2 : format.compression() == Compression.ASTC_LDR ? 1 : 0;
        return format.isSrgb()
                ? steps * 2.3 / 255 + 0.002
                : steps / (format.numeric().isSigned() ? 127.0 : 255.0) + 2e-5;
    }

    @Test
    void clearsAndBlitsEncodeAlike() {
        // lavapipe 22.3 offers blits to scaled formats, and writes zeros.
        for (Format format : formats(format ->
                format.isColor() && !format.isCompressed() && !format.name().contains("SCALED"))) {
            int source = !format.isInteger()
                    ? VK_FORMAT_R32G32B32A32_SFLOAT
                    : format.numeric().isSigned() ? VK_FORMAT_R8G8B8A8_SINT : VK_FORMAT_R8G8B8A8_UINT;
            List<VkOffset3D> corners = List.of(VkOffset3D.ZERO, new VkOffset3D(16, 3, 1));
            var layers = new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1);
            Ints colour = format.isInteger()
                    ? Ints.of(1, 77, 100, 1)
                    : Ints.wrap(MemorySegment.ofArray(new float[] {0.3f, 0.9f, 0.01f, 0.7f})
                            .toArray(JAVA_INT));
            compareStored(
                    format + " blitted",
                    format,
                    lab -> (lab.features(format.value()).optimalTilingFeatures() & VK_FORMAT_FEATURE_BLIT_DST_BIT) != 0,
                    lab -> {
                        long image = lab.image(flat(format.value(), 16, 4)
                                .withUsage(VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT));
                        lab.submit(new CmdClearColorImage(
                                COMMANDS,
                                image,
                                GENERAL,
                                new VkClearColorValue(colour),
                                List.of(HostImage.whole(VK_IMAGE_ASPECT_COLOR_BIT))));
                        lab.submit(new CmdBlitImage(
                                COMMANDS,
                                lab.image(flat(source, 16, 3), 1),
                                GENERAL,
                                image,
                                GENERAL,
                                List.of(new VkImageBlit(layers, corners, layers, corners)),
                                VK_FILTER_NEAREST));
                        return lab.download(image).getFirst();
                    });
        }
    }

    @Test
    @Covers({"shaderStorageImageExtendedFormats", "shaderStorageImageWriteWithoutFormat"})
    void storageImagesAreWrittenAlike() {
        for (Format format :
                formats(format -> format.spirvFormat() != null || format.name().startsWith("B8G8R8A8"))) {
            VkImageCreateInfo info =
                    flat(format.value(), 8, 4).withUsage(VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
            Probe store = Probe.compute(
                    "writeonly uniform " + prefix(format) + "image2D",
                    "imageStore(t, ivec2(lane % 8, lane / 8), " + prefix(format) + "vec4(a)), a");
            float[] operands = new float[32 * Probe.OPERANDS];
            Random random = new Random(3);
            for (int i = 0; i < operands.length; i++)
                operands[i] = format.isInteger() ? random.nextInt(i % 4 == 3 ? 4 : 128) : random.nextFloat(-1.5f, 1.5f);
            compareStored(format + " stored", format, lab -> lab.supports(info), lab -> {
                long image = lab.image(info);
                store.run(lab, lab.view(lab.viewOf(image, VK_IMAGE_VIEW_TYPE_2D)), 0, operands);
                return lab.download(image).getFirst();
            });
        }
    }

    @Test
    void texelBuffersAreFetchedAlike() {
        for (Format format : formats(format -> format.spirvFormat() != null
                || format.blockSize() % 3 == 0
                || format.name().startsWith("B8G8R8A8"))) {
            Probe fetch = Probe.compute("uniform " + prefix(format) + "samplerBuffer", "texelFetch(t, lane)");
            DEVICES.compare(
                    format + " in a buffer",
                    format.isInteger() ? 0 : format.isSrgb() ? 0.002 : 2e-5,
                    lab -> (lab.features(format.value()).bufferFeatures() & VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT)
                            != 0,
                    lab -> {
                        long buffer = lab.buffer(RandomTexels.of(format, 768 + 32 * format.blockSize(), 4));
                        long view = lab.create(id -> new CreateBufferView(
                                DEVICE,
                                new VkBufferViewCreateInfo(Chain.EMPTY, 0, buffer, format.value(), 768, VK_WHOLE_SIZE),
                                id,
                                VK_SUCCESS));
                        return numbers(fetch.run(lab, view, 0, new float[32 * Probe.OPERANDS]), format.isInteger());
                    });
        }
    }

    private static int compareFetches(Format format, int aspect, int width, int height, double tolerance) {
        VkImageCreateInfo info = flat(format.value(), width, height);
        Probe fetch = new Probe(
                "uniform " + prefix(format.aspect(aspect)) + "sampler2D",
                format.isCompressed(),
                List.of("texelFetch(t, ivec2(a.xy), 0)"));
        float[] operands = new float[Math.ceilDiv(width * height, 32) * 32 * Probe.OPERANDS];
        for (int i = 0; i < width * height; i++) {
            operands[i * Probe.OPERANDS] = i % width;
            operands[i * Probe.OPERANDS + 1] = Math.floorDiv(i, width);
        }
        return DEVICES.compare(format + " aspect " + aspect, tolerance, lab -> lab.supports(info), lab -> {
            var view =
                    lab.viewOf(lab.image(info, 1), VK_IMAGE_VIEW_TYPE_2D).withSubresourceRange(HostImage.whole(aspect));
            // The other components of depth and stencil are undefined without maintenance5.
            if (!format.isColor())
                view = view.withComponents(new VkComponentMapping(
                        VK_COMPONENT_SWIZZLE_R,
                        VK_COMPONENT_SWIZZLE_ZERO,
                        VK_COMPONENT_SWIZZLE_ZERO,
                        VK_COMPONENT_SWIZZLE_ZERO));
            return numbers(
                    fetch.run(lab, lab.view(view), lab.sampler(VkSamplerCreateInfo.ZERO), operands),
                    format.aspect(aspect).isInteger());
        });
    }

    /** Integers must be equal. Other components may round to either neighbour. */
    private static void compareStored(
            String name, Format format, Predicate<ImageLab> able, Function<ImageLab, byte[]> run) {
        TexelCodec codec = TexelCodec.of(format);
        DEVICES.compare(name, format.isInteger() ? 0 : 0x1p-32, able, lab -> {
            MemorySegment texels = MemorySegment.ofArray(run.apply(lab));
            int count = format.components().size();
            double[] fields = new double[(int) texels.byteSize() / format.blockSize() * count];
            // Scaled below 1, where the tolerance is absolute.
            for (int i = 0; i < fields.length; i++)
                fields[i] = 0x1p-32
                        * codec.field(
                                texels,
                                (long) (i / count) * format.blockSize(),
                                format.components().get(i % count));
            return fields;
        });
    }

    private static List<Format> formats(Predicate<Format> wanted) {
        return Format.all().stream()
                .filter(format ->
                        FormatSupport.imageFeatures(format.value()) != 0 && !format.isYcbcr() && format.bits('R') < 64)
                .filter(wanted)
                .toList();
    }

    private static String prefix(Format format) {
        return format.numeric() == Numeric.UINT ? "u" : format.numeric() == Numeric.SINT ? "i" : "";
    }
}
