package dev.vkreel.replay.memory;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.vkreel.replay.memory.Addresses.Move;
import dev.vkreel.replay.memory.Allocation.Place;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.value.IdMap;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.WeakHashMap;

/**
 * Relocates the addresses that a copy brings to a multiple of four from any other offset, as from a staging buffer that
 * is packed without padding. {@link Addresses} cannot see those, so their source is searched when the copy is submitted.
 */
public final class ShiftedAddresses extends Stage {
    private static final int PIECE = 1 << 20;

    private final Memory memory;
    private final Addresses addresses;
    private final IdMap<Set<Source>> recorded = new IdMap<>();

    /** What has been relocated in an allocation, by offset. */
    private final Map<Allocation, NavigableMap<Long, Move>> patches = new WeakHashMap<>();

    /** A part of a buffer, whose first byte lands on a multiple of four. */
    private record Source(long buffer, long start, long end) {}

    public ShiftedAddresses(Context context, Memory memory, Addresses addresses) {
        super(context);
        this.memory = memory;
        this.addresses = addresses;
        context.onEnd(object -> recorded.remove(object.id()));
    }

    @Override
    public boolean watches(Command command) {
        return command == Command.vkCmdCopyBuffer
                || command == Command.vkCmdCopyBuffer2
                || command == Command.vkCmdExecuteCommands;
    }

    @Override
    public Call execute(Call call) {
        switch (call) {
            case BeginCommandBuffer begin -> recorded.remove(begin.commandBuffer());
            case CmdCopyBuffer copy ->
                copy.pRegions()
                        .forEach(part -> note(copy, copy.srcBuffer(), part.srcOffset(), part.dstOffset(), part.size()));
            case CmdCopyBuffer2 copy -> {
                long buffer = copy.pCopyBufferInfo().srcBuffer();
                copy.pCopyBufferInfo()
                        .pRegions()
                        .forEach(part -> note(copy, buffer, part.srcOffset(), part.dstOffset(), part.size()));
            }
            case CmdExecuteCommands execute ->
                execute.pCommandBuffers().stream().forEach(secondary -> {
                    Set<Source> sources = recorded.get(secondary);
                    if (sources != null) sourcesOf(execute).addAll(sources);
                });
            case QueueSubmit submit
            when !addresses.areNone() ->
                submit.pSubmits()
                        .forEach(info -> info.pCommandBuffers().stream().forEach(this::submit));
            case QueueSubmit2 submit
            when !addresses.areNone() ->
                submit.pSubmits()
                        .forEach(info -> info.pCommandBufferInfos().forEach(each -> submit(each.commandBuffer())));
            default -> {}
        }
        return pass(call);
    }

    /** A write may change only part of an address, so the rest must be the capture's again. */
    public void prepareFor(Event.MemoryWrite write) {
        if (patches.isEmpty()) return;
        Allocation allocation = memory.allocation(write.memory());
        NavigableMap<Long, Move> known = patches.get(allocation);
        if (known == null || write.offset() < 0 || write.offset() > allocation.size()) return;
        NavigableMap<Long, Move> touched = known.subMap(
                write.offset() - Long.BYTES,
                false,
                write.offset() + write.data().size(),
                false);
        touched.forEach((at, move) -> {
            if (allocation.contents().get(JAVA_LONG_UNALIGNED, at) == move.replayed())
                put(allocation, at, move.captured());
        });
        touched.clear();
    }

    /** Turns the addresses that were relocated in this part of a resource back into the capture's. */
    public void restore(long resource, long offset, byte[] data) {
        Place place = memory.readable(resource);
        NavigableMap<Long, Move> known = place == null ? null : patches.get(place.allocation);
        if (place == null || known == null) return;
        long base = place.tenant.offset() + offset;
        known.subMap(base - Long.BYTES, false, base + data.length, false).forEach((at, move) -> {
            if (place.allocation.contents().get(JAVA_LONG_UNALIGNED, at) != move.replayed()) return;
            for (long i = Math.max(at, base); i < Math.min(at + Long.BYTES, base + data.length); i++)
                data[(int) (i - base)] = (byte) (move.captured() >>> (Byte.SIZE * (i - at)));
        });
    }

    private void note(Cmd copy, long buffer, long from, long to, long size) {
        if ((from - to) % Integer.BYTES != 0 && size >= Long.BYTES)
            sourcesOf(copy).add(new Source(buffer, from + Math.floorMod(-to, Integer.BYTES), from + size));
    }

    private Set<Source> sourcesOf(Cmd command) {
        Set<Source> sources = recorded.get(command.commandBuffer());
        if (sources == null) {
            sources = new LinkedHashSet<>();
            recorded.put(command.commandBuffer(), sources);
        }
        return sources;
    }

    private void submit(long commandBuffer) {
        Set<Source> sources = recorded.get(commandBuffer);
        if (sources == null) return;
        for (Source source : sources) {
            Place place = memory.readable(source.buffer());
            if (place == null || source.start() < 0) continue;
            long end = Math.min(source.end(), place.bytes().byteSize());
            for (long start = source.start(); start < end; start += PIECE)
                relocate(place, start, Math.min(end - start, PIECE + Integer.BYTES));
        }
    }

    /** An earlier submission may still be reading these bytes, so only what has to change is written. */
    private void relocate(Place place, long start, long size) {
        long base = place.tenant.offset() + start;
        byte[] data = place.bytes().asSlice(start, size).toArray(JAVA_BYTE);
        ByteBuffer words = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
        NavigableMap<Long, Move> known = patches.computeIfAbsent(place.allocation, _ -> new TreeMap<>());
        Map<Long, Long> standing = new HashMap<>();
        known.subMap(base, true, Math.max(base, base + size - Long.BYTES + 1), false)
                .forEach((at, move) -> {
                    if (words.getLong((int) (at - base)) != move.replayed()) return;
                    words.putLong((int) (at - base), move.captured());
                    standing.put(at, move.replayed());
                });
        addresses.relocate(data, (position, captured, replayed) -> {
            long at = base + position;
            known.put(at, new Move(captured, replayed));
            if (standing.getOrDefault(at, captured) != replayed) put(place.allocation, at, replayed);
        });
    }

    private static void put(Allocation allocation, long at, long address) {
        allocation.write(at, MemorySegment.ofArray(new long[] {address}));
    }
}
