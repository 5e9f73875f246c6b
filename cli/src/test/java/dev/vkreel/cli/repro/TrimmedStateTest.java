package dev.vkreel.cli.repro;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a first submission leaves behind, in the odd forms that Vulkan allows, reaches a trim of the second. */
class TrimmedStateTest {
    private static final int RED = 0xff0000ff;
    private static final int COMBINED = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

    private final Script script = new Script();
    private final long result =
            script.buffer(script.memory(4), 0, 4, Script.TRANSFERS | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    private final long image = script.image(texture(), 4, script.memory(4), 0);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anUnusedDescriptorMayHaveLostItsImageOrMemory(boolean imageDestroyed) {
        long memory = script.memory(4);
        long lost = script.image(texture(), 4, memory, 0);
        Sampling sampling = new Sampling(Longs.EMPTY);
        long sampler = sampler();
        script.add(sampling.write(0, sampler, view(image)), sampling.write(1, sampler, view(lost)));
        script.add(imageDestroyed ? new DestroyImage(DEVICE, lost) : new FreeMemory(DEVICE, memory));

        sampling.expectRed();
    }

    @Test
    void anImmutableSamplerStandsInForTheOneThatAWriteNames() {
        Sampling sampling = new Sampling(Longs.of(sampler()));
        long ignored = sampler();
        script.add(sampling.write(0, ignored, view(image)), new DestroySampler(DEVICE, ignored));

        sampling.expectRed();
    }

    @Test
    void aCopyTakesAnImmutableSamplerAlong() {
        Sampling source = new Sampling(Longs.of(sampler()));
        Sampling sampling = new Sampling(Longs.EMPTY);
        var copy = new VkCopyDescriptorSet(Chain.EMPTY, source.set, 0, 0, sampling.set, 0, 0, 1);
        script.add(source.write(0, 0, view(image)), new UpdateDescriptorSets(DEVICE, List.of(), List.of(copy)));

        sampling.expectRed();
    }

    @Test
    void namingACommandBufferDoesNotBringBackItsOldRecording() {
        long gone = script.buffer(4);
        VkSubmitInfo batch = script.record(Script.QUEUE, new CmdFillBuffer(0, gone, 0, 4, 1));
        long commands = batch.pCommandBuffers().get(0);
        script.add(new DestroyBuffer(DEVICE, gone));
        script.run();
        script.add(new SetDebugUtilsObjectNameEXT(
                DEVICE,
                new VkDebugUtilsObjectNameInfoEXT(Chain.EMPTY, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, "frame"),
                VK_SUCCESS));
        script.run(new CmdFillBuffer(0, result, 0, 4, RED));

        expectRed();
    }

    @Test
    void aTransientAttachmentThatWasStoredKeepsItsTexels() {
        int usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
        long kept = attachment(Script.imageInfo(1, 1).withUsage(usage));
        clearToRed(kept, 1);
        script.run(pass(VK_ATTACHMENT_LOAD_OP_LOAD, 1, kept), CmdEndRenderPass.ZERO);

        trim().expect(0);

        assertThat(Vkreel.run("dump", trimmed()).expect(0).out()).contains("vkCmdCopyBufferToImage");
        assertThat(Replays.validated("llvmpipe", Trace.open(trimmed())).errors())
                .isEmpty();
    }

    @Test
    void thePlanesOfADisjointImageAreStillBoundInOneCall() {
        var info = Script.imageInfo(2, 2)
                .withFormat(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM)
                .withFlags(VK_IMAGE_CREATE_DISJOINT_BIT);
        long planar = script.create(id -> new CreateImage(DEVICE, info, id, VK_SUCCESS));
        List<VkBindImageMemoryInfo> planes = Stream.of(VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT)
                .map(plane -> new VkBindImageMemoryInfo(
                        Chain.of(new VkBindImagePlaneMemoryInfo(plane)), planar, script.memory(256), 0))
                .toList();
        script.add(BindImageMemory2.ZERO.withDevice(DEVICE).withPBindInfos(planes));
        script.run();
        script.run(
                Script.transition(planar, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                new CmdFillBuffer(0, result, 0, 4, RED));
        script.expect(result, Script.ints(RED));

        Vkreel.run(
                        "trim",
                        script.save(folder.resolve("planes.reel")),
                        "--device",
                        "soft",
                        "--frame-by",
                        "submit",
                        "--frames",
                        "last",
                        "-o",
                        trimmed())
                .expect(0);

        assertThat(Vkreel.run("dump", trimmed()).expect(0).out().lines())
                .filteredOn(line -> line.contains("vkBindImageMemory2"))
                .singleElement()
                .asString()
                .contains("bindInfoCount=2");
    }

    @Test
    void anEventIsSetAtTheStageThatItsWaitNames() {
        long event = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        int stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
        script.run(new CmdSetEvent(0, event, stage));
        script.run(
                new CmdWaitEvents(0, Longs.of(event), stage, stage, List.of(), List.of(), List.of()),
                new CmdFillBuffer(0, result, 0, 4, RED));

        expectRed();
    }

    @Test
    void anAddressThatIsAskedForAgainIsKnownBeforeThePipelineThatHoldsIt() {
        long target =
                script.buffer(script.memory(4), 0, 4, Script.TRANSFERS | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
        Call ask =
                new GetBufferDeviceAddress(DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, target), 0x7abc00001000L);
        script.add(ask);
        long layout =
                script.create(id -> new CreatePipelineLayout(DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        var halves = List.of(new VkSpecializationMapEntry(0, 0, 4), new VkSpecializationMapEntry(1, 4, 4));
        long pipeline = script.computePipeline(
                Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_EXT_buffer_reference : require
                #extension GL_EXT_buffer_reference_uvec2 : require
                layout(buffer_reference, buffer_reference_align = 4) buffer Value { uint value; };
                layout(constant_id = 0) const uint low = 0;
                layout(constant_id = 1) const uint high = 0;
                void main() { Value(uvec2(low, high) + gl_WorkGroupID.xy).value = 0xff0000ffu; }
                """),
                layout,
                new VkSpecializationInfo(halves, Script.ints(0x1000, 0x7abc)));
        script.add(ask);
        script.run();
        script.run(
                new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline),
                new CmdDispatch(0, 1, 1, 1),
                Script.copy(target, result, 4));

        expectRed();
    }

    /** The software GPU packs the image's rows and lavapipe pads them, so its second row falls on other bytes of the buffer. */
    @Test
    void anAliasThatIsOutOfUseDoesNotOverwriteTheOneInUse() {
        long memory = script.memory(4096);
        VkImageCreateInfo info = Script.imageInfo(1, 4).withArrayLayers(2);
        long dead = script.image(info, 1024, memory, 0);
        long live = script.buffer(memory, 0, 256, Script.TRANSFERS);
        var firstLayer =
                (CmdPipelineBarrier) Script.transition(dead, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        script.run(
                firstLayer,
                Script.clear(dead, 0, 1, 0),
                new CmdFillBuffer(0, live, 0, 256, 7),
                new CmdFillBuffer(0, live, 64, 4, RED));
        script.run(
                new CmdCopyBuffer(0, live, result, List.of(new VkBufferCopy(64, 0, 4))),
                firstLayer,
                Script.clear(dead, 0, 1, 0));
        script.expect(result, Script.ints(RED));

        trim("--device=soft").expect(0);

        assertThat(Replays.validated("llvmpipe", Trace.open(trimmed()))
                        .report()
                        .verification()
                        .same())
                .isOne();
    }

    /** As with frames in flight, the program has not read the copy when the range ends. */
    @Test
    void theCheckSeesAPictureThatTheProgramReadsLater() {
        VkImageCreateInfo info =
                Script.imageInfo(1, 1).withUsage(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | Script.TRANSFERS);
        long samples = attachment(info.withSamples(4));
        long resolved = attachment(info);
        clearToRed(samples, 4);
        var whole = new VkImageResolve(Script.COLOUR, VkOffset3D.ZERO, Script.COLOUR, VkOffset3D.ZERO, info.extent());
        script.run(
                Script.transition(resolved, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                new CmdResolveImage(
                        0, samples, VK_IMAGE_LAYOUT_GENERAL, resolved, VK_IMAGE_LAYOUT_GENERAL, List.of(whole)),
                Script.download(resolved, result, 1, 1));

        assertThat(trim("--device=soft").expect(3).err()).contains("multisampled image");
        assertThat(trimmed()).doesNotExist();
    }

    @Test
    void aRangeWithNothingToCompareIsNotCalledTheSame() {
        script.run();
        script.run();

        Outcome outcome = trim().expect(0);

        assertThat(outcome.out()).doesNotContain("the same");
        assertThat(outcome.err()).contains("nothing was compared");
    }

    private void expectRed() {
        script.expect(result, Script.ints(RED));
        trim().expect(0);

        Replays.Outcome replay = Replays.validated("llvmpipe", Trace.open(trimmed()));
        assertThat(replay.errors()).isEmpty();
        assertThat(replay.report().verification().same()).isOne();
    }

    private Outcome trim() {
        return trim("--device=llvmpipe");
    }

    private Outcome trim(String device) {
        Path whole = script.save(folder.resolve("whole.reel"));
        return Vkreel.run("trim", whole, "--frame-by=submit", "--frames=2", "-o", trimmed(), device);
    }

    private Path trimmed() {
        return folder.resolve("trimmed.reel");
    }

    private static VkImageCreateInfo texture() {
        return Script.imageInfo(1, 1).withUsage(VK_IMAGE_USAGE_SAMPLED_BIT | Script.TRANSFERS);
    }

    private long attachment(VkImageCreateInfo info) {
        return script.image(info, 16, script.memory(16), 0);
    }

    private void clearToRed(long image, int samples) {
        script.run(
                Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                pass(VK_ATTACHMENT_LOAD_OP_CLEAR, samples, image),
                CmdEndRenderPass.ZERO);
    }

    private Cmd pass(int load, int samples, long image) {
        var attachment = VkAttachmentDescription.ZERO
                .withFormat(VK_FORMAT_R8G8B8A8_UNORM)
                .withSamples(samples)
                .withLoadOp(load)
                .withInitialLayout(VK_IMAGE_LAYOUT_GENERAL)
                .withFinalLayout(VK_IMAGE_LAYOUT_GENERAL);
        var subpass = VkSubpassDescription.ZERO.withPColorAttachments(
                List.of(new VkAttachmentReference(0, VK_IMAGE_LAYOUT_GENERAL)));
        var passInfo = VkRenderPassCreateInfo.ZERO
                .withPAttachments(List.of(attachment))
                .withPSubpasses(List.of(subpass));
        long pass = script.create(id -> new CreateRenderPass(DEVICE, passInfo, id, VK_SUCCESS));
        var info = VkFramebufferCreateInfo.ZERO
                .withRenderPass(pass)
                .withAttachmentCount(1)
                .withPAttachments(Longs.of(view(image)))
                .withWidth(1)
                .withHeight(1)
                .withLayers(1);
        int one = Float.floatToIntBits(1);
        var begin = VkRenderPassBeginInfo.ZERO
                .withRenderPass(pass)
                .withFramebuffer(script.create(id -> new CreateFramebuffer(DEVICE, info, id, VK_SUCCESS)))
                .withRenderArea(new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(1, 1)))
                .withPClearValues(List.of(new VkClearValue(Ints.of(one, 0, 0, one))));
        return new CmdBeginRenderPass(0, begin, VK_SUBPASS_CONTENTS_INLINE);
    }

    private long view(long of) {
        var info = VkImageViewCreateInfo.ZERO
                .withImage(of)
                .withViewType(VK_IMAGE_VIEW_TYPE_2D)
                .withFormat(VK_FORMAT_R8G8B8A8_UNORM)
                .withSubresourceRange(Script.ALL_COLOUR);
        return script.create(id -> new CreateImageView(DEVICE, info, id, VK_SUCCESS));
    }

    private long sampler() {
        return script.create(id -> new CreateSampler(DEVICE, VkSamplerCreateInfo.ZERO, id, VK_SUCCESS));
    }

    /** A set with two textures and the result. The second texture is for another stage, or lavapipe would read it. */
    private final class Sampling {
        final long setLayout;
        final long set;

        Sampling(Longs immutableSamplers) {
            int stage = VK_SHADER_STAGE_COMPUTE_BIT;
            var info = VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(List.of(
                    new VkDescriptorSetLayoutBinding(0, COMBINED, 1, stage, immutableSamplers),
                    new VkDescriptorSetLayoutBinding(1, COMBINED, 1, VK_SHADER_STAGE_FRAGMENT_BIT, Longs.EMPTY),
                    new VkDescriptorSetLayoutBinding(2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, stage, Longs.EMPTY)));
            setLayout = script.create(id -> new CreateDescriptorSetLayout(DEVICE, info, id, VK_SUCCESS));
            var sizes = VkDescriptorPoolCreateInfo.ZERO
                    .withMaxSets(1)
                    .withPPoolSizes(List.of(
                            new VkDescriptorPoolSize(COMBINED, 2),
                            new VkDescriptorPoolSize(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1)));
            var one = VkDescriptorSetAllocateInfo.ZERO
                    .withDescriptorPool(script.create(id -> new CreateDescriptorPool(DEVICE, sizes, id, VK_SUCCESS)))
                    .withPSetLayouts(Longs.of(setLayout));
            set = script.create(id -> new AllocateDescriptorSets(DEVICE, one, Longs.of(id), VK_SUCCESS));
            script.add(update(to(2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                    .withPBufferInfo(List.of(new VkDescriptorBufferInfo(result, 0, 4)))));
        }

        Call write(int binding, long sampler, long view) {
            return update(to(binding, COMBINED)
                    .withPImageInfo(List.of(new VkDescriptorImageInfo(sampler, view, VK_IMAGE_LAYOUT_GENERAL))));
        }

        /** Fills the image in one submission, and samples it in the next. */
        void expectRed() {
            var info = VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(Longs.of(setLayout));
            long layout = script.create(id -> new CreatePipelineLayout(DEVICE, info, id, VK_SUCCESS));
            long pipeline = script.computePipeline(Shaders.glsl("comp", """
                    #version 450
                    layout(binding = 0) uniform sampler2D image;
                    layout(binding = 2) buffer Result { uint result; };
                    void main() { result = packUnorm4x8(textureLod(image, vec2(0.5), 0)); }
                    """), layout, null);
            script.run(
                    Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                    Script.clear(image, 1, 0, 0));
            script.run(
                    new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline),
                    new CmdBindDescriptorSets(0, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, Longs.of(set), Ints.EMPTY),
                    new CmdDispatch(0, 1, 1, 1));
            TrimmedStateTest.this.expectRed();
        }

        private VkWriteDescriptorSet to(int binding, int type) {
            return VkWriteDescriptorSet.ZERO
                    .withDstSet(set)
                    .withDstBinding(binding)
                    .withDescriptorCount(1)
                    .withDescriptorType(type);
        }

        private static Call update(VkWriteDescriptorSet write) {
            return new UpdateDescriptorSets(DEVICE, List.of(write), List.of());
        }
    }
}
