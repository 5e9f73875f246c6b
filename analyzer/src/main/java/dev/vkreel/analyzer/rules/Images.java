package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import org.jspecify.annotations.Nullable;

/** Finds how an image, a view or a sampler was made. Null stands for one that is gone, or for a swapchain's image. */
final class Images {
    private Images() {}

    static @Nullable VkImageCreateInfo image(Scan scan, long image) {
        CreateImage create = scan.creation(image, CreateImage.class);
        return create == null ? null : create.pCreateInfo();
    }

    static @Nullable VkImageViewCreateInfo view(Scan scan, long view) {
        CreateImageView create = scan.creation(view, CreateImageView.class);
        return create == null ? null : create.pCreateInfo();
    }

    static @Nullable VkSamplerCreateInfo sampler(Scan scan, long sampler) {
        CreateSampler create = scan.creation(sampler, CreateSampler.class);
        return create == null ? null : create.pCreateInfo();
    }

    static boolean is2DViewOf3D(Scan scan, long id) {
        VkImageViewCreateInfo view = view(scan, id);
        VkImageCreateInfo image =
                view == null || view.viewType() != VK_IMAGE_VIEW_TYPE_2D ? null : image(scan, view.image());
        return image != null && image.imageType() == VK_IMAGE_TYPE_3D;
    }
}
