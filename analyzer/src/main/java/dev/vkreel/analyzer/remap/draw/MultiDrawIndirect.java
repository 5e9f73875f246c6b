package dev.vkreel.analyzer.remap.draw;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.List;

/** Splits indirect draws into as many records as the target takes at once. */
public final class MultiDrawIndirect extends SplittingPass {
    public MultiDrawIndirect(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("multiDrawIndirect", "maxDrawIndirectCount");
    }

    @Override
    protected void draw(Draw draw) {
        boolean some = has("multiDrawIndirect");
        long most = some ? Math.max(1, Integer.toUnsignedLong(limits().maxDrawIndirectCount())) : 1;
        Indirect given = Indirect.of(draw.cmd());
        if (given == null || given.count() <= most) {
            draw.emit(draw.pipeline());
            return;
        }
        Indirect indirect = uncounted(draw, given);
        boolean indexed = draw.pipeline().uses(BuiltIn.DrawIndex);
        long step = indexed ? 1 : most;
        for (long first = 0; first < indirect.count(); first += step)
            new Feeds(this, draw)
                    .feed(BuiltIn.DrawIndex, first)
                    .emit(indirect.part(first, Math.min(step, indirect.count() - first)));
        String subject = some ? "maxDrawIndirectCount" : "multiDrawIndirect";
        exact(subject, step == 1 ? "one draw for each record" : "draws of at most " + most + " records");
        if (indexed) exact(subject, "DrawIndex comes from a vertex attribute");
    }
}
