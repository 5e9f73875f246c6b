package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.IMAGE;
import static dev.vkreel.analyzer.Story.dynamic;
import static dev.vkreel.analyzer.rules.ShaderCases.stage;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.Story;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;

/** A trigger and a near miss for each rule on old commands and shaders that do what only a later feature allows. */
final class RelaxationCases {
    private static final VkImageCreateInfo VOLUME = IMAGE.withImageType(VK_IMAGE_TYPE_3D);
    private static final VkImageSubresourceLayers COLOR =
            new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1);
    private static final VkImageSubresourceLayers DEPTH = COLOR.withAspectMask(VK_IMAGE_ASPECT_DEPTH_BIT);
    private static final String READS_FLOATS = "layout(location = 1) in vec4 p; void main() { gl_Position = p; }";

    private RelaxationCases() {}

    static void addTo(Cases cases) {
        transfers(cases);
        nesting(cases);
        shaders(cases);
        interfaces(cases);
        cases.call("maintenance5", on -> bindVertices(on ? VK_WHOLE_SIZE : 16));
        cases.add(
                "maintenance10", (story, on) -> story.on(new CmdSetSampleMaskEXT(0, 1, on ? Ints.EMPTY : Ints.of(1))));
    }

    private static void transfers(Cases cases) {
        cases.add(
                "maintenance8",
                (story, on) -> story.on(CmdCopyImage.ZERO.withPRegions(
                        List.of(VkImageCopy.ZERO.withSrcSubresource(DEPTH).withDstSubresource(on ? COLOR : DEPTH)))));
        cases.add(
                "maintenance8",
                (story, on) -> story.on(CmdBlitImage.ZERO
                        .withSrcImage(story.image(on ? VOLUME : IMAGE))
                        .withPRegions(List.of(VkImageBlit.ZERO
                                .withSrcSubresource(COLOR)
                                .withDstSubresource(COLOR.withBaseArrayLayer(2))))));
        cases.add(
                "maintenance9",
                (story, on) -> story.barrier(
                        VK_PIPELINE_STAGE_TRANSFER_BIT,
                        VkImageMemoryBarrier.ZERO
                                .withImage(story.image(VOLUME))
                                .withSubresourceRange(
                                        new VkImageSubresourceRange(1, 0, 1, 0, on ? 2 : VK_REMAINING_ARRAY_LAYERS))));
        cases.add(
                "maintenance10",
                (story, on) ->
                        story.on(CmdResolveImage2.ZERO.withPResolveImageInfo(VkResolveImageInfo2.ZERO.withPRegions(
                                List.of(VkImageResolve2.ZERO.withSrcSubresource(on ? DEPTH : COLOR))))));
    }

    private static void nesting(Cases cases) {
        cases.add("nestedCommandBuffer", (story, on) -> execute(story, on ? secondary(story, 0) : Story.COMMANDS, 0));
        cases.add(
                "nestedCommandBufferRendering",
                (story, on) ->
                        execute(story, secondary(story, on ? VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT : 0), 0));
        cases.add(
                "nestedCommandBufferSimultaneousUse",
                (story, on) ->
                        execute(story, secondary(story, 0), on ? VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT : 0));
        cases.call(
                "nestedCommandBuffer",
                on -> CmdBeginRendering.ZERO.withPRenderingInfo(
                        VkRenderingInfo.ZERO.withFlags(VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
                                | (on ? VK_RENDERING_CONTENTS_INLINE_BIT_KHR : 0))));
    }

    private static void shaders(Cases cases) {
        cases.add("maintenance9", (story, on) -> story.module(ShaderCases.bitCount(on ? 64 : 32)));
        cases.add("maintenance8", (story, on) -> story.module(ShaderCases.fetchWithOffset(on)));
        cases.add(
                "dynamicRenderingLocalRead",
                (story, on) -> story.pipeline(info -> info.withRenderPass(on ? 0 : info.renderPass())
                        .withPStages(List.of(stage(story, "frag", """
                        layout(binding = 0, input_attachment_index = 0) uniform subpassInput before;
                        layout(location = 0) out vec4 color;
                        void main() { color = subpassLoad(before); }
                        """, true)))));
    }

    private static void interfaces(Cases cases) {
        Cases.Telling unfed = (story, on) -> story.bind(story.pipeline(info -> info.withPStages(
                                List.of(stage(story, "vert", READS_FLOATS, true)))
                        .withPVertexInputState(
                                VkPipelineVertexInputStateCreateInfo.ZERO.withPVertexAttributeDescriptions(
                                        List.of(new VkVertexInputAttributeDescription(
                                                on ? 0 : 1, 0, VK_FORMAT_R32_SFLOAT, 0))))))
                .draw();
        cases.add("maintenance9", unfed);
        cases.add("vertexAttributeRobustness", unfed);
        cases.add(
                "legacyVertexAttributes",
                (story, on) -> story.bind(story.pipeline(
                                info -> info.withPStages(List.of(stage(story, "vert", READS_FLOATS, true)))
                                        .withPDynamicState(dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT))))
                        .on(new CmdSetVertexInputEXT(
                                0,
                                List.of(),
                                List.of(new VkVertexInputAttributeDescription2EXT(
                                        Chain.EMPTY, 1, 0, on ? VK_FORMAT_R32_UINT : VK_FORMAT_R32_SFLOAT, 0))))
                        .draw());
        cases.add("dynamicRenderingUnusedAttachments", (story, on) -> {
            var color = VkRenderingAttachmentInfo.ZERO.withImageView(story.view(IMAGE, view -> view));
            var formats = new VkPipelineRenderingCreateInfo(0, 1, Ints.of(IMAGE.format()), 0, 0);
            story.on(CmdBeginRendering.ZERO.withPRenderingInfo(
                            VkRenderingInfo.ZERO.withPColorAttachments(on ? List.of(color, color) : List.of(color))))
                    .bind(story.pipeline(info -> info.withRenderPass(0).withPNext(Chain.of(formats))))
                    .draw();
        });
    }

    private static Call bindVertices(long size) {
        return CmdBindVertexBuffers2.ZERO
                .withPBuffers(Longs.of(0))
                .withPOffsets(Longs.of(0))
                .withPSizes(Longs.of(size));
    }

    private static long secondary(Story story, int flags) {
        return story.begin(VK_COMMAND_BUFFER_LEVEL_SECONDARY, VkCommandBufferBeginInfo.ZERO.withFlags(flags));
    }

    private static void execute(Story story, long outer, int innerFlags) {
        story.call(new CmdExecuteCommands(outer, Longs.of(secondary(story, innerFlags))));
    }
}
