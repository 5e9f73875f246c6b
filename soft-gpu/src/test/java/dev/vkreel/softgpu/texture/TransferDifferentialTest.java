package dev.vkreel.softgpu.texture;

import static dev.vkreel.testing.ImageLab.COMMANDS;
import static dev.vkreel.testing.ImageLab.GENERAL;
import static dev.vkreel.testing.ImageLab.flat;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.testing.Driver;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.testing.RandomTexels;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Copies, blits, clears and resolves, judged by every byte of the target, so that a stray write shows too. */
class TransferDifferentialTest {
    @RegisterExtension
    static final Devices DEVICES = new Devices();

    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;
    private static final int DEPTH_STENCIL = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    private static final int RGBA8 = VK_FORMAT_R8G8B8A8_UNORM;

    @Test
    void bufferCopiesFollowRowLengthAndImageHeight() {
        for (int format : new int[] {
            VK_FORMAT_R8_UNORM, VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_BC3_UNORM_BLOCK, VK_FORMAT_D32_SFLOAT_S8_UINT
        }) {
            int aspect = Integer.highestOneBit(Format.of(format).aspects());
            var info = flat(format, 27, 22).withMipLevels(2).withArrayLayers(3);
            var in = new VkBufferImageCopy(
                    32,
                    16,
                    12,
                    new VkImageSubresourceLayers(aspect, 1, 1, 2),
                    new VkOffset3D(4, 4, 0),
                    new VkExtent3D(9, 7, 1));
            var out = in.withBufferRowLength(20)
                    .withBufferImageHeight(0)
                    .withImageOffset(new VkOffset3D(0, 4, 0))
                    .withImageExtent(new VkExtent3D(8, 7, 1));
            DEVICES.compare(Format.of(format).toString(), 0, lab -> {
                long image = lab.image(info, 1);
                long buffer = lab.buffer(RandomTexels.of(Format.of(RGBA8), 8192, 2));
                lab.submit(
                        new CmdCopyBufferToImage(COMMANDS, buffer, image, GENERAL, List.of(in)),
                        ImageLab.barrier(),
                        new CmdCopyImageToBuffer(COMMANDS, image, GENERAL, buffer, List.of(out)));
                return bytes(List.of(lab.read(buffer), lab.download(image).getLast()));
            });
        }
    }

    @Test
    void imageCopiesCrossFormatsAndTypes() {
        copy(
                "layers to slices",
                Shape.FLATS.image(RGBA8),
                Shape.VOLUME.image(VK_FORMAT_R32_UINT),
                new VkImageCopy(
                        layers(0, 1, 2),
                        new VkOffset3D(2, 3, 0),
                        layers(0, 0, 1),
                        new VkOffset3D(1, 1, 2),
                        new VkExtent3D(5, 4, 2)));
        copy(
                "slices to layers",
                Shape.VOLUME.image(RGBA8),
                Shape.FLATS.image(RGBA8),
                new VkImageCopy(
                        layers(0, 0, 1),
                        new VkOffset3D(2, 3, 3),
                        layers(1, 1, 2),
                        new VkOffset3D(1, 1, 0),
                        new VkExtent3D(4, 4, 2)));
        copy(
                "blocks to texels",
                Shape.FLATS.image(VK_FORMAT_BC1_RGB_UNORM_BLOCK),
                Shape.FLATS.image(VK_FORMAT_R32G32_UINT),
                new VkImageCopy(
                        layers(0, 0, 2),
                        new VkOffset3D(4, 4, 0),
                        layers(0, 1, 2),
                        new VkOffset3D(3, 1, 0),
                        new VkExtent3D(7, 10, 1)));
        copy(
                "texels to blocks",
                Shape.FLAT.image(VK_FORMAT_R32G32_UINT),
                Shape.FLAT.image(VK_FORMAT_BC4_UNORM_BLOCK),
                new VkImageCopy(
                        layers(0, 0, 1),
                        new VkOffset3D(5, 1, 0),
                        layers(0, 0, 1),
                        new VkOffset3D(4, 4, 0),
                        new VkExtent3D(2, 1, 1)));
        for (int aspects : new int[] {VK_IMAGE_ASPECT_STENCIL_BIT, DEPTH_STENCIL}) {
            var where = layers(0, 0, 1).withAspectMask(aspects);
            var info = Shape.FLAT.image(VK_FORMAT_D32_SFLOAT_S8_UINT);
            var region = new VkImageCopy(where, VkOffset3D.ZERO, where, VkOffset3D.ZERO, new VkExtent3D(16, 8, 1));
            // lavapipe 22.3 copies the depth along with the stencil.
            change(
                    "aspects " + aspects,
                    0,
                    DEVICES.only(aspects == DEPTH_STENCIL ? Driver.LAVAPIPE : Driver.SWIFTSHADER),
                    info,
                    info,
                    (source, target) -> new CmdCopyImage(COMMANDS, source, GENERAL, target, GENERAL, List.of(region)));
        }
    }

