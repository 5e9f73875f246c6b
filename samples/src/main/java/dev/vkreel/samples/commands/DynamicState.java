package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.EXTExtendedDynamicState.*;
import static org.lwjgl.vulkan.EXTExtendedDynamicState2.*;
import static org.lwjgl.vulkan.EXTExtendedDynamicState3.*;
import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** One pipeline draws four squares over a band, with state that commands change between the draws. */
public enum DynamicState implements Sample {
    /** Culling, the depth comparison and the topology. */
    FIRST,
    /** Rasteriser discard and depth bias. */
    SECOND,
    /** The write mask and blending. */
    THIRD;

    private static final int SQUARES = 4;

    @Override
    public Needs needs() {
        Needs base = Needs.vulkan(VK_API_VERSION_1_1);
        return switch (this) {
            case FIRST ->
                base.extension(VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME)
                        .and(VkPhysicalDeviceExtendedDynamicStateFeaturesEXT.class, "extendedDynamicState");
            case SECOND ->
                base.extension(VK_EXT_EXTENDED_DYNAMIC_STATE_2_EXTENSION_NAME)
                        .and(VkPhysicalDeviceExtendedDynamicState2FeaturesEXT.class, "extendedDynamicState2");
            case THIRD ->
                base.extension(VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME)
                        .and(
                                VkPhysicalDeviceExtendedDynamicState3FeaturesEXT.class,
                                "extendedDynamicState3ColorWriteMask")
                        .and(
                                VkPhysicalDeviceExtendedDynamicState3FeaturesEXT.class,
                                "extendedDynamicState3ColorBlendEnable");
        };
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.withDepth(gpu, VK_FORMAT_D16_UNORM);
        Pipeline band = pass.pipeline(Glsl.RAMP, Glsl.COLOR).create();
        PipelineBuilder builder = pass.pipeline(Glsl.SQUARE, Glsl.COLOR)
                .blend(0, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)
                .rasterization(state -> state.depthBiasConstantFactor(-20_000));
        Pipeline squares = (gpu.usesFeature() ? builder.dynamic(states()) : builder).create();
        return pass.frame((commands, frame) -> {
            band.draw(commands, 6, 0, 0.25f, 0.75f, 0.6f);
            for (int i = 0; i < SQUARES; i++) {
                squares.bind(commands, i % 2 - 0.5f, i < 2 ? -0.5f : 0.5f, 0.4375f, i / 8f);
                if (gpu.usesFeature()) {
                    set(commands, (i + frame) % SQUARES);
                }
                vkCmdDraw(commands, 6, 1, 0, 0);
            }
        });
    }

    private int[] states() {
        return switch (this) {
            case FIRST ->
                new int[] {
                    VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY
                };
            case SECOND -> new int[] {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE};
            case THIRD -> new int[] {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT};
        };
    }

    private void set(VkCommandBuffer commands, int square) {
        switch (this) {
            case FIRST -> {
                vkCmdSetCullModeEXT(commands, square == 1 ? VK_CULL_MODE_FRONT_AND_BACK : VK_CULL_MODE_NONE);
                vkCmdSetDepthCompareOpEXT(commands, square == 2 ? VK_COMPARE_OP_GREATER : VK_COMPARE_OP_LESS);
                vkCmdSetPrimitiveTopologyEXT(
                        commands,
                        square == 3 ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
            }
            case SECOND -> {
                vkCmdSetRasterizerDiscardEnableEXT(commands, square == 1);
                vkCmdSetDepthBiasEnableEXT(commands, square == 2);
            }
            case THIRD -> {
                vkCmdSetColorWriteMaskEXT(
                        commands, 0, new int[] {square == 2 ? VK_COLOR_COMPONENT_R_BIT : PipelineBuilder.RGBA});
                vkCmdSetColorBlendEnableEXT(commands, 0, new int[] {square == 1 ? VK_FALSE : VK_TRUE});
            }
        }
    }
}
