package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The layout of each subresource, after the commands that have run. */
public final class ImageLayouts {
    private final IdMap<int[]> layouts = new IdMap<>();

    /** One level and layer, with the aspects that share a layout. */
    public record Placed(VkImageSubresource which, int layout) {}

    public List<Placed> of(ImageShape shape) {
        int[] own = own(shape);
        List<Placed> placed = new ArrayList<>();
        for (VkImageSubresource which : shape.whole().subresources()) {
            int main = own[slot(shape, which)];
            int stencil = own[slot(shape, which) + 1];
            int mainAspects = which.aspectMask() & ~VK_IMAGE_ASPECT_STENCIL_BIT;
            if (mainAspects == which.aspectMask() || mainAspects == 0 || main == stencil) {
                placed.add(new Placed(which, mainAspects == 0 ? stencil : main));
            } else {
                placed.add(new Placed(which.withAspectMask(mainAspects), main));
                placed.add(new Placed(which.withAspectMask(VK_IMAGE_ASPECT_STENCIL_BIT), stencil));
            }
        }
        return placed;
    }

    void set(ImageShape.Part part, int layout) {
        int[] own = own(part.shape());
        for (VkImageSubresource which : part.subresources()) {
            if ((which.aspectMask() & ~VK_IMAGE_ASPECT_STENCIL_BIT) != 0) own[slot(part.shape(), which)] = layout;
            if ((which.aspectMask() & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) own[slot(part.shape(), which) + 1] = layout;
        }
    }

    void forget(long image) {
        layouts.remove(image);
    }

    private int[] own(ImageShape shape) {
        int[] own = layouts.get(shape.image().id());
        if (own == null) {
            own = new int
                    [2
                            * Math.multiplyExact(
                                    shape.info().mipLevels(), shape.info().arrayLayers())];
            Arrays.fill(own, shape.info().initialLayout());
            layouts.put(shape.image().id(), own);
        }
        return own;
    }

    private static int slot(ImageShape shape, VkImageSubresource which) {
        return 2 * (which.mipLevel() * shape.info().arrayLayers() + which.arrayLayer());
    }
}
