package dev.vkreel.samples.loads;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Pipeline;

/** Dispatches of a million invocations, each 200 rounds of an integer hash of the last dispatch's result. */
public final class Compute implements Load {
    private static final int SIDE = 1024;
    private static final String HASH = """
            layout(local_size_x = 64) in;
            layout(binding = 0) buffer Values { uint values[]; };
            void main() {
                uint i = gl_GlobalInvocationID.x, h = values[i] + i;
                for (uint step = 0; step < 200; step++) {
                    h = (h ^ (h >> 15)) * 0x2c1b3c6du + step;
                    h ^= h << 7;
                }
                values[i] = h | 0xff000000u;
            }
            """;

    @Override
    public int frames(double scale) {
        return (int) Math.ceil(30 * scale);
    }

    @Override
    public Size size() {
        return new Size(SIDE, SIDE);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer values = Buffer.create(
                gpu,
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
                        | VK_BUFFER_USAGE_TRANSFER_SRC_BIT
                        | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                SIDE * SIDE * Integer.BYTES);
        gpu.run(commands -> {
            vkCmdFillBuffer(commands, values.handle(), 0, VK_WHOLE_SIZE, 0);
            gpu.barrier(commands);
        });
        return Pipeline.compute(gpu, HASH, Binding.storage(gpu, values))
                .dispatch(SIDE * SIDE / 64, 1)
                .then(gpu, (commands, frame) -> gpu.picture().copyFrom(commands, values));
    }
}
