package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Ints;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The value that a command gives to a dynamic state, and the change that gives a pipeline the same.
 *
 * @param index the attachment, viewport, binding or stencil face; 0 for a state that has one value
 */
record Setting(int state, int index, Object value, UnaryOperator<Pipeline> bake) {
    /** The settings of a command. It has none when it sets no state, or one that no pass makes static. */
    static List<Setting> of(Cmd cmd) {
        if (!(cmd instanceof CmdBindVertexBuffers2) && !cmd.command().name().startsWith("vkCmdSet")) return List.of();
        return switch (cmd) {
            case CmdBindVertexBuffers2 set when set.pStrides().isEmpty() -> List.of();
            case CmdBindVertexBuffers2 set ->
                each(
                        VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE,
                        set.firstBinding(),
                        set.pStrides().stream().boxed().toList(),
                        (binding, stride) ->
                                p -> p.withVertexInput(input -> input.withPVertexBindingDescriptions(Lists.map(
                                        input.pVertexBindingDescriptions(),
                                        old -> old.binding() == binding ? old.withStride(stride.intValue()) : old))));
            case CmdSetVertexInputEXT set ->
                one(
                        VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
                        set.withCommandBuffer(0),
                        p -> p.withVertexInput(_ -> vertexInput(set)));
            case CmdSetPrimitiveTopology set ->
                one(
                        VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
                        set.primitiveTopology(),
                        p -> p.withAssembly(a -> a.withTopology(set.primitiveTopology())));
            case CmdSetPrimitiveRestartEnable set ->
                one(
                        VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
                        set.primitiveRestartEnable(),
                        p -> p.withAssembly(a -> a.withPrimitiveRestartEnable(set.primitiveRestartEnable())));
            case CmdSetPatchControlPointsEXT set ->
                one(
                        VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
                        set.patchControlPoints(),
                        p -> p.withTessellation(t -> t.withPatchControlPoints(set.patchControlPoints())));
            case CmdSetTessellationDomainOriginEXT set ->
                one(
                        VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT,
                        set.domainOrigin(),
                        p -> p.withTessellation(t -> t.withPNext(t.pNext()
                                .with(new VkPipelineTessellationDomainOriginStateCreateInfo(set.domainOrigin())))));
            case CmdSetViewport set ->
                each(
                        VK_DYNAMIC_STATE_VIEWPORT,
                        set.firstViewport(),
                        set.pViewports(),
                        (i, value) -> p -> p.withViewport(
                                v -> v.withPViewports(put(v.pViewports(), v.viewportCount(), i, value))));
            case CmdSetScissor set ->
                each(
                        VK_DYNAMIC_STATE_SCISSOR,
                        set.firstScissor(),
                        set.pScissors(),
                        (i, value) -> p ->
                                p.withViewport(v -> v.withPScissors(put(v.pScissors(), v.scissorCount(), i, value))));
            case CmdSetViewportWithCount set ->
                one(
                        VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
                        set.pViewports(),
                        p -> p.withViewport(v ->
                                v.withViewportCount(set.pViewports().size()).withPViewports(set.pViewports())));
            case CmdSetScissorWithCount set ->
                one(
                        VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
                        set.pScissors(),
                        p -> p.withViewport(
                                v -> v.withScissorCount(set.pScissors().size()).withPScissors(set.pScissors())));
            case CmdSetDepthClipNegativeOneToOneEXT set ->
                one(
                        VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
                        set.negativeOneToOne(),
                        p -> p.withViewport(v -> v.withPNext(unlessDefault(
                                v.pNext(),
                                new VkPipelineViewportDepthClipControlCreateInfoEXT(set.negativeOneToOne()),
                                !set.negativeOneToOne()))));
            default -> ofRasterizer(cmd);
        };
    }

