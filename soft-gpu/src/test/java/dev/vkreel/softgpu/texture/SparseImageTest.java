package dev.vkreel.softgpu.texture;

import static dev.vkreel.softgpu.texture.HostImage.lanes;
import static dev.vkreel.softgpu.texture.HostImage.region;
import static dev.vkreel.softgpu.texture.HostImage.viewOf;
import static dev.vkreel.softgpu.texture.HostImage.whole;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Neither real driver has sparse images, so the expected values are the specification's. */
class SparseImageTest {
    private static final int PAGE = Image.SPARSE_BLOCK_SIZE;
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;

    private final Image image = new Image(flat(VK_FORMAT_R32_SFLOAT, 300, 256)
            .withMipLevels(4)
            .withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT));
    private final MemorySegment memory = Arena.ofAuto().allocate(9L * PAGE, 16);

    @Test
    void blocksHaveTheStandardShapes() {
        assertThat(shapes(false, 1)).containsExactly("256x256x1", "256x128x1", "128x128x1", "128x64x1", "64x64x1");
        assertThat(shapes(true, 1)).containsExactly("64x32x32", "32x32x32", "32x32x16", "32x16x16", "16x16x16");
        assertThat(shapes(false, 2)).containsExactly("128x256x1", "128x128x1", "64x128x1", "64x64x1", "32x64x1");
        assertThat(shapes(false, 4)).containsExactly("128x128x1", "128x64x1", "64x64x1", "64x32x1", "32x32x1");
        assertThat(shapes(false, 8)).containsExactly("64x128x1", "64x64x1", "32x64x1", "32x32x1", "16x32x1");
        assertThat(FormatSupport.sparseProperties(
                                VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_TYPE_2D, 1, 0, VK_IMAGE_TILING_OPTIMAL)
                        .getFirst()
                        .imageGranularity())
                .isEqualTo(new VkExtent3D(512, 256, 1));
    }

    @Test
    void holesReadAsZeroDropWritesAndAreReported() {
        bindTile(128, 0, memory);
        clear(7);
        ImageLanes lanes = fetch(0, new int[] {127, 128, 255, 256, 128}, new int[] {0, 0, 127, 0, 128});
        assertThat(lanes.floats[0]).containsExactly(0, 7, 7, 0, 0);
        assertThat(lanes.residency).containsExactly(1, 0, 0, 1, 1);

        bindTile(128, 0, null);
        assertThat(fetch(0, new int[] {128}, new int[] {0}).residency).containsExactly(1);
    }

    @Test
    void twoTilesOnOnePageShowTheSameTexels() {
        bindTile(0, 0, memory);
        bindTile(128, 128, memory);
        Transfers.bufferToImage(MemorySegment.ofArray(new float[] {3, 4}), image, region(COLOR, 0, 5, 6, 2, 1));
        assertThat(fetch(0, new int[] {133, 134}, new int[] {134, 134}).floats[0])
                .containsExactly(3, 4);
    }

    @Test
    void smallLevelsLieInATailThatTakesAnOpaqueBind() {
        VkSparseImageMemoryRequirements needs = image.sparseRequirements().getFirst();
        // 3x2 tiles, then 2x1, then 75x64 and 37x32 texels in one page.
        assertThat(needs.imageMipTailFirstLod()).isEqualTo(2);
        assertThat(needs.imageMipTailOffset()).isEqualTo(8L * PAGE);
        assertThat(image.size(0)).isEqualTo(9L * PAGE);

        image.bindSparse(needs.imageMipTailOffset(), needs.imageMipTailSize(), memory);
        clear(2);
        assertThat(fetch(3, new int[] {36}, new int[] {31}).floats[0]).containsExactly(2);
        assertThat(fetch(1, new int[] {0}, new int[] {0}).residency).containsExactly(1);
    }

    @Test
    void aFullyBoundImageKeepsEveryTexelApart() {
        image.bindSparse(0, image.size(0), memory);
        float[] texels = new float[300 * 256];
        for (int i = 0; i < texels.length; i++) texels[i] = i;
        float[] back = new float[texels.length];
        Transfers.bufferToImage(MemorySegment.ofArray(texels), image, region(COLOR, 0, 0, 0, 300, 256));
        Transfers.imageToBuffer(image, MemorySegment.ofArray(back), region(COLOR, 0, 0, 0, 300, 256));
        assertThat(back).isEqualTo(texels);
    }

    private void bindTile(int x, int y, MemorySegment page) {
        image.bindSparse(
                VkSparseImageMemoryBind.ZERO
                        .withSubresource(new VkImageSubresource(COLOR, 0, 0))
                        .withOffset(new VkOffset3D(x, y, 0))
                        .withExtent(new VkExtent3D(128, 128, 1)),
                page);
    }

    private void clear(float value) {
        Transfers.clearColor(image, new VkClearColorValue(Ints.of(Float.floatToIntBits(value), 0, 0, 0)), whole(COLOR));
    }

    private ImageLanes fetch(int level, int[] x, int[] y) {
        ImageLanes lanes = lanes(x.length);
        lanes.texel[0] = x;
        lanes.texel[1] = y;
        lanes.level = IntStream.of(x).map(_ -> level).toArray();
        lanes.residency = new int[x.length];
        new ImageView(image, viewOf(image, VK_IMAGE_VIEW_TYPE_2D)).texture().fetch(lanes);
        return lanes;
    }

    private static String[] shapes(boolean volume, int samples) {
        return IntStream.of(1, 2, 4, 8, 16)
                .mapToObj(size -> SparsePages.tileShape(size, volume, samples))
                .map(tile -> tile.width() + "x" + tile.height() + "x" + tile.depth())
                .toArray(String[]::new);
    }
}
