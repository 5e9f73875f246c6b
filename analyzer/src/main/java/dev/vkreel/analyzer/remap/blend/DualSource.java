package dev.vkreel.analyzer.remap.blend;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Numeric;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Folds the second source into the first where the equation allows. Otherwise one draw scales the destination, and a
 * second adds the source.
 */
public final class DualSource extends PipelinePass {
    private static final Set<Integer> SECOND = Set.of(
            VK_BLEND_FACTOR_SRC1_COLOR,
            VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR,
            VK_BLEND_FACTOR_SRC1_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA);
    private static final Set<Integer> FIRST = Set.of(
            VK_BLEND_FACTOR_SRC_COLOR,
            VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR,
            VK_BLEND_FACTOR_SRC_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    private static final Set<Integer> OF_ALPHA = Set.of(
            VK_BLEND_FACTOR_SRC_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
            VK_BLEND_FACTOR_SRC1_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA);
    private static final Set<Integer> OF_DESTINATION = Set.of(
            VK_BLEND_FACTOR_DST_COLOR,
            VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR,
            VK_BLEND_FACTOR_DST_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA,
            VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    private static final Set<Integer> INVERTED = Set.of(
            VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR,
            VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
            VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR,
            VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA);

    public DualSource(Context context) {
        super(context);
    }

    /** The equation of one channel. */
    private record Equation(int source, int destination, int op) {
        static Equation of(VkPipelineColorBlendAttachmentState state, int channel) {
            Equation given = channel == ColorOutputs.ALPHA
                    ? new Equation(state.srcAlphaBlendFactor(), state.dstAlphaBlendFactor(), state.alphaBlendOp())
                    : new Equation(state.srcColorBlendFactor(), state.dstColorBlendFactor(), state.colorBlendOp());
            return given.op == VK_BLEND_OP_MIN || given.op == VK_BLEND_OP_MAX
                    ? new Equation(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, given.op)
                    : given;
        }
    }

    /** What the shader can work out for one channel of one output. */
    private interface Channel {
        int value(Sources sources, int channel);
    }

    @Override
    public List<String> removes() {
        return List.of("dualSrcBlend");
    }

    @Override
    protected Set<Integer> bakes() {
        return Blending.STATES_AND_TESTS;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        // SwiftShader ignores the decoration, and would take an unused second source for the first.
        return usesSecond(pipeline)
                || (fragment != null
                        && fragment.module().variables().stream()
                                .anyMatch(variable -> fragment.module()
                                                .decorations()
                                                .value(variable.id(), Decoration.Index)
                                                .orElse(0)
                                        == 1));
    }

    private static boolean usesSecond(Pipeline pipeline) {
        return pipeline.blend().pAttachments().stream()
                .anyMatch(state -> !withoutSecond(state).equals(state));
    }

    private static Pipeline withOneSource(Pipeline pipeline) {
        return pipeline.withAttachments(DualSource::withoutSecond).withShaders(shader -> {
            if (shader.stage() != VK_SHADER_STAGE_FRAGMENT_BIT) return shader;
            ShaderEdit edit = new ShaderEdit(shader);
            new ColorOutputs(shader, edit).hideSecondSource();
            return edit.build();
        });
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!pipeline.fact(DualSource.class, Boolean.class, this::claims)) {
            draw.emit(pipeline);
            return;
        }
        VkPipelineColorBlendAttachmentState state =
                pipeline.blend().pAttachments().stream().findFirst().orElse(VkPipelineColorBlendAttachmentState.ZERO);
        if (!state.blendEnable()
                || pipeline.blend().logicOpEnable()
                || withoutSecond(state).equals(state)
                || pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT) == null) {
            exact("dualSrcBlend", "a second source that has no effect is dropped");
            draw.emit(pipeline.variant(DualSource.class, DualSource::withOneSource));
            return;
        }
        Equation color = Equation.of(state, 0);
        Equation alpha = Equation.of(state, ColorOutputs.ALPHA);
        if (pipeline.multisample().alphaToCoverageEnable())
            approximate("dualSrcBlend", "alpha to coverage sees the weighted alpha");
        if (pipeline.multisample().alphaToOneEnable())
            approximate("dualSrcBlend", "the shader works with its own alpha, which alpha to one then replaces");
        if (isFromShader(alpha.source)
                && (color.source == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE
                        || color.destination == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE))
            approximate("dualSrcBlend", "the saturating factor sees the weighted alpha");
        Channel weighted = (sources, channel) -> sources.weighted(Equation.of(state, channel).source, channel);
        VkPipelineColorBlendAttachmentState unweighted = state.withSrcColorBlendFactor(afterShader(color.source))
                .withSrcAlphaBlendFactor(afterShader(alpha.source));
        if (!isFromShader(color.destination) && !isFromShader(alpha.destination)) {
            exact("dualSrcBlend", "the shader multiplies the first source by the second");
            draw.emit(pipeline.variant(DualSource.class, _ -> writing(draw, weighted, unweighted)));
        } else if (OF_ALPHA.contains(color.destination) && isAlphaFree(draw, state, color, alpha)) {
            exact("dualSrcBlend", "the second source travels in the unused alpha of the first");
            draw.emit(pipeline.variant(
                    DualSource.class,
                    _ -> writing(
                            draw,
                            (sources, channel) -> channel == ColorOutputs.ALPHA
                                    ? sources.factor(color.destination, channel)
                                    : weighted.value(sources, channel),
                            unweighted
                                    .withDstColorBlendFactor(VK_BLEND_FACTOR_SRC_ALPHA)
                                    .withSrcAlphaBlendFactor(VK_BLEND_FACTOR_ZERO)
                                    .withDstAlphaBlendFactor(
                                            isFromShader(alpha.destination)
                                                    ? VK_BLEND_FACTOR_SRC_ALPHA
                                                    : alpha.destination))));
        } else {
            Blending.requireRepeatable(this, draw);
            approximate(
                    "dualSrcBlend",
                    "one draw scales the destination and another adds the source, which differs "
                            + (OF_DESTINATION.contains(color.source) || OF_DESTINATION.contains(alpha.source)
                                    ? "wherever they draw, since the source's factor reads the scaled destination"
                                    : "where the primitives of one draw overlap"));
            draw.emit(pipeline.variant(
                    0,
                    _ -> Blending.repeat(
                            writing(
                                    draw,
                                    (sources, channel) ->
                                            sources.factor(Equation.of(state, channel).destination, channel),
                                    Blending.sum(state, VK_BLEND_FACTOR_ZERO, scaling(color.destination))
                                            .withDstAlphaBlendFactor(scaling(alpha.destination))),
                            0,
                            2)));
            draw.emit(pipeline.variant(
                    1,
                    _ -> Blending.repeat(
                            writing(
                                    draw,
                                    weighted,
                                    unweighted
                                            .withDstColorBlendFactor(VK_BLEND_FACTOR_ONE)
                                            .withDstAlphaBlendFactor(VK_BLEND_FACTOR_ONE)),
                            1,
                            2)));
        }
    }

