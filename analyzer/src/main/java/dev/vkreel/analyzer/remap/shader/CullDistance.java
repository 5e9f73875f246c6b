package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.analyzer.remap.shader.rewrites.PrivateBuiltIn;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import java.util.List;

/** Drops cull distances. */
public final class CullDistance extends ShaderPass {
    public CullDistance(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("shaderCullDistance");
    }

    @Override
    boolean affects(SpirvModule module) {
        return module.capabilities().contains(Capability.CullDistance)
                || PrivateBuiltIn.isUsed(module, BuiltIn.CullDistance);
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        var removal = PrivateBuiltIn.remove(shader.module(), BuiltIn.CullDistance, Capability.CullDistance);
        if (removal.observed()) {
            throw new Unfit("it computes with the cull distances of an earlier stage");
        } else if (removal.output() == null) {
            exact(lacking(), "a capability that no code needs is removed");
        } else {
            approximate(lacking(), "primitives that cull distances would remove are drawn");
        }
        return removal.module();
    }
}
