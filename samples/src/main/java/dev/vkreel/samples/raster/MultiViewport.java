package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** Each instance of a square goes to a viewport of its own, which the vertex shader chooses. */
public final class MultiViewport implements Sample {
    private static final String VERTEX = """
            #extension GL_ARB_shader_viewport_layer_array : require
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_InstanceIndex / 4.0 + 0.05 * corner(gl_VertexIndex).y), 1);
                gl_Position = vec4(0.75 * corner(gl_VertexIndex), 0, 1);
            #if FEATURE
                gl_ViewportIndex = gl_InstanceIndex;
            #endif
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("multiViewport")
                .extension(EXTShaderViewportIndexLayer.VK_EXT_SHADER_VIEWPORT_INDEX_LAYER_EXTENSION_NAME);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int count = gpu.usesFeature() ? 4 : 1;
        var viewports = VkViewport.calloc(count, gpu.stack());
        var scissors = VkRect2D.calloc(count, gpu.stack());
        for (int i = 0; i < count; i++) {
            int x = i % 2 * 128;
            int y = i / 2 * 128;
            viewports.get(i).set(x, y, 128, 128, 0, 1);
            scissors.get(i).offset().set(x, y);
            scissors.get(i).extent().set(128, 128 - 16 * i);
        }
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR)
                .viewport(state -> state.viewportCount(count)
                        .pViewports(viewports)
                        .scissorCount(count)
                        .pScissors(null))
                .dynamic(VK_DYNAMIC_STATE_SCISSOR)
                .create();
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands);
            vkCmdSetScissor(commands, 0, scissors);
            vkCmdDraw(commands, 6, 4, 0, 0);
        });
    }
}