    /** Whether the alpha that the shader writes reaches nothing but the factor of the destination. */
    private static boolean isAlphaFree(
            Draw draw, VkPipelineColorBlendAttachmentState state, Equation color, Equation alpha) {
        Format format = Blending.format(draw, 0);
        boolean stored =
                format != null && format.hasAlpha() && (state.colorWriteMask() & VK_COLOR_COMPONENT_A_BIT) != 0;
        return color.source != VK_BLEND_FACTOR_SRC_ALPHA_SATURATE
                && draw.pipeline().fact(ColorOutputs.class, Boolean.class, DualSource::writesAlpha)
                && (!stored
                        || (alpha.source == VK_BLEND_FACTOR_ZERO
                                && (alpha.destination == color.destination || !isFromShader(alpha.destination))));
    }

    private static boolean writesAlpha(Pipeline pipeline) {
        Shader fragment = requireNonNull(pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT));
        return new ColorOutputs(fragment, new ShaderEdit(fragment)).has(0, ColorOutputs.ALPHA);
    }

    private static boolean isFromShader(int factor) {
        return FIRST.contains(factor) || SECOND.contains(factor);
    }

    private static int afterShader(int factor) {
        return isFromShader(factor) ? VK_BLEND_FACTOR_ONE : factor;
    }

    private static int scaling(int factor) {
        return isFromShader(factor) ? VK_BLEND_FACTOR_SRC_COLOR : factor;
    }

    private static VkPipelineColorBlendAttachmentState withoutSecond(VkPipelineColorBlendAttachmentState state) {
        return Blending.withFactors(state, factor -> SECOND.contains(factor) ? VK_BLEND_FACTOR_ONE : factor);
    }

    private static Pipeline writing(Draw draw, Channel output, VkPipelineColorBlendAttachmentState state) {
        Shader fragment = requireNonNull(draw.pipeline().shader(VK_SHADER_STAGE_FRAGMENT_BIT));
        ShaderEdit edit = new ShaderEdit(fragment);
        ColorOutputs outputs = new ColorOutputs(fragment, edit);
        outputs.hideSecondSource();
        Sources sources = new Sources(edit, outputs, Blending.format(draw, 0));
        edit.atEnd(() -> {
            int[] values = IntStream.range(0, 4)
                    .map(channel -> output.value(sources, channel))
                    .toArray();
            for (int channel = 0; channel < values.length; channel++) outputs.write(0, channel, values[channel]);
        });
        return draw.pipeline().withShader(edit.build()).withAttachments(_ -> withoutSecond(state));
    }

    /** The two sources as the blender sees them: clamped to the range of a normalised format. */
    private record Sources(
            ShaderEdit edit, ColorOutputs outputs, @Nullable Format format) {
        int read(int index, int channel) {
            int value = outputs.read(0, index, channel);
            if (format == null || format.numeric() == Numeric.SFLOAT || format.numeric() == Numeric.UFLOAT)
                return value;
            return edit.glsl(
                    Glsl.FClamp,
                    edit.real(),
                    value,
                    edit.editor().floatConstant(format.numeric() == Numeric.SNORM ? -1 : 0),
                    edit.editor().floatConstant(1));
        }

        int factor(int factor, int channel) {
            int value = read(SECOND.contains(factor) ? 1 : 0, OF_ALPHA.contains(factor) ? ColorOutputs.ALPHA : channel);
            return INVERTED.contains(factor)
                    ? edit.op(Op.FSub, edit.real(), edit.editor().floatConstant(1), value)
                    : value;
        }

        int weighted(int factor, int channel) {
            return isFromShader(factor)
                    ? edit.op(Op.FMul, edit.real(), read(0, channel), factor(factor, channel))
                    : read(0, channel);
        }
    }
}
