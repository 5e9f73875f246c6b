package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.Arena;
import java.util.Arrays;

/** Makes images and reads them without a device, for cases that no real driver here can judge. */
final class HostImage {
    private HostImage() {}

    static Image bound(VkImageCreateInfo info) {
        Image image = new Image(info);
        image.bind(0, Arena.ofAuto().allocate(image.size(0), Image.ALIGNMENT));
        return image;
    }

    static VkImageSubresourceRange whole(int aspect) {
        return new VkImageSubresourceRange(aspect, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS);
    }

    static VkImageViewCreateInfo viewOf(Image image, int viewType) {
        int aspect = image.format().isColor()
                ? VK_IMAGE_ASPECT_COLOR_BIT
                : image.format().aspects();
        return VkImageViewCreateInfo.ZERO
                .withViewType(viewType)
                .withFormat(image.format().value())
                .withSubresourceRange(whole(aspect));
    }

    static VkBufferImageCopy region(int aspect, int level, int x, int y, int width, int height) {
        return new VkBufferImageCopy(
                0,
                0,
                0,
                new VkImageSubresourceLayers(aspect, level, 0, 1),
                new VkOffset3D(x, y, 0),
                new VkExtent3D(width, height, 1));
    }

    /** Active lanes, with registers for four float results. */
    static ImageLanes lanes(int count) {
        int[] mask = new int[count];
        Arrays.fill(mask, -1);
        ImageLanes lanes = new ImageLanes();
        lanes.begin(count, mask);
        for (int c = 0; c < 4; c++) lanes.floats[c] = new float[count];
        return lanes;
    }
}
