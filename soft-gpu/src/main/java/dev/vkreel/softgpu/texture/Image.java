package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@code VkImage}. Its aspects (colour; depth, then stencil; or planes) lie one after another in memory. */
public final class Image {
    /** What {@code VkMemoryRequirements} asks of an image that is not sparse. */
    public static final int ALIGNMENT = 16;

    public static final int SPARSE_BLOCK_SIZE = 1 << 16;

    /** One aspect, at {@code offset} from where the image is bound. */
    record Plane(int aspect, Layout layout, Texels texels, long offset, long size) {}

    private final VkImageCreateInfo info;
    private final Format format;
    private final List<Plane> planes = new ArrayList<>();

    public Image(VkImageCreateInfo info) {
        this.info = info;
        format = Format.of(info.format());
        FormatSupport.check(info);
        boolean volume = info.imageType() == VK_IMAGE_TYPE_3D;
        VkExtent3D extent = info.extent();
        long offset = 0;
        for (int rest = format.aspects(); rest != 0; rest &= rest - 1) {
            int aspect = Integer.lowestOneBit(rest);
            Format.Plane shape = format.plane(aspect);
            Layout layout = new Layout(
                    shape.format(),
                    Math.ceilDiv(extent.width(), shape.widthDivisor()),
                    Math.ceilDiv(extent.height(), shape.heightDivisor()),
                    volume ? extent.depth() : info.arrayLayers(),
                    volume,
                    info.mipLevels(),
                    info.samples());
            SparsePages pages = has(VK_IMAGE_CREATE_SPARSE_BINDING_BIT)
                    ? new SparsePages(layout, has(VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT))
                    : null;
            long size = pages == null ? Math.ceilDiv(layout.bytes(), ALIGNMENT) * ALIGNMENT : pages.bytes();
            planes.add(new Plane(aspect, layout, new Texels(shape.format().blockSize(), pages), offset, size));
            if (!has(VK_IMAGE_CREATE_DISJOINT_BIT)) offset += size;
        }
    }

    public VkImageCreateInfo info() {
        return info;
    }

    public Format format() {
        return format;
    }

    public int alignment() {
        return has(VK_IMAGE_CREATE_SPARSE_BINDING_BIT) ? SPARSE_BLOCK_SIZE : ALIGNMENT;
    }

    /** Bytes of memory for one plane of a disjoint image, or with aspect 0 for the whole image. */
    public long size(int planeAspect) {
        Plane last = planeAspect == 0 ? planes.getLast() : find(planeAspect);
        return last.offset + last.size;
    }

    /** Binds one plane of a disjoint image, or with aspect 0 the whole image, to the start of {@code memory}. */
    public void bind(int planeAspect, MemorySegment memory) {
        for (Plane plane : planeAspect == 0 ? planes : List.of(find(planeAspect)))
            plane.texels.bind(slice(memory, plane.offset, plane.layout.bytes()));
    }

    public VkSubresourceLayout subresourceLayout(VkImageSubresource subresource) {
        Plane plane = find(subresource.aspectMask());
        Layout layout = plane.layout;
        int level = subresource.mipLevel();
        count(level, 1, layout.levels, "mip levels");
        count(subresource.arrayLayer(), 1, info.arrayLayers(), "array layers");
        long block = layout.format.blockSize();
        long slicePitch = layout.sliceStride(level) * block;
        long size = layout.volume ? slicePitch * layout.slices(level) : slicePitch;
        return new VkSubresourceLayout(
                plane.offset + layout.index(level, 0, 0, subresource.arrayLayer(), 0) * block,
                size,
                layout.pitch(level) * block,
                size,
                slicePitch);
    }

    /** One entry for each aspect of an image with sparse residency. */
    public List<VkSparseImageMemoryRequirements> sparseRequirements() {
        if (!has(VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT)) return List.of();
        return planes.stream()
                .map(plane -> pages(plane).requirements(plane.aspect, plane.offset))
                .toList();
    }

    /** An opaque {@code VkSparseMemoryBind} to the start of {@code memory}; null unbinds. */
    public void bindSparse(long resourceOffset, long size, @Nullable MemorySegment memory) {
        if (resourceOffset < 0
                || resourceOffset % SPARSE_BLOCK_SIZE != 0
                || size < 0
                || size > size(0) - resourceOffset) {
            throw new InvalidCall(
                    "a sparse bind of " + size + " bytes at " + resourceOffset + " does not fit the image's blocks");
        }
        for (Plane plane : planes) {
            for (long at = Math.max(resourceOffset, plane.offset);
                    at < Math.min(resourceOffset + size, plane.offset + plane.size);
                    at += SPARSE_BLOCK_SIZE) {
                pages(plane)
                        .bindPage(
                                (int) ((at - plane.offset) / SPARSE_BLOCK_SIZE),
                                memory == null ? null : slice(memory, at - resourceOffset, SPARSE_BLOCK_SIZE));
            }
        }
    }

    /** Binds the blocks of {@code bind} to the start of {@code memory}; null unbinds. */
    public void bindSparse(VkSparseImageMemoryBind bind, @Nullable MemorySegment memory) {
        VkImageSubresource where = bind.subresource();
        Region box = Region.of(
                this,
                where.aspectMask(),
                new VkImageSubresourceLayers(where.aspectMask(), where.mipLevel(), where.arrayLayer(), 1),
                bind.offset(),
                bind.extent());
        pages(box.plane()).bindTiles(box, memory);
    }

    /** The aspect's plane, which must have memory. */
    Plane plane(int aspect) {
        Plane plane = find(aspect);
        if (!plane.texels.isBound()) throw new InvalidCall("the image is not bound to memory");
        return plane;
    }

    /** Resolves {@code VK_REMAINING_*}, and refuses a range that leaves the image. */
    static int count(int base, int count, int total, String what) {
        int resolved = count == VK_REMAINING_ARRAY_LAYERS ? total - base : count;
        if (base < 0 || resolved <= 0 || resolved > total - base) {
            throw new InvalidCall(what + " from " + Integer.toUnsignedString(base) + ", " + resolved
                    + " in all, do not lie in the image's " + total);
        }
        return resolved;
    }

    static MemorySegment slice(MemorySegment memory, long offset, long size) {
        if (offset < 0 || size > memory.byteSize() - offset) {
            throw new InvalidCall("the texels need " + size + " bytes at offset " + Long.toUnsignedString(offset)
                    + ", and there are " + memory.byteSize() + " in all");
        }
        return memory.asSlice(offset, size);
    }

    private Plane find(int aspect) {
        for (Plane plane : planes) {
            if (plane.aspect == aspect) return plane;
        }
        throw new InvalidCall(format + " has no single aspect 0x" + Integer.toHexString(aspect));
    }

    private boolean has(int flag) {
        return (info.flags() & flag) != 0;
    }

    private static SparsePages pages(Plane plane) {
        if (plane.texels.pages == null) throw new InvalidCall("the image is not sparse");
        return plane.texels.pages;
    }
}
