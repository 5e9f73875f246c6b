package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** One patch, tessellated and bent into a ring. */
public final class Tessellation implements Sample {
    private static final String CONTROL = """
            layout(vertices = 1) out;
            void main() {
                gl_TessLevelOuter = float[](2, 32, 2, 32);
                gl_TessLevelInner = float[](32, 2);
            }
            """;
    private static final String EVALUATION = """
            layout(quads, equal_spacing) in;
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_TessCoord.x), 1);
                gl_Position = vec4(direction(gl_TessCoord.x) * (0.4 + 0.5 * gl_TessCoord.y), 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("tessellationShader");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        PipelineBuilder builder = pass.pipeline(Glsl.SQUARE, Glsl.COLOR);
        if (gpu.usesFeature()) {
            var patches = VkPipelineTessellationStateCreateInfo.calloc(gpu.stack())
                    .sType$Default()
                    .patchControlPoints(3);
            builder.topology(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST)
                    .info(info -> info.pTessellationState(patches))
                    .shader(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, CONTROL)
                    .shader(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, EVALUATION);
        }
        Pipeline pipeline = builder.create();
        return pass.frame((commands, frame) -> pipeline.draw(commands, 3, 0, 0, 0.75f, 0));
    }
}
