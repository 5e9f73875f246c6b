package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** Two ramps that cross in depth: a scene for samples whose feature is a way of drawing, not a look. */
final class Crossing {
    private Crossing() {}

    /** Draws nothing when the feature is to be ignored, as a driver would that dropped the new commands. */
    static void draw(Gpu gpu, VkCommandBuffer commands, Pipeline pipeline) {
        if (gpu.usesFeature()) {
            pipeline.draw(commands, 6, -0.25f, 0.25f, 0.75f, 0);
            pipeline.draw(commands, 6, 0.125f, 0.75f, 0.25f, 0.45f);
        }
    }

    static Sample.Frame plain(Gpu gpu) {
        Pass pass = Pass.withDepth(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.RAMP, Glsl.COLOR).create();
        return pass.frame((commands, frame) -> draw(gpu, commands, pipeline));
    }

    static PipelineBuilder pipeline(Gpu gpu) {
        return new PipelineBuilder(gpu, 1, Glsl.RAMP, Glsl.COLOR)
                .depthStencil(state -> state.depthTestEnable(true).depthWriteEnable(true));
    }

    static Image depth(Gpu gpu, int format) {
        return Image.create(
                gpu,
                format,
                gpu.picture().width(),
                gpu.picture().height(),
                VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    }
}
