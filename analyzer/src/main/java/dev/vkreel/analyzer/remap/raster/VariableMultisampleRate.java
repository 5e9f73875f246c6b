package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Attachments;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Restarts;
import dev.vkreel.vulkan.call.*;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Restarts a render pass without attachments whenever the number of samples changes. */
public final class VariableMultisampleRate extends PipelinePass {
    private final Restarts restarts = new Restarts(this);
    private final Map<Long, Integer> samples = new HashMap<>();

    public VariableMultisampleRate(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("variableMultisampleRate");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT);
    }

    /** The rule is about binding, so each pipeline is bound only at its draw, after the restart. */
    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS
                && pipeline.blend().attachmentCount() == 0;
    }

    @Override
    protected void other(Call call) {
        String name = call.command().name();
        if (name.startsWith("vkCmdEndRender")
                || name.startsWith("vkCmdNextSubpass")
                || call instanceof EndCommandBuffer) samples.remove(call.dispatchedOn());
        emit(call);
    }

    @Override
    protected void draw(Draw draw) {
        Attachments attachments = draw.attachments();
        if (attachments.depthStencil() == VK_FORMAT_UNDEFINED
                && attachments.colors().stream().allMatch(format -> format == VK_FORMAT_UNDEFINED)) {
            int now = draw.pipeline().multisample().rasterizationSamples();
            Integer before = samples.put(draw.commandBuffer(), now);
            if (before != null && before != now) {
                restarts.restart(draw, _ -> true);
                exact("variableMultisampleRate", "the render pass restarts when the number of samples changes");
            }
        }
        draw.emit(draw.pipeline());
    }
}
