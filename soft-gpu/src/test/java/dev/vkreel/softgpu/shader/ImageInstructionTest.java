package dev.vkreel.softgpu.shader;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** That each operand of an image instruction arrives where it should. Filtering has its own tests, so these take the nearest texel. */
class ImageInstructionTest {
    private static final int SIZE = 16;
    private static final int LEVELS = 3;
    private static final int LAYERS = 2;
    private static final int INVOCATIONS = 64;
    private static final String SOURCE = """
            layout(local_size_x = 64) in;
            layout(binding = 0) buffer Output { vec4 results[]; };
            layout(binding = 1) uniform sampler2D flat_[2];
            layout(binding = 2) uniform texture2DArray layered;
            layout(binding = 3) uniform sampler nearest;
            layout(binding = 4) uniform sampler2DShadow shadow;
            layout(binding = 5, r32i) uniform iimage2D storage;
            #define array sampler2DArray(layered, nearest)
            void main() {
                ivec2 t = ivec2(ID & 7, ID >> 3);
                vec2 p = (vec2(t) + 3.3) / 16;
                uint next = ID * %d;
                %s
            }""";

    private static Image image(Gpu gpu, int format, int usage, int seed) {
        Image image = gpu.image(
                Image.info(format, SIZE, SIZE, usage).withMipLevels(LEVELS).withArrayLayers(LAYERS));
        int aspect = format == VK_FORMAT_D32_SFLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
        for (int level = 0; level < LEVELS; level++) {
            int[] texels = new Random(seed + 9L * level)
                    .ints(image.size(aspect, level) / 4, 0, 256)
                    .map(x -> Float.floatToIntBits(x / 256f))
                    .toArray();
            gpu.upload(image, aspect, level, MemorySegment.ofArray(texels).toArray(ValueLayout.JAVA_BYTE));
        }
        return image;
    }

    private static long flatView(Gpu gpu, Image image, int levels) {
        return gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)
                .withSubresourceRange(image.whole().withLayerCount(1).withLevelCount(levels)));
    }

    private static float[] evaluate(Gpu gpu, String lines) {
        List<String> expressions = lines.lines().toList();
        String stores = String.join(
                "\n",
                expressions.stream()
                        .map(line -> "results[next++] = vec4(" + line + ");")
                        .toList());
        Image first = image(gpu, VK_FORMAT_R32G32B32A32_SFLOAT, VK_IMAGE_USAGE_SAMPLED_BIT, 1);
        Image second = image(gpu, VK_FORMAT_R32G32B32A32_SFLOAT, VK_IMAGE_USAGE_SAMPLED_BIT, 2);
        VkSamplerCreateInfo nearest = VkSamplerCreateInfo.ZERO.withMaxLod(LEVELS);
        Buffer output = gpu.buffer(new float[INVOCATIONS * 4 * expressions.size()]);
        gpu.dispatch(
                Compute.glsl(SOURCE.formatted(expressions.size(), stores)),
                1,
                1,
                1,
                output.storage(),
                Descriptor.images(
                        VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                        gpu.sampler(nearest),
                        flatView(gpu, first, LEVELS),
                        flatView(gpu, second, LEVELS)),
                Descriptor.images(
                        VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 0, gpu.view(first.viewInfo(VK_IMAGE_VIEW_TYPE_2D_ARRAY))),
                Descriptor.images(VK_DESCRIPTOR_TYPE_SAMPLER, gpu.sampler(nearest), 0),
                Descriptor.sampled(
                        gpu.sampler(nearest.withCompareEnable(true).withCompareOp(VK_COMPARE_OP_LESS)),
                        flatView(gpu, image(gpu, VK_FORMAT_D32_SFLOAT, VK_IMAGE_USAGE_SAMPLED_BIT, 3), 1)),
                Descriptor.storageImage(
                        flatView(gpu, image(gpu, VK_FORMAT_R32_SINT, VK_IMAGE_USAGE_STORAGE_BIT, 4), 1)));
        return output.floats();
    }

    private static void assertMatches(String lines, Gpu... drivers) {
        float[] results = evaluate(Gpu.soft(), lines);
        for (Gpu driver : drivers) {
            assertThat(results).as("%s", driver).isEqualTo(evaluate(driver, lines));
        }
    }

    @Test
    void samplesFetchesAndQueries() {
        assertMatches("""
                textureLod(flat_[1], p, 1)
                textureLodOffset(flat_[0], p, 0, ivec2(2, -1))
                textureProjLod(flat_[0], vec3(p, 2), 0)
                textureProjLod(flat_[0], vec4(p, 9, 0.5), 0)
                textureGrad(flat_[0], p, vec2(0.125, 0), vec2(0, 0.01))
                textureLod(array, vec3(p, ID & 1), 2)
                textureLod(shadow, vec3(p, 0.5), 0)
                textureProjLod(shadow, vec4(p * 2, 1, 2), 0)
                textureGather(flat_[0], p, 2)
                textureGather(shadow, p, 0.4)
                textureGatherOffset(array, vec3(p, 1), ivec2(1, 2), 1)
                texelFetch(flat_[1], t, 1)
                texelFetchOffset(array, ivec3(t, 1), 0, ivec2(3, 1))
                textureSize(array, 1), textureQueryLevels(array)
                imageSize(storage), textureSize(shadow, 0)""", Gpu.lavapipe(), Gpu.swiftShader());
    }

    @Test
    @Covers("shaderImageGatherExtended")
    void gathersWithFourOffsetsOrVaryingOnes() {
        assertMatches("""
                textureGatherOffsets(flat_[0], p, ivec2[](ivec2(0, 1), ivec2(2, 0), ivec2(-1, -2), ivec2(3, 3)), 3)
                textureGatherOffset(flat_[0], p, t & 3)""", Gpu.lavapipe());
    }

    @Test
    void storageImagesAreWrittenAndUpdatedAtomically() {
        assertMatches("""
                imageLoad(storage, t).x >> 8
                (imageStore(storage, t, ivec4(t.x - t.y)), imageAtomicAdd(storage, t, 5))
                imageAtomicMax(storage, t, 3), imageAtomicCompSwap(storage, t, 3, -9), imageAtomicMin(storage, t, 4), imageAtomicExchange(storage, t, 1)""", Gpu.lavapipe(), Gpu.swiftShader());
    }

    @Test
    void eachLaneChoosesItsOwnTexture() {
        assertThat(evaluate(Gpu.soft(), "textureLod(flat_[nonuniformEXT(ID / 3 & 1)], p, 0)"))
                .isEqualTo(evaluate(
                        Gpu.lavapipe(), "(ID / 3 & 1) == 0 ? textureLod(flat_[0], p, 0) : textureLod(flat_[1], p, 0)"));
    }
}
