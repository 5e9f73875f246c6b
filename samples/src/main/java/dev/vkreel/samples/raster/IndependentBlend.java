package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import java.util.Objects;

/** The same squares replace in one attachment and add in another. The picture shows the two side by side. */
public final class IndependentBlend implements Sample {
    private static final String TWICE = """
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 first;
            layout(location = 1) out vec4 second;
            void main() { first = second = vec4(color.rgb * 0.6, 1); }
            """;
    private static final String SHOW = """
            layout(binding = 0) uniform sampler2D first;
            layout(binding = 1) uniform sampler2D second;
            void main() {
                ivec2 texel = ivec2(gl_FragCoord.xy) % ivec2(128, 256);
                result = uv.x < 0.5 ? texelFetch(first, texel, 0) : texelFetch(second, texel, 0);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("independentBlend");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Image first = attachment(gpu);
        Image second = attachment(gpu);
        Pass pass = new Pass(gpu, first, second);
        PipelineBuilder builder = pass.pipeline(Glsl.SQUARE, TWICE).viewport(state -> {
            Objects.requireNonNull(state.pViewports()).width(128);
            Objects.requireNonNull(state.pScissors()).extent().width(128);
        });
        Pipeline pipeline =
                (gpu.usesFeature() ? builder.blend(1, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE) : builder).create();
        long sampler = Samplers.nearest(gpu);
        return pass.frame((commands, frame) -> {
                    for (int i = -1; i <= 1; i++) {
                        pipeline.draw(commands, 6, 0.25f * i, 0.25f * i, 0.5f, i / 3f);
                    }
                })
                .then(gpu, Pass.paint(gpu, SHOW, Binding.sampled(sampler, first), Binding.sampled(sampler, second)));
    }

    private static Image attachment(Gpu gpu) {
        return Image.create(
                gpu,
                VK_FORMAT_R8G8B8A8_UNORM,
                128,
                256,
                VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    }
}
