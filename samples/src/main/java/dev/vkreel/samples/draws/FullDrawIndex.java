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

/** Indices above 2^24, whose top byte picks the cell. */
public final class FullDrawIndex implements Sample {
    /** A multiple of six just above 2^24, so that each cell's indices start at a square's first corner. */
    private static final int STEP = (1 << 24) + 2;

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("fullDrawIndexUint32");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int step = gpu.usesFeature() ? STEP : 0;
        Buffer indices = Buffer.ofInts(
                gpu,
                VK_BUFFER_USAGE_INDEX_BUFFER_BIT,
                IntStream.range(0, 6 * Grid.CELLS)
                        .map(i -> i / 6 * step + i % 6)
                        .toArray());
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(
                        Grid.shader("gl_VertexIndex >> 24", "(gl_VertexIndex >> 24) / 16.0"), Glsl.COLOR)
                .create();
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(commands, 6 * Grid.CELLS, 1, 0, 0, 0);
        });
    }
}
