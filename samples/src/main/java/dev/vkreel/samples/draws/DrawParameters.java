package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** {@code BaseVertex} picks the cell and {@code BaseInstance} the hue, in direct, indexed and indirect draws. */
public final class DrawParameters implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_1)
                .and(VkPhysicalDeviceShaderDrawParametersFeatures.class, "shaderDrawParameters");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        String vertex = gpu.usesFeature()
                ? Grid.shader("gl_BaseVertex / 6 + gl_DrawID", "gl_BaseInstance / 8.0")
                : Grid.shader("0", "0");
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 2, 2, 1, 5);
        Buffer arguments = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, 6, 1, 0, 6 * 15, 0);
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(vertex, Glsl.COLOR).create();
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            for (int i = 0; i < 7; i++) {
                vkCmdDraw(commands, 6, 1, 6 * i, i);
                vkCmdDrawIndexed(commands, 6, 1, 0, 6 * (8 + i), 7 - i);
            }
            vkCmdDrawIndexedIndirect(commands, arguments.handle(), 0, 1, 0);
        });
    }
}
