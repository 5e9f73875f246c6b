package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.stream.IntStream;

/** Indirect draws that start at an instance other than 0, which picks the cell and an instanced attribute. */
public record FirstInstance(Author author) implements Sample {
    private static final String VERTEX =
            "layout(location = 0) in float tint;\n" + Grid.shader("gl_InstanceIndex", "tint");

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("drawIndirectFirstInstance");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int on = gpu.usesFeature() ? 1 : 0;
        int[] records = {6, 3, 0, on, 6, 4, 0, 6 * on, 6, 3, 0, 0, 12 * on};
        Buffer tints = Buffer.create(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, Grid.CELLS * Float.BYTES);
        IntStream.range(0, Grid.CELLS).forEach(i -> tints.bytes().putFloat(i * Float.BYTES, i * 0.37f));
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 2, 2, 1, 5);
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR)
                .input(VK_VERTEX_INPUT_RATE_INSTANCE, 1)
                .create();
        return author.supply(
                gpu,
                records,
                arguments -> pass.frame((commands, frame) -> {
                    pipeline.bind(commands);
                    tints.bindVertices(commands, 0);
                    vkCmdDrawIndirect(commands, arguments.handle(), 0, 1, 0);
                    vkCmdDrawIndirect(commands, arguments.handle(), Grid.STRIDE, 1, 0);
                    vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
                    vkCmdDrawIndexedIndirect(commands, arguments.handle(), 2L * Grid.STRIDE, 1, 0);
                }));
    }
}
