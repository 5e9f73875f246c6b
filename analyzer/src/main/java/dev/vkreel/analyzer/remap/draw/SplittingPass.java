package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Kernel;
import dev.vkreel.analyzer.remap.pipeline.Kernels;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import java.util.List;
import java.util.Set;

/** A pass that takes draw commands apart, and supplies the draw parameters that the parts no longer see. */
abstract class SplittingPass extends PipelinePass {
    /** Splitting a draw makes a call of each record, so an absurd count must not fill the memory. */
    private static final long MOST_RECORDS = 1 << 20;

    protected final Kernels kernels = new Kernels(this);

    SplittingPass(Context context) {
        super(context);
    }

    @Override
    protected Set<Integer> bakes() {
        return Feeds.BAKES;
    }

    @Override
    protected void other(Call call) {
        emit(Buffers.addUsage(call, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    }

    /** The same draws without a counter: the GPU copies the records and empties those past the count. */
    final Indirect uncounted(Draw draw, Indirect given) {
        Indirect indirect = given.within(Buffers.remaining(this, given.records()));
        if (indirect.count() > MOST_RECORDS) throw blocked("may draw more than " + MOST_RECORDS + " records");
        if (indirect.counter() == null || indirect.count() == 0) return indirect.at(indirect.records());
        return indirect.at(kernels.run(
                draw,
                Kernel.KEEP_FIRST,
                indirect.records(),
                indirect.bytes(),
                indirect.counter(),
                indirect.stride() / Integer.BYTES,
                indirect.bytes()));
    }

    /** A copy of the records, made before the render pass, that vertex attributes can read. */
    final Indirect copy(Draw draw, Indirect indirect) {
        Range room = scratch().room(draw.commandBuffer(), indirect.bytes());
        if (indirect.count() > 0)
            draw.before(List.of(indirect.records().copyTo(draw.commandBuffer(), room, indirect.bytes())));
        return indirect.at(room);
    }
}
