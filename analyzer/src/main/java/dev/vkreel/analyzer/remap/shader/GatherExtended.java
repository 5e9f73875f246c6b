package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.rewrites.GatherOffsets;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Capability;
import java.util.List;

/** Moves the offsets of gathers into their coordinates. */
public final class GatherExtended extends ShaderPass {
    public GatherExtended(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("shaderImageGatherExtended");
    }

    @Override
    boolean affects(SpirvModule module) {
        return module.capabilities().contains(Capability.ImageGatherExtended);
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        exact(lacking(), "offsets are moved into the coordinates");
        return GatherOffsets.removed(shader.module());
    }
}
