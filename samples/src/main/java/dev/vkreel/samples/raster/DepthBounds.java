package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;

/** Squares show only where the ramps beneath them lie within static or dynamic bounds. */
public final class DepthBounds implements Sample {
    @Override
    public Needs needs() {
        return Needs.enabledFeatures("depthBounds");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.withDepth(gpu);
        Pipeline ramp = pass.pipeline(Glsl.RAMP, Glsl.COLOR).create();
        Pipeline fixed = bounded(gpu, pass).create();
        Pipeline dynamic =
                bounded(gpu, pass).dynamic(VK_DYNAMIC_STATE_DEPTH_BOUNDS).create();
        return pass.frame((commands, frame) -> {
            ramp.draw(commands, 6, -0.5f, 0, 1, 0);
            ramp.draw(commands, 6, 0.5f, 1, 0, 0.15f);
            fixed.draw(commands, 6, 0, 0, 0.75f, 0.45f);
            dynamic.bind(commands, 0, 0, 0.5f, 0.7f);
            vkCmdSetDepthBounds(commands, 0.5f, 0.625f);
            vkCmdDraw(commands, 6, 1, 0, 0);
        });
    }

    private static PipelineBuilder bounded(Gpu gpu, Pass pass) {
        return pass.pipeline(Glsl.SQUARE, Glsl.COLOR)
                .depthStencil(state -> state.depthCompareOp(VK_COMPARE_OP_ALWAYS)
                        .depthWriteEnable(false)
                        .depthBoundsTestEnable(gpu.usesFeature())
                        .minDepthBounds(0.25f)
                        .maxDepthBounds(0.375f));
    }
}
