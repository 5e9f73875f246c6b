package dev.vkreel.replay.memory;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * One allocation of the trace, and the blocks that stand for it.
 *
 * <p>A mirror holds the whole allocation with the trace's offsets, shifted by a constant, so resources that share one
 * overlap exactly as they did. Most allocations need one mirror; another is added for a buffer whose memory type or
 * alignment the first cannot give. Host writes go to every mirror. An image that does not fit its old place, or has
 * other row pitches, gets a block apart.
 */
final class Allocation {
    private static final int ANY_TYPE = -1;

    /** Room past the end of a mirror, for a last buffer that the device pads more than the capture's did. */
    private static final long PADDING = 256;

    private final Blocks blocks;
    private final long size;
    private final boolean coarserPages;
    private final List<Block> mirrors = new ArrayList<>();
    private final Set<Place> linear = new LinkedHashSet<>();
    private final List<Place> apart = new ArrayList<>();
    private boolean freed;

    /** Where a tenant lies on the replay device. */
    static final class Place {
        final Allocation allocation;
        final Tenant tenant;
        final Block block;
        final long offset;

        private Place(Allocation allocation, Tenant tenant, Block block, long offset) {
            this.allocation = allocation;
            this.tenant = tenant;
            this.block = block;
            this.offset = offset;
        }

        boolean isReadable() {
            return tenant.linear() && block.mapping() != null && !allocation.freed;
        }

        /** The tenant's bytes, in the replay device's layout. */
        MemorySegment bytes() {
            return Objects.requireNonNull(block.mapping())
                    .asSlice(offset, tenant.needs().size());
        }
    }

    /** Pages are coarser when the device keeps buffers and optimal images further apart than the capture's did. */
    Allocation(Blocks blocks, long size, boolean coarserPages) {
        this.blocks = blocks;
        this.size = size;
        this.coarserPages = coarserPages;
    }

    long size() {
        return size;
    }

    Place place(Tenant tenant) {
        if (!tenant.linear())
            return fitsItsOldPlace(tenant) ? inMirror(tenant, mirrorFor(tenant, List.of())) : placeApart(tenant);
        // With one mirror and no image apart there is nothing to choose, however many neighbours there are.
        boolean plain = tenant.pitches().areSame()
                && apart.isEmpty()
                && mirrors.size() == 1
                && suits(mirrors.getFirst(), tenant);
        List<Place> aliases = plain
                ? List.of()
                : linear.stream().filter(other -> other.tenant.overlaps(tenant)).toList();
        Place place = tenant.pitches().areSame() ? inMirror(tenant, mirrorFor(tenant, aliases)) : placeApart(tenant);
        for (Place other : aliases) {
            if (other.block.id() != place.block.id() && (tenant.writable() || other.tenant.writable())) {
                throw new Refusal("objects " + other.tenant.resource() + " and " + tenant.resource()
                        + " overlap in memory, which the device's alignments or row pitches do not allow");
            }
        }
        linear.add(place);
        return place;
    }

    /** The block in which a sparse resource finds this allocation's pages. The host may write a buffer's pages later. */
    Block pages(VkMemoryRequirements needs, boolean ofBuffer) {
        return mirrorFor(
                new Tenant(0, 0, 0, needs.withSize(0), ofBuffer || hasHostWrites(), true, Pitches.SAME), List.of());
    }

    void remove(Place place) {
        linear.remove(place);
        if (apart.remove(place) && apart.stream().noneMatch(other -> other.block.id() == place.block.id()))
            blocks.free(place.block);
    }

    void free() {
        List.copyOf(apart).forEach(this::remove);
        mirrors.forEach(blocks::free);
        freed = true;
    }

    void write(long offset, MemorySegment data) {
        if (!blocks.isHostVisible() || offset < 0 || offset > size - data.byteSize())
            throw new InvalidCall("the trace writes " + data.byteSize() + " bytes at " + offset
                    + ", outside any host-visible allocation");
        if (!hasHostWrites()) contents();
        for (Block mirror : mirrors) {
            if (mirror.mapping() != null)
                MemorySegment.copy(data, 0, mirror.mapping(), mirror.shift() + offset, data.byteSize());
        }
        for (Place place : apart) copyRows(place, offset, data);
    }

