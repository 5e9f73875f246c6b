package dev.vkreel.softgpu.texture;

import static dev.vkreel.softgpu.texture.HostImage.bound;
import static dev.vkreel.softgpu.texture.HostImage.lanes;
import static dev.vkreel.softgpu.texture.HostImage.region;
import static dev.vkreel.softgpu.texture.HostImage.viewOf;
import static dev.vkreel.softgpu.texture.HostImage.whole;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Bad calls get an error that says why, and no operand of a shader reaches outside its view. */
class ImageGuardTest {
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;
    private static final float[] WILD = {
        Float.NaN,
        Float.POSITIVE_INFINITY,
        Float.NEGATIVE_INFINITY,
        3e38f,
        -3e38f,
        5e9f,
        -5e9f,
        1e-40f,
        -0f,
        0,
        1,
        -1,
        0.3f,
        40000.7f
    };

    private final Random random = new Random(1);

    @Test
    void whatTheDeviceLacksIsRefusedByName() {
        assertThatThrownBy(() -> new Image(flat(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, 4, 4)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK");
        assertThatThrownBy(() -> new Image(flat(VK_FORMAT_R8_UNORM, 20000, 4)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("20000x4x1");
        assertThatThrownBy(() -> Sampler.of(VkSamplerCreateInfo.ZERO.withMagFilter(VK_FILTER_CUBIC_EXT)))
                .isInstanceOf(Refusal.class);
    }

    @Test
    void invalidCallsSayWhatDoesNotFit() {
        Image image = bound(flat(VK_FORMAT_R8G8B8A8_UNORM, 4, 4));
        MemorySegment buffer = MemorySegment.ofArray(new byte[63]);
        assertInvalid(() -> new Image(flat(VK_FORMAT_R8_UNORM, 4, 4).withMipLevels(4)), "4 levels");
        assertInvalid(() -> new Image(image.info()).bind(0, buffer), "need 64 bytes");
        assertInvalid(
                () -> Transfers.bufferToImage(buffer, new Image(image.info()), region(COLOR, 0, 0, 0, 1, 1)),
                "not bound");
        assertInvalid(() -> Transfers.bufferToImage(buffer, image, region(COLOR, 0, 0, 0, 4, 4)), "need 64 bytes");
        assertInvalid(() -> Transfers.imageToBuffer(image, buffer, region(COLOR, 0, 3, 0, 2, 1)), "leaves mip level 0");
        assertInvalid(() -> new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_CUBE)), "view type");
        assertInvalid(
                () -> new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D).withFormat(VK_FORMAT_R8_UNORM)),
                "cannot be viewed as VK_FORMAT_R8_UNORM");
    }

    @Test
    void wildOperandsReadOnlyTheViewsOwnTexels() {
        for (int format : new int[] {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R32_SFLOAT}) {
            Image image = bound(flat(format, 12, 12).withMipLevels(4).withArrayLayers(14));
            VkImageSubresourceRange inner = new VkImageSubresourceRange(COLOR, 1, 2, 1, 12);
            int one = Float.floatToIntBits(1);
            Transfers.clearColor(image, new VkClearColorValue(Ints.of(one, one, one, one)), whole(COLOR));
            Transfers.clearColor(image, new VkClearColorValue(Ints.zeros(4)), inner);
            for (int round = 0; round < 200; round++) {
                int type = random.nextBoolean() ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
                Texture texture = new ImageView(image, viewOf(image, type).withSubresourceRange(inner)).texture();
                ImageLanes lanes = wildLanes();
                switch (round % 3) {
                    case 0 -> texture.sample(anySampler(), lanes);
                    case 1 -> texture.gather(anySampler(), 0, lanes);
                    default -> texture.fetch(lanes);
                }
                // A coordinate that is not a number may give NaN, but never the ones outside the view.
                for (float red : lanes.floats[0])
                    assertThat(red == 0 || Float.isNaN(red)).isTrue();
            }
        }
    }

    @Test
    void writesAndAtomicsOutOfRangeAreDropped() {
        MemorySegment memory = Arena.ofAuto().allocate(JAVA_INT, 4);
        Texture buffer = TexelBuffer.of(memory.asSlice(4, 8), VK_FORMAT_R32_UINT);
        ImageLanes lanes = lanes(5);
        lanes.floats[0] = null;
        lanes.texel[0] = new int[] {-1, 1, 2, Integer.MIN_VALUE, Integer.MAX_VALUE};
        lanes.value[0] = new int[] {5, 5, 5, 5, 5};
        lanes.ints[0] = new int[] {7, 7, 7, 7, 7};
        buffer.write(lanes);
        buffer.atomic(Texture.Atomic.ADD, lanes);
        assertThat(memory.toArray(JAVA_INT)).containsExactly(0, 0, 12, 0);
        assertThat(lanes.ints[0]).containsExactly(0, 7, 0, 0, 0);
    }

    private ImageLanes wildLanes() {
        ImageLanes lanes = lanes(32);
        for (int a = 0; a < 4; a++) lanes.coordinate[a] = wildFloats();
        for (int a = 0; a < 3; a++) {
            lanes.texel[a] = wildInts();
            lanes.offset[a] = wildInts();
        }
        lanes.level = wildInts();
        lanes.sample = wildInts();
        lanes.bias = wildFloats();
        lanes.lod = random.nextBoolean() ? wildFloats() : null;
        return lanes;
    }

    private Sampler anySampler() {
        return Sampler.of(VkSamplerCreateInfo.ZERO
                .withMagFilter(random.nextInt(2))
                .withMinFilter(random.nextInt(2))
                .withMipmapMode(random.nextInt(2))
                .withAddressModeU(random.nextInt(5))
                .withAddressModeV(random.nextInt(5))
                .withAnisotropyEnable(random.nextBoolean())
                .withMaxAnisotropy(4)
                .withMaxLod(VK_LOD_CLAMP_NONE));
    }

    private float[] wildFloats() {
        float[] values = new float[32];
        for (int i = 0; i < values.length; i++) values[i] = WILD[random.nextInt(WILD.length)];
        return values;
    }

    private int[] wildInts() {
        return random.ints(32, 0, WILD.length).map(i -> (int) WILD[i]).toArray();
    }

    private static void assertInvalid(Runnable call, String reason) {
        assertThatThrownBy(call::run).isInstanceOf(InvalidCall.class).hasMessageContaining(reason);
    }
}
