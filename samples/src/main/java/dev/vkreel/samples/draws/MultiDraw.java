package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import org.lwjgl.system.MemoryUtil;
import org.lwjgl.vulkan.*;

/** A grid of squares from two indirect commands, one of them indexed, whose records have padding between them. */
public final class MultiDraw implements Sample {
    private static final int DRAWS = 8;
    private static final int OFFSET = 12;
    private static final int STRIDE = 28;
    private static final int INDEXED_OFFSET = OFFSET + DRAWS * STRIDE;
    private static final int INDEXED_STRIDE = 44;
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame; };
            layout(location = 0) out vec4 color;
            void main() {
                int square = gl_VertexIndex / 6;
                vec2 offset = corner(gl_VertexIndex) * (0.21875 - gl_InstanceIndex * 0.0625);
                color = vec4(hue(square / 16.0 + gl_InstanceIndex * 0.1 + offset.x * 0.2 + frame / 120), 1);
                gl_Position = vec4(cell(square, 4) + offset, 0, 1);
            }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("multiDrawIndirect");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer records =
                Buffer.create(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, INDEXED_OFFSET + DRAWS * INDEXED_STRIDE);
        long start = MemoryUtil.memAddress(records.bytes());
        MemoryUtil.memSet(records.bytes(), 0);
        for (int i = 0; i < DRAWS; i++) {
            int instances = 1 + i % 3;
            VkDrawIndirectCommand.create(start + OFFSET + (long) i * STRIDE).set(6, instances, 6 * i, 0);
            VkDrawIndexedIndirectCommand.create(start + INDEXED_OFFSET + (long) i * INDEXED_STRIDE)
                    .set(i % 2 == 0 ? 6 : 3, instances, i % 4 == 1 ? 3 : 0, 6 * (DRAWS + i), 0);
        }
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 2, 2, 1, 5);
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR).create();
        int count = gpu.usesFeature() ? DRAWS : 1;
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands, frame);
            vkCmdDrawIndirect(commands, records.handle(), OFFSET, count, STRIDE);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexedIndirect(commands, records.handle(), INDEXED_OFFSET, count, INDEXED_STRIDE);
        });
    }
}
