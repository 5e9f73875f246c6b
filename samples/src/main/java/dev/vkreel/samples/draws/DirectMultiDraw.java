package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.EXTMultiDraw.*;
import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.stream.IntStream;
import org.lwjgl.system.MemoryUtil;
import org.lwjgl.vulkan.*;

/** Many direct draws from one command, indexed and not, that reads every other entry of its array. */
public final class DirectMultiDraw implements Sample {
    private static final int DRAWS = Grid.CELLS / 2;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_1)
                .extension(VK_EXT_MULTI_DRAW_EXTENSION_NAME)
                .and(VkPhysicalDeviceMultiDrawFeaturesEXT.class, "multiDraw");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        var draws = VkMultiDrawInfoEXT.calloc(2 * DRAWS, gpu.stack());
        var indexed = VkMultiDrawIndexedInfoEXT.calloc(2 * DRAWS, gpu.stack());
        for (int i = 0; i < DRAWS; i++) {
            draws.get(2 * i).set(6 * i, 6);
            indexed.get(2 * i).set(6 * i, i % 2 == 0 ? 6 : 3, 0);
        }
        Buffer indices = Buffer.ofInts(
                gpu,
                VK_BUFFER_USAGE_INDEX_BUFFER_BIT,
                IntStream.range(6 * DRAWS, 6 * Grid.CELLS).toArray());
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Grid.BY_VERTEX, Glsl.COLOR).create();
        return pass.frame((commands, frame) -> {
            if (gpu.usesFeature()) {
                pipeline.bind(commands);
                nvkCmdDrawMultiEXT(commands, DRAWS, draws.address(), 1, 0, 2 * VkMultiDrawInfoEXT.SIZEOF);
                vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
                nvkCmdDrawMultiIndexedEXT(
                        commands,
                        DRAWS,
                        indexed.address(),
                        1,
                        0,
                        2 * VkMultiDrawIndexedInfoEXT.SIZEOF,
                        MemoryUtil.NULL);
            }
        });
    }
}
