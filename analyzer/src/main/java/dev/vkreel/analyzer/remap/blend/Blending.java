package dev.vkreel.analyzer.remap.blend;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Dim;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the passes of this package share about blend states, and about drawing more than once. */
final class Blending {
    static final Set<Integer> STATES = Set.of(
            VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
            VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
            VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
            VK_DYNAMIC_STATE_LOGIC_OP_EXT,
            VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT,
            VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT,
            VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT);

    /** With the states that {@link #repeat} changes. */
    static final Set<Integer> STATES_AND_TESTS = Stream.concat(
                    STATES.stream(),
                    Stream.of(
                            VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                            VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                            VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
                            VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
                            VK_DYNAMIC_STATE_STENCIL_OP))
            .collect(Collectors.toUnmodifiableSet());

    private Blending() {}

    static VkPipelineColorBlendAttachmentState off(VkPipelineColorBlendAttachmentState state) {
        return VkPipelineColorBlendAttachmentState.ZERO.withColorWriteMask(state.colorWriteMask());
    }

    /** Adds the source and the destination, with the same factors for colour and alpha. */
    static VkPipelineColorBlendAttachmentState sum(
            VkPipelineColorBlendAttachmentState state, int source, int destination) {
        return new VkPipelineColorBlendAttachmentState(
                true,
                source,
                destination,
                VK_BLEND_OP_ADD,
                source,
                destination,
                VK_BLEND_OP_ADD,
                state.colorWriteMask());
    }

    static VkPipelineColorBlendAttachmentState withFactors(
            VkPipelineColorBlendAttachmentState state, IntUnaryOperator change) {
        return state.withSrcColorBlendFactor(change.applyAsInt(state.srcColorBlendFactor()))
                .withDstColorBlendFactor(change.applyAsInt(state.dstColorBlendFactor()))
                .withSrcAlphaBlendFactor(change.applyAsInt(state.srcAlphaBlendFactor()))
                .withDstAlphaBlendFactor(change.applyAsInt(state.dstAlphaBlendFactor()));
    }

    /** The format of a colour attachment, or null where the subpass has none. */
    static @Nullable Format format(Draw draw, int attachment) {
        draw.requirePlainLocations();
        List<Integer> colors = draw.attachments().colors();
        return attachment >= colors.size() || colors.get(attachment) == VK_FORMAT_UNDEFINED
                ? null
                : Format.of(colors.get(attachment));
    }

    static void requireRepeatable(Pass pass, Draw draw) {
        if (draw.pipeline().writesMemory(VK_SHADER_STAGE_ALL))
            throw pass.blocked("must be drawn more than once, and has a shader that writes memory");
        if (draw.isCounted())
            throw pass.blocked("must be drawn more than once, and a query or transform feedback is active");
        if (draw.attachments().readable()
                && draw.pipeline().fact(Blending.class, Boolean.class, Blending::readsAttachment))
            throw pass.blocked("must be drawn more than once, and reads an attachment that it draws to");
    }

    private static boolean readsAttachment(Pipeline pipeline) {
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        return fragment != null
                && fragment.module().usedVariables(fragment.entry()).stream()
                        .anyMatch(variable -> variable.type().withoutArrays() instanceof Type.Image image
                                && image.dim() == Dim.SubpassData);
    }

    /** Whether the draw's own fragments can change what its later fragments are tested against. */
    static boolean writesDepthOrStencil(Draw draw) {
        VkPipelineDepthStencilStateCreateInfo state = draw.pipeline().depthStencil();
        return draw.attachments().depthStencil() != VK_FORMAT_UNDEFINED
                && ((state.depthTestEnable() && state.depthWriteEnable()) || writesStencil(state));
    }

    /**
     * One of several draws that stand for one, of which only one writes depth and stencil. That is the first where it
     * can be, so that the others find the nearest surface by its depth.
     */
    static Pipeline repeat(Pipeline pipeline, int index, int count) {
        VkPipelineDepthStencilStateCreateInfo state = pipeline.depthStencil();
        if (writesStencil(state))
            return index == count - 1
                    ? pipeline
                    : pipeline.withDepthStencil(_ -> state.withDepthWriteEnable(false)
                            .withFront(kept(state.front()))
                            .withBack(kept(state.back())));
        return index == 0 || !state.depthWriteEnable()
                ? pipeline
                : pipeline.withDepthStencil(
                        _ -> state.withDepthWriteEnable(false).withDepthCompareOp(VK_COMPARE_OP_EQUAL));
    }

    private static boolean writesStencil(VkPipelineDepthStencilStateCreateInfo state) {
        return state.stencilTestEnable()
                && !(kept(state.front()).equals(state.front())
                        && kept(state.back()).equals(state.back()));
    }

    private static VkStencilOpState kept(VkStencilOpState face) {
        return face.withFailOp(VK_STENCIL_OP_KEEP)
                .withPassOp(VK_STENCIL_OP_KEEP)
                .withDepthFailOp(VK_STENCIL_OP_KEEP);
    }
}
