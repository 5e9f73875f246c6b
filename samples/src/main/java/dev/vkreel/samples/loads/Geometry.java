package dev.vkreel.samples.loads;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import java.util.Random;

/** 50,000 small instanced quads a frame, with a depth test. */
public final class Geometry implements Load {
    private static final int QUADS = 50_000;
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame; };
            layout(location = 0) in vec2 offset;
            layout(location = 1) in vec4 place;
            layout(location = 0) out vec4 color;
            void main() {
                // Corners on whole pixels keep the picture apart from a driver's subpixel precision.
                vec2 pixel = mod(floor(place.xy * vec2(1280, 720)) + frame * vec2(3, 1), vec2(1280, 720));
                color = vec4(hue(place.w + 0.02 * offset.x), 1);
                gl_Position = vec4((pixel + offset) / vec2(640, 360) - 1, place.z, 1);
            }
            """;

    @Override
    public int frames(double scale) {
        return (int) Math.ceil(40 * scale);
    }

    @Override
    public Size size() {
        return new Size(1280, 720);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer corners = Buffer.ofFloats(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, -2, -2, 2, -2, -2, 2, 2, 2);
        Buffer indices = Buffer.ofInts(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 2, 2, 1, 3);
        float[] places = new float[4 * QUADS];
        var random = new Random(1);
        for (int i = 0; i < places.length; i++) {
            places[i] = random.nextFloat();
        }
        Buffer instances = Buffer.ofFloats(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, places);
        Pass pass = Pass.withDepth(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR)
                .input(VK_VERTEX_INPUT_RATE_VERTEX, 2)
                .input(VK_VERTEX_INPUT_RATE_INSTANCE, 4)
                .create();
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands, frame);
            corners.bindVertices(commands, 0);
            instances.bindVertices(commands, 1);
            vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(commands, 6, QUADS, 0, 0, 0);
        });
    }
}
