package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.call.QueueSubmit;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives optimal tiling to an image that the target cannot use with linear tiling. A buffer takes the image's place in
 * the program's memory, and the barrier that ends the preinitialized layout first copies from it.
 */
public final class LinearImages extends Pass {
    private static final long FILTER = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT;

    private final ImageMemory memory = new ImageMemory(this);
    private final Map<Long, Retiled> images = new LinkedHashMap<>();

    private static final class Retiled {
        final String subject;
        long buffer;
        boolean written;
        boolean copied;
        boolean submitted;

        Retiled(String subject) {
            this.subject = subject;
        }
    }

    public LinearImages(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return ColorFormats.NAMES;
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateImage create when create.pImage() != 0 && needsRetiling(create.pCreateInfo()) -> create(create);
            case GetImageSubresourceLayout get when images.containsKey(get.image()) -> {}
            case GetImageSubresourceLayout2 get when images.containsKey(get.image()) -> {}
            case CmdPipelineBarrier barrier
            when !images.isEmpty() ->
                emit(barrier.withPImageMemoryBarriers(Lists.map(
                        barrier.pImageMemoryBarriers(),
                        one -> one.withOldLayout(
                                fill(barrier.commandBuffer(), one.image(), one.oldLayout(), one.subresourceRange())))));
            case CmdPipelineBarrier2 barrier
            when !images.isEmpty() ->
                emit(barrier.withPDependencyInfo(barrier.pDependencyInfo()
                        .withPImageMemoryBarriers(Lists.map(
                                barrier.pDependencyInfo().pImageMemoryBarriers(),
                                one -> one.withOldLayout(fill(
                                        barrier.commandBuffer(),
                                        one.image(),
                                        one.oldLayout(),
                                        one.subresourceRange()))))));
            case QueueSubmit _, QueueSubmit2 _ -> {
                images.values().forEach(image -> image.submitted = image.copied);
                emit(call);
            }
            default -> emit(memory.follow(call));
        }
    }

    @Override
    protected void rewriteEvent(Event event) {
        if (event instanceof Event.MemoryWrite write)
            images.forEach((id, image) -> {
                if (!overlaps(object(id), write)) return;
                if (image.submitted)
                    throw blocked(image.subject, "is followed by a write to a linear image that is already in use");
                image.written = true;
            });
        Retiled read = event instanceof Event.Readback readback ? images.get(readback.resource()) : null;
        if (read != null) throw blocked(read.subject, "lets the host read a linear image in place");
        emit(memory.follow(event));
    }

    @Override
    protected void finish() {
        images.values().forEach(this::checkCopied);
    }

    private boolean needsRetiling(VkImageCreateInfo info) {
        if (info.tiling() != VK_IMAGE_TILING_LINEAR
                || !ColorFormats.has(info.format())
                || !isMissing(Format.of(info.format()).toString())) return false;
        VkFormatProperties3 offered = target().format(info.format());
        long needed = FormatUse.featuresFor(info.usage());
        if ((info.usage() & VK_IMAGE_USAGE_SAMPLED_BIT) != 0) needed |= offered.optimalTilingFeatures() & FILTER;
        return (offered.linearTilingFeatures() & needed) != needed
                && (offered.optimalTilingFeatures() & needed) == needed;
    }

    private void create(CreateImage create) {
        VkImageCreateInfo info = create.pCreateInfo();
        Retiled image = new Retiled(Format.of(info.format()).toString());
        images.put(create.pImage(), image);
        atEndOf(create.pImage(), () -> {
            checkCopied(image);
            images.remove(create.pImage());
        });
        exact(image.subject, "a linear image gets optimal tiling, and is filled from a buffer");
        memory.create(
                create,
                info.withTiling(VK_IMAGE_TILING_OPTIMAL)
                        .withInitialLayout(VK_IMAGE_LAYOUT_UNDEFINED)
                        .withUsage(info.usage() | VK_IMAGE_USAGE_TRANSFER_DST_BIT),
                image.subject);
    }

    private void checkCopied(Retiled image) {
        if (image.written && !image.copied)
            throw blocked(
                    image.subject,
                    "ends a linear image that the host filled, and that no pipeline barrier took out of the preinitialized layout");
    }

    private static boolean overlaps(TrackedObject image, Event.MemoryWrite write) {
        TrackedObject.Binding binding = image.binding();
        Event.ResourceLayout layout = image.layout();
        return binding != null
                && layout != null
                && binding.memory().id() == write.memory()
                && write.offset() < binding.offset() + layout.requirements().size()
                && binding.offset() < write.offset() + write.data().size();
    }

    /** Returns the layout that the program's barrier now finds. */
    private int fill(long commands, long id, int layout, VkImageSubresourceRange range) {
        Retiled image = images.get(id);
        if (image == null || layout != VK_IMAGE_LAYOUT_PREINITIALIZED) return layout;
        Event.ResourceLayout rows = object(id).layout();
        TrackedObject.Binding binding = object(id).binding();
        if (rows == null || binding == null)
            throw blocked(image.subject, "uses a linear image whose rows the trace does not describe");
        if (image.buffer == 0) image.buffer = bufferInPlaceOf(id, rows.requirements(), binding);
        image.copied = true;
        VkImageCreateInfo info = creation(id, CreateImage.class).pCreateInfo();
        List<VkBufferImageCopy> regions = rows.subresources().stream()
                .filter(part ->
                        Integer.compareUnsigned(part.which().mipLevel() - range.baseMipLevel(), range.levelCount()) < 0
                                && part.which().mipLevel() >= range.baseMipLevel())
                .filter(part ->
                        Integer.compareUnsigned(part.which().arrayLayer() - range.baseArrayLayer(), range.layerCount())
                                        < 0
                                && part.which().arrayLayer() >= range.baseArrayLayer())
                .map(part -> region(info, part))
                .toList();
        VkImageMemoryBarrier start = new VkImageMemoryBarrier(
                Chain.EMPTY,
                0,
                VK_ACCESS_TRANSFER_WRITE_BIT,
                VK_IMAGE_LAYOUT_UNDEFINED,
                VK_IMAGE_LAYOUT_GENERAL,
                VK_QUEUE_FAMILY_IGNORED,
                VK_QUEUE_FAMILY_IGNORED,
                id,
                range);
        emit(Scratch.barrier(commands).withPImageMemoryBarriers(List.of(start)));
        emit(new CmdCopyBufferToImage(commands, image.buffer, id, VK_IMAGE_LAYOUT_GENERAL, regions));
        emit(Scratch.barrier(commands));
        return VK_IMAGE_LAYOUT_GENERAL;
    }

    private long bufferInPlaceOf(long image, VkMemoryRequirements requirements, TrackedObject.Binding binding) {
        long device = deviceOf(image);
        long buffer = newId();
        own(
                image,
                new CreateBuffer(
                        device,
                        VkBufferCreateInfo.ZERO
                                .withSize(requirements.size())
                                .withUsage(VK_BUFFER_USAGE_TRANSFER_SRC_BIT),
                        buffer,
                        VK_SUCCESS),
                new DestroyBuffer(device, buffer));
        emit(new Event.ResourceLayout(buffer, requirements, List.of()));
        emit(new BindBufferMemory(device, buffer, binding.memory().id(), binding.offset(), VK_SUCCESS));
        return buffer;
    }

    private VkBufferImageCopy region(VkImageCreateInfo info, Event.ResourceLayout.Subresource part) {
        Format format = Format.of(info.format());
        VkSubresourceLayout rows = part.layout();
        int texel = format.bufferBlockSize(VK_IMAGE_ASPECT_COLOR_BIT);
        int level = part.which().mipLevel();
        VkExtent3D size = info.extent();
        boolean slices = size.depth() > 1;
        if (rows.offset() % texel != 0
                || rows.rowPitch() % texel != 0
                || (slices && rows.depthPitch() % rows.rowPitch() != 0))
            throw blocked(
                    format.toString(), "uses a linear image whose pitches are no whole number of texels and rows");
        return new VkBufferImageCopy(
                rows.offset(),
                (int) (rows.rowPitch() / texel),
                slices ? (int) (rows.depthPitch() / rows.rowPitch()) : 0,
                new VkImageSubresourceLayers(
                        VK_IMAGE_ASPECT_COLOR_BIT, level, part.which().arrayLayer(), 1),
                VkOffset3D.ZERO,
                new VkExtent3D(
                        Math.max(1, size.width() >> level),
                        Math.max(1, size.height() >> level),
                        Math.max(1, size.depth() >> level)));
    }
}
