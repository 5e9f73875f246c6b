package dev.vkreel.vulkan.format;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Values worked out from the specification. The software GPU's tests hold the same codecs against real drivers. */
class TexelCodecTest {
    @Test
    void fixedPointRoundsAndClamps() {
        assertThat(encode(VK_FORMAT_R8G8B8A8_UNORM, 0.5f, -1, 2, Float.NaN)).isEqualTo(0x00FF0080L);
        assertThat(encode(VK_FORMAT_R8G8B8A8_SNORM, -2, 1, 0.25f, 0)).isEqualTo(0x00207F81L);
        assertThat(encode(VK_FORMAT_R5G6B5_UNORM_PACK16, 1, 0, 0.5f, 0)).isEqualTo(0xF810L);
        assertThat(encode(VK_FORMAT_R8G8B8A8_SSCALED, -200, 3, -1, 200)).isEqualTo(0x7FFF0380L);
        assertThat(encode(VK_FORMAT_X8_D24_UNORM_PACK32, 1, 0, 0, 0)).isEqualTo(0xFFFFFFL);
    }

    @Test
    void smallFloatsHaveNoSignAndStayFinite() {
        assertThat(encode(VK_FORMAT_B10G11R11_UFLOAT_PACK32, 1, -1, 1e9f, 0)).isEqualTo(0x3C0L | 0x3DFL << 22);
        assertThat(SmallFloats.encodeUnsigned(0x1p-20f, 11)).isEqualTo(1);
        assertThat(SmallFloats.decodeUnsigned(0x7BF, 11)).isEqualTo(65024f);
    }

    @Test
    void theSharedExponentFollowsTheLargestChannel() {
        assertThat(encode(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 1, 0.5f, 0, 0)).isEqualTo(16L << 27 | 128 << 9 | 256);
        // 511.75 rounds to 512, which no mantissa holds.
        assertThat(encode(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 511.75f, 0, 0, 0)).isEqualTo(25L << 27 | 256);
    }

    @Test
    void srgbEncodingIsExactlyRounded() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            float linear = random.nextFloat() * random.nextFloat();
            double encoded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * Math.pow(linear, 1 / 2.4) - 0.055;
            assertThat(Srgb.encode(linear)).isEqualTo(Math.round(255 * encoded));
        }
    }

    @Test
    void everyFormatEncodesWhatItDecoded() {
        Random random = new Random(2);
        for (Format format : Format.all().stream().filter(TexelCodec::supports).toList()) {
            TexelCodec codec = TexelCodec.of(format);
            for (int i = 0; i < 50; i++) {
                byte[] bytes = new byte[format.blockSize()];
                random.nextBytes(bytes);
                int[] first = new int[4];
                int[] second = new int[4];
                codec.decode(MemorySegment.ofArray(bytes), 0, first);
                MemorySegment again = MemorySegment.ofArray(new byte[bytes.length]);
                codec.encode(first, again, 0);
                codec.decode(again, 0, second);
                assertThat(second).as("%s", format).isEqualTo(first);
            }
        }
    }

    @Test
    void aScreenshotShowsStoredValuesInRgbaOrder() {
        MemorySegment rows = MemorySegment.ofArray(new byte[] {1, 2, 3, 4, 9, 9, 5, 6, 7, 8});
        assertThat(Rgba8.convert(Format.of(VK_FORMAT_B8G8R8A8_SRGB), rows, 6, 1, 2))
                .containsExactly(3, 2, 1, 4, 7, 6, 5, 8);
        assertThat(Rgba8.convert(Format.of(VK_FORMAT_B8G8R8_SRGB), rows, 6, 1, 2))
                .containsExactly(3, 2, 1, -1, 7, 6, 5, -1);
        assertThat(Rgba8.convert(Format.of(VK_FORMAT_D32_SFLOAT), MemorySegment.ofArray(new float[] {0.25f}), 4, 1, 1))
                .containsExactly(64, 64, 64, -1);
    }

    private static long encode(int format, float... rgba) {
        long[] texel = new long[1];
        int[] words = new int[4];
        for (int c = 0; c < 4; c++) words[c] = Float.floatToRawIntBits(rgba[c]);
        TexelCodec.of(Format.of(format)).encode(words, MemorySegment.ofArray(texel), 0);
        return texel[0];
    }
}
