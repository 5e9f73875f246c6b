package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Repeats on the host what the program and its transfer commands do to the watched memory objects and images. Whatever
 * a shader, a blit or a query may have written becomes unknown.
 */
final class Mirror {
    private static final int WRITTEN_BY_SHADERS = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    private static final long EVERYTHING = Long.MAX_VALUE / 2;
    private static final int ROW = 1 << 20;

    private final Pass pass;
    private final Schedule schedule;
    private final Set<Long> watched;
    private final Map<Long, KnownBytes> contents = new HashMap<>();
    /** By buffer or image, the ranges that any draw or dispatch may write. */
    private final Map<Long, Set<Span>> exposed = new HashMap<>();

    /** One object, so that a run of draws is one step. */
    private final Runnable shaderWork = this::forgetExposed;

    private record Span(KnownBytes bytes, long offset, long size) {
        void forget() {
            bytes.forget(offset, size);
        }
    }

    /** Rows of bytes in a buffer or an image. Without {@code bytes}, nothing is known or kept. */
    record Rows(@Nullable KnownBytes bytes, long offset, Format.BufferLayout layout) {
        /** The rows tightly packed, or null when some bytes are not known. */
        byte @Nullable [] read() {
            if (bytes == null) return null;
            byte[] packed = new byte[Math.toIntExact(layout.rowBytes() * count())];
            for (long row = 0; row < count(); row++) {
                if (!bytes.read(
                        start(row), MemorySegment.ofArray(packed).asSlice(row * layout.rowBytes(), layout.rowBytes())))
                    return null;
            }
            return packed;
        }

        void copyFrom(Rows source) {
            if (bytes == null) return;
            MemorySegment line = MemorySegment.ofArray(new byte[Math.toIntExact(layout.rowBytes())]);
            for (long row = 0; row < count(); row++) {
                if (source.bytes != null && source.bytes.read(source.start(row), line)) bytes.write(start(row), line);
                else bytes.forget(start(row), layout.rowBytes());
            }
        }

        private long count() {
            return layout.rows() * layout.slices();
        }

        private long start(long row) {
            return offset + row / layout.rows() * layout.slicePitch() + row % layout.rows() * layout.rowPitch();
        }
    }

    Mirror(Pass pass, Schedule schedule, Set<Long> watched) {
        this.pass = pass;
        this.schedule = schedule;
        this.watched = watched;
    }

    void hostWrite(Event.MemoryWrite write) {
        KnownBytes bytes = contentsOf(write.memory());
        if (bytes != null) bytes.write(write.offset(), write.data().segment());
    }

    /** Takes each call, with copies in their {@link Copy#plain} spelling. */
    void follow(Call call) {
        switch (call) {
            case Cmd cmd -> record(cmd, cmd.commandBuffer());
            case UpdateDescriptorSets update -> expose(update.pDescriptorWrites());
            case UpdateDescriptorSetWithTemplate update -> expose(update.pData());
            case GetBufferDeviceAddress get -> expose(get.pInfo().buffer(), 0, VK_WHOLE_SIZE);
            case CopyMemoryToImage copy ->
                forgetImage(copy.pCopyMemoryToImageInfo().dstImage()).run();
            case CopyImageToImage copy ->
                forgetImage(copy.pCopyImageToImageInfo().dstImage()).run();
            case CreateImageView create -> {
                long image = create.pCreateInfo().image();
                KnownBytes bytes = contentsOf(image);
                if (bytes != null && isWrittenByShaders(image)) exposure(image).add(new Span(bytes, 0, EVERYTHING));
            }
            default -> {}
        }
    }

    Rows inBuffer(long buffer, long offset, Format.BufferLayout layout) {
        if (offset < 0 || layout.size() > size(buffer) - offset)
            throw new InvalidCall("a region lies outside buffer " + buffer);
        TrackedObject.Binding binding = pass.object(buffer).binding();
        return binding == null
                ? new Rows(null, 0, layout)
                : new Rows(contentsOf(binding.memory().id()), binding.offset() + offset, layout);
    }

    Rows inBuffer(long buffer, VkBufferImageCopy region, Box box) {
        return inBuffer(
                buffer, region.bufferOffset(), box.spread(box.format(), rowLength(region), imageHeight(region)));
    }

    /** An image is kept as its levels, tightly packed. */
    Rows inImage(Box box) {
        Format format = box.format();
        if (!format.isColor() || format.isMultiPlanar()) return new Rows(null, 0, box.packed(format));
        int level = box.layers().mipLevel();
        long offset = 0;
        for (int i = 0; i < level; i++)
            offset +=
                    Box.level(box.info(), format, VK_IMAGE_ASPECT_COLOR_BIT, i).size();
        VkExtent3D whole = Box.extent(box.info(), level);
        Format.BufferLayout layout = box.spread(format, whole.width(), whole.height());
        offset += ((long) box.layers().baseArrayLayer() + box.offset().z()) * layout.slicePitch()
                + box.offset().y() / format.blockHeight() * layout.rowPitch()
                + (long) box.offset().x() / format.blockWidth() * format.blockSize();
        return new Rows(contentsOf(box.image()), offset, layout);
    }

