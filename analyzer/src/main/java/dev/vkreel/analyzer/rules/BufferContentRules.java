package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.analyzer.scan.Strength.UNDECIDED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.memory.BufferContents;
import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.analyzer.scan.Site;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What draws read from buffers: their indirect arguments and their indices. These are judged at each submission. */
final class BufferContentRules {
    private static final long LARGEST_24_BIT_INDEX = (1 << 24) - 1;
    private static final int RESTART_INDEX = -1;
    private static final int INDICES_AT_ONCE = 1 << 14;
    /** A longer recording is not remembered, so that memory stays bounded. */
    private static final int MOST_DEFERRED = 1 << 17;
    /** The words of a VkDrawIndirectCommand and of a VkDrawIndexedIndirectCommand; {@code firstInstance} is the last. */
    private static final int PLAIN_WORDS = 4;

    private static final int INDEXED_WORDS = 5;

    private final Scan scan;
    private final CommandStates states;
    private final BufferContents contents;
    private final Check firstInstance;
    private final Check firstInstanceIndexed;
    private final Check unknownArguments;
    private final Check largeIndex;
    private final Check unknownIndices;
    private final Limit indexValue;

    private record IndexBuffer(long buffer, long offset) {}

    private record Arguments(
            long buffer, long offset, int stride, @Nullable IndexBuffer wideIndices, int words) {}

    BufferContentRules(Scan scan, CommandStates states) {
        this.scan = scan;
        this.states = states;
        contents = new BufferContents(scan.objects());
        Rule instance = scan.rule("drawIndirectFirstInstance", "an indirect draw's first instance is not 0");
        firstInstance = instance.check("VkDrawIndirectCommand-firstInstance-00501");
        firstInstanceIndexed = instance.check("VkDrawIndexedIndirectCommand-firstInstance-00554");
        unknownArguments = scan.rule(
                        "drawIndirectFirstInstance", UNDECIDED, "the device writes the arguments of an indirect draw")
                .check("");
        largeIndex = scan.rule("fullDrawIndexUint32", "an index does not fit in 24 bits")
                .check("");
        unknownIndices = scan.rule("fullDrawIndexUint32", SAFETY_NET, "the device writes 32-bit indices")
                .check("");
        indexValue = scan.limit("maxDrawIndexedIndexValue", "an index is this large");
        scan.onEnd(contents::ended);
        followWrites();
        followDraws();
        scan.on(
                CmdExecuteCommands.class,
                execute -> defer(() -> execute.pCommandBuffers().stream().forEach(secondary -> run(secondary))));
        scan.on(VkSubmitInfo.class, submit -> submit.pCommandBuffers().stream().forEach(primary -> run(primary)));
        scan.on(VkCommandBufferSubmitInfo.class, submit -> run(submit.commandBuffer()));
    }

    void hostWrote(Event.MemoryWrite write) {
        contents.hostWrote(write);
    }

    private void followWrites() {
        scan.on(BindBufferMemory.class, bind -> contents.bound(bind.buffer()));
        scan.on(VkBindBufferMemoryInfo.class, bind -> contents.bound(bind.buffer()));
        scan.on(VkBufferDeviceAddressInfo.class, address -> contents.expose(address.buffer()));
        scan.on(
                CmdBindTransformFeedbackBuffersEXT.class,
                bind -> bind.pBuffers().stream().forEach(contents::expose));
        scan.on(VkWriteDescriptorSet.class, write -> {
            switch (write.descriptorType()) {
                case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC ->
                    write.pBufferInfo().forEach(info -> contents.expose(info.buffer()));
                case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER ->
                    write.pTexelBufferView().stream()
                            .mapToObj(view -> scan.creation(view, CreateBufferView.class))
                            .filter(Objects::nonNull)
                            .forEach(view -> contents.expose(view.pCreateInfo().buffer()));
                default -> {}
            }
        });
        scan.on(
                CmdUpdateBuffer.class,
                update -> writes(
                        update.dstBuffer(),
                        () -> contents.update(
                                update.dstBuffer(),
                                update.dstOffset(),
                                update.pData().toArray())));
        scan.on(
                CmdFillBuffer.class,
                fill -> writes(
                        fill.dstBuffer(),
                        () -> contents.fill(fill.dstBuffer(), fill.dstOffset(), fill.size(), fill.data())));
        scan.on(
                CmdCopyBuffer.class,
                copy -> writes(
                        copy.dstBuffer(),
                        () -> copy.pRegions()
                                .forEach(region -> contents.copy(
                                        copy.srcBuffer(),
                                        region.srcOffset(),
                                        copy.dstBuffer(),
                                        region.dstOffset(),
                                        region.size()))));
        scan.on(
                VkCopyBufferInfo2.class,
                copy -> writes(
                        copy.dstBuffer(),
                        () -> copy.pRegions()
                                .forEach(region -> contents.copy(
                                        copy.srcBuffer(),
                                        region.srcOffset(),
                                        copy.dstBuffer(),
                                        region.dstOffset(),
                                        region.size()))));
        scan.on(CmdCopyImageToBuffer.class, copy -> overwrites(copy.dstBuffer(), 0));
        scan.on(VkCopyImageToBufferInfo2.class, copy -> overwrites(copy.dstBuffer(), 0));
        scan.on(CmdCopyQueryPoolResults.class, copy -> overwrites(copy.dstBuffer(), copy.dstOffset()));
    }

