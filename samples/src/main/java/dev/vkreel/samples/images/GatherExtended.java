package dev.vkreel.samples.images;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import java.util.Random;

/** Gathers from a noise texture with an offset that varies across the picture, and with four constant offsets. */
public final class GatherExtended implements Sample {
    private static final String SHOW = """
            layout(binding = 0) uniform sampler2D noise;
            const ivec2 OFFSETS[4] = {ivec2(-3, 1), ivec2(2, 5), ivec2(0, -4), ivec2(6, 0)};
            void main() {
                vec2 at = (floor(uv * 16) + 0.75) / 16;
            #if FEATURE
                vec4 texels = uv.y < 0.5
                        ? textureGatherOffset(noise, at, ivec2(uv * 8) - 4, 1)
                        : textureGatherOffsets(noise, at, OFFSETS);
            #else
                vec4 texels = textureGather(noise, at);
            #endif
                result = vec4(texels.rgb * (0.5 + 0.5 * texels.a), 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("shaderImageGatherExtended");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        var random = new Random(1);
        return Pass.paint(
                gpu, SHOW, Binding.sampled(Samplers.nearest(gpu), Image.texture(gpu, 16, (x, y) -> random.nextInt())));
    }
}
