package dev.vkreel.softgpu.texture;

import static dev.vkreel.softgpu.texture.HostImage.bound;
import static dev.vkreel.softgpu.texture.HostImage.lanes;
import static dev.vkreel.softgpu.texture.HostImage.region;
import static dev.vkreel.softgpu.texture.HostImage.viewOf;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.testing.RandomTexels;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What neither real driver has, or Vulkan leaves them free in: values worked out from the specification. */
class SpecifiedSamplingTest {
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;
    private static final VkSamplerCreateInfo TRILINEAR = VkSamplerCreateInfo.ZERO
            .withMagFilter(VK_FILTER_LINEAR)
            .withMinFilter(VK_FILTER_LINEAR)
            .withMipmapMode(VK_SAMPLER_MIPMAP_MODE_LINEAR)
            .withMaxLod(VK_LOD_CLAMP_NONE);

    @Test
    @Covers("samplerAnisotropy")
    void anisotropyKeepsAFinerLevelAndAveragesAlongTheFootprint() {
        // Level 0 has one bright row, and each other level holds its own number.
        Image image = numberedLevels();
        float[] row = new float[16];
        Arrays.fill(row, 8);
        Transfers.bufferToImage(MemorySegment.ofArray(row), image, region(COLOR, 0, 0, 7, 16, 1));
        Texture texture = new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D)).texture();

        // A footprint of 1 by 4 texels covers rows 6 to 9.
        assertThat(sampleFootprint(texture, TRILINEAR.withMinFilter(VK_FILTER_NEAREST), 8))
                .isEqualTo(3);
        assertThat(sampleFootprint(texture, TRILINEAR.withAnisotropyEnable(true).withMaxAnisotropy(16), 4))
                .isCloseTo(8f / 4, within(1e-6f));
        assertThat(sampleFootprint(texture, TRILINEAR.withAnisotropyEnable(true).withMaxAnisotropy(2), 4))
                .isEqualTo(1);
    }

    @Test
    @Covers("minLod")
    void theViewAndTheShaderEachSetALeastLevel() {
        Image image = numberedLevels();
        var info = viewOf(image, VK_IMAGE_VIEW_TYPE_2D).withPNext(Chain.of(new VkImageViewMinLodCreateInfoEXT(1.5f)));
        ImageLanes lanes = lanes(3);
        lanes.lod = new float[] {0, 0, 3};
        lanes.minLod = new float[] {0, 2.25f, 2.25f};
        new ImageView(image, info).texture().sample(Sampler.of(TRILINEAR), lanes);
        assertThat(lanes.floats[0]).containsExactly(1.5f, 2.25f, 3);
    }

    @Test
    void aLanesResultDoesNotDependOnItsNeighbours() {
        Random random = new Random(5);
        for (int round = 0; round < 60; round++) {
            Shape shape = List.of(Shape.values()).get(round % Shape.values().length);
            Format format = Format.of(round % 2 == 0 ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_R32G32_SFLOAT);
            Image image = new Image(shape.image(format.value()));
            image.bind(0, Arena.ofAuto().allocateFrom(JAVA_BYTE, RandomTexels.of(format, (int) image.size(0), round)));
            Texture texture = new ImageView(image, viewOf(image, shape.viewType)).texture();
            Sampler sampler = Sampler.of(TRILINEAR
                    .withMagFilter(random.nextInt(2))
                    .withMinFilter(random.nextInt(2))
                    .withAddressModeU(random.nextInt(5))
                    .withAnisotropyEnable(round % 3 == 0)
                    .withMaxAnisotropy(4));
            float[][] operands = new float[7][40];
            for (int i = 0; i < 7 * 40; i++)
                operands[i / 40][i % 40] = random.nextFloat(-1, 1) * (i / 40 < 4 ? 2 : 0.2f);
            float[] together = sampleRange(texture, sampler, operands, 0, 40);
            for (int lane = 0; lane < 40; lane++)
                assertThat(sampleRange(texture, sampler, operands, lane, lane + 1))
                        .containsExactly(together[lane]);
        }
    }

    @Test
    void theShortWayThroughBytesGivesTheBitsOfTheGeneralOne() {
        Random random = new Random(6);
        for (int round = 0; round < 40; round++) {
            Format format = Format.of(round % 2 == 0 ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_A8B8G8R8_UNORM_PACK32);
            Image image = new Image(flat(format.value(), 2 + random.nextInt(7), 2 << random.nextInt(3)));
            image.bind(0, Arena.ofAuto().allocateFrom(JAVA_BYTE, RandomTexels.of(format, (int) image.size(0), round)));
            Sampler sampler = Sampler.of(
                    TRILINEAR.withAddressModeU(2 * random.nextInt(2)).withAddressModeV(2 * random.nextInt(2)));
            float[][] operands = new float[7][200];
            for (int i = 0; i < 400; i++)
                operands[i / 200][i % 200] = random.nextInt(-64, 128) / 64f + (i % 3) * 0.001f;
            // An array view never takes the short way.
            assertThat(sampleRange(
                            new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D)).texture(),
                            sampler,
                            operands,
                            0,
                            200))
                    .isEqualTo(sampleRange(
                            new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY)).texture(),
                            sampler,
                            operands,
                            0,
                            200));
        }
    }

    @Test
    void cositedChromaLiesOnTheEvenLumaSample() {
        Image image = bound(flat(VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, 4, 2));
        Transfers.bufferToImage(
                MemorySegment.ofArray(new byte[] {0, (byte) 255}),
                image,
                region(VK_IMAGE_ASPECT_PLANE_2_BIT, 0, 0, 0, 2, 1));
        assertThat(redAlongRow(image, VK_CHROMA_LOCATION_COSITED_EVEN))
                .containsExactly(new float[] {0, 0.5f, 1, 1}, within(1e-6f));
        assertThat(redAlongRow(image, VK_CHROMA_LOCATION_MIDPOINT))
                .containsExactly(new float[] {0, 0.25f, 0.75f, 1}, within(1e-6f));
    }

    @Test
    void blocksWrittenThroughAnUncompressedViewAreDecodedAfresh() {
        Image image = bound(flat(VK_FORMAT_BC4_UNORM_BLOCK, 7, 4));
        Texture blocks =
                new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D).withFormat(VK_FORMAT_R32G32_UINT)).texture();
        Texture texels = new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D)).texture();
        ImageLanes read = lanes(2);
        read.texel[0] = new int[] {3, 4};
        for (int level : new int[] {51, 255}) {
            ImageLanes write = lanes(1);
            Arrays.fill(write.floats, null);
            write.texel[0] = new int[] {1};
            write.ints[0] = new int[] {level};
            blocks.write(write);
            texels.fetch(read);
            assertThat(read.floats[0]).containsExactly(0, level / 255f);
        }
    }

    @Test
    void resolvesAverageLightAndPickExtremes() {
        // Half of full light is 188 in sRGB.
        assertThat(resolve(VK_FORMAT_R8_SRGB, VK_RESOLVE_MODE_AVERAGE_BIT, 0, 255, 255, 0))
                .isEqualTo(188);
        assertThat(resolve(VK_FORMAT_R8_UINT, VK_RESOLVE_MODE_AVERAGE_BIT, 7, 255, 255, 0))
                .isEqualTo(7);
        assertThat(resolve(VK_FORMAT_D16_UNORM, VK_RESOLVE_MODE_MIN_BIT, 500, 40000, 300, 900))
                .isEqualTo(300);
        assertThat(resolve(VK_FORMAT_S8_UINT, VK_RESOLVE_MODE_MAX_BIT, 5, 200, 3, 9))
                .isEqualTo(200);
    }

    private static int resolve(int format, int mode, int... samples) {
        Attachment source = attachment(flat(format, 1, 1).withSamples(VK_SAMPLE_COUNT_4_BIT));
        Attachment target = attachment(flat(format, 1, 1));
        for (int i = 0; i < 4; i++) source.storeRun(source.index(0, 0, 0, i), 1, new int[][] {samples}, i);
        source.resolve(target, mode, 0, 0, 1, 1, 0);
        int[][] raw = new int[1][1];
        target.loadRun(0, 1, raw, 0);
        return raw[0][0];
    }

    private static Attachment attachment(VkImageCreateInfo info) {
        Image image = bound(info);
        return new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D))
                .attachment(image.format().aspects());
    }

    private static float[] redAlongRow(Image image, int location) {
        var conversion = VkSamplerYcbcrConversionCreateInfo.ZERO
                .withChromaFilter(VK_FILTER_LINEAR)
                .withXChromaOffset(location);
        ImageLanes lanes = lanes(4);
        lanes.coordinate[0] = new float[] {0.125f, 0.375f, 0.625f, 0.875f};
        lanes.coordinate[1] = new float[4];
        new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D), conversion)
                .texture()
                .sample(Sampler.clampedToEdge(VK_FILTER_LINEAR, false), lanes);
        return lanes.floats[0];
    }

    private static float[] sampleRange(Texture texture, Sampler sampler, float[][] operands, int from, int to) {
        ImageLanes lanes = lanes(to - from);
        for (int a = 0; a < 4; a++) lanes.coordinate[a] = Arrays.copyOfRange(operands[a], from, to);
        for (int a = 0; a < 3; a++) lanes.dx[a] = Arrays.copyOfRange(operands[4 + a], from, to);
        Arrays.fill(lanes.dy, new float[to - from]);
        texture.sample(sampler, lanes);
        return lanes.floats[0];
    }

    private static float sampleFootprint(Texture texture, VkSamplerCreateInfo sampler, int rows) {
        ImageLanes lanes = lanes(1);
        lanes.coordinate[0] = new float[] {0.5f};
        lanes.coordinate[1] = new float[] {0.5f};
        lanes.dx[0] = new float[] {1f / 16};
        lanes.dy[1] = new float[] {rows / 16f};
        texture.sample(Sampler.of(sampler), lanes);
        return lanes.floats[0][0];
    }

    private static Image numberedLevels() {
        Image image = bound(flat(VK_FORMAT_R32_SFLOAT, 16, 16).withMipLevels(5));
        for (int level = 0; level < 5; level++) {
            Transfers.clearColor(
                    image,
                    new VkClearColorValue(Ints.of(Float.floatToIntBits(level), 0, 0, 0)),
                    new VkImageSubresourceRange(COLOR, level, 1, 0, 1));
        }
        return image;
    }
}
