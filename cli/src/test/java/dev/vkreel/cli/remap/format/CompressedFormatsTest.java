package dev.vkreel.cli.remap.format;

import static dev.vkreel.testing.ImageLab.COMMANDS;
import static dev.vkreel.testing.ImageLab.DEVICE;
import static dev.vkreel.testing.ImageLab.GENERAL;
import static dev.vkreel.testing.ImageLab.POOL;
import static dev.vkreel.testing.ImageLab.QUEUE;
import static dev.vkreel.testing.ImageLab.barrier;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.analyzer.remap.format.CompressedFormats;
import dev.vkreel.analyzer.remap.pass.Blocked;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Probe;
import dev.vkreel.testing.RandomTexels;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Programs with compressed images give the same results after the remap. BC7 decodes exactly, so most cases use it. */
class CompressedFormatsTest {
    private static final String BC = "textureCompressionBC";
    private static final Target LAVAPIPE = Rehearsal.target(Driver.LAVAPIPE);
    private static final Target WITHOUT_BC = LAVAPIPE.without(List.of(Feature.named(BC)));
    private static final int BC7 = VK_FORMAT_BC7_UNORM_BLOCK;
    /** Levels of 22x13, 11x6, 5x3, 2x1 and 1x1 texels. */
    private static final VkImageCreateInfo CHAIN =
            flat(BC7, 22, 13).withMipLevels(5).withArrayLayers(2);

    private static final VkBufferImageCopy PATCH =
            new VkBufferImageCopy(32, 16, 12, layers(0, 0, 2), new VkOffset3D(12, 4, 0), new VkExtent3D(10, 8, 1));
    private static final Probe FETCH = Probe.fragment(
            "uniform sampler2DArray",
            "texelFetch(t, ivec3(lane % 22, lane / 22 % 13, lane / 286 % 2), 0)",
            "texelFetch(t, ivec3(ivec2(lane / 4, lane / 44) % max(ivec2(22, 13) >> lane / 4 % 5, 1), lane % 2), lane / 4 % 5)");

    private final Rehearsal program = new Rehearsal(Driver.LAVAPIPE);

    @AfterEach
    void close() {
        program.close();
    }

    @Test
    void everyLevelAndLayerOfEachBcFormatIsDecoded() {
        for (String name :
                List.of("BC1_RGBA_UNORM", "BC2_UNORM", "BC3_SRGB", "BC4_SNORM", "BC5_UNORM", "BC6H_UFLOAT")) {
            try (Rehearsal each = new Rehearsal(Driver.LAVAPIPE)) {
                // lavapipe's own decoders truncate, by up to 2 steps; a step of sRGB is at most 2.3 linear ones.
                assertSameTexels(
                        each,
                        each.image(
                                CHAIN.withFormat(Format.named(name + "_BLOCK").value()), 1),
                        WITHOUT_BC,
                        name.contains("6H") ? 0 : 4.6f / 255,
                        BC);
            }
        }
    }

    @Test
    void etc2AndAstcFromSwiftShaderRunOnLavapipe() {
        for (String name : List.of("ETC2_R8G8B8A1_UNORM", "EAC_R11G11_UNORM", "ASTC_5x4_UNORM", "ASTC_12x10_SRGB")) {
            Format format = Format.named(name + "_BLOCK");
            try (Rehearsal each = new Rehearsal(Driver.SWIFTSHADER)) {
                // SwiftShader rounds ASTC to 8 bits, where the specification keeps halves or, for sRGB, truncates.
                assertSameTexels(
                        each,
                        each.image(CHAIN.withFormat(format.value()), 1),
                        LAVAPIPE,
                        (format.isSrgb() ? 2.8f : 1) / 255,
                        Target.featureOf(format).name());
            }
        }
    }

    @Test
    void aPartialUpdateReadsWhatTheHostWroteAfterRecordingAndAgainAtEachSubmission() {
        long image = program.image(CHAIN, 1);
        long staging = program.buffer(blocks(2));
        program.submit(upload(staging, image));
        program.write(staging, blocks(3));
        program.submitAgain();
        assertSameTexels(image);
    }

