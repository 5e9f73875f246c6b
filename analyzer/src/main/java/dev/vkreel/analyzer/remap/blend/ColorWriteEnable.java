package dev.vkreel.analyzer.remap.blend;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;

/** Folds the switches of {@code VK_EXT_color_write_enable} into the write masks. */
public final class ColorWriteEnable extends PipelinePass {
    public ColorWriteEnable(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("colorWriteEnable", "VK_EXT_color_write_enable");
    }

    @Override
    public List<String> needs() {
        return List.of("independentBlend");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
    }

    @Override
    protected void baking(int state) {
        exact("colorWriteEnable", "write masks take the place of the switches");
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        boolean switched = pipeline.blend().pNext().has(VkPipelineColorWriteCreateInfoEXT.class);
        if (switched) baking(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT);
        return switched;
    }

    @Override
    protected void draw(Draw draw) {
        draw.emit(draw.pipeline().variant(ColorWriteEnable.class, pipeline -> {
            VkPipelineColorWriteCreateInfoEXT switches =
                    pipeline.blend().pNext().find(VkPipelineColorWriteCreateInfoEXT.class);
            if (switches == null) return pipeline;
            Pipeline masked = pipeline.withBlend(
                    state -> state.withPNext(state.pNext().without(VkPipelineColorWriteCreateInfoEXT.class)));
            for (int i = 0; i < switches.pColorWriteEnables().size(); i++) {
                if (switches.pColorWriteEnables().get(i) == 0)
                    masked = masked.withAttachment(i, state -> state.withColorWriteMask(0));
            }
            return masked;
        }));
    }
}