    /** All that the host has written, in the trace's layout. */
    MemorySegment contents() {
        for (Block mirror : mirrors) {
            if (mirror.mapping() != null) return mirror.mapping().asSlice(mirror.shift(), size);
        }
        if (!blocks.isHostVisible()) throw new InvalidCall("the trace writes to memory that the host cannot see");
        mirrors.add(blocks.allocate(ANY_TYPE, true, size + PADDING, 0));
        return contents();
    }

    private boolean hasHostWrites() {
        for (Block mirror : mirrors) {
            if (mirror.mapping() != null) return true;
        }
        return false;
    }

    private boolean fitsItsOldPlace(Tenant image) {
        return image.needs().size() <= image.capturedSize()
                && image.offset() + image.capturedSize() <= size
                && image.offset() % image.needs().alignment() == 0
                && (!coarserPages || image.capturedSize() == size);
    }

    private boolean suits(Block mirror, Tenant tenant) {
        long offset = mirror.shift() + tenant.offset();
        return mirror.hasTypeIn(tenant.needs().memoryTypeBits())
                && offset % tenant.needs().alignment() == 0
                && offset + tenant.needs().size() <= mirror.size()
                && (mirror.mapping() != null || !needsMapping(tenant));
    }

    private boolean needsMapping(Tenant tenant) {
        return tenant.linear() && blocks.isHostVisible();
    }

    private Block mirrorFor(Tenant tenant, List<Place> aliases) {
        for (Place alias : aliases) {
            if (alias.tenant.pitches().areSame() && suits(alias.block, tenant)) return alias.block;
        }
        for (Block mirror : mirrors) {
            if (suits(mirror, tenant)) return mirror;
        }
        VkMemoryRequirements needs = tenant.needs();
        long shift = Math.floorMod(-tenant.offset(), needs.alignment());
        long end = Math.max(size + Math.max(PADDING, needs.alignment()), tenant.offset() + needs.size());
        Block mirror = blocks.allocate(needs.memoryTypeBits(), needsMapping(tenant), shift + end, shift);
        if (mirror.mapping() != null && hasHostWrites())
            MemorySegment.copy(contents(), 0, mirror.mapping(), shift, size);
        mirrors.add(mirror);
        return mirror;
    }

    private Place inMirror(Tenant tenant, Block mirror) {
        return new Place(this, tenant, mirror, mirror.shift() + tenant.offset());
    }

    /** Only images that were made alike and bound at one offset may read each other's texels, and those share a block. */
    private Place placeApart(Tenant tenant) {
        Place twin = apart.stream()
                .filter(other -> other.tenant.offset() == tenant.offset()
                        && other.tenant.needs().equals(tenant.needs())
                        && other.tenant.linear() == tenant.linear()
                        && other.tenant.pitches().equals(tenant.pitches()))
                .findFirst()
                .orElse(null);
        Block block = twin != null
                ? twin.block
                : blocks.allocate(
                        tenant.needs().memoryTypeBits(),
                        needsMapping(tenant),
                        tenant.needs().size(),
                        0);
        Place place = new Place(this, tenant, block, 0);
        apart.add(place);
        if (twin == null && hasHostWrites()) copyRows(place, 0, contents());
        return place;
    }

    private static void copyRows(Place place, long offset, MemorySegment data) {
        long start = offset - place.tenant.offset();
        if (!place.isReadable() || start >= place.tenant.capturedSize() || start + data.byteSize() <= 0) return;
        MemorySegment image = place.bytes();
        place.tenant
                .pitches()
                .forEachRun(
                        start,
                        data.byteSize(),
                        (captured, replayed, bytes) ->
                                MemorySegment.copy(data, captured - start, image, replayed, bytes));
    }
}
