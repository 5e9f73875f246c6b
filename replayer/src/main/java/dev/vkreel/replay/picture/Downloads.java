package dev.vkreel.replay.picture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Has {@code vkCopyImageToMemory} give each region with its rows packed, for a picture and a checksum. */
public final class Downloads extends Stage {
    private final @Nullable Readbacks readbacks;
    private final @Nullable Verifier verifier;

    public Downloads(Context context, @Nullable Readbacks readbacks, @Nullable Verifier verifier) {
        super(context);
        this.readbacks = readbacks;
        this.verifier = verifier;
    }

    /** Whether each region of this copy gives a picture. */
    public static boolean takesPictures(VkCopyImageToMemoryInfo info, VkImageCreateInfo image) {
        Format format = Format.find(image.format());
        return !isRaw(info) && format != null && Readbacks.takesPicturesOf(format);
    }

    private static boolean isRaw(VkCopyImageToMemoryInfo info) {
        return (info.flags() & VK_HOST_IMAGE_COPY_MEMCPY_BIT) != 0;
    }

    @Override
    public Call execute(Call call) {
        if (!(call instanceof CopyImageToMemory copy) || isRaw(copy.pCopyImageToMemoryInfo())) return pass(call);
        VkCopyImageToMemoryInfo info = copy.pCopyImageToMemoryInfo();
        VkImageCreateInfo image =
                context.creation(info.srcImage(), CreateImage.class).pCreateInfo();
        Format format = Format.of(image.format());
        for (VkImageToMemoryCopy region : info.pRegions()) {
            VkImageToMemoryCopy packed = region.withMemoryRowLength(0)
                    .withMemoryImageHeight(0)
                    .withPHostPointer(format.packedSize(image, region.imageSubresource(), region.imageExtent()));
            CopyImageToMemory answer = pass(copy.withPCopyImageToMemoryInfo(info.withPRegions(List.of(packed))));
            if (answer.result() != VK_SUCCESS) return answer;
            MemorySegment texels = context.backend().download();
            if (verifier != null) verifier.downloaded(info.srcImage(), texels);
            if (readbacks != null && takesPictures(info, image))
                readbacks.takePicture(
                        format.aspect(region.imageSubresource().aspectMask()),
                        region.imageExtent().width(),
                        texels);
        }
        return copy.withResult(VK_SUCCESS);
    }
}
