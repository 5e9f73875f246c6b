package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Describes a graphics pipeline for a {@link Scene}. By default it draws triangles of {@link Vertices} in their colours. */
public final class Pipeline {
    public static final String VERTEX = """
            #version 460
            layout(location = 0) in vec4 position;
            layout(location = 1) in vec4 tint;
            layout(location = 0) out vec4 color;
            void main() { gl_Position = position; gl_PointSize = 1; color = tint; }
            """;
    public static final String FRAGMENT = """
            #version 460
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 result;
            void main() { result = color; }
            """;
    /** With {@link #EVALUATION}, it makes a triangle of the first three vertices of a patch. */
    private static final String CONTROL = """
            #version 460
            #extension GL_EXT_multiview : enable
            layout(vertices = 3) out;
            layout(location = 0) in vec4 colors[];
            layout(location = 0) out vec4 corners[];
            void main() {
                corners[gl_InvocationID] = colors[gl_InvocationID];
                gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                gl_TessLevelOuter = float[](1, 1, 1, 1);
                gl_TessLevelInner = float[](1, 1);
            }
            """;

    private static final String EVALUATION = """
            #version 460
            #extension GL_EXT_multiview : enable
            layout(triangles) in;
            layout(location = 0) in vec4 corners[];
            layout(location = 0) out vec4 color;
            void main() {
                color = mat3x4(corners[0], corners[1], corners[2]) * gl_TessCoord;
                gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
            }
            """;

    public static final VkPipelineColorBlendAttachmentState OPAQUE =
            VkPipelineColorBlendAttachmentState.ZERO.withColorWriteMask(0xF);

    private static final Map<String, Integer> STAGES = Map.of(
            "vert",
            VK_SHADER_STAGE_VERTEX_BIT,
            "tesc",
            VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
            "tese",
            VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
            "geom",
            VK_SHADER_STAGE_GEOMETRY_BIT,
            "frag",
            VK_SHADER_STAGE_FRAGMENT_BIT);

    private final Map<String, String> sources = new TreeMap<>(Map.of("vert", VERTEX, "frag", FRAGMENT));
    private final List<UnaryOperator<VkGraphicsPipelineCreateInfo>> changes = new ArrayList<>();

    /** The stage is named as a file ending; a null source leaves it out. */
    public Pipeline shader(String stage, String source) {
        sources.compute(stage, (_, _) -> source);
        return this;
    }

    /** Replaces some text of a stage's source. */
    public Pipeline edit(String stage, String text, String replacement) {
        assertThat(sources.get(stage)).contains(text);
        return shader(stage, sources.get(stage).replace(text, replacement));
    }

    public Pipeline change(UnaryOperator<VkGraphicsPipelineCreateInfo> change) {
        changes.add(change);
        return this;
    }

    /** Adds a struct to the chain of the whole description. */
    public Pipeline chain(Chained struct) {
        return change(info -> info.withPNext(info.pNext().with(struct)));
    }

    public Pipeline patches(int size) {
        return topology(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, false)
                .shader("tesc", CONTROL)
                .shader("tese", EVALUATION)
                .change(info -> info.withPTessellationState(
                        VkPipelineTessellationStateCreateInfo.ZERO.withPatchControlPoints(size)));
    }

    public Pipeline topology(int topology, boolean restart) {
        return change(info -> info.withPInputAssemblyState(
                new VkPipelineInputAssemblyStateCreateInfo(Chain.EMPTY, 0, topology, restart)));
    }

    public Pipeline input(UnaryOperator<VkPipelineVertexInputStateCreateInfo> change) {
        return change(info -> info.withPVertexInputState(change.apply(info.pVertexInputState())));
    }

    public Pipeline viewport(UnaryOperator<VkPipelineViewportStateCreateInfo> change) {
        return change(info -> info.withPViewportState(change.apply(info.pViewportState())));
    }

    public Pipeline rasterization(UnaryOperator<VkPipelineRasterizationStateCreateInfo> change) {
        return change(info -> info.withPRasterizationState(change.apply(info.pRasterizationState())));
    }

    public Pipeline multisample(UnaryOperator<VkPipelineMultisampleStateCreateInfo> change) {
        return change(info -> info.withPMultisampleState(change.apply(info.pMultisampleState())));
    }

    public Pipeline depthStencil(UnaryOperator<VkPipelineDepthStencilStateCreateInfo> change) {
        return change(info -> info.withPDepthStencilState(change.apply(info.pDepthStencilState())));
    }

    public Pipeline depth(int compareOp) {
        return depthStencil(state ->
                state.withDepthTestEnable(true).withDepthWriteEnable(true).withDepthCompareOp(compareOp));
    }

    public Pipeline colorBlend(UnaryOperator<VkPipelineColorBlendStateCreateInfo> change) {
        return change(info -> info.withPColorBlendState(change.apply(info.pColorBlendState())));
    }

    public Pipeline attachments(VkPipelineColorBlendAttachmentState... attachments) {
        return colorBlend(
                state -> state.withAttachmentCount(attachments.length).withPAttachments(List.of(attachments)));
    }

    public Pipeline blend(int source, int target, int op) {
        return attachments(new VkPipelineColorBlendAttachmentState(
                true, source, target, op, source, target, op, OPAQUE.colorWriteMask()));
    }

    public Pipeline dynamic(int... states) {
        return change(
                info -> info.withPDynamicState(new VkPipelineDynamicStateCreateInfo(Chain.EMPTY, 0, Ints.of(states))));
    }

    /** Makes the pipeline from the scene's own part of the description, and gives the command that binds it. */
    Cmd create(Gpu gpu, VkGraphicsPipelineCreateInfo base) {
        List<VkPipelineShaderStageCreateInfo> stages = new ArrayList<>();
        sources.forEach((stage, source) -> stages.add(gpu.stage(STAGES.get(stage), Gpu.glsl(stage, source))));
        VkGraphicsPipelineCreateInfo info = base.withStageCount(stages.size())
                .withPStages(stages)
                .withPVertexInputState(Vertices.INPUT)
                .withPInputAssemblyState(
                        VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST))
                .withPRasterizationState(VkPipelineRasterizationStateCreateInfo.ZERO.withLineWidth(1))
                .withPDepthStencilState(VkPipelineDepthStencilStateCreateInfo.ZERO);
        for (var change : changes) info = change.apply(info);
        List<VkGraphicsPipelineCreateInfo> infos = List.of(info);
        return new CmdBindPipeline(
                0,
                VK_PIPELINE_BIND_POINT_GRAPHICS,
                gpu.create(id -> new CreateGraphicsPipelines(Gpu.DEVICE, 0, infos, Longs.of(id), 0)));
    }
}