    private void record(Cmd cmd, long commands) {
        switch (cmd) {
            case CmdCopyBuffer copy
            when isWatchedBuffer(copy.dstBuffer()) -> copy.pRegions().forEach(region -> copyBytes(copy, region));
            case CmdCopyBufferToImage copy
            when watched.contains(copy.dstImage()) && isPlain(copy.dstImage()) ->
                copy.pRegions().forEach(region -> {
                    Box box = Box.of(pass, copy.dstImage(), region);
                    copy(commands, inBuffer(copy.srcBuffer(), region, box), inImage(box));
                });
            case CmdCopyImageToBuffer copy
            when isWatchedBuffer(copy.dstBuffer()) ->
                copy.pRegions().forEach(region -> {
                    if (isPlain(copy.srcImage())) {
                        Box box = Box.of(pass, copy.srcImage(), region);
                        copy(commands, inImage(box), inBuffer(copy.dstBuffer(), region, box));
                    } else {
                        // No texel of a depth, multi-planar or swapchain image takes more than 8 bytes.
                        long texels = (long) rowLength(region)
                                * imageHeight(region)
                                * region.imageExtent().depth()
                                * Integer.toUnsignedLong(
                                        region.imageSubresource().layerCount());
                        forget(commands, copy.dstBuffer(), region.bufferOffset(), Long.BYTES * texels);
                    }
                });
            case CmdCopyImage copy
            when watched.contains(copy.dstImage()) -> {
                if (!isPlain(copy.srcImage()) || !isPlain(copy.dstImage()))
                    schedule.add(commands, forgetImage(copy.dstImage()));
                else
                    for (VkImageCopy region : copy.pRegions()) {
                        Box from = Box.of(
                                pass, copy.srcImage(), region.srcSubresource(), region.srcOffset(), region.extent());
                        copy(
                                commands,
                                inImage(from),
                                inImage(from.copiedTo(
                                        pass, copy.dstImage(), region.dstSubresource(), region.dstOffset())));
                    }
            }
            case CmdUpdateBuffer update ->
                store(
                        commands,
                        update.dstBuffer(),
                        update.dstOffset(),
                        update.pData().size(),
                        update.pData());
            case CmdFillBuffer fill
            when isWatchedBuffer(fill.dstBuffer()) ->
                store(
                        commands,
                        fill.dstBuffer(),
                        fill.dstOffset(),
                        fill.size() & -Integer.BYTES,
                        Scratch.words(IntStream.generate(fill::data).limit(256).toArray()));
            case CmdCopyQueryPoolResults copy ->
                forget(
                        commands,
                        copy.dstBuffer(),
                        copy.dstOffset(),
                        copy.stride() * Integer.toUnsignedLong(copy.queryCount()) + 2 * Long.BYTES);
            case CmdBindTransformFeedbackBuffersEXT bind ->
                bind.pBuffers().stream().forEach(buffer -> expose(buffer, 0, VK_WHOLE_SIZE));
            case CmdPushDescriptorSet push -> expose(push.pDescriptorWrites());
            case CmdPushDescriptorSet2 push ->
                expose(push.pPushDescriptorSetInfo().pDescriptorWrites());
            case CmdPushDescriptorSetWithTemplate push -> expose(push.pData());
            case CmdPushDescriptorSetWithTemplate2 push ->
                expose(push.pPushDescriptorSetWithTemplateInfo().pData());
            case CmdClearColorImage clear -> overwrite(commands, clear.image());
            case CmdBlitImage blit -> overwrite(commands, blit.dstImage());
            case CmdBlitImage2 blit -> overwrite(commands, blit.pBlitImageInfo().dstImage());
            case CmdResolveImage resolve -> overwrite(commands, resolve.dstImage());
            case CmdResolveImage2 resolve ->
                overwrite(commands, resolve.pResolveImageInfo().dstImage());
            default -> {
                String name = cmd.command().name();
                if (name.startsWith("vkCmdDraw")
                        || name.startsWith("vkCmdDispatch")
                        || name.startsWith("vkCmdEndRender")) schedule.add(commands, shaderWork);
            }
        }
    }

    private void copy(long commands, Rows from, Rows to) {
        schedule.add(commands, () -> to.copyFrom(from));
    }

    private void copyBytes(CmdCopyBuffer copy, VkBufferCopy region) {
        for (long done = 0; done < region.size(); done += ROW) {
            long size = Math.min(ROW, region.size() - done);
            var row = new Format.BufferLayout(size, size, 1, size, 1);
            copy(
                    copy.commandBuffer(),
                    inBuffer(copy.srcBuffer(), region.srcOffset() + done, row),
                    inBuffer(copy.dstBuffer(), region.dstOffset() + done, row));
        }
    }