    @Test
    void blitsScaleFlipAndConvert() {
        for (int filter = 0; filter < 2; filter++) {
            // No centre of a target texel falls on an edge in the source.
            blit(
                    "up",
                    filter,
                    Shape.FLATS.image(RGBA8),
                    Shape.FLATS.image(VK_FORMAT_B8G8R8A8_UNORM),
                    new VkImageBlit(layers(1, 1, 2), box(0, 1, 0, 5, 6, 1), layers(0, 0, 2), box(1, 0, 0, 10, 13, 1)));
            blit(
                    "down and flipped",
                    filter,
                    Shape.FLAT.image(VK_FORMAT_R16G16B16A16_SFLOAT),
                    Shape.FLAT.image(RGBA8),
                    new VkImageBlit(layers(0, 0, 1), box(15, 0, 0, 0, 7, 1), layers(1, 0, 1), box(1, 3, 0, 8, 0, 1)));
            blit(
                    "sRGB",
                    filter,
                    Shape.FLAT.image(VK_FORMAT_R8G8B8A8_SRGB),
                    Shape.FLAT.image(RGBA8),
                    new VkImageBlit(layers(1, 0, 1), box(0, 0, 0, 7, 3, 1), layers(0, 0, 1), box(0, 0, 0, 15, 7, 1)));
            blit(
                    "volume",
                    filter,
                    Shape.VOLUME.image(RGBA8),
                    Shape.VOLUME.image(RGBA8),
                    new VkImageBlit(layers(0, 0, 1), box(0, 0, 0, 9, 7, 5), layers(0, 0, 1), box(0, 0, 4, 7, 5, 1)));
            blit(
                    "compressed",
                    filter,
                    Shape.FLAT.image(VK_FORMAT_BC7_UNORM_BLOCK),
                    Shape.FLAT.image(RGBA8),
                    new VkImageBlit(layers(0, 0, 1), box(1, 0, 0, 10, 7, 1), layers(0, 0, 1), box(0, 0, 0, 15, 5, 1)));
        }
        var depth = layers(0, 0, 1).withAspectMask(DEPTH_STENCIL);
        var combined = Shape.FLAT.image(VK_FORMAT_D32_SFLOAT_S8_UINT);
        var region = new VkImageBlit(depth, box(0, 0, 0, 5, 3, 1), depth, box(1, 0, 0, 16, 7, 1));
        // SwiftShader does not blit two aspects at once.
        change(
                "depth and stencil",
                0,
                DEVICES.only(Driver.LAVAPIPE),
                combined,
                combined,
                (source, target) -> new CmdBlitImage(
                        COMMANDS, source, GENERAL, target, GENERAL, List.of(region), VK_FILTER_NEAREST));
    }

