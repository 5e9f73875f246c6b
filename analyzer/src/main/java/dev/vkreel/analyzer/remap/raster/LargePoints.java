package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import java.util.List;
import java.util.Set;

/** Clamps the sizes that shaders give to points. */
public final class LargePoints extends PipelinePass {
    public LargePoints(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("largePoints", "pointSizeRange");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_POLYGON_MODE_EXT);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.uses(BuiltIn.PointSize);
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        boolean some = has("largePoints");
        float most = some ? limits().pointSizeRange().get(1) : 1;
        Pipeline clamped = pipeline.variant(LargePoints.class, _ -> {
            Shader last = pipeline.lastBeforeRasterizer();
            Shader changed = pipeline.mayDrawPoints() ? clamp(last, most) : last;
            return changed.equals(last) ? pipeline : pipeline.withShader(changed);
        });
        if (!clamped.equals(pipeline))
            approximate(
                    some ? "pointSizeRange" : "largePoints",
                    some ? "point sizes are clamped to the target's range" : "points are drawn 1 pixel wide");
        draw.emit(clamped);
    }

    /** Changes the stores themselves, so that an analysis can see that no size is too large. */
    private Shader clamp(Shader shader, float most) {
        SpirvModule module = shader.module();
        Editor editor = module.edit();
        boolean[] changed = {false};
        editor.rewriteCode(at -> {
            if (at.opcode() != Op.Store || !isPointSize(shader, module.definition(at.operand(0)))) return List.of(at);
            Instruction value = module.definition(at.operand(1));
            if (value.opcode() == Op.Constant && Float.intBitsToFloat(value.operand(0)) <= most) return List.of(at);
            changed[0] = true;
            if (most <= 1 || value.opcode() == Op.Constant)
                return List.of(at.withOperand(1, editor.floatConstant(most)));
            int less = editor.newId();
            return List.of(
                    Instruction.withResult(
                            Op.ExtInst,
                            value.type(),
                            less,
                            editor.glsl(),
                            Glsl.FMin,
                            value.id(),
                            editor.floatConstant(most)),
                    at.withOperand(1, less));
        });
        return changed[0] ? shader.with(editor.build()) : shader;
    }

    private static boolean isPointSize(Shader shader, Instruction pointer) {
        SpirvModule module = shader.module();
        if (pointer.opcode() == Op.Variable) return shader.is(module.variable(pointer.id()), BuiltIn.PointSize);
        if ((pointer.opcode() != Op.AccessChain && pointer.opcode() != Op.InBoundsAccessChain)
                || module.definition(pointer.operand(0)).opcode() != Op.Variable) return false;
        int member = shader.member(module.variable(pointer.operand(0)), BuiltIn.PointSize);
        return member >= 0
                && module.constant(pointer.operand(pointer.count() - 1))
                        .filter(index -> index.intValue() == member)
                        .isPresent()
                && pointer.count() == (module.variable(pointer.operand(0)).type() instanceof Type.Struct ? 2 : 3);
    }
}
