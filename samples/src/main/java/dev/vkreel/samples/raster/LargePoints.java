package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** A grid of points from 2 to 32 pixels wide. */
public final class LargePoints implements Sample {
    private static final String VERTEX = """
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_VertexIndex / 16.0), 1);
                gl_PointSize = FEATURE == 1 ? 2 + 2 * gl_VertexIndex : 1;
                gl_Position = vec4(cell(gl_VertexIndex, 4) + 1 / 512.0, 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("largePoints");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR)
                .topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST)
                .create();
        return pass.frame((commands, frame) -> pipeline.draw(commands, 16));
    }
}