    private static List<Setting> ofRasterizer(Cmd cmd) {
        return switch (cmd) {
            case CmdSetCullMode set ->
                raster(
                        VK_DYNAMIC_STATE_CULL_MODE,
                        set.cullMode(),
                        VkPipelineRasterizationStateCreateInfo::withCullMode);
            case CmdSetFrontFace set ->
                raster(
                        VK_DYNAMIC_STATE_FRONT_FACE,
                        set.frontFace(),
                        VkPipelineRasterizationStateCreateInfo::withFrontFace);
            case CmdSetRasterizerDiscardEnable set ->
                raster(
                        VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
                        set.rasterizerDiscardEnable(),
                        VkPipelineRasterizationStateCreateInfo::withRasterizerDiscardEnable);
            case CmdSetDepthBiasEnable set ->
                raster(
                        VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                        set.depthBiasEnable(),
                        VkPipelineRasterizationStateCreateInfo::withDepthBiasEnable);
            case CmdSetDepthClampEnableEXT set ->
                raster(
                        VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                        set.depthClampEnable(),
                        VkPipelineRasterizationStateCreateInfo::withDepthClampEnable);
            case CmdSetPolygonModeEXT set ->
                raster(
                        VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
                        set.polygonMode(),
                        VkPipelineRasterizationStateCreateInfo::withPolygonMode);
            case CmdSetDepthClipEnableEXT set ->
                raster(
                        VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
                        set.depthClipEnable(),
                        (r, clip) -> r.withPNext(
                                r.pNext().with(new VkPipelineRasterizationDepthClipStateCreateInfoEXT(0, clip))));
            case CmdSetProvokingVertexModeEXT set ->
                raster(
                        VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT,
                        set.provokingVertexMode(),
                        (r, mode) -> r.withPNext(unlessDefault(
                                r.pNext(),
                                new VkPipelineRasterizationProvokingVertexStateCreateInfoEXT(mode),
                                mode == VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT)));
            case CmdSetRasterizationStreamEXT set ->
                raster(
                        VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT,
                        set.rasterizationStream(),
                        (r, stream) -> r.withPNext(unlessDefault(
                                r.pNext(),
                                new VkPipelineRasterizationStateStreamCreateInfoEXT(0, stream),
                                stream == 0)));
            case CmdSetConservativeRasterizationModeEXT set ->
                chained(
                        VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT,
                        set.conservativeRasterizationMode(),
                        VkPipelineRasterizationConservativeStateCreateInfoEXT.class,
                        c -> c.withConservativeRasterizationMode(set.conservativeRasterizationMode()));
            case CmdSetExtraPrimitiveOverestimationSizeEXT set ->
                chained(
                        VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT,
                        set.extraPrimitiveOverestimationSize(),
                        VkPipelineRasterizationConservativeStateCreateInfoEXT.class,
                        c -> c.withExtraPrimitiveOverestimationSize(set.extraPrimitiveOverestimationSize()));
            case CmdSetLineRasterizationModeEXT set ->
                chained(
                        VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
                        set.lineRasterizationMode(),
                        VkPipelineRasterizationLineStateCreateInfo.class,
                        line -> line.withLineRasterizationMode(set.lineRasterizationMode()));
            case CmdSetLineStippleEnableEXT set ->
                chained(
                        VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT,
                        set.stippledLineEnable(),
                        VkPipelineRasterizationLineStateCreateInfo.class,
                        // The validation layer wants a valid factor even where that is dynamic.
                        line -> line.withStippledLineEnable(set.stippledLineEnable())
                                .withLineStippleFactor(
                                        Math.max(set.stippledLineEnable() ? 1 : 0, line.lineStippleFactor())));
            case CmdSetLineStipple set ->
                chained(
                        VK_DYNAMIC_STATE_LINE_STIPPLE,
                        set.withCommandBuffer(0),
                        VkPipelineRasterizationLineStateCreateInfo.class,
                        line -> line.withLineStippleFactor(set.lineStippleFactor())
                                .withLineStipplePattern(set.lineStipplePattern()));
            case CmdSetRasterizationSamplesEXT set ->
                multisample(
                        VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT,
                        set.rasterizationSamples(),
                        VkPipelineMultisampleStateCreateInfo::withRasterizationSamples);
            case CmdSetSampleMaskEXT set ->
                multisample(
                        VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                        set.pSampleMask(),
                        VkPipelineMultisampleStateCreateInfo::withPSampleMask);
            case CmdSetAlphaToCoverageEnableEXT set ->
                multisample(
                        VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT,
                        set.alphaToCoverageEnable(),
                        VkPipelineMultisampleStateCreateInfo::withAlphaToCoverageEnable);
            case CmdSetAlphaToOneEnableEXT set ->
                multisample(
                        VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT,
                        set.alphaToOneEnable(),
                        VkPipelineMultisampleStateCreateInfo::withAlphaToOneEnable);
            case CmdSetSampleLocationsEnableEXT set ->
                multisample(
                        VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT,
                        set.sampleLocationsEnable(),
                        (m, enable) -> m.withPNext(change(
                                m.pNext(),
                                VkPipelineSampleLocationsStateCreateInfoEXT.class,
                                locations -> locations.withSampleLocationsEnable(enable))));
            default -> ofPixels(cmd);
        };
    }

