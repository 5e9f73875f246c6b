package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Two thousand draws of one line each, of which one is wide: a needle for compare and reduce to find. */
public final class OneWideLine implements Sample {
    /** Each draw's {@code firstVertex} is twice its number. */
    public static final int WIDE_DRAW = 1234;

    private static final int DRAWS = 2000;
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame, reach; };
            layout(location = 0) out vec4 color;
            void main() {
                int line = gl_VertexIndex / 2;
                color = vec4(hue(line / 2000.0 + frame / 600), 1);
                vec2 middle = (vec2(line % 50, line / 50) + 0.4) / vec2(25, 20) - 1;
                gl_Position = vec4(middle + vec2(gl_VertexIndex % 2 == 0 ? -reach : reach, 0), 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("wideLines");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline lines = pass.pipeline(VERTEX, Glsl.COLOR)
                .topology(VK_PRIMITIVE_TOPOLOGY_LINE_LIST)
                .dynamic(VK_DYNAMIC_STATE_LINE_WIDTH)
                .create();
        return pass.frame((commands, frame) -> {
            for (int draw = 0; draw < DRAWS; draw++) {
                lines.bind(commands, frame, draw == WIDE_DRAW ? 2 : 1 / 64f);
                vkCmdSetLineWidth(commands, draw == WIDE_DRAW && gpu.usesFeature() ? 17 : 1);
                vkCmdDraw(commands, 2, 1, 2 * draw, 0);
            }
        });
    }
}
