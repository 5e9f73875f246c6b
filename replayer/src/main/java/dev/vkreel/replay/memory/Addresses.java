package dev.vkreel.replay.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Barriers;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.ShaderStages;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.IdMap;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.SequencedSet;
import java.util.TreeMap;

/**
 * Relocates buffer device addresses in all the data that the host gives the device. Data has no types, so any eight
 * bytes that point into a buffer whose address the program asked for are taken to be an address.
 */
public final class Addresses extends Stage {
    private static final int MOST_GRAVES = 1 << 16;

    private final Memory memory;
    private final AddressMap forward = new AddressMap();
    private final AddressMap backward = new AddressMap();

    /** The latest addresses of buffers that are gone. A program may go on copying them, until a new buffer has one. */
    private final AddressMap dead = new AddressMap();

    private final SequencedSet<Long> graves = new LinkedHashSet<>();
    private final IdMap<Move> buffers = new IdMap<>();

    private final IdMap<Patches> patches = new IdMap<>();

    private final IdMap<CmdPushConstants> lastPush = new IdMap<>();
    private boolean enabled;
    private boolean retired;
    private boolean moved;
    private boolean found;

    record Move(long captured, long replayed) {}

    /** The addresses in an allocation, by offset. */
    private record Patches(Allocation allocation, NavigableMap<Long, Move> known) {}

    public Addresses(Context context, Memory memory) {
        super(context);
        this.memory = memory;
        context.onEnd(object -> {
            patches.remove(object.id());
            lastPush.remove(object.id());
            Move move = buffers.remove(object.id());
            if (move != null) {
                bury(move.captured(), forward.remove(object.id(), move.captured()));
                backward.remove(object.id(), move.replayed());
                retired = true;
            }
        });
    }

    @Override
    public boolean watches(Command command) {
        return enabled
                && (command == Command.vkCmdPushConstants
                        || command == Command.vkCmdPushConstants2
                        || command == Command.vkCmdUpdateBuffer);
    }

    @Override
    public Call execute(Call call) {
        if (call instanceof GetBufferDeviceAddress get) return learn(get);
        return pass(forward.isEmpty() ? call : relocate(call));
    }

    @Override
    public void finish() {
        if (moved && !found) {
            context.warn("the program asked for buffer addresses, but none was found in its data to relocate;"
                    + " a shader that gets one in another form reads the wrong memory");
        }
    }

    public void write(Event.MemoryWrite write) {
        Allocation allocation = memory.allocation(write.memory());
        Patches known = patches.get(write.memory());
        if (forward.isEmpty() && dead.isEmpty() && known == null) {
            allocation.write(write.offset(), write.data().segment());
            return;
        }
        if (known == null) {
            known = new Patches(allocation, new TreeMap<>());
            patches.put(write.memory(), known);
        }
        writeRelocated(allocation, known.known(), write.offset(), write.data());
    }

    public boolean areNone() {
        return backward.isEmpty();
    }

    /** Turns the replay's addresses in a result back into the capture's. */
    public void restore(byte[] data) {
        backward.relocate(data, (_, _, _) -> {});
    }

    private Call learn(GetBufferDeviceAddress call) {
        GetBufferDeviceAddress answer = pass(call);
        long buffer = call.pInfo().buffer();
        if (call.returnValue() != 0 && buffers.get(buffer) == null) {
            long size =
                    context.creation(buffer, CreateBuffer.class).pCreateInfo().size();
            buffers.put(buffer, new Move(call.returnValue(), answer.returnValue()));
            forward.add(buffer, call.returnValue(), size, answer.returnValue());
            backward.add(buffer, answer.returnValue(), size, call.returnValue());
            moved |= call.returnValue() != answer.returnValue();
            enabled = true;
            if (retired) patches.values().forEach(each -> repatch(each, call.returnValue(), size));
        }
        return answer;
    }

    private void bury(long start, long size) {
        dead.add(0, start, size, start);
        graves.addLast(start);
        if (graves.size() > MOST_GRAVES) dead.remove(0, graves.removeFirst());
    }

    /** A new buffer may get a dead one's address. Pointers to it are then right as they stand, and are not written again. */
    private void repatch(Patches patched, long start, long size) {
        patched.known().replaceAll((at, move) -> {
            boolean stale = move.captured() >= start
                    && move.captured() - start <= size
                    && patched.allocation().contents().get(ValueLayout.JAVA_LONG_UNALIGNED, at) == move.replayed();
            if (!stale) return move;
            long replayed = forward.map(move.captured());
            patched.allocation().write(at, MemorySegment.ofArray(new long[] {replayed}));
            return new Move(move.captured(), replayed);
        });
    }

