package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.compare.Spans.Span;
import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.ImageShape;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.replay.picture.Downloads;
import dev.vkreel.replay.picture.ImageCopy;
import dev.vkreel.replay.picture.Readbacks;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows what transfers leave in buffers and linear images: which bytes they wrote, and which of those are texels. */
final class Transfers {
    /** Beyond this many separate rows, a copy or a readback counts as plain words. */
    private static final long MOST_ROWS = 1 << 20;

    private static final long END = Long.MAX_VALUE;

    private final Map<Long, Spans<Data>> buffers = new HashMap<>();
    private final Map<Long, Shot> linearImages = new HashMap<>();
    private final Set<Long> texelHolders = new HashSet<>();
    private final Set<Long> addressed = new HashSet<>();

    private long call;
    private long pictures;

    /**
     * A copy of which the replay takes a picture.
     *
     * @param number as in the picture's name
     * @param submit the call that ran it
     */
    record Shot(long number, long submit) {}

    /** @param shot the copy that put all of these bytes there, if there is one */
    record Meaning(List<Contents.Run> runs, @Nullable Shot shot) {
        static final Meaning WORDS = new Meaning(List.of(), null);
    }

    /** What one transfer wrote. */
    private static final class Data {
        static final Data WORDS = new Data(null, 0, null, false);

        /** These differ from run to run. */
        static final Data QUERIES = new Data(null, 0, null, false);

        /** Null for words. */
        final @Nullable Format format;

        /** Where some texel starts. */
        final long origin;

        final @Nullable Shot shot;

        /** Whether the host can read these texels, and has yet to. */
        boolean awaited;

        Data(@Nullable Format format, long origin, @Nullable Shot shot, boolean awaited) {
            this.format = format;
            this.origin = origin;
            this.shot = shot;
            this.awaited = awaited;
        }
    }

    /** Hears of each call, before the commands that it submits run. */
    void called(Event.Called called, ObjectTracker objects) {
        call = called.index();
        if (called.call() instanceof GetBufferDeviceAddress address)
            addressed.add(address.pInfo().buffer());
        if (called.call() instanceof CopyImageToMemory copy) {
            VkCopyImageToMemoryInfo info = copy.pCopyImageToMemoryInfo();
            TrackedObject image = objects.find(info.srcImage());
            if (image != null
                    && image.createdBy() instanceof CreateImage create
                    && Downloads.takesPictures(info, create.pCreateInfo()))
                pictures += info.pRegions().size();
        }
    }

    void forget(long resource) {
        buffers.remove(resource);
        linearImages.remove(resource);
        addressed.remove(resource);
        texelHolders.remove(resource);
    }

    void runs(Call command, Execution execution) {
        ObjectTracker objects = execution.objects();
        switch (command) {
            case CmdFillBuffer fill -> words(fill.dstBuffer(), fill.dstOffset(), fill.size());
            case CmdUpdateBuffer update ->
                words(update.dstBuffer(), update.dstOffset(), update.pData().size());
            case CmdCopyQueryPoolResults copy -> {
                // The stride of a single query may be 0. Most hold a 64-bit value and its availability at most.
                long size = Math.max(copy.stride() * copy.queryCount(), 2L * Long.BYTES);
                spans(copy.dstBuffer()).put(copy.dstOffset(), copy.dstOffset() + size, Data.QUERIES);
            }
            case CmdCopyBuffer copy ->
                copy.pRegions().forEach(region -> copy(copy.srcBuffer(), copy.dstBuffer(), region, objects));
            case CmdCopyBuffer2 copy -> {
                VkCopyBufferInfo2 info = copy.pCopyBufferInfo();
                for (VkBufferCopy2 region : info.pRegions()) {
                    var plain = new VkBufferCopy(region.srcOffset(), region.dstOffset(), region.size());
                    copy(info.srcBuffer(), info.dstBuffer(), plain, objects);
                }
            }
            default -> {
                ImageCopy.of(command).forEach(copy -> copy(copy, objects));
                if (!texelHolders.isEmpty()) exposeToShaders(command, execution);
            }
        }
    }

