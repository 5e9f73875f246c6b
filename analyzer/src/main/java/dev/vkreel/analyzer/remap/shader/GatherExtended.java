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
        return List.of("shaderImageGatherExtended", "minTexelGatherOffset", "maxTexelGatherOffset");
    }

    @Override
    boolean affects(SpirvModule module) {
        boolean limited = isMissing("minTexelGatherOffset") || isMissing("maxTexelGatherOffset");
        return module.capabilities().contains(Capability.ImageGatherExtended)
                || (limited && GatherOffsets.areIn(module));
    }

    @Override
    String lacking() {
        return removes().stream()
                .filter(this::isMissing)
                .findFirst()
                .orElse(removes().getFirst());
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        exact(lacking(), "offsets are moved into the coordinates");
        return GatherOffsets.removed(shader.module());
    }
}