    /** A write holds only the bytes that changed, which may be part of an address. So its surroundings are read too. */
    private void writeRelocated(Allocation allocation, NavigableMap<Long, Move> known, long offset, Bytes data) {
        if (offset < 0 || offset > allocation.size() - data.size())
            throw new InvalidCall("the trace writes outside an allocation");
        long end = offset + data.size();
        long from = Math.max(0, (offset & -Integer.BYTES) - Integer.BYTES);
        long to = Math.min(allocation.size(), ((end + 3) & -Integer.BYTES) + Integer.BYTES);
        byte[] window = allocation.contents().asSlice(from, to - from).toArray(ValueLayout.JAVA_BYTE);
        ByteBuffer words = ByteBuffer.wrap(window).order(ByteOrder.LITTLE_ENDIAN);
        long[] changed = {offset, end};
        NavigableMap<Long, Move> touched = known.subMap(offset - Long.BYTES, false, end, false);
        touched.forEach((at, move) -> {
            if (words.getLong((int) (at - from)) != move.replayed()) return;
            words.putLong((int) (at - from), move.captured());
            widen(changed, at);
        });
        touched.clear();
        data.copyTo(window, (int) (offset - from));
        dead.find(window, (position, captured, _) -> known.putIfAbsent(from + position, new Move(captured, captured)));
        relocate(window, (position, captured, replayed) -> {
            known.put(from + position, new Move(captured, replayed));
            widen(changed, from + position);
        });
        allocation.write(changed[0], MemorySegment.ofArray(window).asSlice(changed[0] - from, changed[1] - changed[0]));
    }

    private static void widen(long[] range, long address) {
        range[0] = Math.min(range[0], address);
        range[1] = Math.max(range[1], address + Long.BYTES);
    }

    private Call relocate(Call call) {
        return switch (call) {
            case CmdPushConstants push -> push(push);
            case CmdPushConstants2 push ->
                push.withPPushConstantsInfo(push.pPushConstantsInfo()
                        .withPValues(relocate(push.pPushConstantsInfo().pValues())));
            case CmdUpdateBuffer update -> update.withPData(relocate(update.pData()));
            case UpdateDescriptorSets update -> update.withPDescriptorWrites(inlineBlocks(update.pDescriptorWrites()));
            case UpdateDescriptorSetWithTemplate update -> update.withPData(inlineBlocks(update.pData()));
            default -> new ShaderStages(this::relocate, this::relocate).rewrite(call);
        };
    }

    /** The two halves of an address may be pushed one after the other. Then both are pushed again, together. */
    private CmdPushConstants push(CmdPushConstants push) {
        CmdPushConstants before = lastPush.get(push.commandBuffer());
        lastPush.put(push.commandBuffer(), push);
        CmdPushConstants whole = push;
        if (before != null && before.layout() == push.layout() && before.stageFlags() == push.stageFlags()) {
            CmdPushConstants low = before.offset() < push.offset() ? before : push;
            CmdPushConstants high = before.offset() < push.offset() ? push : before;
            if (low.size() >= Integer.BYTES
                    && high.size() >= Integer.BYTES
                    && low.offset() + low.size() == high.offset()) {
                ByteBuffer both = ByteBuffer.allocate(low.size() + high.size())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .put(low.pValues().buffer())
                        .put(high.pValues().buffer());
                long seam = both.getLong(low.size() - Integer.BYTES);
                if (forward.map(seam) != seam) whole = low.withPValues(Bytes.wrap(both.array()));
            }
        }
        return whole.withPValues(relocate(whole.pValues()));
    }

    private List<VkWriteDescriptorSet> inlineBlocks(List<VkWriteDescriptorSet> writes) {
        return Barriers.each(
                writes,
                write -> write.descriptorType() != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
                        ? write
                        : write.withPNext(write.pNext()
                                .map(
                                        VkWriteDescriptorSetInlineUniformBlock.class,
                                        block -> block.withPData(relocate(block.pData())))));
    }

    private Bytes relocate(Bytes data) {
        byte[] copy = data.toArray();
        relocate(copy, (_, _, _) -> {});
        return Bytes.wrap(copy);
    }

    void relocate(byte[] data, AddressMap.Listener listener) {
        forward.relocate(data, (position, captured, replayed) -> {
            found = true;
            listener.replaced(position, captured, replayed);
        });
    }
}
