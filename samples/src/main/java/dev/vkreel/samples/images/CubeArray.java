package dev.vkreel.samples.images;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;

/** Panoramas of two cubes in one array, each face in a colour of its own. */
public final class CubeArray implements Sample {
    private static final String SHOW = """
            #if FEATURE
            layout(binding = 0) uniform samplerCubeArray cubes;
            #define AT(ray) vec4(ray, floor(uv.y * 2))
            #else
            layout(binding = 0) uniform samplerCube cubes;
            #define AT(ray) ray
            #endif
            void main() { result = textureLod(cubes, AT(vec3(direction(uv.x), fract(uv.y * 2) * 3 - 1.5)), 0); }
            """;

    @Override
    public Needs needs() {
        return Needs.features2("imageCubeArray");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        int faces = gpu.usesFeature() ? 12 : 6;
        var info = Image.describe(
                        gpu,
                        VK_FORMAT_R8G8B8A8_UNORM,
                        8,
                        8,
                        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                .flags(VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)
                .arrayLayers(faces);
        Image image =
                Image.create(gpu, gpu.usesFeature() ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE, info);
        image.upload(level -> Image.texels(8, 8 * faces, (x, y) -> {
            int face = y / 8;
            return Image.rgb(face % 2, face % 3 / 2.0, face / 11.0);
        }));
        return Pass.paint(gpu, SHOW, Binding.sampled(Samplers.linear(gpu), image));
    }
}
