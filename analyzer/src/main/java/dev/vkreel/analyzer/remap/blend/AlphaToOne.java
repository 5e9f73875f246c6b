package dev.vkreel.analyzer.remap.blend;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Has the fragment shader write an alpha of 1. */
public final class AlphaToOne extends PipelinePass {
    public AlphaToOne(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("alphaToOne");
    }

    @Override
    protected Set<Integer> bakes() {
        return Blending.STATES;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.multisample().alphaToOneEnable();
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (claims(pipeline)) {
            if (pipeline.multisample().alphaToCoverageEnable())
                approximate(
                        "alphaToOne",
                        "with alpha to coverage, blending takes alpha as 1 but the first attachment stores the shader's");
            else exact("alphaToOne", "the shader writes an alpha of 1");
            pipeline = pipeline.variant(AlphaToOne.class, AlphaToOne::opaque);
        }
        draw.emit(pipeline);
    }

    private static Pipeline opaque(Pipeline pipeline) {
        Pipeline plain = pipeline.withMultisample(state -> state.withAlphaToOneEnable(false));
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        if (fragment == null) return plain;
        boolean coverage = pipeline.multisample().alphaToCoverageEnable();
        ShaderEdit edit = new ShaderEdit(fragment);
        ColorOutputs outputs = new ColorOutputs(fragment, edit);
        edit.atEnd(() -> IntStream.range(coverage ? 1 : 0, pipeline.blend().attachmentCount())
                .forEach(location -> outputs.write(
                        location, ColorOutputs.ALPHA, edit.editor().floatConstant(1))));
        return plain.withShader(edit.build())
                .withAttachments(state -> Blending.withFactors(state, factor -> switch (factor) {
                    case VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_SRC1_ALPHA -> VK_BLEND_FACTOR_ONE;
                    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA ->
                        VK_BLEND_FACTOR_ZERO;
                    default -> factor;
                }));
    }
}
