package dev.vkreel.vulkan.format;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.vulkan.Vk;
import org.junit.jupiter.api.Test;

class FormatTest {
    @Test
    void everyFormatHasTheValueOfItsConstant() throws ReflectiveOperationException {
        assertThat(Format.all()).hasSizeGreaterThan(250);
        for (Format format : Format.all())
            assertThat(Vk.class.getField(format.toString()).getInt(null)).isEqualTo(format.value());
    }

    @Test
    void packedNamesRunFromTheHighestBitAndOthersFromTheLowestByte() {
        assertThat(offsets(VK_FORMAT_A2B10G10R10_UNORM_PACK32)).containsExactly(30, 20, 10, 0);
        assertThat(offsets(VK_FORMAT_B8G8R8A8_UNORM)).containsExactly(0, 8, 16, 24);
        assertThat(offsets(VK_FORMAT_R10X6G10X6_UNORM_2PACK16)).containsExactly(6, 22);
        assertThat(offsets(VK_FORMAT_X8_D24_UNORM_PACK32)).containsExactly(0);
    }

    @Test
    void depthStencilAndPlanesAreCopiedOneAspectAtATime() {
        Format combined = Format.of(VK_FORMAT_D24_UNORM_S8_UINT);
        assertThat(combined.bufferBlockSize(VK_IMAGE_ASPECT_DEPTH_BIT)).isEqualTo(4);
        assertThat(combined.bufferBlockSize(VK_IMAGE_ASPECT_STENCIL_BIT)).isEqualTo(1);
        assertThat(Format.of(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM).plane(VK_IMAGE_ASPECT_PLANE_1_BIT))
                .isEqualTo(new Format.Plane(Format.of(VK_FORMAT_R8G8_UNORM), 2, 2));
        assertThatThrownBy(() -> combined.aspect(VK_IMAGE_ASPECT_COLOR_BIT))
                .hasMessageContaining("VK_FORMAT_D24_UNORM_S8_UINT");
    }

    @Test
    void aCopyEndsAtItsLastBlockAndNotAtTheEndOfTheRow() {
        // 10x6 texels are 3x2 blocks of 8 bytes, in rows of 4 blocks and slices of 3 rows.
        Format.BufferLayout layout =
                Format.of(VK_FORMAT_BC1_RGB_UNORM_BLOCK).bufferLayout(VK_IMAGE_ASPECT_COLOR_BIT, 16, 12, 10, 6, 1, 2);
        assertThat(layout.size()).isEqualTo(96 + 32 + 24);
    }

    @Test
    void anUnknownFormatIsNamedInTheError() {
        assertThat(Format.find(123456)).isNull();
        assertThatThrownBy(() -> Format.of(123456)).hasMessage("unknown format 123456");
    }

    private static int[] offsets(int format) {
        return Format.of(format).components().stream()
                .mapToInt(Format.Component::offset)
                .toArray();
    }
}
