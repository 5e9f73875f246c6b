package dev.vkreel.softgpu.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A graphics {@code VkPipeline}. Its fixed state is kept as the {@code vkCmdSet*} calls that would set it, so binding it
 * and setting dynamic state are one mechanism.
 */
public final class GraphicsPipeline {
    private static final int INPUT = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
    private static final int PRE_RASTERIZATION = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
    private static final int FRAGMENT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
    private static final int OUTPUT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

    private final Map<Integer, Stage> stages = new HashMap<>();
    private final List<Cmd> settings = new ArrayList<>();
    private final Ints dynamic;
    private Ints locations = Ints.EMPTY;
    private float minSampleShading;
    private boolean clipFollowsClamp;
    private boolean dynamicStrides;
    private boolean ordersColors;
    private boolean ordersDepthStencil;

    /** A pipeline or a library: the parts that the description covers, and those of the libraries that it names. */
    public GraphicsPipeline(VkGraphicsPipelineCreateInfo info, StageCache cache, ObjectTable objects) {
        dynamic =
                info.pDynamicState() == null ? Ints.EMPTY : info.pDynamicState().pDynamicStates();
        var linked = info.pNext().find(VkPipelineLibraryCreateInfoKHR.class);
        Longs libraries = linked == null ? Longs.EMPTY : linked.pLibraries();
        for (long id : libraries.toArray()) link(objects.get(id, GraphicsPipeline.class));
        var named = info.pNext().find(VkGraphicsPipelineLibraryCreateInfoEXT.class);
        var wide = info.pNext().find(VkPipelineCreateFlags2CreateInfo.class);
        long flags = wide != null ? wide.flags() : info.flags();
        int parts = named != null
                ? named.flags()
                : libraries.isEmpty() && (flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) == 0 ? -1 : 0;
        for (VkPipelineShaderStageCreateInfo stage : info.pStages()) {
            if ((parts & (stage.stage() == VK_SHADER_STAGE_FRAGMENT_BIT ? FRAGMENT : PRE_RASTERIZATION)) != 0)
                stages.put(stage.stage(), cache.stage(stage));
        }
        if ((parts & INPUT) != 0) {
            dynamicStrides = dynamic.contains(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE)
                    || dynamic.contains(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
            if (info.pVertexInputState() != null) vertexInput(info.pVertexInputState());
            if (info.pInputAssemblyState() != null) inputAssembly(info.pInputAssemblyState());
        }
        if ((parts & PRE_RASTERIZATION) != 0) {
            if (info.pTessellationState() != null) tessellation(info.pTessellationState());
            viewport(Objects.requireNonNullElse(info.pViewportState(), VkPipelineViewportStateCreateInfo.ZERO));
            rasterization(Objects.requireNonNullElse(
                    info.pRasterizationState(), VkPipelineRasterizationStateCreateInfo.ZERO));
        }
        if ((parts & FRAGMENT) != 0)
            depthStencil(
                    Objects.requireNonNullElse(info.pDepthStencilState(), VkPipelineDepthStencilStateCreateInfo.ZERO));
        if ((parts & (FRAGMENT | OUTPUT)) != 0 && info.pMultisampleState() != null)
            multisample(info.pMultisampleState());
        if ((parts & OUTPUT) != 0)
            colorBlend(Objects.requireNonNullElse(info.pColorBlendState(), VkPipelineColorBlendStateCreateInfo.ZERO));
        var mapping = info.pNext().find(VkRenderingAttachmentLocationInfo.class);
        if ((parts & OUTPUT) != 0 && mapping != null && info.renderPass() == 0)
            locations = mapping.pColorAttachmentLocations();
    }

    private void link(GraphicsPipeline library) {
        stages.putAll(library.stages);
        settings.addAll(library.settings);
        if (!library.locations.isEmpty()) locations = library.locations;
        minSampleShading = Math.max(minSampleShading, library.minSampleShading);
        clipFollowsClamp |= library.clipFollowsClamp;
        dynamicStrides |= library.dynamicStrides;
        ordersColors |= library.ordersColors;
        ordersDepthStencil |= library.ordersDepthStencil;
    }

    /** The shader of a {@code VkShaderStageFlagBits}. */
    public @Nullable Stage stage(int stage) {
        return stages.get(stage);
    }

    /** The location of the fragment output that goes to a colour attachment, or {@code VK_ATTACHMENT_UNUSED}. */
    public int outputFor(int attachment) {
        return attachment < locations.size() ? locations.get(attachment) : attachment;
    }

    /** 0 when sample shading is off. */
    public float minSampleShading() {
        return minSampleShading;
    }

    /** Whether a fragment must find in its input attachments the colours that earlier fragments wrote, with no barrier. */
    public boolean ordersColors() {
        return ordersColors;
    }

    /** The same, for depth or stencil. */
    public boolean ordersDepthStencil() {
        return ordersDepthStencil;
    }

    List<Cmd> settings() {
        return settings;
    }

    boolean hasDynamicStrides() {
        return dynamicStrides;
    }

    private void set(int state, Cmd setting) {
        if (!dynamic.contains(state)) settings.add(setting);
    }

    private void vertexInput(VkPipelineVertexInputStateCreateInfo state) {
        Map<Integer, Integer> divisors = new HashMap<>();
        var divisorState = state.pNext().find(VkPipelineVertexInputDivisorStateCreateInfo.class);
        if (divisorState != null)
            divisorState.pVertexBindingDivisors().forEach(d -> divisors.put(d.binding(), d.divisor()));
        List<VkVertexInputBindingDescription2EXT> bindings = new ArrayList<>();
        for (var b : state.pVertexBindingDescriptions()) {
            bindings.add(new VkVertexInputBindingDescription2EXT(
                    Chain.EMPTY, b.binding(), b.stride(), b.inputRate(), divisors.getOrDefault(b.binding(), 1)));
        }
        List<VkVertexInputAttributeDescription2EXT> attributes = new ArrayList<>();
        for (var a : state.pVertexAttributeDescriptions()) {
            attributes.add(new VkVertexInputAttributeDescription2EXT(
                    Chain.EMPTY, a.location(), a.binding(), a.format(), a.offset()));
        }
        set(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, new CmdSetVertexInputEXT(0, bindings, attributes));
    }

    private void inputAssembly(VkPipelineInputAssemblyStateCreateInfo state) {
        set(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, CmdSetPrimitiveTopology.ZERO.withPrimitiveTopology(state.topology()));
        set(
                VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
                CmdSetPrimitiveRestartEnable.ZERO.withPrimitiveRestartEnable(state.primitiveRestartEnable()));
    }

    private void tessellation(VkPipelineTessellationStateCreateInfo state) {
        var origin = state.pNext().find(VkPipelineTessellationDomainOriginStateCreateInfo.class);
        set(VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, new CmdSetPatchControlPointsEXT(0, state.patchControlPoints()));
        set(
                VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT,
                new CmdSetTessellationDomainOriginEXT(
                        0, origin == null ? VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT : origin.domainOrigin()));
    }

    private void viewport(VkPipelineViewportStateCreateInfo state) {
        if (!dynamic.contains(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT))
            set(VK_DYNAMIC_STATE_VIEWPORT, new CmdSetViewport(0, 0, state.pViewports()));
        if (!dynamic.contains(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT))
            set(VK_DYNAMIC_STATE_SCISSOR, new CmdSetScissor(0, 0, state.pScissors()));
        var control = state.pNext().find(VkPipelineViewportDepthClipControlCreateInfoEXT.class);
        set(
                VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
                new CmdSetDepthClipNegativeOneToOneEXT(0, control != null && control.negativeOneToOne()));
    }

    private void rasterization(VkPipelineRasterizationStateCreateInfo state) {
        set(VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, new CmdSetDepthClampEnableEXT(0, state.depthClampEnable()));
        var clip = state.pNext().find(VkPipelineRasterizationDepthClipStateCreateInfoEXT.class);
        if (clip != null)
            set(VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, new CmdSetDepthClipEnableEXT(0, clip.depthClipEnable()));
        clipFollowsClamp = clip == null && !dynamic.contains(VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT);
        set(
                VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
                CmdSetRasterizerDiscardEnable.ZERO.withRasterizerDiscardEnable(state.rasterizerDiscardEnable()));
        set(VK_DYNAMIC_STATE_POLYGON_MODE_EXT, new CmdSetPolygonModeEXT(0, state.polygonMode()));
        set(VK_DYNAMIC_STATE_CULL_MODE, CmdSetCullMode.ZERO.withCullMode(state.cullMode()));
        set(VK_DYNAMIC_STATE_FRONT_FACE, CmdSetFrontFace.ZERO.withFrontFace(state.frontFace()));
        set(
                VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                CmdSetDepthBiasEnable.ZERO.withDepthBiasEnable(state.depthBiasEnable()));
        set(
                VK_DYNAMIC_STATE_DEPTH_BIAS,
                new CmdSetDepthBias(
                        0, state.depthBiasConstantFactor(), state.depthBiasClamp(), state.depthBiasSlopeFactor()));
        set(VK_DYNAMIC_STATE_LINE_WIDTH, new CmdSetLineWidth(0, state.lineWidth()));
        var provoking = state.pNext().find(VkPipelineRasterizationProvokingVertexStateCreateInfoEXT.class);
        set(
                VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT,
                new CmdSetProvokingVertexModeEXT(
                        0,
                        provoking == null
                                ? VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT
                                : provoking.provokingVertexMode()));
        var line = Objects.requireNonNullElse(
                state.pNext().find(VkPipelineRasterizationLineStateCreateInfo.class),
                VkPipelineRasterizationLineStateCreateInfo.ZERO);
        set(
                VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
                new CmdSetLineRasterizationModeEXT(0, line.lineRasterizationMode()));
        set(VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, new CmdSetLineStippleEnableEXT(0, line.stippledLineEnable()));
        set(
                VK_DYNAMIC_STATE_LINE_STIPPLE,
                CmdSetLineStipple.ZERO
                        .withLineStippleFactor(line.lineStippleFactor())
                        .withLineStipplePattern(line.lineStipplePattern()));
    }

    private void multisample(VkPipelineMultisampleStateCreateInfo state) {
        minSampleShading = state.sampleShadingEnable() ? state.minSampleShading() : 0;
        set(
                VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT,
                new CmdSetRasterizationSamplesEXT(0, state.rasterizationSamples()));
        set(
                VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                new CmdSetSampleMaskEXT(0, state.rasterizationSamples(), state.pSampleMask()));
        set(
                VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT,
                new CmdSetAlphaToCoverageEnableEXT(0, state.alphaToCoverageEnable()));
        set(VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, new CmdSetAlphaToOneEnableEXT(0, state.alphaToOneEnable()));
    }

    private void depthStencil(VkPipelineDepthStencilStateCreateInfo state) {
        ordersDepthStencil = (state.flags()
                        & (VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT
                                | VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT))
                != 0;
        set(
                VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                CmdSetDepthTestEnable.ZERO.withDepthTestEnable(state.depthTestEnable()));
        set(
                VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                CmdSetDepthWriteEnable.ZERO.withDepthWriteEnable(state.depthWriteEnable()));
        set(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, CmdSetDepthCompareOp.ZERO.withDepthCompareOp(state.depthCompareOp()));
        set(
                VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                CmdSetDepthBoundsTestEnable.ZERO.withDepthBoundsTestEnable(state.depthBoundsTestEnable()));
        set(VK_DYNAMIC_STATE_DEPTH_BOUNDS, new CmdSetDepthBounds(0, state.minDepthBounds(), state.maxDepthBounds()));
        set(
                VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
                CmdSetStencilTestEnable.ZERO.withStencilTestEnable(state.stencilTestEnable()));
        stencil(VK_STENCIL_FACE_FRONT_BIT, state.front());
        stencil(VK_STENCIL_FACE_BACK_BIT, state.back());
    }

    private void stencil(int face, VkStencilOpState state) {
        set(
                VK_DYNAMIC_STATE_STENCIL_OP,
                new CmdSetStencilOp(
                        Command.vkCmdSetStencilOp,
                        0,
                        face,
                        state.failOp(),
                        state.passOp(),
                        state.depthFailOp(),
                        state.compareOp()));
        set(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, new CmdSetStencilCompareMask(0, face, state.compareMask()));
        set(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, new CmdSetStencilWriteMask(0, face, state.writeMask()));
        set(VK_DYNAMIC_STATE_STENCIL_REFERENCE, new CmdSetStencilReference(0, face, state.reference()));
    }

    private void colorBlend(VkPipelineColorBlendStateCreateInfo state) {
        ordersColors =
                (state.flags() & VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT)
                        != 0;
        int count = state.pAttachments().size();
        int[] enables = new int[count];
        int[] masks = new int[count];
        List<VkColorBlendEquationEXT> equations = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            VkPipelineColorBlendAttachmentState a = state.pAttachments().get(i);
            enables[i] = a.blendEnable() ? VK_TRUE : VK_FALSE;
            masks[i] = a.colorWriteMask();
            equations.add(new VkColorBlendEquationEXT(
                    a.srcColorBlendFactor(),
                    a.dstColorBlendFactor(),
                    a.colorBlendOp(),
                    a.srcAlphaBlendFactor(),
                    a.dstAlphaBlendFactor(),
                    a.alphaBlendOp()));
        }
        var writes = state.pNext().find(VkPipelineColorWriteCreateInfoEXT.class);
        set(
                VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT,
                new CmdSetColorWriteEnableEXT(0, writes == null ? Ints.EMPTY : writes.pColorWriteEnables()));
        set(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, new CmdSetColorBlendEnableEXT(0, 0, Ints.wrap(enables)));
        set(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, new CmdSetColorWriteMaskEXT(0, 0, Ints.wrap(masks)));
        set(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, new CmdSetColorBlendEquationEXT(0, 0, equations));
        set(VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, new CmdSetLogicOpEnableEXT(0, state.logicOpEnable()));
        set(VK_DYNAMIC_STATE_LOGIC_OP_EXT, new CmdSetLogicOpEXT(0, state.logicOp()));
        set(VK_DYNAMIC_STATE_BLEND_CONSTANTS, new CmdSetBlendConstants(0, state.blendConstants()));
    }

    /** Without a word on depth clipping, Vulkan clips exactly when it does not clamp. */
    boolean clipFollowsClamp() {
        return clipFollowsClamp;
    }
}