    /** What the packed rows of a readback hold. */
    Meaning read(Event.Readback readback, ObjectTracker objects) {
        TrackedObject resource = objects.find(readback.resource());
        long rowBytes = readback.rowBytes();
        if (resource == null || rowBytes <= 0 || readback.rows() <= 0 || readback.rows() > Integer.MAX_VALUE / rowBytes)
            return Meaning.WORDS;
        int size = (int) (readback.rows() * rowBytes);
        if (resource.type() == VK_OBJECT_TYPE_IMAGE) {
            Format format = formatAt(resource, readback.offset());
            return new Meaning(
                    List.of(new Contents.Run(0, size - size % format.blockSize(), format)),
                    linearImages.get(resource.id()));
        }
        long rows = readback.rowPitch() == rowBytes ? 1 : readback.rows();
        if (rows > MOST_ROWS) return Meaning.WORDS;
        List<Contents.Run> runs = new ArrayList<>();
        Set<Data> found = new HashSet<>();
        int length = (int) (size / rows);
        for (int row = 0; row < rows; row++)
            addRuns(resource.id(), readback.offset() + row * readback.rowPitch(), length, row * length, runs, found);
        found.forEach(data -> data.awaited = false);
        boolean whole = found.size() == 1 && runs.getFirst().size() == size;
        return new Meaning(runs, whole ? found.iterator().next().shot : null);
    }

    /** The buffers that transfers have written. */
    Set<Long> destinations() {
        return buffers.keySet();
    }

    /** Part of a buffer, as it is by now. */
    Contents.Memory contents(long buffer, long offset, Bytes bytes) {
        List<Contents.Run> runs = new ArrayList<>();
        addRuns(buffer, offset, bytes.size(), 0, runs, new HashSet<>());
        return new Contents.Memory(offset, runs, bytes);
    }

    /** Part of a buffer with zeros where no transfer wrote, since those bytes may be anything. */
    Contents onlyWritten(long buffer, long offset, Bytes bytes) {
        byte[] all = bytes.toArray();
        byte[] written = new byte[all.length];
        int blanks = all.length;
        for (Span<Data> span : within(buffer, offset, offset + all.length)) {
            if (span.value().equals(Data.QUERIES)) continue;
            int start = (int) (span.start() - offset);
            System.arraycopy(all, start, written, start, (int) (span.end() - span.start()));
            blanks -= (int) (span.end() - span.start());
        }
        return new Contents.Memory(offset, contents(buffer, offset, bytes).runs(), Bytes.wrap(written), blanks);
    }

    private void addRuns(long buffer, long offset, int size, int position, List<Contents.Run> runs, Set<Data> found) {
        for (Span<Data> span : within(buffer, offset, offset + size)) {
            Format format = span.value().format;
            if (format == null) continue;
            long start = span.start() + Math.floorMod(span.value().origin - span.start(), format.blockSize());
            int length = (int) (span.end() - start) / format.blockSize() * format.blockSize();
            if (length <= 0) continue;
            var run = new Contents.Run(position + (int) (start - offset), length, format);
            if (!runs.isEmpty()
                    && runs.getLast().end() == run.start()
                    && runs.getLast().format().equals(format)) {
                Contents.Run before = runs.removeLast();
                run = new Contents.Run(before.start(), before.size() + length, format);
            }
            runs.add(run);
            found.add(span.value());
        }
    }

    private void words(long buffer, long offset, long size) {
        spans(buffer).put(offset, end(offset, size), Data.WORDS);
    }

    private void copy(long source, long destination, VkBufferCopy region, ObjectTracker objects) {
        long shift = region.dstOffset() - region.srcOffset();
        List<Span<Data>> copied = within(source, region.srcOffset(), end(region.srcOffset(), region.size()));
        words(destination, region.dstOffset(), region.size());
        for (Span<Data> span : copied) {
            Data from = span.value();
            if (from.format == null) {
                spans(destination).put(span.start() + shift, span.end() + shift, from);
                continue;
            }
            Data data = new Data(from.format, from.origin + shift, null, isHostVisible(destination, objects));
            spans(destination).put(span.start() + shift, span.end() + shift, data);
            texelHolders.add(destination);
        }
    }