    private void followDraws() {
        scan.on(CmdBindIndexBuffer.class, bind -> bindIndices(bind.buffer(), bind.offset(), bind.indexType()));
        scan.on(CmdBindIndexBuffer2.class, bind -> bindIndices(bind.buffer(), bind.offset(), bind.indexType()));
        scan.on(CmdDrawIndexed.class, draw -> indexed(draw.firstIndex(), draw.indexCount()));
        scan.on(
                CmdDrawMultiIndexedEXT.class,
                draws -> draws.pIndexInfo().forEach(draw -> indexed(draw.firstIndex(), draw.indexCount())));
        scan.on(
                CmdDrawIndirect.class,
                draw -> indirect(
                        new Arguments(draw.buffer(), draw.offset(), draw.stride(), null, PLAIN_WORDS),
                        draw.drawCount(),
                        0,
                        0));
        scan.on(
                CmdDrawIndexedIndirect.class,
                draw -> indirect(
                        new Arguments(draw.buffer(), draw.offset(), draw.stride(), wideIndices(), INDEXED_WORDS),
                        draw.drawCount(),
                        0,
                        0));
        scan.on(
                CmdDrawIndirectCount.class,
                draw -> indirect(
                        new Arguments(draw.buffer(), draw.offset(), draw.stride(), null, PLAIN_WORDS),
                        draw.maxDrawCount(),
                        draw.countBuffer(),
                        draw.countBufferOffset()));
        scan.on(
                CmdDrawIndexedIndirectCount.class,
                draw -> indirect(
                        new Arguments(draw.buffer(), draw.offset(), draw.stride(), wideIndices(), INDEXED_WORDS),
                        draw.maxDrawCount(),
                        draw.countBuffer(),
                        draw.countBufferOffset()));
    }

    private void overwrites(long buffer, long offset) {
        writes(buffer, () -> contents.forget(buffer, offset, VK_WHOLE_SIZE));
    }

    private void writes(long buffer, Runnable effect) {
        if (contents.matters(buffer) && !defer(effect)) contents.expose(buffer);
    }

    private boolean defer(Runnable effect) {
        List<Runnable> effects = states.current().atSubmit;
        return effects.size() < MOST_DEFERRED && effects.add(effect);
    }

    private void run(long commandBuffer) {
        CommandStates.State state = states.find(commandBuffer);
        if (state == null || state.running) return;
        state.running = true;
        state.atSubmit.forEach(Runnable::run);
        state.running = false;
    }

    private void bindIndices(long buffer, long offset, int type) {
        CommandStates.State state = states.current();
        state.wideIndexBuffer = type == VK_INDEX_TYPE_UINT32 ? buffer : 0;
        state.indexOffset = offset;
        state.lastIndexRange = 0;
    }

    private @Nullable IndexBuffer wideIndices() {
        CommandStates.State state = states.current();
        return state.wideIndexBuffer == 0 ? null : new IndexBuffer(state.wideIndexBuffer, state.indexOffset);
    }

    private void indexed(int first, int count) {
        IndexBuffer indices = wideIndices();
        long range = (long) first << Integer.SIZE | Integer.toUnsignedLong(count);
        if (indices == null || states.current().lastIndexRange == range) return;
        states.current().lastIndexRange = range;
        Site site = scan.site();
        unknownIndices.hitIf(!defer(() -> readIndices(indices, first, count, site)));
    }

    private void indirect(Arguments arguments, int most, long countBuffer, long countOffset) {
        Site site = scan.site();
        unknownArguments.hitIf(!defer(() -> {
            ByteBuffer given = countBuffer == 0 ? null : contents.read(countBuffer, countOffset, Integer.BYTES);
            boolean counted = given != null && given.limit() == Integer.BYTES;
            long count = Math.min(
                    Integer.toUnsignedLong(most),
                    given != null && counted ? Integer.toUnsignedLong(given.getInt(0)) : Long.MAX_VALUE);
            readArguments(arguments, count, counted || countBuffer == 0, site);
        }));
    }

    /** When the count is not certain, a record may never be read. */
    private void readArguments(Arguments arguments, long count, boolean certain, Site site) {
        for (long draw = 0; draw < (arguments.stride == 0 ? Math.min(count, 1) : count); draw++) {
            ByteBuffer words = contents.read(
                    arguments.buffer,
                    arguments.offset + draw * Integer.toUnsignedLong(arguments.stride),
                    arguments.words * Integer.BYTES);
            if (words == null) {
                unknownArguments.hit(site);
                if (arguments.wideIndices != null) unknownIndices.hit(site);
                return;
            }
            if (words.limit() < arguments.words * Integer.BYTES) return;
            if (words.getInt((arguments.words - 1) * Integer.BYTES) != 0)
                (!certain ? unknownArguments : arguments.words == INDEXED_WORDS ? firstInstanceIndexed : firstInstance)
                        .hit(site);
            if (arguments.wideIndices != null && certain)
                readIndices(arguments.wideIndices, words.getInt(2 * Integer.BYTES), words.getInt(0), site);
        }
    }

    private void readIndices(IndexBuffer indices, int first, int count, Site site) {
        long largest = 0;
        for (long done = 0; done < Integer.toUnsignedLong(count); done += INDICES_AT_ONCE) {
            int size = (int) Math.min(INDICES_AT_ONCE, Integer.toUnsignedLong(count) - done) * Integer.BYTES;
            ByteBuffer values = contents.read(
                    indices.buffer, indices.offset + (Integer.toUnsignedLong(first) + done) * Integer.BYTES, size);
            if (values == null) unknownIndices.hit(site);
            if (values == null || !values.hasRemaining()) break;
            while (values.remaining() >= Integer.BYTES) {
                int index = values.getInt();
                if (index != RESTART_INDEX) largest = Math.max(largest, Integer.toUnsignedLong(index));
            }
        }
        if (largest > LARGEST_24_BIT_INDEX) {
            largeIndex.hit(site);
            indexValue.reach((double) largest);
        }
    }
}
