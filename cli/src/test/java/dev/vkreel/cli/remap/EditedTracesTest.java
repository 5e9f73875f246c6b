package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.cli.remap.Edits.limited;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What neither driver offers or no sample does, made by editing a sample's trace so that its picture stays the same. */
class EditedTracesTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;

    @Test
    void debugPrintingIsTakenOutForAnOlderTarget() {
        Script script = new Script();
        long layout = script.create(
                id -> new CreatePipelineLayout(Script.DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        script.computePipeline(Shaders.glsl("comp", """
                #version 460
                #extension GL_EXT_debug_printf : require
                void main() { debugPrintfEXT("%u", gl_WorkGroupID.x); }
                """), layout, null);

        Remap remap = Remap.plan(
                script.trace(), "", Targets.resolve("vulkan-1.1", _ -> {}).getFirst());

        assertThat(calls(remap.trace()))
                .filteredOn(CreateShaderModule.class::isInstance)
                .singleElement()
                .satisfies(call -> {
                    byte[] code =
                            ((CreateShaderModule) call).pCreateInfo().pCode().toArray();
                    Shaders.assertValid("vulkan1.1", code);
                    assertThat(SpirvModule.parse(code).extensions()).isEmpty();
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"multi-draw", "draw-index"})
    void drawsAreSplitAtTheTargetsLimit(String sample) {
        Trial trial = Trial.of(Captures.on(DRIVER).get(sample), limited("maxDrawIndirectCount", 3), DRIVER);

        assertThat(trial.change("maxDrawIndirectCount").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, sample), trial.picture());
    }

    @ParameterizedTest
    @CsvSource({
        "uniform-offsets, minUniformBufferOffsetAlignment",
        "push-descriptor, minUniformBufferOffsetAlignment",
        "storage-offsets, minStorageBufferOffsetAlignment"
    })
    void misalignedRangesAreCopied(String sample, String limit) {
        Trial trial = Trial.of(Captures.on(DRIVER).get(sample), limited(limit, 256), DRIVER);

        assertThat(trial.remap().isExact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, sample), trial.picture());
    }

    /** The host empties every other record between two submissions of one command buffer, and saves both pictures. */
    @Test
    void aReusedCommandBufferSeesTheRecordsOfEachSubmission() {
        List<Event> events = Trial.events(Captures.on(DRIVER).get("draw-indirect-first-instance"));
        ObjectTracker objects = new ObjectTracker();
        List<Event> edited = new ArrayList<>();
        Event.MemoryWrite change = null;
        for (Event event : events) {
            objects.accept(event);
            Call call = event instanceof Event.Called called ? called.call() : null;
            if (call instanceof CmdDrawIndirect draw) {
                TrackedObject.Binding binding = objects.get(draw.buffer()).binding();
                change = new Event.MemoryWrite(
                        binding.memory().id(), binding.offset() + draw.offset(), Scratch.words(6, 1, 0, 5));
            }
            edited.add(
                    call instanceof BeginCommandBuffer begin
                            ? Event.Called.of(
                                    begin.withPBeginInfo(begin.pBeginInfo().withFlags(0)))
                            : event);
            if (call instanceof QueueSubmit submit && change != null)
                edited.addAll(List.of(
                        Event.Called.of(new QueueWaitIdle(submit.queue(), VK_SUCCESS)),
                        change,
                        Event.Called.of(submit.withFence(0)),
                        Event.Called.of(new QueueWaitIdle(submit.queue(), VK_SUCCESS))));
        }
        Trace trace = Trace.of(edited);
        Replays.Outcome original = Replays.validated(DRIVER.deviceName(), trace);
        assertThat(original.pictures())
                .extracting(picture -> picture.rgba())
                .hasSize(2)
                .doesNotHaveDuplicates();

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "drawIndirectFirstInstance", "multiDrawIndirect"), DRIVER);

        assertThat(trial.outcome().pictures())
                .extracting(picture -> picture.rgba())
                .isEqualTo(original.pictures().stream()
                        .map(picture -> picture.rgba())
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void dividedInstancesGetRepeatedElements(int divisor) {
        Trace trace = edit(
                "draw-indirect-first-instance",
                "vertexAttributeInstanceRateZeroDivisor",
                call -> List.of(
                        switch (call) {
                            case CreateDevice create ->
                                create.withPCreateInfo(Features.with(
                                        create.pCreateInfo(),
                                        Feature.named("vertexAttributeInstanceRateDivisor"),
                                        VK_API_VERSION_1_0));
                            case CreateInstance create ->
                                create.withPCreateInfo(create.pCreateInfo()
                                        .withPApplicationInfo(
                                                VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_1)));
                            case CreateGraphicsPipelines create ->
                                create.withPCreateInfos(Lists.map(
                                        create.pCreateInfos(),
                                        info -> info.withPVertexInputState(info.pVertexInputState()
                                                .withPNext(Chain.of(new VkPipelineVertexInputDivisorStateCreateInfo(
                                                        List.of(new VkVertexInputBindingDivisorDescription(
                                                                0, divisor))))))));
                            case CmdDrawIndirect draw -> new CmdDraw(draw.commandBuffer(), 6, 8, 0, 0);
                            case CmdDrawIndexedIndirect draw -> new CmdDrawIndexed(draw.commandBuffer(), 6, 0, 0, 0, 0);
                            default -> call;
                        }));

        Trial trial = Trial.of(
                trace,
                Trial.target(DRIVER, "vertexAttributeInstanceRateDivisor", "vertexAttributeInstanceRateZeroDivisor"),
                DRIVER);

        assertThat(trial.change("vertexAttributeInstanceRateDivisor").how()).contains("repeats");
        assertThat(trial.outcome().lastPicture().rgba())
                .isEqualTo(Replays.validated(DRIVER.deviceName(), trace)
                        .lastPicture()
                        .rgba());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "colorWriteEnable",
                "attachmentFeedbackLoopLayout",
                "nonSeamlessCubeMap",
                "samplerAnisotropy",
                "nullDescriptor"
            })
    void aSimpleUseIsRemovedExactly(String feature) {
        Trace trace = edit("textured", feature, call -> switch (call) {
            case CreateInstance create ->
                List.of(create.withPCreateInfo(create.pCreateInfo()
                        .withPApplicationInfo(VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_1))));
            case CreateGraphicsPipelines create ->
                List.of(create.withPCreateInfos(Lists.map(create.pCreateInfos(), info -> using(feature, info))));
            case CreateSampler create -> List.of(create.withPCreateInfo(using(feature, create.pCreateInfo())));
            case CmdBindVertexBuffers bind
            when feature.equals("nullDescriptor") ->
                List.of(call, new CmdBindVertexBuffers(bind.commandBuffer(), 5, Longs.of(0), Longs.of(0)));
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, feature), DRIVER);

        assertThat(trial.change(feature).exact()).isTrue();
        assertThat(trial.change(feature).how()).isNotEqualTo(Change.DROPPED);
    }

    private static VkGraphicsPipelineCreateInfo using(String feature, VkGraphicsPipelineCreateInfo info) {
        return switch (feature) {
            case "colorWriteEnable" ->
                info.withPColorBlendState(info.pColorBlendState()
                        .withPNext(Chain.of(new VkPipelineColorWriteCreateInfoEXT(Ints.of(VK_FALSE)))));
            case "attachmentFeedbackLoopLayout" ->
                info.withFlags(VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT);
            default -> info;
        };
    }

    private static VkSamplerCreateInfo using(String feature, VkSamplerCreateInfo info) {
        return switch (feature) {
            case "nonSeamlessCubeMap" -> info.withFlags(VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT);
            case "samplerAnisotropy" -> info.withAnisotropyEnable(true).withMaxAnisotropy(1);
            default -> info;
        };
    }

    @Test
    void aSmallerWorkgroupDoesTheSameWork() {
        Trial trial = Trial.of(
                Captures.on(DRIVER).get("shader-storage-image-extended-formats"),
                limited("maxComputeWorkGroupInvocations", 16),
                DRIVER);

        assertThat(trial.change("maxComputeWorkGroupInvocations").exact()).isTrue();
    }

    @Test
    void boundsThatRejectNothingAreDroppedExactly() {
        Trace trace = edit(
                Driver.SWIFTSHADER,
                "depth-bounds",
                "depthBounds",
                call -> List.of(
                        switch (call) {
                            case CmdSetDepthBounds set ->
                                set.withMinDepthBounds(0).withMaxDepthBounds(1);
                            case CreateGraphicsPipelines create ->
                                create.withPCreateInfos(Lists.map(
                                        create.pCreateInfos(),
                                        info -> info.pDepthStencilState() == null
                                                ? info
                                                : info.withPDepthStencilState(info.pDepthStencilState()
                                                        .withMinDepthBounds(0)
                                                        .withMaxDepthBounds(1))));
                            default -> call;
                        }));

        Trial trial = Trial.of(trace, Trial.target(Driver.SWIFTSHADER, "depthBounds"), Driver.SWIFTSHADER);

        assertThat(trial.change("depthBounds").exact()).isTrue();
        assertThat(trial.outcome().lastPicture().rgba())
                .isEqualTo(Replays.validated(Driver.SWIFTSHADER.deviceName(), trace)
                        .lastPicture()
                        .rgba());
    }

    @Test
    void aSecondSourceThatOnlyWeighsTheFirstIsFoldedExactly() {
        Trace trace = edit(
                "dual-src-blend",
                "dualSrcBlend",
                call -> List.of(
                        call instanceof CreateGraphicsPipelines create
                                ? create.withPCreateInfos(
                                        Lists.map(
                                                create.pCreateInfos(),
                                                info -> info.withPColorBlendState(
                                                        info.pColorBlendState()
                                                                .withPAttachments(
                                                                        Lists.map(
                                                                                info.pColorBlendState()
                                                                                        .pAttachments(),
                                                                                state -> !state.blendEnable()
                                                                                        ? state
                                                                                        : state.withColorWriteMask(7)
                                                                                                .withDstColorBlendFactor(
                                                                                                        state
                                                                                                                                .dstColorBlendFactor()
                                                                                                                        == VK_BLEND_FACTOR_ONE
                                                                                                                ? VK_BLEND_FACTOR_ONE
                                                                                                                : VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA))))))
                                : call));

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "dualSrcBlend"), DRIVER);

        assertThat(trial.change("dualSrcBlend").exact()).isTrue();
        assertThat(trial.change("dualSrcBlend").how()).contains("multiplies", "unused alpha");
        assertThat(trial.outcome()
                        .lastPicture()
                        .differingShare(
                                Replays.validated(DRIVER.deviceName(), trace).lastPicture(), 1))
                .isZero();
    }

    @Test
    void setsBeyondTheTargetsLimitAreRenumbered() {
        Trace trace = edit(
                "uniform-offsets",
                "robustBufferAccess",
                call -> List.of(
                        switch (call) {
                            case CreatePipelineLayout create ->
                                create.withPCreateInfo(create.pCreateInfo()
                                        .withPSetLayouts(Longs.wrap(LongStream.range(0, 6)
                                                .map(_ -> create.pCreateInfo()
                                                        .pSetLayouts()
                                                        .get(0))
                                                .toArray())));
                            case CmdBindDescriptorSets bind -> bind.withFirstSet(5);
                            case CreateShaderModule create -> {
                                Editor editor = SpirvModule.parse(
                                                create.pCreateInfo().pCode().toArray())
                                        .edit();
                                editor.rewriteHead(at -> List.of(
                                        at.opcode() == Op.Decorate && at.operand(1) == Decoration.DescriptorSet
                                                ? at.withOperand(2, 5)
                                                : at));
                                yield create.withPCreateInfo(create.pCreateInfo()
                                        .withPCode(Bytes.wrap(editor.build().toBytes())));
                            }
                            default -> call;
                        }));

        Trial trial = Trial.of(trace, Trial.target(Driver.SWIFTSHADER), Driver.SWIFTSHADER);

        assertThat(trial.change("maxBoundDescriptorSets").exact()).isTrue();
        Pictures.assertMatch(Captures.picture(DRIVER, "uniform-offsets"), trial.picture());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "synchronization2",
                "dynamic-rendering",
                "separate-depth-stencil-layouts",
                "timeline-semaphore",
                "draw-index-gpu",
                "graphics-pipeline-library",
                "extended-dynamic-state3"
            })
    void vulkan10TakesTheOlderCommandsAndShaders(String sample) {
        Target whole = Trial.target(DRIVER);
        Target old = whole.and(Targets.resolve("vulkan-1.0", _ -> {}).getFirst());

        Trial trial = Trial.of(
                Captures.on(DRIVER).get(sample),
                new Target(
                        "1.0", old.apiVersion(), old.features(), old.extensions(), whole.formats(), old.properties()),
                DRIVER);

        assertThat(trial.remap().isExact()).isTrue();
        assertThat(calls(trial.remap().trace()))
                .filteredOn(call -> !call.command().isQuery())
                .extracting(call -> call.command().name())
                .noneMatch(name -> name.endsWith("2"));
        Pictures.assertIdentical(Captures.picture(DRIVER, sample), trial.picture());
    }
}