    private static List<Setting> ofPixels(Cmd cmd) {
        return switch (cmd) {
            case CmdSetDepthTestEnable set ->
                depth(
                        VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                        set.depthTestEnable(),
                        VkPipelineDepthStencilStateCreateInfo::withDepthTestEnable);
            case CmdSetDepthWriteEnable set ->
                depth(
                        VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                        set.depthWriteEnable(),
                        VkPipelineDepthStencilStateCreateInfo::withDepthWriteEnable);
            case CmdSetDepthCompareOp set ->
                depth(
                        VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
                        set.depthCompareOp(),
                        VkPipelineDepthStencilStateCreateInfo::withDepthCompareOp);
            case CmdSetDepthBoundsTestEnable set ->
                depth(
                        VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                        set.depthBoundsTestEnable(),
                        VkPipelineDepthStencilStateCreateInfo::withDepthBoundsTestEnable);
            case CmdSetDepthBounds set ->
                depth(
                        VK_DYNAMIC_STATE_DEPTH_BOUNDS,
                        set.withCommandBuffer(0),
                        (d, bounds) -> d.withMinDepthBounds(bounds.minDepthBounds())
                                .withMaxDepthBounds(bounds.maxDepthBounds()));
            case CmdSetStencilTestEnable set ->
                depth(
                        VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
                        set.stencilTestEnable(),
                        VkPipelineDepthStencilStateCreateInfo::withStencilTestEnable);
            case CmdSetStencilOp set -> stencil(set);
            case CmdSetLogicOpEXT set ->
                one(VK_DYNAMIC_STATE_LOGIC_OP_EXT, set.logicOp(), p -> p.withBlend(b -> b.withLogicOp(set.logicOp())));
            case CmdSetLogicOpEnableEXT set ->
                one(
                        VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT,
                        set.logicOpEnable(),
                        p -> p.withBlend(b -> b.withLogicOpEnable(set.logicOpEnable())));
            case CmdSetColorWriteEnableEXT set ->
                one(
                        VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT,
                        set.pColorWriteEnables(),
                        p -> p.withBlend(b -> b.withPNext(b.pNext()
                                .with(new VkPipelineColorWriteCreateInfoEXT(Ints.wrap(
                                        Arrays.copyOf(set.pColorWriteEnables().toArray(), b.attachmentCount())))))));
            case CmdSetColorBlendEnableEXT set ->
                each(
                        VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
                        set.firstAttachment(),
                        set.pColorBlendEnables().stream().boxed().toList(),
                        (i, enable) -> p -> p.withAttachment(i, a -> a.withBlendEnable(enable != 0)));
            case CmdSetColorWriteMaskEXT set ->
                each(
                        VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
                        set.firstAttachment(),
                        set.pColorWriteMasks().stream().boxed().toList(),
                        (i, mask) -> p -> p.withAttachment(i, a -> a.withColorWriteMask(mask)));
            case CmdSetColorBlendEquationEXT set ->
                each(
                        VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                        set.firstAttachment(),
                        set.pColorBlendEquations(),
                        (i, e) -> p -> p.withAttachment(
                                i,
                                a -> new VkPipelineColorBlendAttachmentState(
                                        a.blendEnable(),
                                        e.srcColorBlendFactor(),
                                        e.dstColorBlendFactor(),
                                        e.colorBlendOp(),
                                        e.srcAlphaBlendFactor(),
                                        e.dstAlphaBlendFactor(),
                                        e.alphaBlendOp(),
                                        a.colorWriteMask())));
            case CmdSetColorBlendAdvancedEXT set ->
                each(
                        VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT,
                        set.firstAttachment(),
                        set.pColorBlendAdvanced(),
                        (i, e) -> p -> p.withAttachment(
                                        i,
                                        a -> a.withColorBlendOp(e.advancedBlendOp())
                                                .withAlphaBlendOp(e.advancedBlendOp()))
                                .withBlend(b -> b.withPNext(b.pNext()
                                        .with(new VkPipelineColorBlendAdvancedStateCreateInfoEXT(
                                                e.srcPremultiplied(), e.dstPremultiplied(), e.blendOverlap())))));
            default -> List.of();
        };
    }

