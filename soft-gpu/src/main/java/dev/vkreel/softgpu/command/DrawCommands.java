package dev.vkreel.softgpu.command;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.softgpu.geometry.DrawRange;
import dev.vkreel.softgpu.geometry.Feedback;
import dev.vkreel.softgpu.geometry.VertexBuffer;
import dev.vkreel.softgpu.object.Buffer;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.work.Workers;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs the draws and the commands that bind their buffers, and passes on the others. */
final class DrawCommands implements CallVisitor {
    private final ObjectTable objects;
    private final Workers workers;
    private final Sink sink;
    private final CallVisitor next;
    private final VertexBuffer[] buffers = new VertexBuffer[GraphicsState.MAX_VERTEX_BINDINGS];

    /** A copy of the buffers for draws to keep; null after a change. */
    private @Nullable List<VertexBuffer> snapshot;

    private DrawRange.@Nullable Indices indices;

    private final Feedback feedback = new Feedback();
    private boolean capturing;

    interface Sink {
        void draw(List<VertexBuffer> buffers, @Nullable Feedback feedback, DrawRange range);
    }

    DrawCommands(Device device, Sink sink, CallVisitor next) {
        objects = device.objects();
        workers = device.workers();
        this.sink = sink;
        this.next = next;
        Arrays.fill(buffers, VertexBuffer.NONE);
    }

    @Override
    public void otherwise(Call call) {
        call.accept(next);
    }

    @Override
    public void cmdBindVertexBuffers(CmdBindVertexBuffers call) {
        bind(call.firstBinding(), call.pBuffers(), call.pOffsets(), Longs.EMPTY, Longs.EMPTY);
    }

    @Override
    public void cmdBindVertexBuffers2(CmdBindVertexBuffers2 call) {
        bind(call.firstBinding(), call.pBuffers(), call.pOffsets(), call.pSizes(), call.pStrides());
    }

    private void bind(int first, Longs ids, Longs offsets, Longs sizes, Longs strides) {
        if (first < 0 || ids.size() > buffers.length - first)
            throw new Refusal("it exceeds soft's maxVertexInputBindings");
        for (int i = 0; i < ids.size(); i++) {
            MemorySegment memory = ids.get(i) == 0
                    ? MemorySegment.NULL
                    : buffer(ids.get(i)).clippedRange(offsets.get(i), sizes.isEmpty() ? VK_WHOLE_SIZE : sizes.get(i));
            buffers[first + i] =
                    new VertexBuffer(memory, strides.isEmpty() ? buffers[first + i].stride() : strides.get(i));
        }
        snapshot = null;
    }

    /** This and {@code vkCmdBindVertexBuffers2} both set strides, and the later one counts. */
    @Override
    public void cmdSetVertexInputEXT(CmdSetVertexInputEXT call) {
        for (VkVertexInputBindingDescription2EXT binding : call.pVertexBindingDescriptions()) {
            buffers[binding.binding()] = new VertexBuffer(buffers[binding.binding()].memory(), binding.stride());
        }
        snapshot = null;
        call.accept(next);
    }

    @Override
    public void cmdBindIndexBuffer(CmdBindIndexBuffer call) {
        bindIndices(call.buffer(), call.offset(), VK_WHOLE_SIZE, call.indexType());
    }

    @Override
    public void cmdBindIndexBuffer2(CmdBindIndexBuffer2 call) {
        bindIndices(call.buffer(), call.offset(), call.size(), call.indexType());
    }

    private void bindIndices(long id, long offset, long size, int type) {
        indices = DrawRange.Indices.of(id == 0 ? MemorySegment.NULL : buffer(id).range(offset, size), type);
    }

    @Override
    public void cmdDraw(CmdDraw call) {
        draw(new DrawRange(
                call.vertexCount(), call.instanceCount(), call.firstVertex(), 0, call.firstInstance(), 0, null));
    }

    @Override
    public void cmdDrawIndexed(CmdDrawIndexed call) {
        draw(new DrawRange(
                call.indexCount(),
                call.instanceCount(),
                call.firstIndex(),
                call.vertexOffset(),
                call.firstInstance(),
                0,
                indices()));
    }

    @Override
    public void cmdDrawMultiEXT(CmdDrawMultiEXT call) {
        for (int i = 0; i < call.pVertexInfo().size(); i++) {
            VkMultiDrawInfoEXT info = call.pVertexInfo().get(i);
            draw(new DrawRange(
                    info.vertexCount(), call.instanceCount(), info.firstVertex(), 0, call.firstInstance(), i, null));
        }
    }

