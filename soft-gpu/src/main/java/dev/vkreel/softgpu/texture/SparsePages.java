package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The page table of one aspect of a sparse image. Levels of at least one tile are cut into the standard sparse block
 * shapes, a page each. Smaller levels follow as a single mip tail, in {@link Layout}'s order. Without sparse residency
 * the whole image is tail.
 */
final class SparsePages {
    static final int PAGE = Image.SPARSE_BLOCK_SIZE;

    private final Layout layout;
    private final VkExtent3D tile;
    private final int firstTailLevel;
    /** The first page of each tiled level, and then of the tail. */
    private final int[] firstPage;

    private final @Nullable MemorySegment[] pages;

    SparsePages(Layout layout, boolean residency) {
        this.layout = layout;
        tile = tileShape(layout.format.blockSize(), layout.volume, layout.samples);
        firstPage = new int[layout.levels + 1];
        int level = 0;
        while (residency
                && level < layout.levels
                && layout.pitch(level) >= tile.width()
                && layout.rows(level) >= tile.height()
                && layout.slices(level) >= tile.depth()) {
            firstPage[level + 1] = tilePage(level, 0, 0, Math.ceilDiv(layout.slices(level), tile.depth()));
            level++;
        }
        firstTailLevel = level;
        pages = new MemorySegment[firstPage[level] + (int) Math.ceilDiv(tailOffset(layout.start(layout.levels)), PAGE)];
    }

    /** The specification's standard shape, in texel blocks: each doubling of size or samples halves the next side in turn. */
    static VkExtent3D tileShape(int blockSize, boolean volume, int samples) {
        int bytes = Integer.numberOfTrailingZeros(blockSize);
        int perTexel = Integer.numberOfTrailingZeros(samples);
        if (volume) return new VkExtent3D(64 >> ((bytes + 2) / 3), 32 >> (bytes / 3), 32 >> ((bytes + 1) / 3));
        return new VkExtent3D(256 >> (bytes / 2 + (perTexel + 1) / 2), 256 >> ((bytes + 1) / 2 + perTexel / 2), 1);
    }

    static VkSparseImageFormatProperties properties(Format format, int aspect, boolean volume, int samples) {
        VkExtent3D tile = tileShape(format.blockSize(), volume, samples);
        return new VkSparseImageFormatProperties(
                aspect,
                new VkExtent3D(tile.width() * format.blockWidth(), tile.height() * format.blockHeight(), tile.depth()),
                VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT);
    }

    VkSparseImageMemoryRequirements requirements(int aspect, long aspectOffset) {
        long tailStart = (long) firstPage[firstTailLevel] * PAGE;
        return new VkSparseImageMemoryRequirements(
                properties(layout.format, aspect, layout.volume, layout.samples),
                firstTailLevel,
                bytes() - tailStart,
                aspectOffset + tailStart,
                0);
    }

    long bytes() {
        return (long) pages.length * PAGE;
    }

    void bindPage(int page, @Nullable MemorySegment memory) {
        pages[page] = memory;
    }

    /** Binds the tiles of a box to consecutive pages of {@code memory}, or unbinds them. */
    void bindTiles(Region box, @Nullable MemorySegment memory) {
        if (box.level() >= firstTailLevel)
            throw new InvalidCall("mip level " + box.level() + " lies in the mip tail, which takes opaque binds");
        long at = 0;
        for (int z = box.slice() / tile.depth(); z < Math.ceilDiv(box.slice() + box.slices(), tile.depth()); z++) {
            for (int y = box.row() / tile.height(); y < Math.ceilDiv(box.row() + box.rows(), tile.height()); y++) {
                for (int x = box.column() / tile.width();
                        x < Math.ceilDiv(box.column() + box.columns(), tile.width());
                        x++) {
                    pages[tilePage(box.level(), x, y, z)] = memory == null ? null : Image.slice(memory, at, PAGE);
                    at += PAGE;
                }
            }
        }
    }

    @Nullable
    MemorySegment page(int index) {
        return pages[(int) (address(index) / PAGE)];
    }

    long offset(int index) {
        return address(index) % PAGE;
    }

    private long address(int index) {
        if (index >= layout.start(firstTailLevel)) return (long) firstPage[firstTailLevel] * PAGE + tailOffset(index);
        int level = 0;
        while (index >= layout.start(level + 1)) level++;
        int within = index - layout.start(level);
        int x = within % layout.pitch(level);
        int y = within / layout.pitch(level) % layout.rows(level);
        int sample = within / layout.sampleStride(level) % layout.samples;
        int z = within / layout.sliceStride(level);
        long inTile = (((long) (z % tile.depth()) * layout.samples + sample) * tile.height() + y % tile.height())
                        * tile.width()
                + x % tile.width();
        return (long) tilePage(level, x / tile.width(), y / tile.height(), z / tile.depth()) * PAGE
                + inTile * layout.format.blockSize();
    }

    private long tailOffset(int index) {
        return (long) (index - layout.start(firstTailLevel)) * layout.format.blockSize();
    }

    private int tilePage(int level, int x, int y, int z) {
        return firstPage[level]
                + (z * Math.ceilDiv(layout.rows(level), tile.height()) + y)
                        * Math.ceilDiv(layout.pitch(level), tile.width())
                + x;
    }
}
