package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.softgpu.harness.Gpu.QUEUE;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Neither driver has sparse resources, so the expected values follow from the specification. */
class SparseBindingTest {
    private static final int PAGE = 1 << 16;

    private final Gpu gpu = Gpu.soft();
    private final long memory =
            gpu.create(id -> new AllocateMemory(DEVICE, VkMemoryAllocateInfo.ZERO.withAllocationSize(2 * PAGE), id, 0));

    private MemorySegment mapped() {
        gpu.call(new MapMemory(DEVICE, memory, 0, VK_WHOLE_SIZE, 0, 0));
        return gpu.backend().mapping(memory);
    }

    private void bind(VkBindSparseInfo info) {
        gpu.call(new QueueBindSparse(QUEUE, List.of(info), 0, 0));
    }

    @Test
    @Covers({"sparseBinding", "sparseResidencyBuffer", "sparseResidencyAliased"})
    void twoPagesOfABufferAliasTheirMemoryAndCanBeBoundElsewhere() {
        int flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT
                | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT
                | VK_BUFFER_CREATE_SPARSE_ALIASED_BIT;
        long buffer = gpu.create(id -> new CreateBuffer(
                DEVICE, VkBufferCreateInfo.ZERO.withFlags(flags).withSize(4 * PAGE), id, 0));
        Function<List<VkSparseMemoryBind>, VkBindSparseInfo> binds =
                list -> VkBindSparseInfo.ZERO.withPBufferBinds(List.of(new VkSparseBufferMemoryBindInfo(buffer, list)));
        Buffer read = gpu.buffer(8);
        mapped().set(JAVA_INT, 0, 42);

        bind(binds.apply(List.of(
                new VkSparseMemoryBind(0, PAGE, memory, PAGE, 0),
                new VkSparseMemoryBind(3 * PAGE, PAGE, memory, PAGE, 0))));
        gpu.run(
                new CmdFillBuffer(0, buffer, 0, 3 * PAGE, 7),
                Gpu.barrier(),
                new CmdCopyBuffer(0, buffer, read.id(), List.of(new VkBufferCopy(3 * PAGE, 0, 4))));
        bind(binds.apply(List.of(new VkSparseMemoryBind(3 * PAGE, PAGE, memory, 0, 0))));
        gpu.run(new CmdCopyBuffer(0, buffer, read.id(), List.of(new VkBufferCopy(3 * PAGE, 4, 4))));

        assertThat(read.ints()).containsExactly(7, 42);
        assertThat(mapped().get(JAVA_INT, 2 * PAGE - 4)).isEqualTo(7);
    }

    /** Two blocks side by side, cleared to 9. Only the right one has memory. */
    private Image halfResident() {
        var info = Image.info(VK_FORMAT_R32_UINT, 256, 128, VK_IMAGE_USAGE_SAMPLED_BIT)
                .withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT);
        Image image = new Image(gpu.create(id -> new CreateImage(DEVICE, info, id, 0)), info);
        VkExtent3D block = gpu.call(new GetImageSparseMemoryRequirements(
                        DEVICE, image.id(), 1, List.of(VkSparseImageMemoryRequirements.ZERO)))
                .pSparseMemoryRequirements()
                .getFirst()
                .formatProperties()
                .imageGranularity();
        var right = new VkSparseImageMemoryBind(
                new VkImageSubresource(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0),
                new VkOffset3D(128, 0, 0),
                block,
                memory,
                PAGE,
                0);

        bind(VkBindSparseInfo.ZERO.withPImageBinds(
                List.of(new VkSparseImageMemoryBindInfo(image.id(), List.of(right)))));
        gpu.run(new CmdClearColorImage(
                0,
                image.id(),
                VK_IMAGE_LAYOUT_GENERAL,
                new VkClearColorValue(Ints.of(9, 0, 0, 0)),
                List.of(image.whole())));

