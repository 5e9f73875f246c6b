package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import java.util.stream.IntStream;

/** Reads past the range that a descriptor gives. Such a read may give zero or any value of the buffer. */
public final class RobustBufferAccess implements Sample {
    private static final int IN_RANGE = 8;
    private static final String SHOW = """
            layout(binding = 0) readonly buffer Values { uint values[]; };
            void main() {
                int cell = int(uv.x * 4) + int(uv.y * 4) * 4;
                uint value = values[FEATURE == 1 ? cell : cell % 8];
                result = vec4(value == 0 ? vec3(0.1) : hue(value / 8.0), 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("robustBufferAccess");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer values = Buffer.ofInts(
                gpu,
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                IntStream.range(0, 16).map(i -> i < IN_RANGE ? i + 1 : 0).toArray());
        return Pass.paint(
                gpu, SHOW, Binding.buffers(gpu, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, IN_RANGE * Integer.BYTES, values));
    }
}
