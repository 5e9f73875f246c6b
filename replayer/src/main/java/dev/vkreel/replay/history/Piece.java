package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;

/** A part of a resource's contents that can be fetched from a replay, and put back, in one step. */
public sealed interface Piece {
    /** Large buffers are handled in pieces of this size. */
    long LARGEST_SPAN = 16 << 20;

    TrackedObject resource();

    long size();

    /** Writes the calls that bring it to the host, and returns the event that will yield its bytes. */
    Event.Readback fetch(Workbench bench);

    void restore(Workbench bench, Bytes data);

    /** Bytes of a buffer, or of a linear image that the host can reach. */
    record Span(TrackedObject resource, long offset, long size, boolean hostVisible) implements Piece {
        public static List<Piece> all(TrackedObject resource, long size, boolean hostVisible) {
            return LongStream.iterate(0, offset -> offset < size, offset -> offset + LARGEST_SPAN)
                    .<Piece>mapToObj(
                            offset -> new Span(resource, offset, Math.min(LARGEST_SPAN, size - offset), hostVisible))
                    .toList();
        }

        @Override
        public Event.Readback fetch(Workbench bench) {
            if (hostVisible) return new Event.Readback(resource.id(), offset, size, size, 1, 0);
            long staging = bench.staging(size).buffer();
            bench.run(
                    List.of(new CmdCopyBuffer(0, resource.id(), staging, List.of(new VkBufferCopy(offset, 0, size)))));
            return new Event.Readback(staging, 0, size, size, 1, 0);
        }

        @Override
        public void restore(Workbench bench, Bytes data) {
            if (hostVisible) {
                TrackedObject.Binding binding = Objects.requireNonNull(resource.binding());
                bench.event(new Event.MemoryWrite(binding.memory().id(), binding.offset() + offset, data));
            } else {
                Workbench.Staging staging = bench.staging(size);
                bench.event(new Event.MemoryWrite(staging.memory(), 0, data));
                bench.run(List.of(new CmdCopyBuffer(
                        0, staging.buffer(), resource.id(), List.of(new VkBufferCopy(0, offset, size)))));
            }
        }
    }

    /** Bytes of an allocation that the host can reach, whatever is bound there. */
    record Mapped(TrackedObject resource, long offset, long size) implements Piece {
        @Override
        public Event.Readback fetch(Workbench bench) {
            return new Event.Readback(bench.bufferOver(resource, offset, size), 0, size, size, 1, 0);
        }

        @Override
        public void restore(Workbench bench, Bytes data) {
            bench.event(new Event.MemoryWrite(resource.id(), offset, data));
        }
    }

    /** One aspect of one level and layer. The image must be in the transfer layout for the direction. */
    record Texels(ImageShape shape, VkImageSubresource which) implements Piece {
        /** A piece for each aspect of a level and layer. */
        public static List<Piece> all(ImageShape shape, VkImageSubresource which) {
            List<Piece> pieces = new ArrayList<>();
            for (int rest = shape.format().isMultiPlanar() ? shape.format().aspects() : which.aspectMask();
                    rest != 0;
                    rest &= rest - 1) {
                pieces.add(new Texels(shape, which.withAspectMask(Integer.lowestOneBit(rest))));
            }
            return pieces;
        }

        @Override
        public TrackedObject resource() {
            return shape.image();
        }

        @Override
        public long size() {
            return shape.bytes(which);
        }

        /** A multisampled colour image is resolved on the way. */
        @Override
        public Event.Readback fetch(Workbench bench) {
            long staging = bench.staging(size()).buffer();
            if (shape.info().samples() == VK_SAMPLE_COUNT_1_BIT) {
                bench.run(List.of(toBuffer(resource().id(), region(), staging)));
            } else {
                VkExtent3D extent = shape.extent(which);
                long resolved = bench.image(
                        VkImageCreateInfo.ZERO
                                .withImageType(VK_IMAGE_TYPE_2D)
                                .withFormat(shape.info().format())
                                .withExtent(extent)
                                .withMipLevels(1)
                                .withArrayLayers(1)
                                .withSamples(VK_SAMPLE_COUNT_1_BIT)
                                .withUsage(VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT),
                        size());
                VkImageSubresourceLayers only = new VkImageSubresourceLayers(which.aspectMask(), 0, 0, 1);
                List<ImageLayouts.Placed> all = List.of(new ImageLayouts.Placed(
                        new VkImageSubresource(which.aspectMask(), 0, 0), VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL));
                bench.run(List.of(
                        Workbench.transition(resolved, all, _ -> VK_IMAGE_LAYOUT_UNDEFINED, layout -> layout),
                        new CmdResolveImage(
                                0,
                                resource().id(),
                                VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                resolved,
                                VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                List.of(new VkImageResolve(
                                        region().imageSubresource(), VkOffset3D.ZERO, only, VkOffset3D.ZERO, extent))),
                        Workbench.transition(
                                resolved, all, layout -> layout, _ -> VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL),
                        toBuffer(resolved, region().withImageSubresource(only), staging)));
            }
            return new Event.Readback(staging, 0, size(), size(), 1, 0);
        }

        @Override
        public void restore(Workbench bench, Bytes data) {
            Workbench.Staging staging = bench.staging(size());
            bench.event(new Event.MemoryWrite(staging.memory(), 0, data));
            bench.run(List.of(new CmdCopyBufferToImage(
                    0, staging.buffer(), resource().id(), VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, List.of(region()))));
        }

        private static Cmd toBuffer(long image, VkBufferImageCopy region, long buffer) {
            return new CmdCopyImageToBuffer(0, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, List.of(region));
        }

        private VkBufferImageCopy region() {
            return new VkBufferImageCopy(
                    0,
                    0,
                    0,
                    new VkImageSubresourceLayers(which.aspectMask(), which.mipLevel(), which.arrayLayer(), 1),
                    VkOffset3D.ZERO,
                    shape.extent(which));
        }
    }
}
