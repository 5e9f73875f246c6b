package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import org.junit.jupiter.api.Test;

/** No driver here has maintenance5 or 6, so each new command is held against the older way to say the same. */
class MaintenanceTest {
    private static final float[] TRIANGLES = Vertices.random(11, 12, 1);
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;

    private final Gpu gpu = Gpu.soft();

    @Test
    @Covers({"maintenance5", "maintenance6"})
    void indicesBeyondTheBoundSizeOrOfANullBufferAreZero() {
        long indices = gpu.buffer(new int[] {9, 1, 2, 3, 4, 5, 6}).id();
        var bind = CmdBindIndexBuffer2.ZERO.withIndexType(VK_INDEX_TYPE_UINT32);
        Picture sized = new Scene(gpu)
                .bind(new Pipeline(), TRIANGLES)
                .add(bind.withBuffer(indices).withOffset(4).withSize(20), new CmdDrawIndexed(0, 6, 1, 0, 0, 0))
                .color(0);
        Picture padded = Compare.color(
                "padded",
                Compare.LAVAPIPE,
                scene -> scene.bind(new Pipeline(), TRIANGLES)
                        .add(
                                new CmdBindIndexBuffer(
                                        0,
                                        scene.gpu()
                                                .buffer(new int[] {1, 2, 3, 4, 5, 0})
                                                .id(),
                                        0,
                                        VK_INDEX_TYPE_UINT32),
                                new CmdDrawIndexed(0, 6, 1, 0, 0, 0)));
        assertThat(sized.bytes()).isEqualTo(padded.bytes());

        // The shader writes no size, which maintenance5 makes 1.
        Pipeline points =
                new Pipeline().topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false).edit("vert", "gl_PointSize = 1;", "");
        Picture unbound = new Scene(gpu)
                .bind(points, TRIANGLES)
                .add(bind, new CmdDrawIndexed(0, 3, 1, 0, 7, 0))
                .color(0);
        Picture one = new Scene(gpu)
                .bind(new Pipeline().topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false), TRIANGLES)
                .add(new CmdDraw(0, 1, 1, 7, 0))
                .color(0);
        assertThat(unbound.bytes())
                .isEqualTo(one.bytes())
                .isNotEqualTo(new Scene(gpu).color(0).bytes());
    }

    @Test
    @Covers("maintenance5")
    void theTwoNewFormatsAreBlendedAndPacked() {
        Pipeline adding = new Pipeline().blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_REVERSE_SUBTRACT);
        float[] cover = Vertices.cover();
        for (int vertex = 0; vertex < 3; vertex++)
            System.arraycopy(new float[] {0.2f, 0, 0, 0.2f}, 0, cover, vertex * Vertices.FLOATS + 4, 4);
        Scene scene = new Scene(gpu).size(1, 1).colors(VK_FORMAT_A8_UNORM).draw(adding, cover);
        assertThat(scene.color(0).bytes()).containsExactly(153);
        // From (0.2, 0.4, 0.6, 0.8): red 0, green 12, blue 19 and alpha 1.
        int packed = (1 << 15) | (19 << 10) | (12 << 5);
        assertThat(new Scene(gpu)
                        .size(1, 1)
                        .colors(VK_FORMAT_A1B5G5R5_UNORM_PACK16)
                        .draw(adding, cover)
                        .color(0)
                        .bytes())
                .containsExactly(packed & 0xFF, packed >> 8);
    }

    @Test
    @Covers("maintenance5")
    void theRemainingLayersOfALineAreCopiedIntoAPlane() {
        Image line = gpu.image(Image.info(VK_FORMAT_R8_UINT, 2, 1, 0)
                .withImageType(VK_IMAGE_TYPE_1D)
                .withArrayLayers(3));
        Image plane = gpu.image(Image.info(VK_FORMAT_R8_UINT, 2, 2, 0).withArrayLayers(2));
        gpu.upload(line, COLOR, 0, new byte[] {1, 2, 3, 4, 5, 6});
        gpu.upload(plane, COLOR, 0, new byte[] {9, 9, 9, 9, 9, 9, 9, 9});
        var rest = new VkImageSubresourceLayers(COLOR, 0, 1, VK_REMAINING_ARRAY_LAYERS);
        var region = new VkImageCopy(
                rest, VkOffset3D.ZERO, rest.withBaseArrayLayer(0), new VkOffset3D(0, 1, 0), new VkExtent3D(2, 1, 1));
        gpu.run(new CmdCopyImage(
                0, line.id(), VK_IMAGE_LAYOUT_GENERAL, plane.id(), VK_IMAGE_LAYOUT_GENERAL, List.of(region)));
        assertThat(gpu.download(plane, COLOR, 0)).containsExactly(9, 9, 3, 4, 9, 9, 5, 6);
    }

    @Test
    @Covers({"maintenance5", "maintenance6"})
    void setsAndConstantsAreBoundByStageToAShaderWithNoModule() {
        byte[] code = Gpu.glsl(
                "comp",
                "#version 460\nlayout(binding = 0) buffer B { int word; }; layout(push_constant) uniform P { int given; }; void main() { word = given; }");
        Buffer[] words = {gpu.buffer(4), gpu.buffer(4), gpu.buffer(4)};
        Gpu.Bound bound = gpu.descriptors(words[0].storage());
        long template = gpu.create(id -> CreateDescriptorUpdateTemplate.ZERO
                .withPDescriptorUpdateTemplate(id)
                .withPCreateInfo(VkDescriptorUpdateTemplateCreateInfo.ZERO.withPipelineBindPoint(
                        VK_PIPELINE_BIND_POINT_COMPUTE)));
        var stage = VkPipelineShaderStageCreateInfo.ZERO
                .withStage(VK_SHADER_STAGE_COMPUTE_BIT)
                .withPName("main")
                .withPNext(Chain.of(VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.of(code))));
        int all = VK_SHADER_STAGE_ALL;
        Cmd dispatch = new CmdDispatch(0, 1, 1, 1);
        gpu.run(
                gpu.compute(stage, bound.layout()),
                CmdPushConstants2.ZERO.withPPushConstantsInfo(new VkPushConstantsInfo(
                        Chain.EMPTY, bound.layout(), all, 0, Bytes.of(new byte[] {7, 0, 0, 0}))),
                CmdBindDescriptorSets2.ZERO.withPBindDescriptorSetsInfo(new VkBindDescriptorSetsInfo(
                        Chain.EMPTY, all, bound.layout(), 0, Longs.of(bound.set()), 0, Ints.EMPTY)),
                dispatch,
                CmdPushDescriptorSet2.ZERO.withPPushDescriptorSetInfo(new VkPushDescriptorSetInfo(
                        Chain.EMPTY,
                        all,
                        bound.layout(),
                        0,
                        List.of(words[1].storage().write()))),
                dispatch,
                CmdPushDescriptorSetWithTemplate2.ZERO.withPPushDescriptorSetWithTemplateInfo(
                        new VkPushDescriptorSetWithTemplateInfo(
                                Chain.EMPTY,
                                template,
                                bound.layout(),
                                0,
                                List.of(words[2].storage().write()))),
                dispatch);
        assertThat(words).extracting(word -> word.ints()[0]).containsExactly(7, 7, 7);
    }
}
