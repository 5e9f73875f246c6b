package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** Describes a graphics pipeline. It starts as opaque, unculled triangles over the whole picture. */
public final class PipelineBuilder {
    public static final int RGBA =
            VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;
    private static final int MAX_INPUTS = 8;

    private final Gpu gpu;
    private final Map<Integer, String> shaders = new TreeMap<>();
    private final VkVertexInputBindingDescription.Buffer vertexBindings;
    private final VkVertexInputAttributeDescription.Buffer attributes;
    private final VkPipelineInputAssemblyStateCreateInfo assembly;
    private final VkPipelineViewportStateCreateInfo viewport;
    private final VkPipelineRasterizationStateCreateInfo rasterization;
    private final VkPipelineMultisampleStateCreateInfo multisample;
    private final VkPipelineDepthStencilStateCreateInfo depthStencil;
    private final VkPipelineColorBlendAttachmentState.Buffer attachments;
    private final VkPipelineColorBlendStateCreateInfo colorBlend;
    private final VkGraphicsPipelineCreateInfo.Buffer info;

    public PipelineBuilder(Gpu gpu, int colorCount, String vertexShader, String fragmentShader) {
        this.gpu = gpu;
        MemoryStack stack = gpu.stack();
        shaders.put(VK_SHADER_STAGE_VERTEX_BIT, vertexShader);
        shaders.put(VK_SHADER_STAGE_FRAGMENT_BIT, fragmentShader);
        vertexBindings = VkVertexInputBindingDescription.calloc(MAX_INPUTS, stack);
        attributes = VkVertexInputAttributeDescription.calloc(MAX_INPUTS, stack);
        assembly = VkPipelineInputAssemblyStateCreateInfo.calloc(stack)
                .sType$Default()
                .topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
        int width = gpu.picture().width();
        int height = gpu.picture().height();
        viewport = VkPipelineViewportStateCreateInfo.calloc(stack)
                .sType$Default()
                .viewportCount(1)
                .scissorCount(1)
                .pViewports(
                        VkViewport.calloc(1, stack).width(width).height(height).maxDepth(1))
                .pScissors(VkRect2D.calloc(1, stack).extent(extent -> extent.set(width, height)));
        rasterization = VkPipelineRasterizationStateCreateInfo.calloc(stack)
                .sType$Default()
                .lineWidth(1);
        multisample = VkPipelineMultisampleStateCreateInfo.calloc(stack)
                .sType$Default()
                .rasterizationSamples(VK_SAMPLE_COUNT_1_BIT);
        depthStencil = VkPipelineDepthStencilStateCreateInfo.calloc(stack)
                .sType$Default()
                .depthCompareOp(VK_COMPARE_OP_LESS);
        attachments = VkPipelineColorBlendAttachmentState.calloc(colorCount, stack);
        attachments.forEach(attachment -> attachment.colorWriteMask(RGBA));
        colorBlend = VkPipelineColorBlendStateCreateInfo.calloc(stack)
                .sType$Default()
                .pAttachments(attachments);
        info = VkGraphicsPipelineCreateInfo.calloc(1, stack)
                .sType$Default()
                .pInputAssemblyState(assembly)
                .pViewportState(viewport)
                .pRasterizationState(rasterization)
                .pMultisampleState(multisample)
                .pDepthStencilState(depthStencil)
                .pColorBlendState(colorBlend);
    }

    public PipelineBuilder shader(int stage, String source) {
        shaders.put(stage, source);
        return this;
    }

    /** Adds a vertex binding of packed float vectors with so many components each, at the next locations. */
    public PipelineBuilder input(int rate, int... components) {
        int[] formats = {
            VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT
        };
        int binding = vertexBindings.position();
        int offset = 0;
        for (int count : components) {
            int location = attributes.position();
            attributes.get().set(location, binding, formats[count - 1], offset);
            offset += count * Float.BYTES;
        }
        vertexBindings.get().set(binding, offset, rate);
        return this;
    }

    public PipelineBuilder topology(int topology) {
        assembly.topology(topology);
        return this;
    }

    public PipelineBuilder assembly(Consumer<VkPipelineInputAssemblyStateCreateInfo> change) {
        change.accept(assembly);
        return this;
    }

    public PipelineBuilder viewport(Consumer<VkPipelineViewportStateCreateInfo> change) {
        change.accept(viewport);
        return this;
    }

    public PipelineBuilder rasterization(Consumer<VkPipelineRasterizationStateCreateInfo> change) {
        change.accept(rasterization);
        return this;
    }

    public PipelineBuilder multisample(Consumer<VkPipelineMultisampleStateCreateInfo> change) {
        change.accept(multisample);
        return this;
    }

    public PipelineBuilder depthStencil(Consumer<VkPipelineDepthStencilStateCreateInfo> change) {
        change.accept(depthStencil);
        return this;
    }

    public PipelineBuilder colorBlend(Consumer<VkPipelineColorBlendStateCreateInfo> change) {
        change.accept(colorBlend);
        return this;
    }

    /** Adds source and destination colour with these factors, and keeps the destination's alpha. */
    public PipelineBuilder blend(int attachment, int sourceFactor, int destinationFactor) {
        attachments
                .get(attachment)
                .blendEnable(true)
                .srcColorBlendFactor(sourceFactor)
                .dstColorBlendFactor(destinationFactor)
                .dstAlphaBlendFactor(VK_BLEND_FACTOR_ONE);
        return this;
    }

    public PipelineBuilder dynamic(int... states) {
        info.pDynamicState(VkPipelineDynamicStateCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .pDynamicStates(gpu.stack().ints(states)));
        return this;
    }

    /** Leaves out a shader, for a library that is not to hold it. */
    public PipelineBuilder without(int stage) {
        shaders.remove(stage);
        return this;
    }

    public PipelineBuilder info(Consumer<VkGraphicsPipelineCreateInfo> change) {
        change.accept(info.get(0));
        return this;
    }

    public Pipeline create(Binding... bindings) {
        return create(Layout.of(gpu, bindings));
    }

    public Pipeline create(Layout layout) {
        var stages = VkPipelineShaderStageCreateInfo.calloc(shaders.size(), gpu.stack());
        shaders.forEach((stage, source) -> Glsl.stage(gpu, stages.get(), stage, source));
        var input = VkPipelineVertexInputStateCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .pVertexBindingDescriptions(vertexBindings.flip())
                .pVertexAttributeDescriptions(attributes.flip());
        info.stageCount(shaders.size())
                .pStages(shaders.isEmpty() ? null : stages.flip())
                .pVertexInputState(input)
                .layout(layout.handle());
        return Pipeline.graphics(gpu, info, layout);
    }
}
