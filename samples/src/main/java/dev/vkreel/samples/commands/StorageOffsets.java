package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.function.IntFunction;

/** Compute shaders pass a colour along slices of one buffer, as closely spaced as this device allows. */
public final class StorageOffsets implements Sample {
    private static final int SLICES = 4;
    private static final int TINT_BYTES = 16;
    private static final String STEP = """
            layout(local_size_x = 1) in;
            layout(binding = 0) readonly buffer Before { vec4 before; };
            layout(binding = 1) writeonly buffer After { vec4 after; };
            void main() { after = vec4(0.1 + 0.8 * before.gbr, 1); }
            """;
    private static final String SHOW = """
            layout(binding = 0) readonly buffer Whole { vec4 tints[]; };
            void main() { result = tints[int(uv.x * 4) * SPACING]; }
            """;

    @Override
    public Frame prepare(Gpu gpu) {
        int spacing =
                (int) Math.max(TINT_BYTES, gpu.adapter().properties().limits().minStorageBufferOffsetAlignment());
        Buffer tints = Buffer.ofZeros(gpu, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, SLICES * spacing);
        IntFunction<Binding> slice =
                i -> Binding.slice(gpu, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, tints, (long) i * spacing, TINT_BYTES);
        Frame steps = (commands, frame) -> tints.bytes().asFloatBuffer().put(new float[] {1, frame % 8 / 8f, 0.25f, 1});
        for (int i = 1; i < SLICES; i++) {
            steps = steps.then(
                    gpu,
                    Pipeline.compute(gpu, STEP, slice.apply(i - 1), slice.apply(i))
                            .dispatch(1, 1));
        }
        return steps.then(
                gpu,
                Pass.paint(
                        gpu,
                        SHOW.replace("SPACING", Integer.toString(spacing / TINT_BYTES)),
                        Binding.storage(gpu, tints)));
    }
}
