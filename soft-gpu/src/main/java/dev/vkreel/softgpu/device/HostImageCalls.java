package dev.vkreel.softgpu.device;

import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.texture.Image;
import dev.vkreel.softgpu.texture.Transfers;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** What the host does with images itself: it asks for their layout, and copies to, from and between them. */
public final class HostImageCalls extends Calls {
    private final ObjectTable objects;
    private MemorySegment download = MemorySegment.NULL;

    public HostImageCalls(ObjectTable objects, Calls next) {
        super(next);
        this.objects = objects;
    }

    @Override
    public void getImageSubresourceLayout(GetImageSubresourceLayout call) {
        answer(call.withPLayout(image(call.image()).subresourceLayout(call.pSubresource())));
    }

    @Override
    public void getImageSubresourceLayout2(GetImageSubresourceLayout2 call) {
        answer(call.withPLayout(layout(image(call.image()), call.pSubresource(), call.pLayout())));
    }

    @Override
    public void getDeviceImageSubresourceLayout(GetDeviceImageSubresourceLayout call) {
        answer(call.withPLayout(
                layout(new Image(call.pInfo().pCreateInfo()), call.pInfo().pSubresource(), call.pLayout())));
    }

    /** Rows are packed in both tilings, so the data of a copy with the memcpy flag is that of one without. */
    private static VkSubresourceLayout2 layout(Image image, VkImageSubresource2 which, VkSubresourceLayout2 asked) {
        VkSubresourceLayout layout = image.subresourceLayout(which.imageSubresource());
        return new VkSubresourceLayout2(
                asked.pNext()
                        .map(VkSubresourceHostMemcpySize.class, _ -> new VkSubresourceHostMemcpySize(layout.size())),
                layout);
    }

    @Override
    public void copyMemoryToImage(CopyMemoryToImage call) {
        VkCopyMemoryToImageInfo info = call.pCopyMemoryToImageInfo();
        for (VkMemoryToImageCopy r : info.pRegions()) {
            Transfers.bufferToImage(
                    r.pHostPointer().segment(),
                    image(info.dstImage()),
                    new VkBufferImageCopy(
                            0,
                            r.memoryRowLength(),
                            r.memoryImageHeight(),
                            r.imageSubresource(),
                            r.imageOffset(),
                            r.imageExtent()));
        }
    }

    /** The call holds only the size of the host's memory, so the texels go to {@link #download}, packed. */
    @Override
    public void copyImageToMemory(CopyImageToMemory call) {
        VkCopyImageToMemoryInfo info = call.pCopyImageToMemoryInfo();
        Image image = image(info.srcImage());
        for (VkImageToMemoryCopy r : info.pRegions()) {
            Transfers.check(image, r.imageSubresource(), r.imageOffset(), r.imageExtent());
            long size = image.format().packedSize(image.info(), r.imageSubresource(), r.imageExtent());
            download = Arena.ofAuto().allocate(size);
            Transfers.imageToBuffer(
                    image,
                    download,
                    new VkBufferImageCopy(0, 0, 0, r.imageSubresource(), r.imageOffset(), r.imageExtent()));
        }
    }

    public MemorySegment download() {
        return download;
    }

    @Override
    public void copyImageToImage(CopyImageToImage call) {
        VkCopyImageToImageInfo info = call.pCopyImageToImageInfo();
        for (VkImageCopy2 region : info.pRegions())
            Transfers.copy(image(info.srcImage()), image(info.dstImage()), region);
    }

    /** All layouts are the same here. */
    @Override
    public void transitionImageLayout(TransitionImageLayout call) {
        call.pTransitions().forEach(transition -> image(transition.image()));
    }

    private Image image(long id) {
        return objects.get(id, Image.class);
    }
}
