package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Squares as wire frames, indexed and not, and as their corners. */
public final class FillModeNonSolid implements Sample {
    private static final String VERTEX = """
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_VertexIndex / 6 / 9.0), 1);
                gl_PointSize = 1;
                vec2 pixel = round(128 * cell(gl_VertexIndex / 6, 3)) + 32 * corner(gl_VertexIndex) + 0.5;
                gl_Position = vec4(pixel / 128, 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("fillModeNonSolid");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline lines = pipeline(gpu, pass, VK_POLYGON_MODE_LINE);
        Pipeline points = pipeline(gpu, pass, VK_POLYGON_MODE_POINT);
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 5, 6, 11, 8, 12, 13, 14);
        return pass.frame((commands, frame) -> {
            lines.draw(commands, 18);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(commands, 9, 1, 0, 18, 0);
            points.bind(commands);
            vkCmdDraw(commands, 18, 1, 36, 0);
        });
    }

    private static Pipeline pipeline(Gpu gpu, Pass pass, int mode) {
        return pass.pipeline(VERTEX, Glsl.COLOR)
                .rasterization(state -> state.polygonMode(gpu.usesFeature() ? mode : VK_POLYGON_MODE_FILL))
                .create();
    }
}
