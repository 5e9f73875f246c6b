package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Layout;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** One pass without attachments is drawn with one sample and with four. Fragments store how many they cover. */
public final class VariableMultisampleRate implements Sample {
    private static final String COUNT = """
            layout(binding = 0) buffer Pixels { uint pixels[]; };
            layout(location = 0) in vec4 color;
            void main() {
                vec3 shade = color.rgb * bitCount(gl_SampleMaskIn[0]) / 4;
                pixels[int(gl_FragCoord.y) * 256 + int(gl_FragCoord.x)] = packUnorm4x8(vec4(shade, 1));
            }
            """;

    /** One triangle, so that no two fragments store to the same pixel. */
    private static final int VERTICES = 3;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("variableMultisampleRate").and("fragmentStoresAndAtomics");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer pixels = Buffer.ofBytes(
                gpu,
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
                Image.texels(256, 256, (x, y) -> Image.rgb(0, 0, 0)));
        Layout layout = Layout.of(gpu, Binding.storage(gpu, pixels));
        Pass pass = new Pass(gpu);
        Pipeline one = pass.pipeline(Glsl.SQUARE, COUNT).create(layout);
        Pipeline four = pass.pipeline(Glsl.SQUARE, COUNT)
                .multisample(state ->
                        state.rasterizationSamples(gpu.usesFeature() ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT))
                .create(layout);
        return pass.frame((commands, frame) -> {
                    one.draw(commands, VERTICES, -0.375f, -0.375f, 0.5f, 0);
                    four.draw(commands, VERTICES, 0.375f, 0.375f, 0.5f, 0.4f);
                })
                .then(gpu, (commands, frame) -> gpu.picture().copyFrom(commands, pixels));
    }
}
