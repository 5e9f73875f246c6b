package dev.vkreel.replay.stage;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.function.UnaryOperator;

/** Swaps the code of shaders for the user's, and unhooks them from validation caches, which are never made. */
public final class ShaderReplacement extends Stage {
    private final ShaderStages shaders;

    public ShaderReplacement(Context context, UnaryOperator<Bytes> replacement) {
        super(context);
        shaders = new ShaderStages(replacement, UnaryOperator.identity());
    }

    @Override
    public Call execute(Call call) {
        if (call instanceof CreateShaderModule create)
            return pass(
                    shaders.rewrite(create.withPCreateInfo(create.pCreateInfo().withPNext(Chain.EMPTY))));
        return pass(Pipelines.createsSeveral(call) ? shaders.rewrite(call) : call);
    }
}
