package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.EXTIndexTypeUint8.*;
import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.vulkan.*;

/** Strips with 8-bit indices, which 0xff restarts. */
public final class ByteIndices implements Sample {
    private static final int OFFSET = 3;
    private static final byte RESTART = (byte) 0xff;

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_1)
                .extension(VK_EXT_INDEX_TYPE_UINT8_EXTENSION_NAME)
                .and(VkPhysicalDeviceIndexTypeUint8FeaturesEXT.class, "indexTypeUint8");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer indices = Buffer.ofZeros(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, OFFSET + 5 * Grid.CELLS);
        for (int i = 0; i < Grid.CELLS; i++) {
            int first = 6 * i;
            indices.bytes().put(OFFSET + 5 * i, new byte[] {
                (byte) first, (byte) (first + 1), (byte) (first + 2), (byte) (first + 5), RESTART
            });
        }
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Grid.BY_VERTEX, Glsl.COLOR)
                .topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP)
                .assembly(state -> state.primitiveRestartEnable(true))
                .create();
        return pass.frame((commands, frame) -> {
            if (gpu.usesFeature()) {
                pipeline.bind(commands);
                vkCmdBindIndexBuffer(commands, indices.handle(), OFFSET, VK_INDEX_TYPE_UINT8_EXT);
                vkCmdDrawIndexed(commands, 5 * Grid.CELLS, 1, 0, 0, 0);
            }
        });
    }
}
