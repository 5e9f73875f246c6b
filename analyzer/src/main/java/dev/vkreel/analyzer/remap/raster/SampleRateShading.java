package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;
import java.util.Set;

/** Runs fragment shaders once for each pixel. */
public final class SampleRateShading extends PipelinePass {
    public SampleRateShading(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("sampleRateShading");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.multisample().sampleShadingEnable()
                || pipeline.shaders().stream().anyMatch(shader -> declares(shader.module()));
    }

    @Override
    protected boolean claimsModule(Bytes code) {
        return declares(SpirvModule.parse(code.toArray()));
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        Pipeline plain = pipeline.variant(
                SampleRateShading.class,
                _ -> !claims(pipeline)
                        ? pipeline
                        : pipeline.withMultisample(state -> state.withSampleShadingEnable(false))
                                .withShaders(SampleRateShading::perPixel));
        if (!plain.equals(pipeline)) {
            boolean same = pipeline.multisample().rasterizationSamples() == VK_SAMPLE_COUNT_1_BIT
                    && !pipeline.fact(
                            "interpolates",
                            Boolean.class,
                            _ -> pipeline.shaders().stream()
                                    .anyMatch(shader ->
                                            shader.module().capabilities().contains(Capability.InterpolationFunction)));
            changed(
                    "sampleRateShading",
                    same,
                    same
                            ? "a pixel with one sample is shaded once anyway"
                            : "each pixel is shaded once, at its centre, so detail inside triangles is not smoothed, and interpolateAt has no effect");
        }
        draw.emit(plain);
    }

    @Override
    protected void dispatch(Draw dispatch) {
        dispatch.emit(dispatch.pipeline()
                .variant(
                        SampleRateShading.class,
                        pipeline -> claims(pipeline) ? pipeline.withShaders(SampleRateShading::perPixel) : pipeline));
    }

    private static boolean declares(SpirvModule module) {
        return module.capabilities().contains(Capability.SampleRateShading)
                || module.capabilities().contains(Capability.InterpolationFunction);
    }

    private static Shader perPixel(Shader shader) {
        SpirvModule module = shader.module();
        if (!declares(module)) return shader;
        ShaderEdit edit = new ShaderEdit(shader);
        Editor editor = edit.editor();
        for (Variable variable : module.variables()) {
            if (shader.is(variable, BuiltIn.SampleId))
                edit.replaceInput(
                        variable,
                        () -> editor.declare(Op.ConstantNull, variable.type().id()));
            if (shader.is(variable, BuiltIn.SamplePosition)) edit.replaceInput(variable, () -> edit.vector(0.5f, 0.5f));
        }
        editor.removeIf(at -> (at.opcode() == Op.Decorate && at.operand(1) == Decoration.Sample)
                || (at.opcode() == Op.MemberDecorate && at.operand(2) == Decoration.Sample));
        editor.rewriteCode(at -> List.of(
                interpolates(module, at) ? Instruction.withResult(Op.Load, at.type(), at.id(), at.operand(2)) : at));
        editor.removeCapability(Capability.SampleRateShading);
        editor.removeCapability(Capability.InterpolationFunction);
        editor.capability(Capability.Shader);
        return edit.build();
    }

    private static boolean interpolates(SpirvModule module, Instruction at) {
        return at.opcode() == Op.ExtInst
                && module.definition(at.operand(0)).string(0).equals("GLSL.std.450")
                && List.of(Glsl.InterpolateAtCentroid, Glsl.InterpolateAtSample, Glsl.InterpolateAtOffset)
                        .contains(at.operand(1));
    }
}
