package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.lwjgl.vulkan.*;

/** Of sixteen records, a count in the same buffer lets eleven be drawn. */
public record IndirectCount(Author author) implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_2)
                .and(VkPhysicalDeviceVulkan12Features.class, "drawIndirectCount")
                .and("multiDrawIndirect");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int[] words = IntStream.concat(IntStream.of(11), Arrays.stream(Grid.records()))
                .toArray();
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Grid.BY_VERTEX, Glsl.COLOR).create();
        return author.supply(
                gpu,
                words,
                arguments -> pass.frame((commands, frame) -> {
                    pipeline.bind(commands);
                    if (gpu.usesFeature()) {
                        vkCmdDrawIndirectCount(
                                commands,
                                arguments.handle(),
                                Integer.BYTES,
                                arguments.handle(),
                                0,
                                Grid.CELLS,
                                Grid.STRIDE);
                    } else {
                        vkCmdDrawIndirect(commands, arguments.handle(), Integer.BYTES, Grid.CELLS, Grid.STRIDE);
                    }
                }));
    }
}
