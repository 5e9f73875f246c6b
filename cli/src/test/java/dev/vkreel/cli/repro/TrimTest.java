package dev.vkreel.cli.repro;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.capture.Layer;
import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.replay.picture.Verification;
import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A range from the middle of a real program stands alone. */
class TrimTest {
    private static final String LAVAPIPE = "--device=llvmpipe";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(
            names = {"FFMPEG.*", "VKD3D_TRIANGLE"},
            mode = EnumSource.Mode.MATCH_NONE)
    void framesFromTheMiddleMatchTheScreenshotsOfTheCapture(RealPrograms program) {
        assertStandsAlone(program, 2, "--frames=3-4");
    }

    /** It draws only when its window is exposed. */
    @Test
    void theOnlyFrameOfTheDirect3dTriangleStandsAlone() {
        assertStandsAlone(RealPrograms.VKD3D_TRIANGLE, 1, "--frames=last");
    }

    @ParameterizedTest
    @EnumSource(names = "FFMPEG.*", mode = EnumSource.Mode.MATCH_ALL)
    void theLaterSubmissionsOfAHeadlessProgramReadBackWhatTheyDid(RealPrograms program) {
        long submits = Trace.open(program.trace()).summary().submits();

        assertStandsAlone(program, 3, "--frame-by=submit", "--frames=" + submits / 2 + "-");
    }

