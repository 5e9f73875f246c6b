package dev.vkreel.testing;

import static dev.vkreel.testing.ImageLab.COMMANDS;
import static dev.vkreel.testing.ImageLab.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A shader that evaluates GLSL expressions on one image, once for each lane. The image is {@code t}, and each lane has
 * the operands {@code vec4 a, b, c}. As a fragment shader, four lanes in a row make a quad. SwiftShader decodes
 * compressed images, and joins the faces of cubes, only for draws.
 *
 * @param declaration such as {@code uniform sampler2D} or {@code layout(r32ui) uniform uimage2D}
 * @param expressions each gives a four-component vector
 */
public record Probe(String declaration, boolean fragment, List<String> expressions) {
    public static final int OPERANDS = 12;

    private static final Map<String, Bytes> COMPILED = new HashMap<>();
    private static final String SOURCE = """
        #version 450
        layout(binding = 0) %s t;
        layout(binding = 1) readonly buffer Operands { vec4 operands[]; };
        layout(binding = 2) writeonly buffer Results { uvec4 results[]; };
        uvec4 bits(vec4 v) { return floatBitsToUint(v); }
        uvec4 bits(ivec4 v) { return uvec4(v); }
        uvec4 bits(uvec4 v) { return v; }
        %s
        void main() {
            int lane = %s;
            vec4 a = operands[3 * lane], b = operands[3 * lane + 1], c = operands[3 * lane + 2];
            %s
        }
        """;
    /** Half of a viewport of twice the size. Clipping would cut through quads, and helper lanes read no buffers on lavapipe. */
    private static final String COVER = """
        #version 450
        void main() { gl_Position = vec4(gl_VertexIndex == 1 ? 1 : -1, gl_VertexIndex == 2 ? 1 : -1, 0, 1); }
        """;

    public static Probe compute(String declaration, String... expressions) {
        return new Probe(declaration, false, List.of(expressions));
    }

    public static Probe fragment(String declaration, String... expressions) {
        return new Probe(declaration, true, List.of(expressions));
    }

    /** Returns four words for each expression of each lane. Lanes come in multiples of 32; the sampler is 0 where there is none. */
    public int[] run(ImageLab lab, long view, long sampler, float[] operands) {
        return MemorySegment.ofArray(lab.read(submit(lab, view, sampler, operands)))
                .toArray(JAVA_INT_UNALIGNED);
    }

    /** As {@link #run}, and returns the buffer that holds the results. */
    public long submit(ImageLab lab, long view, long sampler, float[] operands) {
        int lanes = operands.length / OPERANDS;
        long input = lab.buffer(MemorySegment.ofArray(operands).toArray(JAVA_BYTE));
        long output = lab.buffer(new byte[lanes * expressions.size() * 16]);
        int stage = fragment ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_COMPUTE_BIT;
        int type = descriptorType();
        var bindings = List.of(
                new VkDescriptorSetLayoutBinding(0, type, 1, stage, sampler == 0 ? Longs.EMPTY : Longs.of(sampler)),
                new VkDescriptorSetLayoutBinding(1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, stage, Longs.EMPTY),
                new VkDescriptorSetLayoutBinding(2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, stage, Longs.EMPTY));
        long setLayout = lab.create(id -> new CreateDescriptorSetLayout(
                DEVICE, VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(bindings), id, VK_SUCCESS));
        long layout = lab.create(id -> new CreatePipelineLayout(
                DEVICE, VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(Longs.of(setLayout)), id, VK_SUCCESS));
        var sizes = List.of(
                new VkDescriptorPoolSize(type, 3), new VkDescriptorPoolSize(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2));
        long pool = lab.create(id -> new CreateDescriptorPool(
                DEVICE, VkDescriptorPoolCreateInfo.ZERO.withMaxSets(1).withPPoolSizes(sizes), id, VK_SUCCESS));
        long set = lab.create(id -> new AllocateDescriptorSets(
                DEVICE,
                new VkDescriptorSetAllocateInfo(Chain.EMPTY, pool, Longs.of(setLayout)),
                Longs.of(id),
                VK_SUCCESS));
        var write = VkWriteDescriptorSet.ZERO.withDstSet(set).withDescriptorCount(1);
        var image = declaration.endsWith("Buffer")
                ? write.withPTexelBufferView(Longs.of(view))
                : write.withPImageInfo(List.of(new VkDescriptorImageInfo(0, view, ImageLab.GENERAL)));
        lab.run(new UpdateDescriptorSets(
                DEVICE,
                List.of(image.withDescriptorType(type), storage(write, 1, input), storage(write, 2, output)),
                List.of()));
        if (fragment) draw(lab, layout, set, lanes);
        else dispatch(lab, layout, set, lanes);
        return output;
    }

