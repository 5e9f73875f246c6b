package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** One indirect command in a secondary command buffer that is recorded once. {@code DrawIndex} picks the cell. */
public record DrawIndex(Author author) implements Sample {
    private static final String VERTEX = "layout(push_constant) uniform Push { float tint; };\n"
            + Grid.shader("gl_DrawID", "tint + gl_VertexIndex / 6 / 16.0");

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2)
                .and("multiDrawIndirect")
                .and(VkPhysicalDeviceVulkan11Features.class, "shaderDrawParameters");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR).create();
        return author.supply(gpu, Grid.records(), arguments -> {
            VkCommandBuffer secondary = gpu.commandBuffer(VK_COMMAND_BUFFER_LEVEL_SECONDARY);
            var inheritance = VkCommandBufferInheritanceInfo.calloc(gpu.stack())
                    .sType$Default()
                    .renderPass(pass.handle());
            Gpu.check(vkBeginCommandBuffer(
                    secondary,
                    VkCommandBufferBeginInfo.calloc(gpu.stack())
                            .sType$Default()
                            .flags(VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
                            .pInheritanceInfo(inheritance)));
            pipeline.bind(secondary, 0.5f);
            vkCmdDrawIndirect(secondary, arguments.handle(), 0, gpu.usesFeature() ? Grid.CELLS : 1, Grid.STRIDE);
            Gpu.check(vkEndCommandBuffer(secondary));
            return (commands, frame) -> {
                vkCmdBeginRenderPass(commands, pass.beginInfo(), VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
                vkCmdExecuteCommands(commands, secondary);
                vkCmdEndRenderPass(commands);
            };
        });
    }
}
