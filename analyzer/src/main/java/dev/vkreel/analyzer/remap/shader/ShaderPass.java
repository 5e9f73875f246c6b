package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.code.Alone;
import dev.vkreel.analyzer.remap.shader.code.Frozen;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A pass that replaces the shaders that a target cannot take. It works pipeline by pipeline, since only there a module
 * has one entry point and known specialisation constants.
 */
abstract class ShaderPass extends PipelinePass {
    private final Map<Bytes, Boolean> claimed = new WeakHashMap<>();

    ShaderPass(Context context) {
        super(context);
    }

    /** Whether the target cannot take a module. */
    abstract boolean affects(SpirvModule module);

    /** Rewrites an affected shader, and reports the change. Its module has one entry point and no specialisation. */
    abstract SpirvModule rewrite(Shader shader, Draw draw);

    /** The draw's pipeline for the target. */
    Pipeline rewrite(Draw draw) {
        return draw.pipeline().withShaders(shader -> claimsModule(shader.code()) ? rewritten(shader, draw) : shader);
    }

    final Shader rewritten(Shader shader, Draw draw) {
        Shader settled = settled(shader);
        return settled.with(rewrite(settled, draw));
    }

    /** Equal for the draws of one pipeline that can share its rewritten shaders. */
    Object variantKey(Draw draw) {
        return getClass();
    }

    @Override
    protected final boolean claimsModule(Bytes code) {
        return claimed.computeIfAbsent(code, _ -> affects(SpirvModule.parse(code.toArray())));
    }

    @Override
    protected final void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!pipeline.fact(
                ShaderPass.class,
                Boolean.class,
                _ -> claims(pipeline) || pipeline.shaders().stream().anyMatch(shader -> claimsModule(shader.code())))) {
            draw.emit(pipeline);
            return;
        }
        try {
            draw.emit(pipeline.variant(variantKey(draw), _ -> rewrite(draw)));
        } catch (Unfit e) {
            throw blocked(lacking(), "runs a shader that cannot be rewritten: " + e.getMessage());
        }
    }

    @Override
    protected final void dispatch(Draw dispatch) {
        draw(dispatch);
    }

    /** The first of the features that the pass removes which the target lacks. */
    String lacking() {
        return removes().stream()
                .filter(feature -> !has(feature))
                .findFirst()
                .orElse(removes().getFirst());
    }

    /** A shader cut down to its entry point, with the pipeline's values for its specialisation constants. */
    static Shader settled(Shader shader) {
        return shader.withoutSpecialization()
                .with(Frozen.of(Alone.of(shader.module(), shader.entry())
                        .specialize(constants(shader.info().pSpecializationInfo()))));
    }

    private static Map<Integer, Long> constants(@Nullable VkSpecializationInfo info) {
        Map<Integer, Long> values = new HashMap<>();
        if (info != null) {
            for (VkSpecializationMapEntry entry : info.pMapEntries()) {
                long bits = 0;
                for (int i = Math.clamp(entry.size(), 0, Long.BYTES) - 1; i >= 0; i--) {
                    bits = bits << Byte.SIZE | Byte.toUnsignedLong(info.pData().get(entry.offset() + i));
                }
                values.put(entry.constantID(), bits);
            }
        }
        return values;
    }
}
