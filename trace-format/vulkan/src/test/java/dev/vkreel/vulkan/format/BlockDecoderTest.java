package dev.vkreel.vulkan.format;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** The cases where the real drivers stray from the Data Format Specification. The software GPU's tests compare the rest. */
class BlockDecoderTest {
    private final int[] texels = new int[BlockDecoder.MAX_WORDS];

    @Test
    void signedEacHasNoHalfStep() {
        // Base 60, multiplier 2, and in table 13 the modifier -10 for the first texel: 60 * 8 - 10 * 2 * 8 = 320.
        decode(VK_FORMAT_EAC_R11_SNORM_BLOCK, Long.reverseBytes(60L << 56 | 2L << 52 | 13L << 48 | 3L << 45), 0);
        assertThat(texels[0]).isEqualTo((320 << 5) + (320 >> 5));
    }

    @Test
    void bc1RoundsTheExactMeanOnce() {
        // The red endpoints 29/31 and 20/31, and the codes 0 to 3 along the first row.
        decode(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 29 << 11 | 20L << 27 | 0b11100100L << 32, 0);
        assertThat(Arrays.stream(texels, 0, 4).map(texel -> texel & 0xFF)).containsExactly(239, 165, 214, 189);
    }

    @Test
    void linearAstcKeepsMoreThanEightBits() {
        // A void extent whose red is 0x1234 / 65536, which rounds towards zero to the half 0x2C8D.
        decode(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, 0xFFFF_FFFF_FFFF_FDFCL, 0xFFFF_0000_0000_1234L);
        assertThat(texels).startsWith(0x2C8D, 0x3C00_0000);
    }

    private void decode(int format, long low, long high) {
        new BlockDecoder(Format.of(format)).decode(low, high, texels);
    }
}
