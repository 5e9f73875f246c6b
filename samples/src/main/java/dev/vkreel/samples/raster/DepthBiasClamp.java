package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** A bias would pull two ramps in front of a wall; a static and a dynamic clamp hold parts of them behind it. */
public final class DepthBiasClamp implements Sample {
    /** Nearly half of the range of a 16-bit depth. */
    private static final float BIAS = -30_000;

    @Override
    public Needs needs() {
        return Needs.features2("depthBiasClamp");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        float clamp = gpu.usesFeature() ? -0.1f : 0;
        Pass pass = Pass.withDepth(gpu, VK_FORMAT_D16_UNORM);
        Pipeline wall = pass.pipeline(Glsl.SQUARE, Glsl.COLOR).create();
        Pipeline fixed = pass.pipeline(Glsl.RAMP, Glsl.COLOR)
                .rasterization(state -> state.depthBiasEnable(true)
                        .depthBiasConstantFactor(BIAS)
                        .depthBiasClamp(clamp))
                .create();
        Pipeline dynamic = pass.pipeline(Glsl.RAMP, Glsl.COLOR)
                .rasterization(state -> state.depthBiasEnable(true))
                .dynamic(VK_DYNAMIC_STATE_DEPTH_BIAS)
                .create();
        return pass.frame((commands, frame) -> {
            wall.draw(commands, 6, 0, 0, 1, 0.65f);
            fixed.draw(commands, 6, -0.5f, 0.5f, 0.9f, 0);
            dynamic.bind(commands, 0.5f, 0.5f, 0.9f, 0.3f);
            vkCmdSetDepthBias(commands, BIAS, 2 * clamp, 0);
            vkCmdDraw(commands, 6, 1, 0, 0);
        });
    }
}
