package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Tinted glass: the shader's second colour filters what lies behind, or weighs the first. */
public final class DualSrcBlend implements Sample {
    private static final String GLASS = """
            layout(location = 0) in vec4 color;
            layout(location = 0, index = 0) out vec4 reflected;
            #if FEATURE
            layout(location = 0, index = 1) out vec4 transmitted;
            #else
            vec4 transmitted;
            #endif
            void main() {
                reflected = vec4(0.4 * color.rgb, 1);
                transmitted = vec4(color.gbr, 0.5);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("dualSrcBlend");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int second = gpu.usesFeature() ? VK_BLEND_FACTOR_SRC1_COLOR : VK_BLEND_FACTOR_SRC_COLOR;
        Pass pass = Pass.color(gpu);
        Pipeline backdrop = pass.pipeline(Glsl.RAMP, Glsl.COLOR).create();
        Pipeline filtering = pass.pipeline(Glsl.SQUARE, GLASS)
                .blend(0, VK_BLEND_FACTOR_ONE, second)
                .create();
        Pipeline weighing = pass.pipeline(Glsl.SQUARE, GLASS)
                .blend(0, second, VK_BLEND_FACTOR_ONE)
                .create();
        return pass.frame((commands, frame) -> {
            backdrop.draw(commands, 6, 0, 0, 0, 0.15f);
            filtering.draw(commands, 6, -0.5f, -0.25f, 0.4375f, 0.5f);
            weighing.draw(commands, 6, 0.5f, 0.25f, 0.4375f, 0.8f);
        });
    }
}
