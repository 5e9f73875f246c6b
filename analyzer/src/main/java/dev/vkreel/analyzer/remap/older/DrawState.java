package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a pipeline must be told in advance, and shader objects take from their recording: attachments and set states. */
final class DrawState {
    private final Pass pass;
    private final Rendering rendering;
    private final Set<Integer> set = new TreeSet<>();
    private @Nullable Command unknown;

    /** @param states those that have been set, and that stay dynamic in the end */
    record Summary(Chain rendering, List<Integer> states) {
        static final Summary NONE = new Summary(Chain.EMPTY, List.of());

        /** All but the flags, the layout and the stages. */
        VkGraphicsPipelineCreateInfo info() {
            Ints dynamic = Ints.wrap(Stream.concat(states.stream(), DynamicState.extended().stream())
                    .mapToInt(state -> state)
                    .toArray());
            return VkGraphicsPipelineCreateInfo.ZERO
                    .withPNext(rendering)
                    .withPDynamicState(VkPipelineDynamicStateCreateInfo.ZERO.withPDynamicStates(dynamic))
                    .withBasePipelineIndex(-1);
        }
    }

    DrawState(Pass pass, long commandBuffer) {
        this.pass = pass;
        rendering = new Rendering(pass, commandBuffer);
    }

    void follow(Cmd cmd) {
        if (!rendering.follow(cmd) && cmd.command().name().startsWith("vkCmdSet")) note(cmd);
    }

    Summary summary() {
        if (unknown != null) throw pass.blocked("follows " + unknown + ", whose state is not put into a pipeline");
        return new Summary(rendering.describe(), List.copyOf(set));
    }

    private void note(Cmd cmd) {
        switch (cmd.command().canonical()) {
            case vkCmdSetLineWidth -> set.add(VK_DYNAMIC_STATE_LINE_WIDTH);
            case vkCmdSetLineStipple -> set.add(VK_DYNAMIC_STATE_LINE_STIPPLE);
            case vkCmdSetDepthBias, vkCmdSetDepthBias2EXT -> set.add(VK_DYNAMIC_STATE_DEPTH_BIAS);
            case vkCmdSetDepthBounds -> set.add(VK_DYNAMIC_STATE_DEPTH_BOUNDS);
            case vkCmdSetDepthClampRangeEXT -> set.add(VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT);
            case vkCmdSetBlendConstants -> set.add(VK_DYNAMIC_STATE_BLEND_CONSTANTS);
            case vkCmdSetColorWriteEnableEXT -> set.add(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT);
            case vkCmdSetStencilCompareMask -> set.add(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK);
            case vkCmdSetStencilWriteMask -> set.add(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK);
            case vkCmdSetStencilReference -> set.add(VK_DYNAMIC_STATE_STENCIL_REFERENCE);
            case vkCmdSetSampleLocationsEXT -> set.add(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT);
            case vkCmdSetFragmentShadingRateKHR -> set.add(VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR);
            case vkCmdSetAttachmentFeedbackLoopEnableEXT ->
                set.add(VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT);
            case vkCmdSetDiscardRectangleEXT -> set.add(VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT);
            case vkCmdSetDiscardRectangleEnableEXT -> set.add(VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT);
            case vkCmdSetDiscardRectangleModeEXT -> set.add(VK_DYNAMIC_STATE_DISCARD_RECTANGLE_MODE_EXT);
            case vkCmdSetEvent, vkCmdSetEvent2, vkCmdSetDeviceMask, vkCmdSetCheckpointNV -> {}
            default -> {
                if (!PipelinePass.canBake(cmd)) unknown = cmd.command();
            }
        }
    }
}
