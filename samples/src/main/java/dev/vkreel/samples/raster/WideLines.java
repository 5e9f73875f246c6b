package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Spokes of a width that the pipeline fixes, inside spokes whose widths are set by commands. */
public final class WideLines implements Sample {
    private static final int SPOKES = 24;
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame, inner, outer; };
            layout(location = 0) out vec4 color;
            void main() {
                float turns = (gl_VertexIndex / 2 + 0.3) / 24;
                color = vec4(hue(turns + inner), 1);
                gl_Position = vec4(direction(turns + frame / 600) * (gl_VertexIndex % 2 == 0 ? inner : outer), 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("wideLines");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline fixed = pass.pipeline(VERTEX, Glsl.COLOR)
                .topology(VK_PRIMITIVE_TOPOLOGY_LINE_LIST)
                .rasterization(state -> state.lineWidth(gpu.usesFeature() ? 5 : 1))
                .create();
        Pipeline dynamic = pass.pipeline(VERTEX, Glsl.COLOR)
                .topology(VK_PRIMITIVE_TOPOLOGY_LINE_LIST)
                .dynamic(VK_DYNAMIC_STATE_LINE_WIDTH)
                .create();
        return pass.frame((commands, frame) -> {
            fixed.draw(commands, 2 * SPOKES, frame, 0.2f, 0.5f);
            dynamic.bind(commands, frame, 0.55f, 0.95f);
            for (int third = 0; third < 3; third++) {
                vkCmdSetLineWidth(commands, gpu.usesFeature() ? 4 + 2 * third : 1);
                vkCmdDraw(commands, 2 * SPOKES / 3, 1, third * 2 * SPOKES / 3, 0);
            }
        });
    }
}
