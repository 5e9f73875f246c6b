package dev.vkreel.replay.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A buffer or an image: what each of the two devices asks for it, and where it has been put. */
final class Resource {
    /** Stands for the aspect of a binding that is not for one plane. */
    static final int WHOLE = 0;

    private static final int BUFFER_WRITES = VK_BUFFER_USAGE_TRANSFER_DST_BIT
            | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
            | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT
            | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
            | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
            | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;
    private static final int IMAGE_READS =
            VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;

    final List<Allocation.Place> places = new ArrayList<>(1);
    Event.@Nullable ResourceLayout captured;

    private final Backend backend;
    private final long id;
    private final Call creation;

    Resource(Backend backend, long id, Call creation) {
        this.backend = backend;
        this.id = id;
        this.creation = creation;
    }

    boolean isBuffer() {
        return creation instanceof CreateBuffer;
    }

    long device() {
        return creation.dispatchedOn();
    }

    VkMemoryRequirements needs(int plane) {
        VkMemoryRequirements needs;
        if (isBuffer()) {
            needs = backend.execute(new GetBufferMemoryRequirements(device(), id, VkMemoryRequirements.ZERO))
                    .pMemoryRequirements();
        } else if (plane == WHOLE) {
            needs = backend.execute(new GetImageMemoryRequirements(device(), id, VkMemoryRequirements.ZERO))
                    .pMemoryRequirements();
        } else {
            var info = new VkImageMemoryRequirementsInfo2(Chain.of(new VkImagePlaneMemoryRequirementsInfo(plane)), id);
            needs = backend.execute(new GetImageMemoryRequirements2(device(), info, VkMemoryRequirements2.ZERO))
                    .pMemoryRequirements()
                    .memoryRequirements();
        }
        return needs.withAlignment(Math.max(1, needs.alignment()));
    }

    Tenant at(long offset, int plane) {
        VkMemoryRequirements needs = needs(plane);
        if (creation instanceof CreateBuffer(long _, VkBufferCreateInfo info, long _, int _)) {
            var wide = info.pNext().find(VkBufferUsageFlags2CreateInfo.class);
            long usage = wide == null ? info.usage() : wide.usage();
            return new Tenant(id, offset, info.size(), needs, true, (usage & BUFFER_WRITES) != 0, Pitches.SAME);
        }
        VkImageCreateInfo info = ((CreateImage) creation).pCreateInfo();
        boolean writable = (info.usage() & ~IMAGE_READS) != 0;
        if (info.tiling() != VK_IMAGE_TILING_LINEAR) {
            long size = captured == null || plane != WHOLE
                    ? 0
                    : captured.requirements().size();
            return new Tenant(id, offset, size, needs, false, writable, Pitches.SAME);
        }
        List<Pitches.Subresource> parts = subresources(info, plane);
        long size = parts.stream()
                .mapToLong(part -> part.captured().offset() + part.captured().size())
                .max()
                .orElse(needs.size());
        return new Tenant(
                id,
                offset,
                size,
                needs,
                true,
                writable,
                parts.stream().anyMatch(Pitches.Subresource::isMoved) ? new Pitches(parts) : Pitches.SAME);
    }

    private List<Pitches.Subresource> subresources(VkImageCreateInfo info, int plane) {
        List<Pitches.Subresource> parts = new ArrayList<>();
        if (captured == null) return parts;
        Format whole = Format.find(info.format());
        if (whole == null)
            throw new Refusal("the layout of a linear image of format " + info.format() + " is not known");
        for (Event.ResourceLayout.Subresource part : captured.subresources()) {
            VkImageSubresource which = part.which();
            if (plane != WHOLE && which.aspectMask() != plane) continue;
            Format.Plane aspect =
                    whole.isMultiPlanar() ? whole.plane(which.aspectMask()) : new Format.Plane(whole, 1, 1);
            VkSubresourceLayout replayed = backend.execute(
                            new GetImageSubresourceLayout(device(), id, which, VkSubresourceLayout.ZERO))
                    .pLayout();
            int width = Math.max(1, Math.ceilDiv(info.extent().width(), aspect.widthDivisor()) >> which.mipLevel());
            int height = Math.max(1, Math.ceilDiv(info.extent().height(), aspect.heightDivisor()) >> which.mipLevel());
            long rowBytes =
                    (long) aspect.format().blocksAcross(width) * aspect.format().blockSize();
            // Drivers keep depth and stencil in their own ways, so a row may be shorter than the format says.
            rowBytes = Math.min(rowBytes, Math.min(part.layout().rowPitch(), replayed.rowPitch()));
            parts.add(new Pitches.Subresource(
                    part.layout(),
                    replayed,
                    rowBytes,
                    aspect.format().blocksDown(height),
                    Math.max(1, info.extent().depth() >> which.mipLevel())));
        }
        return parts;
    }
}
