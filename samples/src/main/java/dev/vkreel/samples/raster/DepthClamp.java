package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Two bands reach past the near and far planes, and are not clipped there. A third crosses one of them. */
public final class DepthClamp implements Sample {
    @Override
    public Needs needs() {
        return Needs.enabledFeatures("depthClamp");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.withDepth(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.RAMP, Glsl.COLOR)
                .rasterization(state -> state.depthClampEnable(gpu.usesFeature()))
                .depthStencil(state -> state.depthCompareOp(VK_COMPARE_OP_LESS_OR_EQUAL))
                .create();
        return pass.frame((commands, frame) -> {
            pipeline.draw(commands, 6, -0.5f, -1, 1, 0);
            pipeline.draw(commands, 6, 0.5f, 2, 0, 0.3f);
            pipeline.draw(commands, 6, 0, 0.5f, 0.5f, 0.6f);
        });
    }
}
