package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/**
 * Measures four draws with queries, and shows the results as bars.
 *
 * @param full the result that fills a bar
 * @param readByGpu whether the results reach the shader by a copy on the GPU, rather than through the host
 */
public record Queries(Needs needs, int type, int full, boolean readByGpu) implements Sample {
    private static final int COUNT = 4;
    private static final String BARS = """
            layout(binding = 0) uniform Results { uvec4 results; };
            void main() {
                int bar = int(uv.y * 4);
                result = vec4(uv.x * FULL < results[bar] ? hue(bar / 4.0) : vec3(0.1), 1);
            }
            """;

    public static Queries precise(boolean readByGpu) {
        return new Queries(
                Needs.enabledFeatures("occlusionQueryPrecise"), VK_QUERY_TYPE_OCCLUSION, 256 * 256, readByGpu);
    }

    public static Queries statistics(boolean readByGpu) {
        return new Queries(
                Needs.features2("pipelineStatisticsQuery"), VK_QUERY_TYPE_PIPELINE_STATISTICS, 24, readByGpu);
    }

    /** Queries that the host resets. */
    public static Queries hostReset() {
        return new Queries(
                Needs.vulkan(VK_API_VERSION_1_2)
                        .and(VkPhysicalDeviceHostQueryResetFeatures.class, "hostQueryReset")
                        .and("occlusionQueryPrecise"),
                VK_QUERY_TYPE_OCCLUSION,
                256 * 256,
                false);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer results = Buffer.ofZeros(
                gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT, COUNT * Integer.BYTES);
        if (gpu.usesFeature()) {
            measure(gpu, results);
        }
        return Pass.paint(gpu, BARS.replace("FULL", Integer.toString(full)), Binding.uniform(gpu, results));
    }

    private void measure(Gpu gpu, Buffer results) {
        boolean occlusion = type == VK_QUERY_TYPE_OCCLUSION;
        var info = VkQueryPoolCreateInfo.calloc(gpu.stack())
                .sType$Default()
                .queryType(type)
                .queryCount(COUNT)
                .pipelineStatistics(occlusion ? 0 : VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT);
        long pool = gpu.create(VK10::vkCreateQueryPool, info, VK10::vkDestroyQueryPool);
        if (needs.features().getFirst().struct() == VkPhysicalDeviceHostQueryResetFeatures.class) {
            vkResetQueryPool(gpu.device(), pool, 0, COUNT);
        } else {
            gpu.run(commands -> vkCmdResetQueryPool(commands, pool, 0, COUNT));
        }
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.SQUARE, Glsl.COLOR).create();
        gpu.run(commands -> {
            pass.record(commands, () -> {
                for (int i = 0; i < COUNT; i++) {
                    vkCmdBeginQuery(commands, pool, i, occlusion ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
                    pipeline.draw(commands, occlusion ? 6 : 6 * (i + 1), 0, 0, (i + 1) / 4f, 0);
                    vkCmdEndQuery(commands, pool, i);
                }
            });
            if (readByGpu) {
                vkCmdCopyQueryPoolResults(
                        commands, pool, 0, COUNT, results.handle(), 0, Integer.BYTES, VK_QUERY_RESULT_WAIT_BIT);
            }
            gpu.barrier(commands);
        });
        if (!readByGpu) {
            int[] values = new int[COUNT];
            Gpu.check(vkGetQueryPoolResults(
                    gpu.device(), pool, 0, COUNT, values, Integer.BYTES, VK_QUERY_RESULT_WAIT_BIT));
            results.bytes().asIntBuffer().put(values);
        }
    }
}
