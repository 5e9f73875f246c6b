package dev.vkreel.cli.remap.format;

import static dev.vkreel.cli.remap.format.Rehearsal.floats;
import static dev.vkreel.testing.ImageLab.COMMANDS;
import static dev.vkreel.testing.ImageLab.DEVICE;
import static dev.vkreel.testing.ImageLab.GENERAL;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.analyzer.remap.format.DepthFormats;
import dev.vkreel.analyzer.remap.pass.Blocked;
import dev.vkreel.analyzer.remap.pass.Tally;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Probe;
import dev.vkreel.testing.RandomTexels;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** lavapipe has 24-bit depth and SwiftShader does not, so these programs are recorded on one and run on the other. */
class DepthFormatsTest {
    private static final Target SWIFTSHADER = Rehearsal.target(Driver.SWIFTSHADER);
    private static final int D24S8 = VK_FORMAT_D24_UNORM_S8_UINT;
    private static final int DEPTH = VK_IMAGE_ASPECT_DEPTH_BIT;

    private final Rehearsal program = new Rehearsal(Driver.LAVAPIPE);

    @AfterEach
    void close() {
        program.close();
    }

    @Test
    void uploadedDepthIsSampledAsBefore() {
        long results = fetchDepth(program.image(flat(D24S8, 8, 4), 1));
        Rehearsal.Outcome remapped = program.play(DepthFormats::new, SWIFTSHADER, Driver.SWIFTSHADER, results);
        assertThat(floats(remapped.bytes())).containsExactly(floats(program.read(results)), within(0x1p-23f));
        Tally report = remapped.tallies().get("VK_FORMAT_D24_UNORM_S8_UINT");
        assertThat(report.exact()).isFalse();
        assertThat(report.how()).contains("VK_FORMAT_D32_SFLOAT_S8_UINT");
    }

    @Test
    void aRenderPassClearsAndTheProgramReadsBack24Bits() {
        long image = program.image(
                flat(D24S8, 8, 4)
                        .withUsage(VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                                | VK_IMAGE_USAGE_TRANSFER_DST_BIT),
                1);
        var attachment = VkAttachmentDescription.ZERO
                .withFormat(D24S8)
                .withSamples(VK_SAMPLE_COUNT_1_BIT)
                .withLoadOp(VK_ATTACHMENT_LOAD_OP_CLEAR)
                .withInitialLayout(GENERAL)
                .withFinalLayout(GENERAL);
        var subpass = VkSubpassDescription.ZERO.withPDepthStencilAttachment(new VkAttachmentReference(0, GENERAL));
        long pass = program.create(id -> new CreateRenderPass(
                DEVICE,
                VkRenderPassCreateInfo.ZERO
                        .withPAttachments(List.of(attachment))
                        .withPSubpasses(List.of(subpass)),
                id,
                VK_SUCCESS));
        long view = program.view(program.viewOf(image, VK_IMAGE_VIEW_TYPE_2D));
        long framebuffer = program.create(id -> new CreateFramebuffer(
                DEVICE,
                VkFramebufferCreateInfo.ZERO
                        .withRenderPass(pass)
                        .withAttachmentCount(1)
                        .withPAttachments(Longs.of(view))
                        .withWidth(8)
                        .withHeight(4)
                        .withLayers(1),
                id,
                VK_SUCCESS));
        var begin = VkRenderPassBeginInfo.ZERO
                .withRenderPass(pass)
                .withFramebuffer(framebuffer)
                .withRenderArea(new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(4, 4)))
                .withPClearValues(List.of(new VkClearValue(Ints.of(Float.floatToIntBits(1), 0, 0, 0))));
        program.submit(
                new CmdBeginRenderPass(COMMANDS, begin, VK_SUBPASS_CONTENTS_INLINE), new CmdEndRenderPass(COMMANDS));
        long back = readBack(image, DEPTH, VK_IMAGE_ASPECT_STENCIL_BIT);
        assertThat(program.play(DepthFormats::new, SWIFTSHADER, Driver.SWIFTSHADER, back)
                        .bytes())
                .isEqualTo(program.read(back))
                .containsSequence(-1, -1, -1, 0);
    }

    @Test
    void sixteenBitsSurviveTheWayThroughTwentyFour() {
        long back = readBack(program.image(flat(VK_FORMAT_D16_UNORM, 8, 4), 1), DEPTH);
        assertThat(program.play(DepthFormats::new, lavapipeWithout(VK_FORMAT_D16_UNORM), Driver.LAVAPIPE, back)
                        .bytes())
                .isEqualTo(program.read(back));
    }

    @Test
    void floatDepthFallsBackToSixteenBitsAndSaysSo() {
        long back = readBack(program.image(flat(VK_FORMAT_D32_SFLOAT, 8, 4), 1), DEPTH);
        Rehearsal.Outcome remapped = program.play(
                DepthFormats::new,
                lavapipeWithout(VK_FORMAT_D32_SFLOAT, VK_FORMAT_X8_D24_UNORM_PACK32),
                Driver.LAVAPIPE,
                back);
        float[] firstRow = Arrays.copyOfRange(floats(program.read(back)), 2, 9);
        assertThat(Arrays.copyOfRange(floats(remapped.bytes()), 2, 9))
                .isNotEqualTo(firstRow)
                .containsExactly(firstRow, within(0x1p-16f));
        assertThat(remapped.tallies().get("VK_FORMAT_D32_SFLOAT").how())
                .contains("VK_FORMAT_D16_UNORM, with fewer bits");
    }

    @Test
    void aTargetWithNoOtherFormatIsRefused() {
        program.image(flat(D24S8, 8, 4));
        Target bare = lavapipeWithout(D24S8, VK_FORMAT_D32_SFLOAT_S8_UINT);
        assertThatThrownBy(() -> program.remapped(DepthFormats::new, bare).forEach(_ -> {}))
                .isInstanceOf(Blocked.class)
                .hasMessageContaining("(vkCreateImage) uses VK_FORMAT_D24_UNORM_S8_UINT");
    }

    /** Part of each aspect, with gaps between the rows. */
    private long readBack(long image, int... aspects) {
        long back = program.buffer(RandomTexels.of(Format.of(VK_FORMAT_R8_UINT), 512, 2));
        List<VkBufferImageCopy> regions = IntStream.range(0, aspects.length)
                .mapToObj(i -> new VkBufferImageCopy(
                        256L * i + 8,
                        9,
                        0,
                        new VkImageSubresourceLayers(aspects[i], 0, 0, 1),
                        new VkOffset3D(1, 1, 0),
                        new VkExtent3D(7, 3, 1)))
                .toList();
        program.submit(new CmdCopyImageToBuffer(COMMANDS, image, GENERAL, back, regions));
        return back;
    }

    private long fetchDepth(long image) {
        long view = program.view(program.viewOf(image, VK_IMAGE_VIEW_TYPE_2D)
                .withSubresourceRange(new VkImageSubresourceRange(DEPTH, 0, 1, 0, 1)));
        return Probe.compute("uniform sampler2D", "texelFetch(t, ivec2(lane % 8, lane / 8), 0).rrrr")
                .submit(program, view, program.sampler(VkSamplerCreateInfo.ZERO), new float[32 * Probe.OPERANDS]);
    }

    private Target lavapipeWithout(Integer... lacking) {
        Target full = Target.of(program.backend().description());
        Map<Integer, VkFormatProperties3> formats = new HashMap<>(full.formats());
        formats.keySet().removeAll(Set.of(lacking));
        return new Target(
                full.name(), full.apiVersion(), full.features(), full.extensions(), formats, full.properties());
    }
}