    @Test
    void blocksAreFollowedThroughBufferCopiesFillsAndUpdates() {
        long image = program.image(CHAIN, 1);
        long middle = program.buffer(blocks(2));
        program.submit(
                new CmdCopyBuffer(COMMANDS, program.buffer(blocks(3)), middle, List.of(new VkBufferCopy(16, 48, 200))),
                barrier(),
                new CmdFillBuffer(COMMANDS, middle, 96, 16, 0x12345640),
                new CmdUpdateBuffer(COMMANDS, middle, 32, Bytes.of(blocks(4)).slice(0, 16)),
                barrier(),
                upload(middle, image));
        assertSameTexels(image);
    }

    @Test
    void aSecondaryCommandBufferUploadsWhenItsSemaphoreIsSignalled() {
        long image = program.image(CHAIN, 1);
        long staging = program.buffer(blocks(2));
        long secondary = program.create(id -> new AllocateCommandBuffers(
                DEVICE,
                new VkCommandBufferAllocateInfo(Chain.EMPTY, POOL, VK_COMMAND_BUFFER_LEVEL_SECONDARY, 1),
                Longs.of(id),
                VK_SUCCESS));
        long gate = program.create(id -> new CreateSemaphore(
                DEVICE,
                VkSemaphoreCreateInfo.ZERO.withPNext(
                        Chain.of(new VkSemaphoreTypeCreateInfo(VK_SEMAPHORE_TYPE_TIMELINE, 0))),
                id,
                VK_SUCCESS));
        program.run(new BeginCommandBuffer(
                secondary,
                VkCommandBufferBeginInfo.ZERO.withPInheritanceInfo(VkCommandBufferInheritanceInfo.ZERO),
                VK_SUCCESS));
        program.run(upload(staging, image).withCommandBuffer(secondary));
        program.run(new EndCommandBuffer(secondary, VK_SUCCESS));
        program.submit(new CmdExecuteCommands(COMMANDS, Longs.of(secondary)));
        program.run(new QueueSubmit(
                QUEUE,
                List.of(VkSubmitInfo.ZERO
                        .withPNext(Chain.of(new VkTimelineSemaphoreSubmitInfo(1, Longs.of(1), 0, Longs.EMPTY)))
                        .withPWaitSemaphores(Longs.of(gate))
                        .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT))
                        .withPCommandBuffers(Longs.of(COMMANDS))),
                0,
                VK_SUCCESS));
        program.write(staging, blocks(3));
        program.run(new SignalSemaphore(
                Command.vkSignalSemaphore, DEVICE, new VkSemaphoreSignalInfo(Chain.EMPTY, gate, 1), VK_SUCCESS));
        program.run(new QueueWaitIdle(QUEUE, VK_SUCCESS));
        assertSameTexels(image);
    }

    @Test
    void imageCopiesComeFromCompressedAndUncompressedImages() {
        long image = program.image(CHAIN, 1);
        long twin = program.image(CHAIN.withFormat(VK_FORMAT_BC7_SRGB_BLOCK), 20);
        long words = program.image(flat(VK_FORMAT_R32G32B32A32_UINT, 4, 4), 40);
        program.submit(
                new CmdCopyImage(
                        COMMANDS,
                        twin,
                        GENERAL,
                        image,
                        GENERAL,
                        List.of(new VkImageCopy(
                                layers(1, 0, 2),
                                VkOffset3D.ZERO,
                                layers(0, 0, 2),
                                new VkOffset3D(4, 8, 0),
                                new VkExtent3D(8, 4, 1)))),
                new CmdCopyImage(
                        COMMANDS,
                        words,
                        GENERAL,
                        image,
                        GENERAL,
                        List.of(new VkImageCopy(
                                layers(0, 0, 1),
                                new VkOffset3D(1, 2, 0),
                                layers(0, 1, 1),
                                VkOffset3D.ZERO,
                                new VkExtent3D(3, 2, 1)))));
        assertSameTexels(image);
    }

    @Test
    void readingAnImageBackGivesItsBlocks() {
        long image = program.image(CHAIN, 1);
        long words = program.image(flat(VK_FORMAT_R32G32B32A32_UINT, 3, 2));
        long back = program.buffer(blocks(2));
        program.submit(
                new CmdCopyImageToBuffer(COMMANDS, image, GENERAL, back, List.of(PATCH)),
                new CmdCopyImage(
                        COMMANDS,
                        image,
                        GENERAL,
                        words,
                        GENERAL,
                        List.of(new VkImageCopy(
                                layers(1, 1, 1),
                                VkOffset3D.ZERO,
                                layers(0, 0, 1),
                                VkOffset3D.ZERO,
                                new VkExtent3D(11, 6, 1)))),
                barrier(),
                new CmdCopyImageToBuffer(
                        COMMANDS,
                        words,
                        GENERAL,
                        back,
                        List.of(new VkBufferImageCopy(
                                512, 0, 0, layers(0, 0, 1), VkOffset3D.ZERO, new VkExtent3D(3, 2, 1)))));
        assertThat(program.play(CompressedFormats::new, WITHOUT_BC, Driver.LAVAPIPE, back)
                        .bytes())
                .isEqualTo(program.read(back))
                .isNotEqualTo(blocks(2));
    }

    @Test
    void aTransparentBorderStaysOpaqueForAFormatWithoutAlpha() {
        long view = program.view(
                program.viewOf(program.image(flat(VK_FORMAT_BC6H_UFLOAT_BLOCK, 4, 4), 1), VK_IMAGE_VIEW_TYPE_2D));
        long sampler =
                program.sampler(VkSamplerCreateInfo.ZERO.withAddressModeU(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER));
        long results = Probe.compute("uniform sampler2D", "textureLod(t, vec2(2), 0)")
                .submit(program, view, sampler, new float[32 * Probe.OPERANDS]);
        assertThat(floats(program.play(CompressedFormats::new, WITHOUT_BC, Driver.LAVAPIPE, results)
                        .bytes()))
                .startsWith(0, 0, 0, 1);
    }

    @Test
    void blocksThatAShaderComputedAreRefused() {
        long computed = Probe.compute("uniform sampler2DArray", "uvec4(lane)")
                .submit(
                        program,
                        program.view(program.viewOf(program.image(CHAIN, 1), VK_IMAGE_VIEW_TYPE_2D_ARRAY)),
                        program.sampler(VkSamplerCreateInfo.ZERO),
                        new float[64 * Probe.OPERANDS]);
        program.submit(upload(computed, program.image(CHAIN)));
        assertBlocked("vkCmdCopyBufferToImage) copies compressed blocks that the GPU may have computed");
    }

    @Test
    void aViewOfTheBlocksThemselvesIsRefused() {
        long image = program.image(flat(BC7, 8, 8)
                .withFlags(VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT));
        program.view(program.viewOf(image, VK_IMAGE_VIEW_TYPE_2D).withFormat(VK_FORMAT_R32G32B32A32_UINT));
        assertBlocked("vkCreateImageView) views the blocks");
    }

    private void assertBlocked(String reason) {
        assertThatThrownBy(() ->
                        program.remapped(CompressedFormats::new, WITHOUT_BC).forEach(_ -> {}))
                .isInstanceOf(Blocked.class)
                .hasMessageContaining(reason);
    }

    private void assertSameTexels(long image) {
        assertSameTexels(program, image, WITHOUT_BC, 1e-6f, BC);
    }

    private static void assertSameTexels(
            Rehearsal program, long image, Target target, float tolerance, String feature) {
        long view = program.view(program.viewOf(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY));
        long results =
                FETCH.submit(program, view, program.sampler(VkSamplerCreateInfo.ZERO), new float[576 * Probe.OPERANDS]);
        Rehearsal.Outcome remapped = program.play(CompressedFormats::new, target, Driver.LAVAPIPE, results);
        float[] expected = floats(program.read(results));
        float[] actual = floats(remapped.bytes());
        for (int i = 0; i < expected.length; i++)
            assertThat(actual[i]).as("number %d", i).isCloseTo(expected[i], within(tolerance));
        assertThat(remapped.tallies()).containsOnlyKeys(feature);
        assertThat(remapped.tallies().get(feature).exact()).isTrue();
    }

    private static CmdCopyBufferToImage upload(long buffer, long image) {
        return new CmdCopyBufferToImage(COMMANDS, buffer, image, GENERAL, List.of(PATCH));
    }

    private static byte[] blocks(int seed) {
        return RandomTexels.of(Format.of(BC7), 1024, seed);
    }

    private static float[] floats(byte[] bytes) {
        return MemorySegment.ofArray(bytes).toArray(JAVA_FLOAT_UNALIGNED);
    }

    private static VkImageSubresourceLayers layers(int level, int first, int count) {
        return new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, level, first, count);
    }
}
