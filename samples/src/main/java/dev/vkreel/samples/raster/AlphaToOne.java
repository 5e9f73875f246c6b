package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Squares whose shader writes a low alpha, yet which blend as opaque. */
public final class AlphaToOne implements Sample {
    private static final String FAINT = """
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 result;
            void main() { result = vec4(color.rgb, 0.25); }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("alphaToOne");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.multisampled(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.SQUARE, FAINT)
                .multisample(state -> state.alphaToOneEnable(gpu.usesFeature()))
                .blend(0, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)
                .create();
        return pass.frame((commands, frame) -> {
            pipeline.draw(commands, 6, -0.25f, -0.25f, 0.5f, 0);
            pipeline.draw(commands, 6, 0.25f, 0.25f, 0.5f, 0.5f);
        });
    }
}