    private void dispatch(ImageLab lab, long layout, long set, int lanes) {
        var info = VkComputePipelineCreateInfo.ZERO
                .withLayout(layout)
                .withStage(stage(
                        lab,
                        VK_SHADER_STAGE_COMPUTE_BIT,
                        "comp",
                        source("layout(local_size_x = 16) in;", "int(gl_GlobalInvocationID.x)")));
        long pipeline =
                lab.create(id -> new CreateComputePipelines(DEVICE, 0, List.of(info), Longs.of(id), VK_SUCCESS));
        lab.submit(
                new CmdBindPipeline(COMMANDS, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline),
                new CmdBindDescriptorSets(
                        COMMANDS, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, Longs.of(set), Ints.EMPTY),
                new CmdDispatch(COMMANDS, lanes / 16, 1, 1));
    }

    private void draw(ImageLab lab, long layout, long set, int lanes) {
        var area = new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(16, lanes / 16));
        long pass = lab.create(id -> new CreateRenderPass(
                DEVICE,
                VkRenderPassCreateInfo.ZERO.withPSubpasses(List.of(VkSubpassDescription.ZERO)),
                id,
                VK_SUCCESS));
        long framebuffer = lab.create(id -> new CreateFramebuffer(
                DEVICE,
                VkFramebufferCreateInfo.ZERO
                        .withRenderPass(pass)
                        .withWidth(16)
                        .withHeight(lanes / 16)
                        .withLayers(1),
                id,
                VK_SUCCESS));
        var info = VkGraphicsPipelineCreateInfo.ZERO
                .withLayout(layout)
                .withRenderPass(pass)
                .withPStages(List.of(
                        stage(lab, VK_SHADER_STAGE_VERTEX_BIT, "vert", COVER),
                        stage(
                                lab,
                                VK_SHADER_STAGE_FRAGMENT_BIT,
                                "frag",
                                source(
                                        "ivec2 p = ivec2(gl_FragCoord);",
                                        "p.y / 2 * 32 + p.x / 2 * 4 + p.y % 2 * 2 + p.x % 2"))))
                .withPVertexInputState(VkPipelineVertexInputStateCreateInfo.ZERO)
                .withPInputAssemblyState(
                        VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST))
                .withPViewportState(new VkPipelineViewportStateCreateInfo(
                        Chain.EMPTY, 0, 1, List.of(new VkViewport(0, 0, 32, lanes / 8f, 0, 1)), 1, List.of(area)))
                .withPRasterizationState(VkPipelineRasterizationStateCreateInfo.ZERO.withLineWidth(1))
                .withPMultisampleState(
                        VkPipelineMultisampleStateCreateInfo.ZERO.withRasterizationSamples(VK_SAMPLE_COUNT_1_BIT));
        long pipeline =
                lab.create(id -> new CreateGraphicsPipelines(DEVICE, 0, List.of(info), Longs.of(id), VK_SUCCESS));
        lab.submit(
                new CmdBeginRenderPass(
                        COMMANDS,
                        VkRenderPassBeginInfo.ZERO
                                .withRenderPass(pass)
                                .withFramebuffer(framebuffer)
                                .withRenderArea(area),
                        VK_SUBPASS_CONTENTS_INLINE),
                new CmdBindPipeline(COMMANDS, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline),
                new CmdBindDescriptorSets(
                        COMMANDS, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, Longs.of(set), Ints.EMPTY),
                new CmdDraw(COMMANDS, 3, 1, 0, 0),
                new CmdEndRenderPass(COMMANDS));
    }

    private String source(String header, String lane) {
        StringBuilder body = new StringBuilder();
        for (int i = 0; i < expressions.size(); i++)
            body.append("results[%d * lane + %d] = bits((%s));\n".formatted(expressions.size(), i, expressions.get(i)));
        return SOURCE.formatted(declaration, header, lane, body);
    }

    private int descriptorType() {
        boolean storage = declaration.contains("image");
        if (declaration.endsWith("Buffer"))
            return storage ? VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
        return storage ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    }

    private static VkWriteDescriptorSet storage(VkWriteDescriptorSet write, int binding, long buffer) {
        return write.withDstBinding(binding)
                .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                .withPBufferInfo(List.of(new VkDescriptorBufferInfo(buffer, 0, VK_WHOLE_SIZE)));
    }

    private static VkPipelineShaderStageCreateInfo stage(ImageLab lab, int stage, String ending, String source) {
        Bytes code = COMPILED.computeIfAbsent(source, _ -> Bytes.wrap(Shaders.glsl(ending, source)));
        long module = lab.create(
                id -> new CreateShaderModule(DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(code), id, VK_SUCCESS));
        return VkPipelineShaderStageCreateInfo.ZERO
                .withStage(stage)
                .withModule(module)
                .withPName("main");
    }
}
