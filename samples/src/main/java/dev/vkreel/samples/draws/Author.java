package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.Arrays;
import java.util.function.Function;

/** Who writes the arguments of an indirect draw. */
public enum Author {
    HOST,
    GPU;

    /** Puts the words in a buffer, and makes a frame that draws from it. */
    Sample.Frame supply(Gpu gpu, int[] words, Function<Buffer, Sample.Frame> draws) {
        if (this == HOST) {
            return draws.apply(Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, words));
        }
        Buffer buffer = Buffer.create(
                gpu,
                VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                words.length * Integer.BYTES);
        return writeOnGpu(gpu, buffer, words).then(gpu, draws.apply(buffer));
    }

    /** A frame that has a compute shader copy the words into the buffer, so that the host never writes there. */
    private static Sample.Frame writeOnGpu(Gpu gpu, Buffer target, int... words) {
        String shader = """
                layout(local_size_x = 1) in;
                layout(binding = 0) readonly buffer Source { uint inverted[]; };
                layout(binding = 1) writeonly buffer Target { uint words[]; };
                void main() { words[gl_GlobalInvocationID.x] = ~inverted[gl_GlobalInvocationID.x]; }
                """;
        Buffer source = Buffer.ofInts(
                gpu,
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                Arrays.stream(words).map(word -> ~word).toArray());
        return Pipeline.compute(gpu, shader, Binding.storage(gpu, source), Binding.storage(gpu, target))
                .dispatch(words.length, 1);
    }
}
