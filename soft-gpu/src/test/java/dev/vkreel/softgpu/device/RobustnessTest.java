package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.junit.jupiter.api.Test;

class RobustnessTest {
    private static final String SOURCE = """
            #version 460
            layout(binding = 0) buffer Out { int results[]; };
            layout(binding = 1) buffer Words { int words[]; };
            layout(binding = 2) uniform isampler2D image;
            layout(binding = 3) uniform isamplerBuffer texels;
            void main() {
                int at = int(gl_WorkGroupID.x);
                results[4 * at] = words[4 * at];
                results[4 * at + 1] = texelFetch(image, ivec2(at, 0), 0).r;
                results[4 * at + 2] = textureSize(image, 0).x == 0 ? -1 : texelFetch(image, ivec2(at, 0), 0).a;
                results[4 * at + 3] = texelFetch(texels, at).r;
            }
            """;

    private static int[] read(Gpu gpu, Chain robustness, long buffer, long view, long texels) {
        Buffer results = gpu.buffer(new int[] {9, 9, 9, 9, 9, 9, 9, 9});
        Gpu.Bound bound = gpu.descriptors(
                results.storage(),
                new Descriptor(results.storage()
                        .write()
                        .withPBufferInfo(
                                List.of(new VkDescriptorBufferInfo(buffer, 0, buffer == 0 ? VK_WHOLE_SIZE : 16)))),
                Descriptor.sampled(gpu.sampler(VkSamplerCreateInfo.ZERO), view),
                Descriptor.texelBuffer(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, texels));
        gpu.run(
                gpu.compute(
                        gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, Gpu.glsl("comp", SOURCE))
                                .withPNext(robustness),
                        bound.layout()),
                bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                new CmdDispatch(0, 2, 1, 1));
        return results.ints();
    }

    /** The second workgroup reads just past each resource, where memory is not zero. The texel buffer starts at an odd byte. */
    @Test
    @Covers({
        "robustBufferAccess",
        "robustBufferAccess2",
        "robustImageAccess",
        "robustImageAccess2",
        "pipelineRobustness",
        "texelBufferAlignment"
    })
    void readsOutOfRangeGiveZeroWithAnAlphaOfOne() {
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Buffer data = gpu.buffer(new int[] {0x0605, 7, 7, 7, 7, 7, 7, 7});
                    Image image = gpu.image(Image.info(VK_FORMAT_R32_SINT, 1, 2, VK_IMAGE_USAGE_SAMPLED_BIT));
                    gpu.upload(image, VK_IMAGE_ASPECT_COLOR_BIT, 0, data.bytes());
                    long texels = gpu.create(id -> new CreateBufferView(
                            DEVICE,
                            new VkBufferViewCreateInfo(
                                    Chain.EMPTY,
                                    0,
                                    gpu.buffer(new byte[] {5, 6, 7}).id(),
                                    VK_FORMAT_R8_SINT,
                                    1,
                                    1),
                            id,
                            0));
                    int strict = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
                    Chain own = gpu.has("pipelineRobustness")
                            ? Chain.of(new VkPipelineRobustnessCreateInfo(
                                    strict,
                                    strict,
                                    strict,
                                    VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2))
                            : Chain.EMPTY;
                    return read(gpu, own, data.id(), gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D)), texels);
                },
                0x0605,
                0x0605,
                1,
                6,
                0,
                0,
                1,
                0);
    }

    @Test
    @Covers("nullDescriptor")
    void nullDescriptorsReadAsZeroAndHaveNoSize() {
        Compare.words(Compare.LAVAPIPE, gpu -> read(gpu, Chain.EMPTY, 0, 0, 0), 0, 0, -1, 0, 0, 0, -1, 0);
    }
}
