package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.EXTVertexInputDynamicState.*;
import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** One pipeline reads one vertex buffer in two ways, which a command describes. */
public final class DynamicVertexInput implements Sample {
    private static final int STRIDE = 4 * Float.BYTES;
    private static final String VERTEX = """
            layout(location = 0) in vec2 position;
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(position.x / 2 + 0.5), 1);
                gl_Position = vec4(position, 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_1)
                .extension(VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME)
                .and(VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT.class, "vertexInputDynamicState");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer vertices = Buffer.ofFloats(
                gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, -1, -1, 1, 1, 0.5f, -1, -0.5f, 1, -1, 0.5f, 1, -0.5f);
        Pass pass = Pass.color(gpu);
        PipelineBuilder builder = pass.pipeline(VERTEX, Glsl.COLOR).input(VK_VERTEX_INPUT_RATE_VERTEX, 2, 2);
        Pipeline pipeline = (gpu.usesFeature() ? builder.dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT) : builder).create();
        var binding = VkVertexInputBindingDescription2EXT.calloc(1, gpu.stack())
                .sType$Default()
                .stride(STRIDE)
                .divisor(1);
        var attribute = VkVertexInputAttributeDescription2EXT.calloc(1, gpu.stack())
                .sType$Default()
                .format(VK_FORMAT_R32G32_SFLOAT);
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands);
            vertices.bindVertices(commands, 0);
            for (int offset = 0; offset < STRIDE; offset += STRIDE / 2) {
                if (gpu.usesFeature()) {
                    vkCmdSetVertexInputEXT(commands, binding, attribute.offset(offset));
                }
                vkCmdDraw(commands, 3, 1, 0, 0);
            }
        });
    }
}
