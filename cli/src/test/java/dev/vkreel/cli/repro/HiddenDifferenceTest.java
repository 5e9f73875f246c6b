package dev.vkreel.cli.repro;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Script;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two programs differ in one value, which 8-bit pictures do not show, and compare finds it and its command. */
class HiddenDifferenceTest {
    private static final String[] ONE_DEVICE = {"--device=llvmpipe"};
    private static final String[] TWO_DEVICES = {"--device=llvmpipe", "--device=swiftshader"};
    private static final int SIDE = 16;
    private static final int PICTURE = 4 * SIDE * SIDE;
    private static final int GENERAL = VK_IMAGE_LAYOUT_GENERAL;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "R16G16B16A16_SFLOAT, 4, 52",
        "R16G16_SFLOAT, -1, -2",
        "R32_SFLOAT, Infinity, 7",
        "R32_SFLOAT, 0, NaN",
        "R8G8B8A8_SNORM, -0.25, -0.5",
        "R32_UINT, 1002, 1003",
        "R8G8B8A8_UINT, 1, 2",
        "R16_SINT, -1, -2",
        "D32_SFLOAT, 0.5, 0.25",
        "D16_UNORM, 0.5, 0.51"
    })
    void twoDevicesDoNotExcuse(String format, float a, float b) {
        JsonNode result = compare(cleared(format, a), cleared(format, b), 1, TWO_DEVICES);

        assertThat(differing(result)).hasSize(1);
        assertThat(culprit(result)).startsWith("vkCmdClear");
    }

    @ParameterizedTest
    @CsvSource({
        "R16G16B16A16_SFLOAT, 40, 40.03125",
        "B10G11R11_UFLOAT_PACK32, 32, 33",
        "R32_SFLOAT, 0.501, 0.502",
        "R16G16B16A16_UNORM, 0.501, 0.502",
        "D32_SFLOAT, 0.5, 0.50001",
        "D16_UNORM, 0.0000153, 0.0000305"
    })
    void roundingCountsOnOneDeviceOnly(String format, float a, float b) {
        compare(cleared(format, a), cleared(format, b), 0, TWO_DEVICES);

        assertThat(culprit(compare(cleared(format, a), cleared(format, b), 1, ONE_DEVICE)))
                .startsWith("vkCmdClear");
    }

    @Test
    void theDifferenceImageMarksWhatBothPicturesClamp() {
        String format = "R16G16B16A16_SFLOAT";
        compare(cleared(format, 4), cleared(format, 52), 1, "--device=llvmpipe", "--output=" + folder);

        assertThat(Pictures.read(folder.resolve("readback-000001-difference.png"))
                        .getRGB(0, 0))
                .isEqualTo(0xffff00ff);
    }

    @Test
    void aFrameKeepsItsRangeAndLosesItsAlpha() {
        compare(presented(4, 0), presented(4, 1), 0, ONE_DEVICE);

        assertThat(differing(compare(presented(4, 1), presented(52, 1), 1, ONE_DEVICE)))
                .containsExactly("frame-000001");
    }

    @Test
    void aPictureIsListedOnce() {
        JsonNode result = compare(cleared("R8G8B8A8_UNORM", 0), cleared("R8G8B8A8_UNORM", 1), 1, ONE_DEVICE);

        assertThat(result.findValuesAsText("name")).containsExactly("readback-000001");
    }

    @Test
    void aLinearImageThatIsWrittenInPlaceIsCompared() {
        assertThat(culprit(compare(linear(0), linear(1), 1, ONE_DEVICE))).isEqualTo("vkCmdClearColorImage");
    }

    /** The picture is off by 4/255, and is 256 times as large as the result. */
    @Test
    void aResultBesideAPictureKeepsItsOwnTolerance() {
        compare(mixed(0.5f, 1002), mixed(0.516f, 1002), 0, TWO_DEVICES);

        JsonNode result = compare(mixed(0.5f, 1002), mixed(0.516f, 1003), 1, TWO_DEVICES);

        assertThat(differing(result)).containsExactly("buffer-000001");
        assertThat(culprit(result)).isEqualTo("vkCmdFillBuffer");
    }

    @Test
    void aPictureThatAShaderChangesInItsBufferIsComparedAsItWasRead() {
        JsonNode result = compare(overwritten(1002, false), overwritten(1003, false), 1, ONE_DEVICE);

        assertThat(differing(result)).containsExactly("readback-000001-read-1");
        assertThat(culprit(result)).isEqualTo("vkCmdDispatch");
    }

    @Test
    void resultsInThePlaceOfAnOldPictureAreNoColours() {
        assertThat(differing(compare(
                        overwritten(1002, true), overwritten(1003, true), 1, "--device=llvmpipe", "--tolerance=8")))
                .containsExactly("buffer-000001");
    }

    @Test
    void anInfiniteWordIsCloseToNothing() {
        int infinity = Float.floatToIntBits(Float.POSITIVE_INFINITY);

        compare(word(infinity, 0), word(Float.floatToIntBits(1), 0), 1, TWO_DEVICES);
    }

    /** The bytes that changed begin at the top byte of a float, which is 2 on one side and 8 on the other. */
    @Test
    void aResultThatBeginsInsideAWordIsReadAsAlignedWords() {
        compare(word(0x40000000, 3), word(0x41000000, 3), 1, TWO_DEVICES);
    }

    @Test
    void theSameBytesInAnotherPlaceDiffer() {
        compare(word(7, 0), word(7, 4), 1, ONE_DEVICE);
    }

    @Test
    void theSearchNamesTheCommandBehindAnIntegerImage() {
        assertThat(culprit(compare(shown(1002), shown(1050), 1, ONE_DEVICE))).isEqualTo("vkCmdClearColorImage");
    }

    @Test
    void theSearchNamesTheUploadAndNotTheCommandThatReadsIt() {
        assertThat(culprit(compare(uploaded(1), uploaded(2), 1, ONE_DEVICE))).isEqualTo("vkCmdFillBuffer");
    }

    @Test
    void theSearchPassesOverTimestamps() {
        assertThat(culprit(compare(timed(0), timed(1), 1, ONE_DEVICE))).isEqualTo("vkCmdClearColorImage");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aProbeOutlivesALayoutOrTemplate(boolean template) throws IOException {
        JsonNode result = compare(recordedOnce(5, template), recordedOnce(6, template), 1, ONE_DEVICE);
        assertThat(culprit(result)).isEqualTo("vkCmdDispatch");

        long call = result.at("/firstDifference/call").asLong();
        Path saved = folder.resolve("saved");
        Vkreel.run("replay", folder.resolve("a.reel"), ONE_DEVICE[0], "--save-after", call, "--screenshots", saved)
                .expect(0);
        try (Stream<Path> files = Files.list(saved)) {
            assertThat(Files.readAllBytes(files.findFirst().orElseThrow())).startsWith(5, 0, 0, 0);
        }
    }

    private JsonNode compare(Scene a, Scene b, int status, String... options) {
        Stream<Object> sides = Stream.of(
                "compare", a.script.save(folder.resolve("a.reel")), b.script.save(folder.resolve("b.reel")), "--json");
        return Vkreel.json(Vkreel.run(Stream.concat(sides, Stream.of(options)).toArray())
                .expect(status)
                .out());
    }

    private static List<String> differing(JsonNode result) {
        return result.findParents("differs").stream()
                .filter(one -> one.get("differs").asBoolean())
                .map(one -> one.get("name").asText())
                .toList();
    }

    private static String culprit(JsonNode result) {
        return result.at("/firstDifference/command").asText();
    }

    private static Scene cleared(String name, float value) {
        Scene scene = new Scene();
        Format format = Format.named(name);
        scene.download(scene.cleared(format, value, VK_IMAGE_TILING_OPTIMAL), format);
        scene.read(0, SIDE * SIDE * format.blockSize());
        return scene;
    }

    private static Scene presented(float blue, float alpha) {
        Scene scene = new Scene();
        Script script = scene.script;
        long surface =
                script.create(id -> new CreateWaylandSurfaceKHR(1, VkWaylandSurfaceCreateInfoKHR.ZERO, id, VK_SUCCESS));
        var info = VkSwapchainCreateInfoKHR.ZERO
                .withSurface(surface)
                .withImageFormat(VK_FORMAT_R16G16B16A16_SFLOAT)
                .withImageExtent(new VkExtent2D(SIDE, SIDE))
                .withImageArrayLayers(1)
                .withImageUsage(VK_IMAGE_USAGE_TRANSFER_DST_BIT);
        long swapchain = script.create(id -> new CreateSwapchainKHR(DEVICE, info, id, VK_SUCCESS));
        long image = script.create(id -> new GetSwapchainImagesKHR(DEVICE, swapchain, 1, Longs.of(id), VK_SUCCESS));
        script.add(new AcquireNextImageKHR(
                DEVICE, swapchain, -1, script.semaphore(VK_SEMAPHORE_TYPE_BINARY), 0, 0, VK_SUCCESS));
        var colour = new VkClearColorValue(Ints.of(0, 0, Float.floatToIntBits(blue), Float.floatToIntBits(alpha)));
        script.run(
                Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, GENERAL),
                new CmdClearColorImage(0, image, GENERAL, colour, List.of(Script.ALL_COLOUR)),
                Script.transition(image, GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR));
        script.add(new QueuePresentKHR(
                Script.QUEUE,
                new VkPresentInfoKHR(Chain.EMPTY, Longs.EMPTY, Longs.of(swapchain), Ints.of(0)),
                VK_SUCCESS));
        return scene;
    }

    private static Scene linear(float value) {
        Scene scene = new Scene();
        long image = scene.cleared(Format.named("R8G8B8A8_UNORM"), value, VK_IMAGE_TILING_LINEAR);
        scene.script.add(new Event.Readback(image, 0, 4 * SIDE, 4 * SIDE, SIDE, 0));
        return scene;
    }

    private static Scene mixed(float grey, int result) {
        Scene scene = new Scene();
        scene.picture(grey);
        scene.script.run(new CmdFillBuffer(0, scene.buffer, PICTURE, 4, result));
        scene.read(0, PICTURE + 4);
        return scene;
    }

    private static Scene overwritten(int value, boolean afterItWasRead) {
        Scene scene = new Scene();
        scene.picture(0);
        if (afterItWasRead) scene.read(0, PICTURE);
        Filler filler = new Filler(scene, value);
        scene.script.run(filler.bind, filler.push(), filler.dispatch);
        scene.read(0, PICTURE);
        return scene;
    }

    /** The word is followed by a float, and the program reads four bytes. */
    private static Scene word(int value, int offset) {
        Scene scene = new Scene();
        scene.script.run(new CmdUpdateBuffer(0, scene.buffer, offset & -4, Script.ints(value, 0x3f3f3f3f)));
        scene.read(offset, 4);
        return scene;
    }

    /** The bytes of an id become the colour of the picture that the program reads. */
    private static Scene shown(int id) {
        Scene scene = new Scene();
        Format colours = Format.named("R8G8B8A8_UNORM");
        long picture = scene.cleared(colours, 0, VK_IMAGE_TILING_OPTIMAL);
        long ids = scene.cleared(Format.named("R32_UINT"), id, VK_IMAGE_TILING_OPTIMAL);
        var whole = new VkImageCopy(
                Script.COLOUR, VkOffset3D.ZERO, Script.COLOUR, VkOffset3D.ZERO, new VkExtent3D(SIDE, SIDE, 1));
        scene.script.run(new CmdCopyImage(0, ids, GENERAL, picture, GENERAL, List.of(whole)));
        scene.download(picture, colours);
        return scene;
    }

    private static Scene uploaded(int value) {
        Scene scene = new Scene();
        long source = scene.script.buffer(4);
        scene.script.run(new CmdFillBuffer(0, source, 0, 4, value), Script.copy(source, scene.buffer, 4));
        scene.read(0, 4);
        return scene;
    }

    private static Scene timed(float grey) {
        Scene scene = new Scene();
        Script script = scene.script;
        var info = VkQueryPoolCreateInfo.ZERO
                .withQueryType(VK_QUERY_TYPE_TIMESTAMP)
                .withQueryCount(1);
        long pool = script.create(id -> new CreateQueryPool(DEVICE, info, id, VK_SUCCESS));
        long times = script.buffer(8);
        long history = script.buffer(8);
        script.run(
                new CmdFillBuffer(0, times, 0, 8, 0),
                new CmdResetQueryPool(0, pool, 0, 1),
                new CmdWriteTimestamp(0, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0),
                new CmdCopyQueryPoolResults(
                        0, pool, 0, 1, times, 0, 8, VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
                Script.copy(times, history, 8));
        scene.picture(grey);
        return scene;
    }

    private static Scene recordedOnce(int value, boolean withTemplate) {
        Scene scene = new Scene();
        Script script = scene.script;
        Filler filler = new Filler(scene, value);
        var info = VkDescriptorUpdateTemplateCreateInfo.ZERO
                .withPDescriptorUpdateEntries(
                        List.of(new VkDescriptorUpdateTemplateEntry(0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 0, 24)))
                .withTemplateType(VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS)
                .withPipelineBindPoint(VK_PIPELINE_BIND_POINT_COMPUTE)
                .withPipelineLayout(filler.layout);
        long template = script.create(id -> new CreateDescriptorUpdateTemplate(DEVICE, info, id, VK_SUCCESS));
        Cmd push = withTemplate
                ? new CmdPushDescriptorSetWithTemplate(
                        Command.vkCmdPushDescriptorSetWithTemplateKHR, 0, template, filler.layout, 0, filler.writes)
                : filler.push();
        VkSubmitInfo batch = script.record(Script.QUEUE, filler.bind, push, filler.dispatch);
        script.add(
                withTemplate
                        ? new DestroyDescriptorUpdateTemplate(DEVICE, template)
                        : new DestroyPipelineLayout(DEVICE, filler.layout));
        script.submit(Script.QUEUE, batch);
        script.add(new QueueWaitIdle(Script.QUEUE, VK_SUCCESS));
        scene.read(0, PICTURE);
        return scene;
    }

    /** A program with one buffer for all that it reads back. */
    private static final class Scene {
        private static final int SIZE = 4 * PICTURE;

        final Script script = new Script("VK_KHR_push_descriptor", "VK_KHR_swapchain");
        final long buffer =
                script.buffer(script.memory(SIZE), 0, SIZE, Script.TRANSFERS | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);

        long cleared(Format format, float value, int tiling) {
            var info = Script.imageInfo(SIDE, SIDE).withFormat(format.value()).withTiling(tiling);
            long image = script.image(info, (long) SIDE * format.blockSize(), script.memory(SIZE), 0);
            List<VkImageSubresourceRange> all = List.of(Script.ALL_COLOUR.withAspectMask(format.aspects()));
            var barrier = (CmdPipelineBarrier) Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, GENERAL);
            int word = format.isInteger() ? (int) value : Float.floatToIntBits(value);
            script.run(
                    barrier.withPImageMemoryBarriers(
                            List.of(barrier.pImageMemoryBarriers().getFirst().withSubresourceRange(all.getFirst()))),
                    format.isColor()
                            ? new CmdClearColorImage(
                                    0, image, GENERAL, new VkClearColorValue(Ints.of(word, word, word, word)), all)
                            : new CmdClearDepthStencilImage(
                                    0, image, GENERAL, new VkClearDepthStencilValue(value, 0), all));
            return image;
        }

        void download(long image, Format format) {
            var region = new VkBufferImageCopy(
                    0,
                    0,
                    0,
                    Script.COLOUR.withAspectMask(format.aspects()),
                    VkOffset3D.ZERO,
                    new VkExtent3D(SIDE, SIDE, 1));
            script.run(new CmdCopyImageToBuffer(0, image, GENERAL, buffer, List.of(region)));
        }

        void picture(float grey) {
            Format format = Format.named("R8G8B8A8_UNORM");
            download(cleared(format, grey, VK_IMAGE_TILING_OPTIMAL), format);
        }

        void read(int offset, int size) {
            script.add(new Event.Readback(buffer, offset, size, size, 1, 0));
        }
    }

    /** A shader that fills a picture's worth of the buffer with one word. */
    private static final class Filler {
        private static final byte[] CODE = Shaders.glsl("comp", """
                #version 450
                layout(constant_id = 0) const int VALUE = 0;
                layout(binding = 0) buffer Words { int words[]; };
                void main() { words[gl_GlobalInvocationID.x] = VALUE; }
                """);

        final Cmd dispatch = new CmdDispatch(0, SIDE * SIDE, 1, 1);
        final long layout;
        final Cmd bind;
        final List<VkWriteDescriptorSet> writes;

        Filler(Scene scene, int value) {
            Script script = scene.script;
            var set = VkDescriptorSetLayoutCreateInfo.ZERO
                    .withFlags(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT)
                    .withPBindings(List.of(new VkDescriptorSetLayoutBinding(
                            0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, Longs.EMPTY)));
            var info = VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(
                    Longs.of(script.create(id -> new CreateDescriptorSetLayout(DEVICE, set, id, VK_SUCCESS))));
            layout = script.create(id -> new CreatePipelineLayout(DEVICE, info, id, VK_SUCCESS));
            var constant = new VkSpecializationInfo(List.of(new VkSpecializationMapEntry(0, 0, 4)), Script.ints(value));
            bind = new CmdBindPipeline(
                    0, VK_PIPELINE_BIND_POINT_COMPUTE, script.computePipeline(CODE, layout, constant));
            writes = List.of(VkWriteDescriptorSet.ZERO
                    .withDescriptorCount(1)
                    .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                    .withPBufferInfo(List.of(new VkDescriptorBufferInfo(scene.buffer, 0, PICTURE))));
        }

        Cmd push() {
            return new CmdPushDescriptorSet(
                    Command.vkCmdPushDescriptorSetKHR, 0, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, writes);
        }
    }
}