    @Test
    void clearsKeepToTheirRange() {
        var range = new VkImageSubresourceRange(COLOR, 1, VK_REMAINING_MIP_LEVELS, 0, 1);
        var colour = new VkClearColorValue(Ints.of(1, 2, 3, 4));
        for (Shape shape : List.of(Shape.LINES, Shape.VOLUME)) {
            var info = shape.image(VK_FORMAT_R16G16_UINT);
            change(
                    shape.name(),
                    0,
                    info,
                    info,
                    (_, target) -> new CmdClearColorImage(COMMANDS, target, GENERAL, colour, List.of(range)));
        }
        for (int aspect : new int[] {VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT}) {
            var info = Shape.FLATS.image(VK_FORMAT_D32_SFLOAT_S8_UINT);
            change(
                    "aspect " + aspect,
                    0,
                    info,
                    info,
                    (_, target) -> new CmdClearDepthStencilImage(
                            COMMANDS,
                            target,
                            GENERAL,
                            new VkClearDepthStencilValue(0.25f, 0x47),
                            List.of(range.withAspectMask(aspect))));
        }
    }

    @Test
    void aResolveWritesItsRegion() {
        var colour = new VkClearColorValue(
                Ints.of(Float.floatToIntBits(0.2f), 0, Float.floatToIntBits(1), Float.floatToIntBits(0.6f)));
        DEVICES.compare("resolve", 0, lab -> {
            var info = flat(RGBA8, 8, 8)
                    .withUsage(VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                            | VK_IMAGE_USAGE_TRANSFER_DST_BIT
                            | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
            long source = lab.image(info.withSamples(VK_SAMPLE_COUNT_4_BIT));
            long target = lab.image(info, 1);
            lab.submit(
                    new CmdClearColorImage(COMMANDS, source, GENERAL, colour, List.of(HostImage.whole(COLOR))),
                    ImageLab.barrier(),
                    new CmdResolveImage(
                            COMMANDS,
                            source,
                            GENERAL,
                            target,
                            GENERAL,
                            List.of(new VkImageResolve(
                                    layers(0, 0, 1),
                                    new VkOffset3D(1, 2, 0),
                                    layers(0, 0, 1),
                                    new VkOffset3D(3, 1, 0),
                                    new VkExtent3D(4, 5, 1)))));
            return bytes(lab.download(target));
        });
    }

    private static void copy(String name, VkImageCreateInfo from, VkImageCreateInfo to, VkImageCopy region) {
        change(
                name,
                0,
                from,
                to,
                (source, target) -> new CmdCopyImage(COMMANDS, source, GENERAL, target, GENERAL, List.of(region)));
    }

    private static void blit(
            String name, int filter, VkImageCreateInfo from, VkImageCreateInfo to, VkImageBlit region) {
        change(
                name + ", filter " + filter,
                filter == VK_FILTER_LINEAR ? 3 : 1,
                from,
                to,
                (source, target) ->
                        new CmdBlitImage(COMMANDS, source, GENERAL, target, GENERAL, List.of(region), filter));
    }

    private static void change(
            String name,
            int levelsOff,
            VkImageCreateInfo from,
            VkImageCreateInfo to,
            BiFunction<Long, Long, Cmd> command) {
        change(name, levelsOff, _ -> true, from, to, command);
    }

    private static void change(
            String name,
            int levelsOff,
            Predicate<ImageLab> judges,
            VkImageCreateInfo from,
            VkImageCreateInfo to,
            BiFunction<Long, Long, Cmd> command) {
        DEVICES.compare(name, levelsOff / 256.0, judges.and(lab -> lab.supports(from) && lab.supports(to)), lab -> {
            long target = lab.image(to, 20);
            lab.submit(command.apply(lab.image(from, 1), target));
            return bytes(lab.download(target));
        });
    }

    private static double[] bytes(List<byte[]> parts) {
        return parts.stream()
                .flatMapToDouble(part -> IntStream.range(0, part.length).mapToDouble(i -> (part[i] & 0xFF) / 256.0))
                .toArray();
    }

    private static VkImageSubresourceLayers layers(int level, int first, int count) {
        return new VkImageSubresourceLayers(COLOR, level, first, count);
    }

    private static List<VkOffset3D> box(int x0, int y0, int z0, int x1, int y1, int z1) {
        return List.of(new VkOffset3D(x0, y0, z0), new VkOffset3D(x1, y1, z1));
    }
}