    /** The program writes the same bytes again, so its capture has no write for the second buffer. */
    @Test
    void aBufferThatTheRangeBindsInheritsTheBytesOfAnEarlierOne() {
        Script script = new Script();
        long memory = script.memory(1024);
        long result = script.buffer(16);
        long earlier = script.buffer(memory, 256, 16, Script.TRANSFERS);
        script.write(memory, 256, Script.ints(1, 2, 3, 4));
        script.run(Script.copy(earlier, script.buffer(16), 16));
        script.add(new DestroyBuffer(Script.DEVICE, earlier));
        script.run(Script.copy(script.buffer(memory, 256, 16, Script.TRANSFERS), result, 16));
        script.expect(result, Script.ints(1, 2, 3, 4));

        Path trimmed = secondSubmission(script, LAVAPIPE);

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    @Test
    void anAddressInABufferIsSavedAsTheCaptureHadIt() {
        Script script = new Script();
        long pointer = script.buffer(8);
        long result = script.buffer(8);
        long pointee = script.buffer(script.memory(16), 0, 16, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
        script.add(new GetBufferDeviceAddress(
                Script.DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, pointee), 0x7abc00001000L));
        script.run(new CmdUpdateBuffer(0, pointer, 0, Script.ints(0x1004, 0x7abc)));
        script.run(Script.copy(pointer, result, 8));
        script.expect(result, Script.ints(0x1004, 0x7abc));

        Path trimmed = secondSubmission(script, "--device=soft");

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    @Test
    void aRecordingOutlivesTheLayoutThatItNames() {
        Script script = new Script();
        long result = script.buffer(4);
        var range = new VkPushConstantRange(VK_SHADER_STAGE_COMPUTE_BIT, 0, 4);
        long layout = script.create(id -> new CreatePipelineLayout(
                Script.DEVICE,
                VkPipelineLayoutCreateInfo.ZERO.withPPushConstantRanges(List.of(range)),
                id,
                VK_SUCCESS));
        VkSubmitInfo recorded = script.record(
                Script.QUEUE,
                new CmdPushConstants(0, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, Script.ints(1)),
                new CmdUpdateBuffer(0, result, 0, Script.ints(5)));
        script.add(new DestroyPipelineLayout(Script.DEVICE, layout));
        script.run();
        script.submit(Script.QUEUE, recorded);
        script.add(new QueueWaitIdle(Script.QUEUE, VK_SUCCESS));
        script.expect(result, Script.ints(5));

        Path trimmed = secondSubmission(script, LAVAPIPE);

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    @Test
    void aLinearImageThatTheCapturePaddedIsSavedFromADeviceThatDoesNot() {
        Script script = new Script();
        long memory = script.memory(256);
        long result = script.buffer(16);
        VkImageCreateInfo info = Script.imageInfo(4, 1)
                .withTiling(VK_IMAGE_TILING_LINEAR)
                .withInitialLayout(VK_IMAGE_LAYOUT_PREINITIALIZED);
        long image = script.create(id -> new CreateImage(Script.DEVICE, info, id, VK_SUCCESS));
        var rows = new Event.ResourceLayout.Subresource(
                new VkImageSubresource(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0), new VkSubresourceLayout(0, 128, 16, 0, 0));
        script.add(new Event.ResourceLayout(image, new VkMemoryRequirements(256, 4, 1), List.of(rows)));
        script.add(new BindImageMemory(Script.DEVICE, image, memory, 0, VK_SUCCESS));
        script.write(memory, 0, Script.ints(1, 2, 3, 4));
        script.run(Script.transition(image, VK_IMAGE_LAYOUT_PREINITIALIZED, VK_IMAGE_LAYOUT_GENERAL));
        script.run(Script.download(image, result, 4, 1));
        script.expect(result, Script.ints(1, 2, 3, 4));

        Path trimmed = secondSubmission(script, "--device=soft");

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    /** The pass loads its attachment, so the trim must make that image a destination of copies. */
    @Test
    void anImagelessFramebufferStillFitsItsImages() {
        Script script = new Script();
        VkImageCreateInfo info = Script.imageInfo(4, 4).withUsage(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
        long image = script.image(info, 16, script.memory(64), 0);
        var viewInfo = VkImageViewCreateInfo.ZERO
                .withImage(image)
                .withViewType(VK_IMAGE_VIEW_TYPE_2D)
                .withFormat(info.format())
                .withSubresourceRange(Script.ALL_COLOUR);
        long view = script.create(id -> new CreateImageView(Script.DEVICE, viewInfo, id, VK_SUCCESS));
        var attachment = VkAttachmentDescription.ZERO
                .withFormat(info.format())
                .withSamples(1)
                .withLoadOp(VK_ATTACHMENT_LOAD_OP_LOAD)
                .withInitialLayout(VK_IMAGE_LAYOUT_GENERAL)
                .withFinalLayout(VK_IMAGE_LAYOUT_GENERAL);
        var subpass = VkSubpassDescription.ZERO.withPColorAttachments(
                List.of(new VkAttachmentReference(0, VK_IMAGE_LAYOUT_GENERAL)));
        var passInfo = VkRenderPassCreateInfo.ZERO
                .withPAttachments(List.of(attachment))
                .withPSubpasses(List.of(subpass));
        long pass = script.create(id -> new CreateRenderPass(Script.DEVICE, passInfo, id, VK_SUCCESS));
        var taken = VkFramebufferAttachmentImageInfo.ZERO
                .withUsage(info.usage())
                .withWidth(4)
                .withHeight(4)
                .withLayerCount(1);
        var framebufferInfo = VkFramebufferCreateInfo.ZERO
                .withPNext(Chain.of(new VkFramebufferAttachmentsCreateInfo(
                        List.of(taken.withPViewFormats(Ints.of(info.format()))))))
                .withFlags(VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)
                .withRenderPass(pass)
                .withAttachmentCount(1)
                .withWidth(4)
                .withHeight(4)
                .withLayers(1);
        long framebuffer = script.create(id -> new CreateFramebuffer(Script.DEVICE, framebufferInfo, id, VK_SUCCESS));
        script.run(Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL));
        var begin = VkRenderPassBeginInfo.ZERO
                .withPNext(Chain.of(new VkRenderPassAttachmentBeginInfo(Longs.of(view))))
                .withRenderPass(pass)
                .withFramebuffer(framebuffer)
                .withRenderArea(new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(4, 4)));
        script.run(new CmdBeginRenderPass(0, begin, VK_SUBPASS_CONTENTS_INLINE), CmdEndRenderPass.ZERO);

        Path trimmed = secondSubmission(script, LAVAPIPE);

        assertThat(Replays.validated("llvmpipe", Trace.open(trimmed)).errors()).isEmpty();
    }

    @Test
    void submissionsThatRunAheadOfTheirSignalsAreCutWhereTheyRun() {
        Script script = new Script();
        long memory = script.memory(4);
        long input = script.buffer(memory, 0, 4, Script.TRANSFERS);
        long result = script.buffer(4);
        long produced = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        long consumed = script.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
        for (long value = 1; value <= 2; value++) {
            script.submit(
                    Script.QUEUE,
                    script.record(Script.QUEUE, Script.copy(input, result, 4))
                            .withPNext(Chain.of(VkTimelineSemaphoreSubmitInfo.ZERO
                                    .withPWaitSemaphoreValues(Longs.of(value))
                                    .withPSignalSemaphoreValues(Longs.of(value))))
                            .withPWaitSemaphores(Longs.of(produced))
                            .withPWaitDstStageMask(Ints.of(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT))
                            .withPSignalSemaphores(Longs.of(consumed)));
        }
        for (int value = 1; value <= 2; value++) {
            script.write(memory, 0, Script.ints(10 * value));
            script.add(
                    new SignalSemaphore(
                            Script.DEVICE, new VkSemaphoreSignalInfo(Chain.EMPTY, produced, value), VK_SUCCESS),
                    new WaitSemaphores(
                            Script.DEVICE,
                            VkSemaphoreWaitInfo.ZERO
                                    .withPSemaphores(Longs.of(consumed))
                                    .withPValues(Longs.of(value)),
                            -1,
                            VK_SUCCESS));
            script.expect(result, Script.ints(10 * value));
        }

        Path trimmed = secondSubmission(script, LAVAPIPE);

        assertThat(Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0).out())
                .contains("1 same");
    }

    private Path secondSubmission(Script script, String device) {
        Path trimmed = folder.resolve("trimmed.reel");
        Vkreel.run(
                        "trim",
                        script.save(folder.resolve("whole.reel")),
                        "--frame-by=submit",
                        "--frames=2",
                        "--no-check",
                        "-o",
                        trimmed,
                        device)
                .expect(0);
        return trimmed;
    }

    @Test
    void contentsFromAnotherDeviceAreRecordedAsSuch() {
        Path trimmed = folder.resolve("trimmed.reel");

        Vkreel.run("trim", RealPrograms.VKCUBE.trace(), "--frames=3", "--no-check", "-o", trimmed, "--device=soft")
                .expect(0);

        assertThat(Vkreel.run("info", trimmed).expect(0).out()).contains("was computed on soft");
        Vkreel.run("replay", trimmed, "--verify", LAVAPIPE).expect(0);
    }

    @Test
    void oneFrameOfAThousandIsNoLargerThanTwiceACaptureOfOne() throws IOException {
        Path trimmed = folder.resolve("trimmed.reel");

        Vkreel.run("trim", cube(1000), "--frames=500", "-o", trimmed, LAVAPIPE).expect(0);

        assertThat(Trace.open(trimmed).summary().frames()).isOne();
        assertThat(Files.size(trimmed)).isLessThanOrEqualTo(2 * Files.size(cube(1)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"11 | has 10 frames", "8-12 | runs past the trace", "2,5 | has gaps"})
    void aRangeThatCannotBeKeptIsSaidPlainly(String range, String cause) {
        Path trimmed = folder.resolve("trimmed.reel");

        Outcome outcome = Vkreel.run("trim", RealPrograms.VKCUBE.trace(), "--frames", range, "-o", trimmed, LAVAPIPE);

        assertThat(outcome.expect(2).err()).hasLineCount(1).contains(cause);
        assertThat(trimmed).doesNotExist();
    }

    /** The trim does not check itself here: the judges are the capture's own results and the validation layer. */
    private void assertStandsAlone(RealPrograms program, int results, String... range) {
        Path trimmed = folder.resolve("trimmed.reel");
        List<Object> command = new ArrayList<>(List.of("trim", program.trace(), "--no-check", "-o", trimmed, LAVAPIPE));
        command.addAll(List.of(range));
        Vkreel.run(command.toArray()).expect(0);

        Replays.Outcome replay = Replays.validated("llvmpipe", Trace.open(trimmed));

        Verification verified = replay.report().verification();
        assertThat(verified.same()).isGreaterThanOrEqualTo(results).isEqualTo(verified.compared());
        assertThat(verified.close()).isZero();
        program.assertNoNewValidationError(replay);
    }

    private Path cube(int frames) {
        Path trace = folder.resolve(frames + ".reel");
        try (Display display = new Display()) {
            Program.of("vkcube", "--c", frames, "--present_mode", 0, "--width", 64, "--height", 64)
                    .on(Driver.LAVAPIPE)
                    .without("VK_ADD_DRIVER_FILES")
                    .without("VKREEL_DISABLE")
                    .with(display.environment())
                    .with(Layer.own().variables(Map.of()))
                    .with("VKREEL_OUTPUT", trace)
                    .run()
                    .expect(0);
        }
        return trace;
    }
}
