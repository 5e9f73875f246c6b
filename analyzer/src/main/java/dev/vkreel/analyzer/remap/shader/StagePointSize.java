package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.rewrites.PrivateBuiltIn;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.ExecutionModel;
import java.util.List;
import java.util.Set;

/** Removes {@code PointSize} from tessellation and geometry shaders. Their points are then 1 pixel wide. */
public final class StagePointSize extends ShaderPass {
    private static final Set<Integer> MODELS =
            Set.of(ExecutionModel.TessellationControl, ExecutionModel.TessellationEvaluation, ExecutionModel.Geometry);

    public StagePointSize(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("shaderTessellationAndGeometryPointSize");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_POLYGON_MODE_EXT);
    }

    @Override
    boolean affects(SpirvModule module) {
        return module.capabilities().contains(Capability.TessellationPointSize)
                || module.capabilities().contains(Capability.GeometryPointSize)
                || (module.entryPoints().stream().anyMatch(entry -> MODELS.contains(entry.model()))
                        && PrivateBuiltIn.isUsed(module, BuiltIn.PointSize));
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        if (!MODELS.contains(shader.entry().model())) {
            Editor editor = shader.module().edit();
            editor.removeCapability(Capability.TessellationPointSize);
            editor.removeCapability(Capability.GeometryPointSize);
            return editor.build();
        }
        var removal = PrivateBuiltIn.remove(
                shader.module(), BuiltIn.PointSize, Capability.TessellationPointSize, Capability.GeometryPointSize);
        if (removal.observed()) {
            throw new Unfit("it computes with the point size of an earlier stage");
        } else if (removal.output() != null && draw.pipeline().mayDrawPoints()) {
            approximate(lacking(), "points from tessellation and geometry shaders are drawn 1 pixel wide");
        } else {
            exact(lacking(), "a point size that no point gets is removed");
        }
        return removal.module();
    }
}
