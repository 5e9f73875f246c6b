package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;

/** Drops the depth bounds test. */
public final class DepthBounds extends PipelinePass {
    public DepthBounds(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("depthBounds");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_DEPTH_BOUNDS, VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.depthStencil().depthBoundsTestEnable();
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!claims(pipeline)) {
            draw.emit(pipeline);
            return;
        }
        VkPipelineDepthStencilStateCreateInfo state = pipeline.depthStencil();
        int format = draw.attachments().depthStencil();
        boolean unrestricted = (format == VK_FORMAT_D32_SFLOAT || format == VK_FORMAT_D32_SFLOAT_S8_UINT)
                && enables(draw.commandBuffer(), "VK_EXT_depth_range_unrestricted");
        if (format == VK_FORMAT_UNDEFINED
                || (state.minDepthBounds() <= 0 && state.maxDepthBounds() >= 1 && !unrestricted))
            exact("depthBounds", "a test that rejects nothing is dropped");
        else approximate("depthBounds", "the test is dropped, so fragments that it rejected are drawn");
        draw.emit(pipeline.variant(
                DepthBounds.class, _ -> pipeline.withDepthStencil(_ -> state.withDepthBoundsTestEnable(false))));
    }
}
