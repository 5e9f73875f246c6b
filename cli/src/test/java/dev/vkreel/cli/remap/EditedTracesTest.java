package dev.vkreel.cli.remap;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Obstacle;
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
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What neither driver offers or no sample does, made by editing a sample's trace so that its picture stays the same. */
class EditedTracesTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final long ID = 1_000_000;
    private static final long PAGE = 1 << 16;

    @Test
    void sparseBuffersAndImagesGetOrdinaryMemory() {
        Trial trial = Trial.of(sparse(false), Trial.target(DRIVER), DRIVER);

        assertThat(trial.change("sparseBinding").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "textured"), trial.picture());
    }

    @Test
    void sparseMemoryThatServesTwoPlacesIsBlocked() {
        Remap remap = Remap.plan(sparse(true), "aliased", Trial.target(DRIVER));

        assertThat(remap.blocked())
                .singleElement()
                .extracting(Obstacle::why)
                .asString()
                .contains("vkQueueBindSparse", "another place");
    }

    @Test
    void aQueryAroundASecondaryCommandBufferCountsItsInlinedDraws() {
        long[] device = {0};
        Trace trace = edit("draw-index", "inheritedQueries", call -> switch (call) {
            case CreateDevice create -> {
                device[0] = create.pDevice();
                yield List.of(
                        call,
                        new CreateQueryPool(
                                device[0],
                                VkQueryPoolCreateInfo.ZERO
                                        .withQueryType(VK_QUERY_TYPE_OCCLUSION)
                                        .withQueryCount(1),
                                ID,
                                VK_SUCCESS));
            }
            case BeginCommandBuffer begin
            when begin.pBeginInfo().pInheritanceInfo() != null ->
                List.of(begin.withPBeginInfo(begin.pBeginInfo()
                        .withPInheritanceInfo(
                                begin.pBeginInfo().pInheritanceInfo().withOcclusionQueryEnable(true))));
            case CmdBeginRenderPass begin ->
                List.of(
                        new CmdResetQueryPool(begin.commandBuffer(), ID, 0, 1),
                        new CmdBeginQuery(begin.commandBuffer(), ID, 0, 0),
                        call);
            case CmdEndRenderPass end -> List.of(call, new CmdEndQuery(end.commandBuffer(), ID, 0));
            case DestroyDevice _ -> List.of(new DestroyQueryPool(device[0], ID), call);
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER), DRIVER);

        assertThat(trial.change("inheritedQueries").exact()).isTrue();
        assertThat(calls(trial.remap().trace())).noneMatch(CmdExecuteCommands.class::isInstance);
        Pictures.assertIdentical(Captures.picture(DRIVER, "draw-index"), trial.picture());
    }

    @Test
    void aSecondaryCommandBufferIsInlinedWhenItsDrawNeedsARenderPassOfItsOwn() {
        AllocateCommandBuffers[] primary = {null};
        boolean[] inside = {false};
        long[] secondary = {ID};
        Trace trace = edit("independent-blend", "independentBlend", call -> switch (call) {
            case AllocateCommandBuffers allocate -> {
                primary[0] = allocate;
                yield List.of(call);
            }
            case CmdBeginRenderPass begin -> {
                inside[0] = true;
                secondary[0]++;
                var inherited = VkCommandBufferInheritanceInfo.ZERO.withRenderPass(
                        begin.pRenderPassBegin().renderPass());
                yield List.of(
                        begin.withContents(VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS),
                        secondary(primary[0], secondary[0]),
                        new BeginCommandBuffer(
                                secondary[0],
                                VkCommandBufferBeginInfo.ZERO
                                        .withFlags(VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
                                        .withPInheritanceInfo(inherited),
                                VK_SUCCESS));
            }
            case CmdEndRenderPass end -> {
                inside[0] = false;
                yield List.of(
                        new EndCommandBuffer(secondary[0], VK_SUCCESS),
                        new CmdExecuteCommands(end.commandBuffer(), Longs.of(secondary[0])),
                        call);
            }
            case Cmd cmd when inside[0] -> List.of(cmd.withCommandBuffer(secondary[0]));
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "independentBlend"), DRIVER);

        assertThat(trial.change("secondaryCommandBuffers").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "independent-blend"), trial.picture());
    }

    @Test
    void aRenderingThatASecondaryCommandBufferBeginsMovesToItsPrimary() {
        AllocateCommandBuffers[] primary = {null};
        long[] secondary = {0};
        Trace trace = edit("dynamic-rendering", "robustBufferAccess", call -> switch (call) {
            case AllocateCommandBuffers allocate -> {
                primary[0] = allocate;
                yield List.of(call);
            }
            case CmdBeginRendering begin
            when secondary[0] == 0 -> {
                secondary[0] = ID;
                yield List.of(
                        secondary(primary[0], ID),
                        new BeginCommandBuffer(
                                ID,
                                VkCommandBufferBeginInfo.ZERO.withPInheritanceInfo(VkCommandBufferInheritanceInfo.ZERO),
                                VK_SUCCESS),
                        begin.withCommandBuffer(ID));
            }
            case CmdEndRendering end
            when secondary[0] == ID -> {
                secondary[0] = -1;
                yield List.of(
                        end.withCommandBuffer(ID),
                        new EndCommandBuffer(ID, VK_SUCCESS),
                        new CmdExecuteCommands(end.commandBuffer(), Longs.of(ID)));
            }
            case Cmd cmd when secondary[0] == ID -> List.of(cmd.withCommandBuffer(ID));
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, "dynamicRendering"), DRIVER);

        assertThat(trial.change("secondaryCommandBuffers").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "dynamic-rendering"), trial.picture());
    }

    private static Call secondary(AllocateCommandBuffers primary, long id) {
        return primary.withPCommandBuffers(Longs.of(id))
                .withPAllocateInfo(primary.pAllocateInfo()
                        .withLevel(VK_COMMAND_BUFFER_LEVEL_SECONDARY)
                        .withCommandBufferCount(1));
    }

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

    /** The textured sample, with its vertices, indices and texture in sparse resources. */
    private static Trace sparse(boolean aliased) {
        Map<Long, Long> sizes = new HashMap<>();
        long[] queue = {0};
        Trace trace = edit(
                "textured",
                "sparseBinding",
                call -> List.of(
                        switch (call) {
                            case GetDeviceQueue get -> {
                                queue[0] = get.pQueue();
                                yield get;
                            }
                            case AllocateMemory allocate ->
                                allocate.withPAllocateInfo(allocate.pAllocateInfo()
                                        .withAllocationSize(
                                                allocate.pAllocateInfo().allocationSize() + 2 * PAGE));
                            case CreateBuffer create
                            when (create.pCreateInfo().usage()
                                            & (VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT))
                                    != 0 -> {
                                sizes.put(create.pBuffer(), 2 * PAGE);
                                yield create.withPCreateInfo(create.pCreateInfo()
                                        .withSize(2 * PAGE)
                                        .withFlags(VK_BUFFER_CREATE_SPARSE_BINDING_BIT));
                            }
                            case CreateImage create
                            when (create.pCreateInfo().usage()
                                            & (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                    | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT))
                                    == 0 -> {
                                sizes.put(create.pImage(), PAGE);
                                yield create.withPCreateInfo(
                                        create.pCreateInfo().withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT));
                            }
                            case BindBufferMemory bind
                            when sizes.containsKey(bind.buffer()) ->
                                new QueueBindSparse(
                                        queue[0],
                                        List.of(VkBindSparseInfo.ZERO.withPBufferBinds(List.of(
                                                new VkSparseBufferMemoryBindInfo(
                                                        bind.buffer(),
                                                        List.of(
                                                                page(PAGE, bind.memory(), aliased ? 0 : PAGE),
                                                                page(0, bind.memory(), 0)))))),
                                        0,
                                        VK_SUCCESS);
                            case BindImageMemory bind
                            when sizes.containsKey(bind.image()) ->
                                new QueueBindSparse(
                                        queue[0],
                                        List.of(VkBindSparseInfo.ZERO.withPImageOpaqueBinds(
                                                List.of(new VkSparseImageOpaqueMemoryBindInfo(
                                                        bind.image(), List.of(page(0, bind.memory(), 0)))))),
                                        0,
                                        VK_SUCCESS);
                            default -> call;
                        }));
        return Trace.of(Lists.map(
                Trial.events(trace),
                event -> event instanceof Event.ResourceLayout layout && sizes.containsKey(layout.resource())
                        ? new Event.ResourceLayout(
                                layout.resource(),
                                new VkMemoryRequirements(sizes.get(layout.resource()), PAGE, 1),
                                List.of())
                        : event));
    }

    private static VkSparseMemoryBind page(long at, long memory, long offset) {
        return new VkSparseMemoryBind(at, PAGE, memory, offset, 0);
    }

    private static Target limited(String limit, double value) {
        Target whole = Trial.target(DRIVER);
        Map<String, Double> limits = new HashMap<>(whole.properties().values());
        limits.put(limit, value);
        return new Target(
                whole.name(),
                whole.apiVersion(),
                whole.features(),
                whole.extensions(),
                whole.formats(),
                new Limits(limits));
    }

    private static Trace edit(String sample, String feature, Function<Call, List<Call>> change) {
        return edit(DRIVER, sample, feature, change);
    }

    /** A sample's trace with a feature enabled and each call replaced. */
    private static Trace edit(Driver driver, String sample, String feature, Function<Call, List<Call>> change) {
        List<Event> events = new ArrayList<>();
        Captures.on(driver).get(sample).forEach(event -> {
            if (!(event instanceof Event.Called called)) events.add(event);
            else
                change.apply(
                                called.call() instanceof CreateDevice create
                                        ? create.withPCreateInfo(Features.with(
                                                create.pCreateInfo(), Feature.named(feature), VK_API_VERSION_1_0))
                                        : called.call())
                        .forEach(call -> events.add(called.with(call)));
        });
        return Trace.of(events);
    }

    private static List<Call> calls(Trace trace) {
        return Trial.events(trace).stream()
                .filter(Event.Called.class::isInstance)
                .map(event -> ((Event.Called) event).call())
                .toList();
    }
}
