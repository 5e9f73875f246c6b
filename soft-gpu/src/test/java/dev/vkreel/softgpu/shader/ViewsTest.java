package dev.vkreel.softgpu.shader;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Views, samplers and formats that each need a feature of their own, read through a shader. */
class ViewsTest {
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;

    /** Evaluates a vector of small whole numbers. */
    private static int[] evaluate(Gpu gpu, String declarations, String expression, Descriptor... images) {
        Buffer result = gpu.buffer(16);
        String source = """
                #version 460
                #extension GL_EXT_shader_image_load_formatted : enable
                #extension GL_ARB_sparse_texture_clamp : enable
                layout(binding = 0) buffer Out { ivec4 result; };
                %s
                void main() { result = ivec4(round(%s)); }
                """.formatted(declarations, expression);
        gpu.dispatch(
                Gpu.glsl("comp", source),
                1,
                1,
                1,
                Stream.concat(Stream.of(result.storage()), Stream.of(images)).toArray(Descriptor[]::new));
        return result.ints();
    }

    @Test
    @Covers({"image2DViewOf3D", "sampler2DViewOf3D"})
    void aSliceOfAVolumeIsAFlatImage() {
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Image volume = gpu.image(Image.info(
                                    VK_FORMAT_R8_UNORM, 1, 1, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT)
                            .withImageType(VK_IMAGE_TYPE_3D)
                            .withExtent(new VkExtent3D(2, 1, 3))
                            .withFlags(VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT));
                    gpu.upload(volume, COLOR, 0, new byte[] {1, 2, 3, 4, 5, 6});
                    IntToLongFunction slice = z -> gpu.view(volume.viewInfo(VK_IMAGE_VIEW_TYPE_2D)
                            .withSubresourceRange(volume.whole().withBaseArrayLayer(z)));
                    return evaluate(
                            gpu,
                            "layout(binding = 1) uniform sampler2D sampled; layout(binding = 2, r8) uniform image2D stored;",
                            "vec4(255 * textureLod(sampled, vec2(0.75, 0.5), 0).r, 255 * imageLoad(stored, ivec2(0)).r, textureSize(sampled, 0))",
                            Descriptor.sampled(gpu.sampler(VkSamplerCreateInfo.ZERO), slice.applyAsLong(1)),
                            Descriptor.storageImage(slice.applyAsLong(2)));
                },
                4,
                5,
                2,
                1);
    }

    @Test
    @Covers({"borderColorSwizzle", "borderColorSwizzleFromImage", "customBorderColorWithoutFormat"})
    void aBorderOfNoFormatGoesThroughTheViewsSwizzle() {
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Image image =
                            gpu.image(Image.info(VK_FORMAT_R32G32B32A32_SFLOAT, 1, 1, VK_IMAGE_USAGE_SAMPLED_BIT));
                    var swizzle = new VkComponentMapping(
                            VK_COMPONENT_SWIZZLE_A,
                            VK_COMPONENT_SWIZZLE_R,
                            VK_COMPONENT_SWIZZLE_ONE,
                            VK_COMPONENT_SWIZZLE_G);
                    var colour =
                            new VkClearColorValue(Scene.clearValue(2, 3, 4, 5).words());
                    long sampler = gpu.sampler(VkSamplerCreateInfo.ZERO
                            .withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
                            .withBorderColor(VK_BORDER_COLOR_FLOAT_CUSTOM_EXT)
                            .withPNext(Chain.of(
                                    new VkSamplerCustomBorderColorCreateInfoEXT(colour, VK_FORMAT_UNDEFINED))));
                    return evaluate(
                            gpu,
                            "layout(binding = 1) uniform sampler2D image;",
                            "textureLod(image, vec2(2, 0.5), 0)",
                            Descriptor.sampled(
                                    sampler,
                                    gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)
                                            .withComponents(swizzle))));
                },
                5,
                2,
                1,
                3);
    }

    @Test
    @Covers("shaderStorageImageMultisample")
    void eachSampleOfAStorageImageHasItsOwnValue() {
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Image image = gpu.image(Image.info(VK_FORMAT_R32_SINT, 2, 2, VK_IMAGE_USAGE_STORAGE_BIT)
                            .withSamples(4));
                    return evaluate(
                            gpu,
                            """
                    layout(binding = 1, r32i) uniform iimage2DMS image;
                    int load(int s) { return imageLoad(image, ivec2(1), s).r; }
                    vec4 all() { for (int s = 0; s < 4; s++) imageStore(image, ivec2(1), s, ivec4(10 + s)); return vec4(load(3), load(0), load(2), imageSamples(image)); }""",
                            "all()",
                            Descriptor.storageImage(gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D))));
                },
                13,
                10,
                12,
                4);
    }

    @Test
    @Covers({"shaderStorageImageReadWithoutFormat", "shaderResourceMinLod"})
    void aShaderNamesNoFormatAndALeastLevel() {
        Gpu gpu = Gpu.soft();
        Image image = gpu.image(
                Image.info(VK_FORMAT_B8G8R8A8_UNORM, 2, 1, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)
                        .withMipLevels(2));
        gpu.upload(image, COLOR, 0, new byte[] {1, 2, 3, 4, 5, 6, 7, 8});
        gpu.upload(image, COLOR, 1, new byte[] {9, 10, 11, 12});
        long view = gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D));
        assertThat(evaluate(
                        gpu,
                        "layout(binding = 1) uniform image2D stored; layout(binding = 2) uniform sampler2D sampled;\n#define AT(least) textureGradClampARB(sampled, vec2(0.25), vec2(0), vec2(0), least).r",
                        "255 * vec4(imageLoad(stored, ivec2(1, 0)).rb, AT(0), AT(1))",
                        Descriptor.storageImage(view),
                        Descriptor.sampled(gpu.sampler(VkSamplerCreateInfo.ZERO.withMaxLod(1)), view)))
                .containsExactly(7, 5, 3, 11);
    }

    /** The identity model gives (Cr, Y, Cb), and each texel has its own chroma. */
    @Test
    @Covers("ycbcr2plane444Formats")
    void twoPlanesOfFullSizeAreJoined() {
        Gpu gpu = Gpu.soft();
        Image image = gpu.image(Image.info(VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, 2, 1, VK_IMAGE_USAGE_SAMPLED_BIT));
        gpu.upload(image, VK_IMAGE_ASPECT_PLANE_0_BIT, 0, new byte[] {1, 2});
        gpu.upload(image, VK_IMAGE_ASPECT_PLANE_1_BIT, 0, new byte[] {3, 4, 5, 6});
        Chain conversion = Chain.of(new VkSamplerYcbcrConversionInfo(gpu.create(id -> CreateSamplerYcbcrConversion.ZERO
                .withPYcbcrConversion(id)
                .withPCreateInfo(VkSamplerYcbcrConversionCreateInfo.ZERO.withFormat(
                        image.info().format())))));
        long view = gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)
                .withSubresourceRange(image.whole().withAspectMask(COLOR))
                .withPNext(conversion));
        assertThat(evaluate(
                        gpu,
                        "layout(binding = 1) uniform sampler2D image;",
                        "255 * textureLod(image, vec2(0.75, 0.5), 0)",
                        Descriptor.sampled(gpu.sampler(VkSamplerCreateInfo.ZERO.withPNext(conversion)), view)))
                .containsExactly(6, 2, 5, 255);
    }

    @Test
    @Covers("shaderImageInt64Atomics")
    void aWideTexelCarriesAndComparesAllItsBits() {
        Gpu gpu = Gpu.soft();
        Image image = gpu.image(Image.info(VK_FORMAT_R64_UINT, 1, 1, VK_IMAGE_USAGE_STORAGE_BIT));
        String steps = """
                #extension GL_EXT_shader_image_int64 : require
                #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
                layout(binding = 1, r64ui) uniform u64image2D image;
                vec4 steps() {
                    imageStore(image, ivec2(0), u64vec4(0xFFFFFFFFul));
                    imageAtomicAdd(image, ivec2(0), 3ul);
                    uint64_t sum = imageAtomicMax(image, ivec2(0), 5ul << 32);
                    return vec4(unpack32(sum), unpack32(imageLoad(image, ivec2(0)).x));
                }""";
        assertThat(evaluate(
                        gpu,
                        steps,
                        "steps()",
                        Descriptor.storageImage(gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)))))
                .containsExactly(2, 1, 0, 5);
    }
}
