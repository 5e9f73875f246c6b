package dev.vkreel.analyzer.remap.draw;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import java.util.List;
import java.util.Set;

/** Draws the most records that a counter could allow, from a copy in which the GPU has emptied the others. */
public final class IndirectCount extends SplittingPass {
    public IndirectCount(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("drawIndirectCount", "VK_KHR_draw_indirect_count", "VK_AMD_draw_indirect_count");
    }

    @Override
    public List<String> needs() {
        return List.of("multiDrawIndirect");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of();
    }

    @Override
    protected void draw(Draw draw) {
        Indirect counted = Indirect.of(draw.cmd());
        if (counted == null || counted.counter() == null) {
            draw.emit(draw.pipeline());
            return;
        }
        Indirect indirect = uncounted(draw, counted);
        draw.emit(draw.pipeline(), indirect.part(0, indirect.count()));
        exact("drawIndirectCount", "the GPU copies the records and empties those past the count, and all are drawn");
    }
}
