package dev.vkreel.analyzer.remap.draw;

import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.vulkan.call.*;
import java.util.List;

/** Turns the commands of {@code VK_EXT_multi_draw} into plain draws. */
public final class MultiDraw extends SplittingPass {
    public MultiDraw(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("multiDraw", "VK_EXT_multi_draw", "maxMultiDrawCount");
    }

    @Override
    protected void draw(Draw draw) {
        List<Cmd> draws = Commands.plainDraws(draw.cmd());
        if (draws == null) {
            draw.emit(draw.pipeline());
            return;
        }
        for (int i = 0; i < draws.size(); i++)
            new Feeds(this, draw).feed(BuiltIn.DrawIndex, i).emit(draws.get(i));
        exact("multiDraw", "one plain draw for each range");
    }
}