    /** Repeats the data to fill the range. */
    private void store(long commands, long buffer, long offset, long size, Bytes data) {
        Span span = span(buffer, offset, size);
        if (span == null) return;
        schedule.add(commands, () -> {
            for (long done = 0; done < span.size; done += data.size())
                span.bytes.write(
                        span.offset + done, data.segment().asSlice(0, Math.min(data.size(), span.size - done)));
        });
    }

    private void forget(long commands, long buffer, long offset, long size) {
        Span span = span(buffer, offset, size);
        if (span != null) schedule.add(commands, span::forget);
    }

    private void forgetExposed() {
        exposed.values().forEach(spans -> spans.forEach(Span::forget));
    }

    private void overwrite(long commands, long image) {
        if (watched.contains(image)) schedule.add(commands, forgetImage(image));
    }

    private Runnable forgetImage(long image) {
        KnownBytes bytes = contentsOf(image);
        return bytes == null ? () -> {} : new Span(bytes, 0, EVERYTHING)::forget;
    }

    private void expose(List<VkWriteDescriptorSet> writes) {
        for (VkWriteDescriptorSet write : writes) {
            switch (write.descriptorType()) {
                case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER ->
                    write.pBufferInfo().forEach(info -> expose(info.buffer(), info.offset(), info.range()));
                case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC ->
                    write.pBufferInfo().forEach(info -> expose(info.buffer(), info.offset(), VK_WHOLE_SIZE));
                case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER ->
                    write.pTexelBufferView().stream()
                            .filter(view -> view != 0)
                            .mapToObj(view ->
                                    pass.creation(view, CreateBufferView.class).pCreateInfo())
                            .forEach(view -> expose(view.buffer(), view.offset(), view.range()));
                default -> {}
            }
        }
    }

    private void expose(long buffer, long offset, long size) {
        Span span = span(buffer, offset, size);
        if (span != null) exposure(buffer).add(span);
    }

    private Set<Span> exposure(long resource) {
        return exposed.computeIfAbsent(resource, _ -> {
            pass.atEndOf(resource, () -> exposed.remove(resource));
            return new HashSet<>();
        });
    }

    /** Null for a buffer that is not watched. A negative size, such as {@code VK_WHOLE_SIZE}, reaches to the end. */
    private @Nullable Span span(long buffer, long offset, long size) {
        TrackedObject object = pass.objects().find(buffer);
        TrackedObject.Binding binding = object == null ? null : object.binding();
        KnownBytes bytes = binding == null ? null : contentsOf(binding.memory().id());
        if (binding == null || bytes == null) return null;
        long rest = size(buffer) - offset;
        return new Span(bytes, binding.offset() + offset, size < 0 ? rest : Math.min(size, rest));
    }

    private boolean isWatchedBuffer(long buffer) {
        return span(buffer, 0, 0) != null;
    }

    /** Whether an image is a single-sampled colour image of one plane that the program made itself. */
    private boolean isPlain(long image) {
        return pass.object(image).createdBy() instanceof CreateImage create
                && create.pCreateInfo().samples() == VK_SAMPLE_COUNT_1_BIT
                && Format.of(create.pCreateInfo().format()).aspects() == VK_IMAGE_ASPECT_COLOR_BIT;
    }

    private boolean isWrittenByShaders(long image) {
        return pass.object(image).createdBy() instanceof CreateImage create
                && (create.pCreateInfo().usage() & WRITTEN_BY_SHADERS) != 0
                && !Format.of(create.pCreateInfo().format()).isCompressed();
    }

    private long size(long buffer) {
        return pass.creation(buffer, CreateBuffer.class).pCreateInfo().size();
    }

    private @Nullable KnownBytes contentsOf(long holder) {
        if (!watched.contains(holder)) return null;
        return contents.computeIfAbsent(holder, _ -> {
            pass.atEndOf(holder, () -> contents.remove(holder));
            KnownBytes bytes = new KnownBytes();
            // The host fills a linear image through its memory, which is not followed.
            if (pass.object(holder).createdBy() instanceof CreateImage create
                    && create.pCreateInfo().tiling() != VK_IMAGE_TILING_OPTIMAL) bytes.forget(0, EVERYTHING);
            return bytes;
        });
    }

    private static int rowLength(VkBufferImageCopy region) {
        return region.bufferRowLength() == 0 ? region.imageExtent().width() : region.bufferRowLength();
    }

    private static int imageHeight(VkBufferImageCopy region) {
        return region.bufferImageHeight() == 0 ? region.imageExtent().height() : region.bufferImageHeight();
    }
}
