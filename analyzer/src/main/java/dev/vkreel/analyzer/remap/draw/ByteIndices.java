package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Kernel;
import dev.vkreel.analyzer.remap.pipeline.Kernels;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Has the GPU widen 8-bit indices to 32 bits before the render pass, so it does not matter who wrote them. */
public final class ByteIndices extends PipelinePass {
    private static final int RESTART = 0xff;
    private static final int NO_BYTE = 0x100;

    private final Kernels kernels = new Kernels(this);
    private final Map<List<Object>, Range> widened = new HashMap<>();

    public ByteIndices(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("indexTypeUint8", "VK_EXT_index_type_uint8", "VK_KHR_index_type_uint8");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
    }

    @Override
    protected void other(Call call) {
        boolean bytes = (call instanceof CmdBindIndexBuffer bind && bind.indexType() == VK_INDEX_TYPE_UINT8)
                || (call instanceof CmdBindIndexBuffer2 sized && sized.indexType() == VK_INDEX_TYPE_UINT8);
        if (bytes) exact("indexTypeUint8", "the GPU widens the indices to 32 bits");
        else emit(Buffers.addUsage(call, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    }

    @Override
    protected void draw(Draw draw) {
        CmdBindIndexBuffer2 bound = draw.indexBuffer();
        if (bound == null
                || bound.indexType() != VK_INDEX_TYPE_UINT8
                || !draw.cmd().command().name().contains("Indexed")) {
            draw.emit(draw.pipeline());
            return;
        }
        Range indices = new Range(bound.buffer(), bound.offset());
        long count = bound.size() == VK_WHOLE_SIZE ? Buffers.remaining(this, indices) : bound.size();
        Cmd cmd = draw.cmd();
        if (cmd instanceof CmdDrawIndexed direct) {
            long first = Integer.toUnsignedLong(direct.firstIndex());
            if (first + Integer.toUnsignedLong(direct.indexCount()) > count
                    && enablesFeature(draw.commandBuffer(), "robustBufferAccess2"))
                approximate("indexTypeUint8", "indices past the bound size are not read as zeros");
            indices = indices.plus(first);
            count = Math.min(count - first, Integer.toUnsignedLong(direct.indexCount()));
            cmd = direct.withFirstIndex(0);
        }
        if (count <= 0) return;
        Range wide =
                widen(draw, indices, count, draw.pipeline().assembly().primitiveRestartEnable() ? RESTART : NO_BYTE);
        emit(new CmdBindIndexBuffer(draw.commandBuffer(), wide.buffer(), wide.offset(), VK_INDEX_TYPE_UINT32));
        draw.emit(draw.pipeline(), cmd);
    }

    private Range widen(Draw draw, Range indices, long count, int restart) {
        boolean direct = draw.cmd() instanceof CmdDrawIndexed;
        return widened.computeIfAbsent(List.of(draw.interlude(), indices, count, restart, direct), key -> {
            atEndOf(draw.commandBuffer(), () -> widened.remove(key));
            long size = count * Integer.BYTES;
            Range wide = kernels.run(draw, Kernel.WIDEN_BYTES, indices, count, null, restart, size);
            if (direct) return wide;
            // lavapipe 22.3 ignores the offset of the index buffer in an indirect draw.
            int usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT
                    | VK_BUFFER_USAGE_TRANSFER_SRC_BIT
                    | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
            Range own = new Range(
                    Buffers.create(this, draw.commandBuffer(), size, usage).buffer(), 0);
            draw.before(List.of(wide.copyTo(draw.commandBuffer(), own, size), Scratch.barrier(draw.commandBuffer())));
            return own;
        });
    }
}