    private void copy(ImageCopy copy, ObjectTracker objects) {
        ImageShape shape = ImageShape.of(objects.get(copy.toBuffer() ? copy.source() : copy.destination()));
        VkBufferImageCopy region = copy.region();
        VkExtent3D extent = region.imageExtent();
        Format format = Format.find(shape.info().format());
        if (format == null || extent.width() <= 0 || extent.height() <= 0) return;
        boolean visible = (copy.toBuffer() || shape.info().tiling() == VK_IMAGE_TILING_LINEAR)
                && isHostVisible(copy.destination(), objects);
        Shot shot = visible && Readbacks.takesPicturesOf(format) ? new Shot(++pictures, call) : null;
        if (!copy.toBuffer()) {
            if (shot != null) linearImages.put(copy.destination(), shot);
            return;
        }
        VkImageSubresourceLayers layers = region.imageSubresource();
        Format.BufferLayout layout = format.bufferLayout(
                layers.aspectMask(),
                region.bufferRowLength(),
                region.bufferImageHeight(),
                extent.width(),
                extent.height(),
                extent.depth(),
                layers.layerCount() == VK_REMAINING_ARRAY_LAYERS
                        ? shape.info().arrayLayers() - layers.baseArrayLayer()
                        : layers.layerCount());
        Data data = new Data(decodable(format.aspect(layers.aspectMask())), region.bufferOffset(), shot, visible);
        int rows = layout.rowPitch() == layout.rowBytes() ? 1 : layout.rows();
        if (layout.slices() > MOST_ROWS / rows) {
            words(copy.destination(), region.bufferOffset(), layout.size());
            return;
        }
        for (long slice = 0; slice < layout.slices(); slice++) {
            for (long row = 0; row < rows; row++) {
                long start = region.bufferOffset() + slice * layout.slicePitch() + row * layout.rowPitch();
                spans(copy.destination()).put(start, start + layout.rowBytes() * (layout.rows() / rows), data);
            }
        }
        texelHolders.add(copy.destination());
    }

    private void exposeToShaders(Call command, Execution execution) {
        if (Commands.isDrawOrDispatch(command)) {
            for (long buffer : texelHolders) if (addressed.contains(buffer)) expose(buffer, 0, END);
        } else if (command instanceof CmdBindTransformFeedbackBuffersEXT bind) {
            bind.pBuffers().stream().forEach(buffer -> expose(buffer, 0, END));
        }
        for (VkWriteDescriptorSet write : execution.descriptors().boundBy(command)) {
            if (write.descriptorType() == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                write.pBufferInfo()
                        .forEach(info -> expose(info.buffer(), info.offset(), end(info.offset(), info.range())));
            else Touched.storageOf(write, execution.objects()).forEach(buffer -> expose(buffer, 0, END));
        }
    }

    /** A shader may put anything here. Texels on their way to the host keep their format: it may filter them in place. */
    private void expose(long buffer, long start, long end) {
        if (!texelHolders.contains(buffer)) return;
        for (Span<Data> span : within(buffer, start, end)) {
            if (span.value().format != null && !span.value().awaited)
                spans(buffer).put(span.start(), span.end(), Data.WORDS);
        }
    }

    private Spans<Data> spans(long buffer) {
        return buffers.computeIfAbsent(buffer, _ -> new Spans<>());
    }

    private List<Span<Data>> within(long buffer, long start, long end) {
        Spans<Data> spans = buffers.get(buffer);
        return spans == null ? List.of() : spans.within(start, end);
    }

    private static long end(long offset, long size) {
        return size == VK_WHOLE_SIZE ? END : offset + size;
    }

    private static boolean isHostVisible(long resource, ObjectTracker objects) {
        TrackedObject object = objects.find(resource);
        return object != null && Workbench.isHostVisible(object, objects);
    }

    private static Format formatAt(TrackedObject image, long offset) {
        Format format = ImageShape.of(image).format();
        Event.ResourceLayout layout = image.layout();
        if (layout != null && Integer.bitCount(format.aspects()) > 1) {
            for (Event.ResourceLayout.Subresource part : layout.subresources()) {
                long inside = offset - part.layout().offset();
                if (inside >= 0 && inside < part.layout().size())
                    return decodable(format.aspect(part.which().aspectMask()));
            }
        }
        return decodable(format);
    }

    /** Compressed blocks and the like must be equal byte for byte. */
    private static Format decodable(Format format) {
        return TexelCodec.supports(format) ? format : Format.of(VK_FORMAT_R8_UINT);
    }
}