    private static List<Setting> stencil(CmdSetStencilOp set) {
        UnaryOperator<VkStencilOpState> ops = old -> old.withFailOp(set.failOp())
                .withPassOp(set.passOp())
                .withDepthFailOp(set.depthFailOp())
                .withCompareOp(set.compareOp());
        return IntStream.of(VK_STENCIL_FACE_FRONT_BIT, VK_STENCIL_FACE_BACK_BIT)
                .filter(face -> (set.faceMask() & face) != 0)
                .mapToObj(face -> new Setting(
                        VK_DYNAMIC_STATE_STENCIL_OP,
                        face,
                        ops.apply(VkStencilOpState.ZERO),
                        p -> p.withDepthStencil(d -> face == VK_STENCIL_FACE_FRONT_BIT
                                ? d.withFront(ops.apply(d.front()))
                                : d.withBack(ops.apply(d.back())))))
                .toList();
    }

    private static VkPipelineVertexInputStateCreateInfo vertexInput(CmdSetVertexInputEXT set) {
        List<VkVertexInputBindingDivisorDescription> divisors = set.pVertexBindingDescriptions().stream()
                .filter(binding -> binding.inputRate() == VK_VERTEX_INPUT_RATE_INSTANCE && binding.divisor() != 1)
                .map(binding -> new VkVertexInputBindingDivisorDescription(binding.binding(), binding.divisor()))
                .toList();
        return new VkPipelineVertexInputStateCreateInfo(
                unlessDefault(
                        Chain.EMPTY, new VkPipelineVertexInputDivisorStateCreateInfo(divisors), divisors.isEmpty()),
                0,
                Lists.map(
                        set.pVertexBindingDescriptions(),
                        b -> new VkVertexInputBindingDescription(b.binding(), b.stride(), b.inputRate())),
                Lists.map(
                        set.pVertexAttributeDescriptions(),
                        a -> new VkVertexInputAttributeDescription(a.location(), a.binding(), a.format(), a.offset())));
    }

    /** A struct that only restates the default would ask the target for its extension in vain. */
    private static Chain unlessDefault(Chain chain, Chained struct, boolean isDefault) {
        return isDefault ? chain.without(struct.getClass()) : chain.with(struct);
    }

    private static <S extends Chained> Chain change(Chain chain, Class<S> type, UnaryOperator<S> change) {
        S zero = Members.zero(type);
        S changed = change.apply(requireNonNullElse(chain.find(type), zero));
        return unlessDefault(chain, changed, changed.equals(zero));
    }

    private static <T> List<T> put(List<T> list, int size, int index, T value) {
        return index >= size
                ? list
                : Lists.change(list.size() == size ? list : Collections.nCopies(size, value), index, _ -> value);
    }

    private static List<Setting> one(int state, Object value, UnaryOperator<Pipeline> bake) {
        return List.of(new Setting(state, 0, value, bake));
    }

    private static <V> List<Setting> each(
            int state, int first, List<V> values, BiFunction<Integer, V, UnaryOperator<Pipeline>> bake) {
        // Zink sets the blend states of no attachments.
        if (values.isEmpty()) return List.of(new Setting(state, -1, values, UnaryOperator.identity()));
        return IntStream.range(0, values.size())
                .mapToObj(i -> new Setting(state, first + i, values.get(i), bake.apply(first + i, values.get(i))))
                .toList();
    }

    private static <V> List<Setting> raster(
            int state,
            V value,
            BiFunction<VkPipelineRasterizationStateCreateInfo, V, VkPipelineRasterizationStateCreateInfo> with) {
        return one(state, value, p -> p.withRasterization(old -> with.apply(old, value)));
    }

    private static <S extends Chained> List<Setting> chained(
            int state, Object value, Class<S> type, UnaryOperator<S> change) {
        return raster(state, value, (old, _) -> old.withPNext(change(old.pNext(), type, change)));
    }

    private static <V> List<Setting> multisample(
            int state,
            V value,
            BiFunction<VkPipelineMultisampleStateCreateInfo, V, VkPipelineMultisampleStateCreateInfo> with) {
        return one(state, value, p -> p.withMultisample(old -> with.apply(old, value)));
    }

    private static <V> List<Setting> depth(
            int state,
            V value,
            BiFunction<VkPipelineDepthStencilStateCreateInfo, V, VkPipelineDepthStencilStateCreateInfo> with) {
        return one(state, value, p -> p.withDepthStencil(old -> with.apply(old, value)));
    }
}
