package dev.vkreel.analyzer.remap.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.Stores;
import dev.vkreel.analyzer.remap.shader.rewrites.ReadOnly;
import dev.vkreel.spirv.SpirvModule;
import java.util.List;

/** Declares a graphics stage's storage resources read-only, where it never writes them. */
public final class StoresAndAtomics extends ShaderPass {
    private final String feature;
    private final int stages;

    private StoresAndAtomics(Context context, String feature, int stages) {
        super(context);
        this.feature = feature;
        this.stages = stages;
    }

    public static StoresAndAtomics inVertexPipeline(Context context) {
        return new StoresAndAtomics(
                context,
                "vertexPipelineStoresAndAtomics",
                VK_SHADER_STAGE_ALL_GRAPHICS & ~VK_SHADER_STAGE_FRAGMENT_BIT);
    }

    public static StoresAndAtomics inFragments(Context context) {
        return new StoresAndAtomics(context, "fragmentStoresAndAtomics", VK_SHADER_STAGE_FRAGMENT_BIT);
    }

    @Override
    public List<String> removes() {
        return List.of(feature);
    }

    /** Any module can be created. The rule is about the stage that a pipeline puts it in. */
    @Override
    boolean affects(SpirvModule module) {
        return false;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.shaders().stream().anyMatch(this::mayWrite);
    }

    private boolean mayWrite(Shader shader) {
        return (shader.stage() & stages) != 0
                && !(ReadOnly.writable(shader.module(), shader.entry()).isEmpty()
                        && Stores.written(shader).isEmpty());
    }

    @Override
    Pipeline rewrite(Draw draw) {
        return draw.pipeline().withShaders(shader -> mayWrite(shader) ? rewritten(shader, draw) : shader);
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        if (!Stores.written(shader).isEmpty()) {
            throw blocked("runs a shader that writes to a buffer or an image from a stage where the target cannot");
        }
        exact(feature, "resources that are only read are declared read-only");
        return ReadOnly.declare(shader.module(), shader.entry());
    }
}
