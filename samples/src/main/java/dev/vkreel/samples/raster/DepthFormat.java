package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** Crossing ramps in a D24S8 attachment, which not every device has; a stencil test then keeps a square to them. */
public final class DepthFormat implements Sample {
    @Override
    public Frame prepare(Gpu gpu) {
        var format = VkFormatProperties.malloc(gpu.stack());
        vkGetPhysicalDeviceFormatProperties(gpu.adapter().handle(), VK_FORMAT_D24_UNORM_S8_UINT, format);
        gpu.adapter()
                .require(
                        (format.optimalTilingFeatures() & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT) != 0,
                        "VK_FORMAT_D24_UNORM_S8_UINT");
        Pass pass = Pass.withDepth(gpu, VK_FORMAT_D24_UNORM_S8_UINT);
        Pipeline marking = pass.pipeline(Glsl.RAMP, Glsl.COLOR)
                .depthStencil(state -> stencil(state, VK_COMPARE_OP_ALWAYS))
                .create();
        Pipeline masked = pass.pipeline(Glsl.SQUARE, Glsl.COLOR)
                .depthStencil(state -> stencil(state.depthTestEnable(false), VK_COMPARE_OP_EQUAL))
                .create();
        return pass.frame((commands, frame) -> {
            marking.draw(commands, 6, -0.25f, 0.25f, 0.75f, 0);
            marking.draw(commands, 6, 0, 0.75f, 0.25f, 0.3f);
            masked.draw(commands, 6, 0.5f, 0.5f, 0.375f, 0.6f);
        });
    }

    private static void stencil(VkPipelineDepthStencilStateCreateInfo state, int compare) {
        state.stencilTestEnable(true)
                .front(face -> face.passOp(VK_STENCIL_OP_REPLACE)
                        .compareOp(compare)
                        .compareMask(1)
                        .writeMask(1)
                        .reference(1))
                .back(state.front());
    }
}