    @Override
    public void cmdDrawMultiIndexedEXT(CmdDrawMultiIndexedEXT call) {
        for (int i = 0; i < call.pIndexInfo().size(); i++) {
            VkMultiDrawIndexedInfoEXT info = call.pIndexInfo().get(i);
            int offset = call.pVertexOffset().isEmpty()
                    ? info.vertexOffset()
                    : call.pVertexOffset().get(0);
            draw(new DrawRange(
                    info.indexCount(),
                    call.instanceCount(),
                    info.firstIndex(),
                    offset,
                    call.firstInstance(),
                    i,
                    indices()));
        }
    }

    @Override
    public void cmdDrawIndirect(CmdDrawIndirect call) {
        indirect(call.buffer(), call.offset(), call.drawCount(), call.stride(), null);
    }

    @Override
    public void cmdDrawIndexedIndirect(CmdDrawIndexedIndirect call) {
        indirect(call.buffer(), call.offset(), call.drawCount(), call.stride(), indices());
    }

    @Override
    public void cmdDrawIndirectCount(CmdDrawIndirectCount call) {
        indirect(
                call.buffer(),
                call.offset(),
                count(call.countBuffer(), call.countBufferOffset(), call.maxDrawCount()),
                call.stride(),
                null);
    }

    @Override
    public void cmdDrawIndexedIndirectCount(CmdDrawIndexedIndirectCount call) {
        indirect(
                call.buffer(),
                call.offset(),
                count(call.countBuffer(), call.countBufferOffset(), call.maxDrawCount()),
                call.stride(),
                indices());
    }

    @Override
    public void cmdBindTransformFeedbackBuffersEXT(CmdBindTransformFeedbackBuffersEXT call) {
        for (int i = 0; i < call.pBuffers().size(); i++) {
            long size = call.pSizes().isEmpty() ? VK_WHOLE_SIZE : call.pSizes().get(i);
            feedback.bind(
                    call.firstBinding() + i,
                    buffer(call.pBuffers().get(i)).clippedRange(call.pOffsets().get(i), size));
        }
    }

    @Override
    public void cmdBeginTransformFeedbackEXT(CmdBeginTransformFeedbackEXT call) {
        capturing = true;
        for (int i = 0; i < Feedback.MAX_BUFFERS; i++) {
            MemorySegment counter =
                    counter(call.pCounterBuffers(), call.pCounterBufferOffsets(), i - call.firstCounterBuffer());
            feedback.seek(i, counter == null ? 0 : Integer.toUnsignedLong(counter.get(JAVA_INT_UNALIGNED, 0)));
        }
    }

    @Override
    public void cmdEndTransformFeedbackEXT(CmdEndTransformFeedbackEXT call) {
        capturing = false;
        for (int i = 0; i < Feedback.MAX_BUFFERS; i++) {
            MemorySegment counter =
                    counter(call.pCounterBuffers(), call.pCounterBufferOffsets(), i - call.firstCounterBuffer());
            if (counter != null) counter.set(JAVA_INT_UNALIGNED, 0, (int) feedback.position(i));
        }
    }

    private @Nullable MemorySegment counter(Longs ids, Longs offsets, int i) {
        return i < 0 || i >= ids.size() || ids.get(i) == 0
                ? null
                : buffer(ids.get(i)).from(offsets.isEmpty() ? 0 : offsets.get(i));
    }

    @Override
    public void cmdDrawIndirectByteCountEXT(CmdDrawIndirectByteCountEXT call) {
        if (call.vertexStride() <= 0) throw new InvalidCall("its vertexStride is not positive");
        int bytes = buffer(call.counterBuffer()).words(call.counterBufferOffset(), 1)[0] - call.counterOffset();
        draw(new DrawRange(
                Math.max(0, bytes) / call.vertexStride(), call.instanceCount(), 0, 0, call.firstInstance(), 0, null));
    }

    private int count(long buffer, long offset, int most) {
        int count = buffer(buffer).words(offset, 1)[0];
        return Integer.compareUnsigned(count, most) < 0 ? count : most;
    }

    private void indirect(long id, long offset, int count, int stride, DrawRange.@Nullable Indices from) {
        Buffer buffer = buffer(id);
        for (int i = 0; i != count; i++) {
            workers.poll();
            int[] words = buffer.words(
                    offset + Integer.toUnsignedLong(i) * Integer.toUnsignedLong(stride), from == null ? 4 : 5);
            draw(new DrawRange(
                    words[0], words[1], words[2], from == null ? 0 : words[3], words[words.length - 1], i, from));
        }
    }

    private void draw(DrawRange range) {
        if (snapshot == null) snapshot = List.of(buffers);
        sink.draw(snapshot, capturing ? feedback : null, range);
    }

    private DrawRange.Indices indices() {
        if (indices == null) throw new InvalidCall("no index buffer is bound");
        return indices;
    }

    private Buffer buffer(long id) {
        return objects.get(id, Buffer.class);
    }
}