        assertThat(block).isEqualTo(new VkExtent3D(128, 128, 1));
        return image;
    }

    @Test
    @Covers("sparseResidencyImage2D")
    void anImageKeepsOnlyTheTexelsOfItsResidentBlock() {
        Image image = halfResident();

        Picture picture = new Picture(image.format(), 256, gpu.download(image, VK_IMAGE_ASPECT_COLOR_BIT, 0));

        assertThat(List.of(picture.get(127, 5, 0), picture.get(128, 5, 0))).containsExactly(0f, 9f);
        assertThat(mapped().get(JAVA_INT, PAGE)).isEqualTo(9);
    }

    @Test
    @Covers("shaderResourceResidency")
    void aShaderLearnsWhichTexelsAreResident() {
        String source = """
        #version 460
        #extension GL_ARB_sparse_texture2 : require
        layout(binding = 0) uniform usampler2D image;
        layout(binding = 1) buffer Out { int resident[]; };
        void main() {
            uvec4 texel;
            int code = sparseTexelFetchARB(image, ivec2(127 + gl_WorkGroupID.x, 5), 0, texel);
            resident[gl_WorkGroupID.x] = sparseTexelsResidentARB(code) ? int(texel.r) : -1;
        }
        """;
        Buffer resident = gpu.buffer(8);

        gpu.dispatch(
                Gpu.glsl("comp", source),
                2,
                1,
                1,
                Descriptor.sampled(
                        gpu.sampler(VkSamplerCreateInfo.ZERO),
                        gpu.view(halfResident().viewInfo(VK_IMAGE_VIEW_TYPE_2D))),
                resident.storage());

        assertThat(resident.ints()).containsExactly(-1, 9);
    }

    /** The image is two standard blocks wide, and only the right one has memory. A resolve shows what its samples hold. */
    @ParameterizedTest
    @CsvSource({"1, 32, 32, 16", "2, 64, 128, 1", "4, 64, 64, 1", "8, 32, 64, 1", "16, 32, 32, 1"})
    @Covers({
        "sparseResidencyImage3D",
        "sparseResidency2Samples",
        "sparseResidency4Samples",
        "sparseResidency8Samples",
        "sparseResidency16Samples"
    })
    void volumesAndMultisampledImagesArePartlyResident(int samples, int width, int height, int depth) {
        var plain = Image.info(VK_FORMAT_R32_SFLOAT, 1, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)
                .withExtent(new VkExtent3D(2 * width, height, depth))
                .withImageType(depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D);
        var info = plain.withSamples(samples)
                .withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT);
        Image image = new Image(gpu.create(id -> new CreateImage(DEVICE, info, id, 0)), info);
        VkExtent3D block = new VkExtent3D(width, height, depth);
        assertThat(gpu.call(new GetImageSparseMemoryRequirements(
                                DEVICE, image.id(), 1, List.of(VkSparseImageMemoryRequirements.ZERO)))
                        .pSparseMemoryRequirements()
                        .getFirst()
                        .formatProperties()
                        .imageGranularity())
                .isEqualTo(block);
        var right = new VkSparseImageMemoryBind(
                new VkImageSubresource(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0),
                new VkOffset3D(width, 0, 0),
                block,
                memory,
                PAGE,
                0);
        bind(VkBindSparseInfo.ZERO.withPImageBinds(
                List.of(new VkSparseImageMemoryBindInfo(image.id(), List.of(right)))));
        int general = VK_IMAGE_LAYOUT_GENERAL;
        gpu.run(new CmdClearColorImage(
                0,
                image.id(),
                general,
                new VkClearColorValue(Scene.clearValue(8).words()),
                List.of(image.whole())));
        Image shown = samples == 1 ? image : gpu.image(plain);
        var layer = new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1);
        if (samples > 1)
            gpu.run(new CmdResolveImage(
                    0,
                    image.id(),
                    general,
                    shown.id(),
                    general,
                    List.of(new VkImageResolve(layer, VkOffset3D.ZERO, layer, VkOffset3D.ZERO, plain.extent()))));

        Picture picture = new Picture(image.format(), 2 * width, gpu.download(shown, VK_IMAGE_ASPECT_COLOR_BIT, 0));
        int lastRow = height * depth - 1;
        assertThat(List.of(
                        picture.get(width - 1, lastRow, 0),
                        picture.get(width, 0, 0),
                        picture.get(2 * width - 1, lastRow, 0)))
                .containsExactly(0f, 8f, 8f);
        assertThat(mapped().asSlice(PAGE).toArray(ValueLayout.JAVA_FLOAT)).containsOnly(8);
    }
}
