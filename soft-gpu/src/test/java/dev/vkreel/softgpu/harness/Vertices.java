package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Random;

/** Vertices with a clip-space position at location 0 and a colour at location 1. */
public final class Vertices {
    public static final int FLOATS = 8;
    static final VkPipelineVertexInputStateCreateInfo INPUT = new VkPipelineVertexInputStateCreateInfo(
            Chain.EMPTY,
            0,
            List.of(new VkVertexInputBindingDescription(0, FLOATS * Float.BYTES, VK_VERTEX_INPUT_RATE_VERTEX)),
            List.of(
                    new VkVertexInputAttributeDescription(0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0),
                    new VkVertexInputAttributeDescription(1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 4 * Float.BYTES)));

    private Vertices() {}

    /** One triangle over the whole picture. Its red and green are the position, 0 to 1 from the top left. */
    public static float[] cover() {
        return new float[] {-1, -1, 0.5f, 1, 0, 0, 0, 1, 3, -1, 0.5f, 1, 2, 0, 0, 1, -1, 3, 0.5f, 1, 0, 2, 0, 1};
    }

    /**
     * Vertices within the picture, in groups of three no further than the spread from their centre, with perspective.
     * They lie on sixteenths of a pixel of a {@link Scene#SIZE} picture, which every device resolves.
     */
    public static float[] random(long seed, int count, float spread) {
        Random random = new Random(seed);
        float[] data = new float[count * FLOATS];
        float[] centre = new float[2];
        for (int vertex = 0; vertex < count; vertex++) {
            int at = vertex * FLOATS;
            float w = 1 << random.nextInt(3);
            for (int axis = 0; axis < 2; axis++) {
                if (vertex % 3 == 0) centre[axis] = random.nextFloat(-1, 1);
                float place = Math.clamp(centre[axis] + random.nextFloat(-spread, spread), -0.95f, 0.95f);
                data[at + axis] = Math.round(place * Scene.SIZE * 8) / (Scene.SIZE * 8f) * w;
            }
            data[at + 2] = random.nextFloat(0.05f, 0.95f) * w;
            data[at + 3] = w;
            for (int channel = 4; channel < FLOATS; channel++) data[at + channel] = random.nextFloat();
        }
        return data;
    }
}
