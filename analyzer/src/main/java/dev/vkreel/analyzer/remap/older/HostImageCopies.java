package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Has a queue do what the host did to an image, through a buffer, and waits for it. */
public final class HostImageCopies extends Pass {
    private static final String FEATURE = "hostImageCopy";
    private static final int GENERAL = VK_IMAGE_LAYOUT_GENERAL;

    private final Owned<Errands> errands = new Owned<>(this, device -> new Errands(this, device));

    /** By image, the buffers whose checksums are still to come. */
    private final Owned<Deque<Staged>> downloads = new Owned<>(this, this::awaitDownloads);

    private record Staged(long device, Buffers.Helper helper, long size) {}

    /** Part of an image that a copy uses, and the layout that it has before and after. */
    private record Part(long image, int layout, VkImageSubresourceLayers layers) {}

    public HostImageCopies(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE, "VK_EXT_host_image_copy");
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CopyMemoryToImage copy -> upload(copy.device(), copy.pCopyMemoryToImageInfo());
            case CopyImageToMemory copy -> download(copy.device(), copy.pCopyImageToMemoryInfo());
            case CopyImageToImage copy -> copy(copy.device(), copy.pCopyImageToImageInfo());
            case TransitionImageLayout transition -> {
                for (VkHostImageLayoutTransitionInfo one : transition.pTransitions()) {
                    report(one.image(), 0);
                    errands.of(transition.device())
                            .run(List.of(
                                    barrier(one.image(), one.oldLayout(), one.newLayout(), one.subresourceRange())));
                }
            }
            // Only the program needed the answer.
            case GetImageSubresourceLayout2 _ -> {}
            default -> emit(HostUsage.replaced(call));
        }
        if (call instanceof CreateImage create
                && HostUsage.isIn(create.pCreateInfo().usage()))
            exact(FEATURE, "a queue copies through a buffer, and the host waits for it");
    }

    @Override
    protected void rewriteEvent(Event event) {
        if (!(event instanceof Event.Download download)) {
            emit(event);
            return;
        }
        Staged staged =
                download.image() == 0 ? null : downloads.of(download.image()).poll();
        if (staged == null) return;
        emit(new Event.Readback(staged.helper.buffer(), 0, staged.size, staged.size, 1, download.checksum()));
        free(staged);
    }

    private void upload(long device, VkCopyMemoryToImageInfo info) {
        report(info.dstImage(), info.flags());
        for (VkMemoryToImageCopy r : info.pRegions()) {
            Bytes data = r.pHostPointer();
            Staged staged = stage(device, data.size(), VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
            emit(new Event.MemoryWrite(staged.helper.memory(), 0, data));
            var region = new VkBufferImageCopy(
                    0,
                    r.memoryRowLength(),
                    r.memoryImageHeight(),
                    r.imageSubresource(),
                    r.imageOffset(),
                    r.imageExtent());
            run(
                    device,
                    new CmdCopyBufferToImage(0, staged.helper.buffer(), info.dstImage(), GENERAL, List.of(region)),
                    new Part(info.dstImage(), info.dstImageLayout(), r.imageSubresource()));
            free(staged);
        }
    }

    private void download(long device, VkCopyImageToMemoryInfo info) {
        report(info.srcImage(), info.flags());
        VkImageCreateInfo image = imageInfo(info.srcImage());
        for (VkImageToMemoryCopy r : info.pRegions()) {
            long size = Format.of(image.format()).packedSize(image, r.imageSubresource(), r.imageExtent());
            Staged staged = stage(device, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
            var region = new VkBufferImageCopy(0, 0, 0, r.imageSubresource(), r.imageOffset(), r.imageExtent());
            run(
                    device,
                    new CmdCopyImageToBuffer(0, info.srcImage(), GENERAL, staged.helper.buffer(), List.of(region)),
                    new Part(info.srcImage(), info.srcImageLayout(), r.imageSubresource()));
            downloads.of(info.srcImage()).add(staged);
        }
    }

    /** Both images are made alike, so a raw copy between them is a plain one. */
    private void copy(long device, VkCopyImageToImageInfo info) {
        report(info.srcImage(), 0);
        report(info.dstImage(), 0);
        for (VkImageCopy2 r : info.pRegions()) {
            var region =
                    new VkImageCopy(r.srcSubresource(), r.srcOffset(), r.dstSubresource(), r.dstOffset(), r.extent());
            run(
                    device,
                    new CmdCopyImage(0, info.srcImage(), GENERAL, info.dstImage(), GENERAL, List.of(region)),
                    new Part(info.srcImage(), info.srcImageLayout(), r.srcSubresource()),
                    new Part(info.dstImage(), info.dstImageLayout(), r.dstSubresource()));
        }
    }

    private void report(long image, int flags) {
        if ((flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT) != 0)
            throw blocked("copies texels in the private order of the capture's driver");
        if (errands.of(deviceOf(image)).hasSeveralFamilies()
                && imageInfo(image).sharingMode() == VK_SHARING_MODE_EXCLUSIVE)
            approximate(FEATURE, "a queue copies, and does not hand the image over to the other queue families");
        exact(FEATURE, "a queue copies through a buffer, and the host waits for it");
    }

    /** The host can copy in layouts that a queue cannot. */
    private void run(long device, Cmd copy, Part... all) {
        List<Part> parts = List.of(all).stream()
                .filter(part -> part.layout != GENERAL)
                .distinct()
                .toList();
        if (parts.stream()
                .anyMatch(part ->
                        part.layout == VK_IMAGE_LAYOUT_UNDEFINED || part.layout == VK_IMAGE_LAYOUT_PREINITIALIZED))
            throw blocked("copies in a layout to which a queue cannot return");
        List<Cmd> commands =
                new ArrayList<>(Lists.map(parts, part -> barrier(part.image, part.layout, GENERAL, range(part))));
        commands.add(copy);
        parts.forEach(part -> commands.add(barrier(part.image, GENERAL, part.layout, range(part))));
        errands.of(device).run(commands);
    }

    /** A barrier names all the aspects that change their layout together. */
    private VkImageSubresourceRange range(Part part) {
        VkImageCreateInfo image = imageInfo(part.image);
        Format format = Format.of(image.format());
        boolean apart = format.isColor()
                ? (image.flags() & VK_IMAGE_CREATE_DISJOINT_BIT) != 0
                : enablesFeature(part.image, "separateDepthStencilLayouts");
        int whole = format.isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : format.aspects();
        VkImageSubresourceLayers layers = part.layers;
        return new VkImageSubresourceRange(
                apart ? layers.aspectMask() : whole,
                layers.mipLevel(),
                1,
                layers.baseArrayLayer(),
                image.imageType() == VK_IMAGE_TYPE_3D ? VK_REMAINING_ARRAY_LAYERS : layers.layerCount());
    }

    private static Cmd barrier(long image, int from, int to, VkImageSubresourceRange range) {
        int any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        int all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        var one = new VkImageMemoryBarrier(
                Chain.EMPTY, any, any, from, to, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, image, range);
        return new CmdPipelineBarrier(0, all, all, 0, List.of(), List.of(), List.of(one));
    }

    private VkImageCreateInfo imageInfo(long image) {
        if (!(object(image).createdBy() instanceof CreateImage create)) throw blocked("uses an image of a swapchain");
        return create.pCreateInfo();
    }

    private Deque<Staged> awaitDownloads(long image) {
        Deque<Staged> waiting = new ArrayDeque<>();
        atEndOf(image, () -> waiting.forEach(this::free));
        return waiting;
    }

    private Staged stage(long device, long size, int usage) {
        return new Staged(device, Buffers.createUnowned(this, device, size, usage), size);
    }

    private void free(Staged staged) {
        Buffers.destroy(this, staged.device, staged.helper);
    }
}
