package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.cli.remap.Edits.withPipelines;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.replay.Replays;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Features that are newer than the test drivers, put into the traces of samples. */
class LaterFeaturesTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final String RENDERING = "dynamic-rendering";
    private static final String UNUSED = "dynamicRenderingUnusedAttachments";
    private static final long ID = 1 << 20;

    @Test
    void aRenderingMayHaveMoreColourAttachmentsThanItsPipeline() {
        Trace trace = edit(
                RENDERING,
                UNUSED,
                call -> List.of(
                        call instanceof CmdBeginRendering begin
                                ? begin.withPRenderingInfo(begin.pRenderingInfo()
                                        .withPColorAttachments(Lists.plus(
                                                begin.pRenderingInfo().pColorAttachments(),
                                                VkRenderingAttachmentInfo.ZERO)))
                                : call));

        assertThat(remapped(trace, UNUSED)).isEqualTo(picture(sample(RENDERING)));
    }

    @Test
    void aPipelineWithoutADepthFormatTestsNoDepth() {
        Trace unused = pipelines(
                RENDERING,
                UNUSED,
                info -> info.withPNext(info.pNext()
                        .map(VkPipelineRenderingCreateInfo.class, formats -> formats.withDepthAttachmentFormat(0))));
        Trace untested = pipelines(
                RENDERING,
                "dynamicRendering",
                info -> info.withPDepthStencilState(info.pDepthStencilState().withDepthTestEnable(false)));

        assertThat(remapped(unused, UNUSED)).isEqualTo(picture(untested)).isNotEqualTo(picture(sample(RENDERING)));
    }

    @Test
    void anOutputThatOnlyTheRenderingHasRoomForIsApproximate() {
        Trace trace = pipelines(
                RENDERING,
                UNUSED,
                info -> info.withPNext(info.pNext()
                        .map(
                                VkPipelineRenderingCreateInfo.class,
                                formats -> formats.withPColorAttachmentFormats(Ints.of(VK_FORMAT_UNDEFINED)))));

        assertThat(plan(trace).changes()).anyMatch(change -> change.feature().equals(UNUSED) && !change.exact());
    }

    @Test
    void nestedCommandBuffersAreRecordedIntoTheirPrimary() {
        Call[] made = new Call[2];
        Trace trace = edit("draw-index", "nestedCommandBuffer", call -> {
            if (call instanceof AllocateCommandBuffers allocate
                    && allocate.pAllocateInfo().level() != 0) made[0] = call;
            if (call instanceof BeginCommandBuffer begin && begin.pBeginInfo().pInheritanceInfo() != null)
                made[1] = call;
            return !(call instanceof CmdExecuteCommands execute)
                    ? List.of(call)
                    : List.of(
                            ((AllocateCommandBuffers) made[0]).withPCommandBuffers(Longs.of(ID)),
                            ((BeginCommandBuffer) made[1]).withCommandBuffer(ID),
                            execute.withCommandBuffer(ID),
                            new EndCommandBuffer(ID, VK_SUCCESS),
                            execute.withPCommandBuffers(Longs.of(ID)));
        });

        assertThat(remapped(trace, "nestedCommandBuffer")).isEqualTo(picture(sample("draw-index")));
    }

    @Test
    void aRenderPassCannotStandForARenderingWithABarrierInside() {
        Trace trace = edit(
                RENDERING,
                "dynamicRenderingLocalRead",
                call -> call instanceof CmdEndRendering end
                        ? List.of(CmdPipelineBarrier.ZERO.withCommandBuffer(end.commandBuffer()), call)
                        : List.of(call));

        assertBlocked(trace, "dynamicRendering", "no barrier");
    }

    @Test
    void renumberedAttachmentsAreNotSplitIntoGroups() {
        var swapped = VkRenderingAttachmentLocationInfo.ZERO.withPColorAttachmentLocations(Ints.of(1, 0));
        Trace trace =
                pipelines("independent-blend", "dynamicRenderingLocalRead", info -> info.withPNext(Chain.of(swapped)));

        assertBlocked(trace, "independentBlend", "renumbered");
    }

    @ParameterizedTest
    @CsvSource({"multi-viewport, multiViewport", "depth-clamp, depthClamp"})
    void aMeshShaderIsNotTakenForAVertexShader(String sample, String feature) {
        var code = VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.of(Shaders.glsl("mesh", "vulkan1.2", """
                #version 460
                #extension GL_EXT_mesh_shader : require
                layout(triangles, max_vertices = 3, max_primitives = 1) out;
                void main() { SetMeshOutputsEXT(3, 1); gl_MeshPrimitivesEXT[0].gl_ViewportIndex = 1; }
                """)));
        var mesh =
                new VkPipelineShaderStageCreateInfo(Chain.of(code), 0, VK_SHADER_STAGE_MESH_BIT_EXT, 0, "main", null);
        Trace trace = pipelines(
                sample,
                "meshShader",
                info -> info.withPStages(Lists.map(
                        info.pStages(), stage -> stage.stage() == VK_SHADER_STAGE_VERTEX_BIT ? mesh : stage)));

        assertBlocked(trace, feature, "has a mesh shader");
    }

    /** The sample draws 80 indices of one byte, and its buffer is made longer here. */
    @ParameterizedTest
    @CsvSource({
        "79, maintenance5, false",
        "80, maintenance5, true",
        "79, indexTypeUint8, false",
        "80, indexTypeUint8, true"
    })
    void theSizeOfAnIndexBufferMattersToARobustDrawThatPassesIt(long size, String lacking, boolean exact) {
        Trace trace = edit(
                "index-type-uint8",
                "maintenance5",
                call -> List.of(
                        switch (call) {
                            case CreateDevice create ->
                                create.withPCreateInfo(Features.with(
                                        create.pCreateInfo(),
                                        Feature.named("robustBufferAccess2"),
                                        VK_API_VERSION_1_1));
                            case CreateBuffer create ->
                                create.withPCreateInfo(create.pCreateInfo()
                                        .withSize(create.pCreateInfo().size() + 8192));
                            case CmdBindIndexBuffer bind ->
                                new CmdBindIndexBuffer2(
                                        Command.vkCmdBindIndexBuffer2KHR,
                                        bind.commandBuffer(),
                                        bind.buffer(),
                                        bind.offset(),
                                        size,
                                        bind.indexType());
                            default -> call;
                        }));

        assertThat(plan(trace, lacking).changes())
                .filteredOn(change -> change.feature().equals(lacking))
                .extracting(Change::exact)
                .containsExactly(exact);
    }

    @Test
    void theWholeSizeOfAVertexBufferIsSpeltOut() {
        Trace trace = edit(
                "textured",
                "maintenance5",
                call -> List.of(
                        call instanceof CmdBindVertexBuffers bind
                                ? CmdBindVertexBuffers2.ZERO
                                        .withCommandBuffer(bind.commandBuffer())
                                        .withPBuffers(bind.pBuffers())
                                        .withPOffsets(Longs.of(8))
                                        .withPSizes(Longs.of(VK_WHOLE_SIZE))
                                : call));
        List<Call> calls = calls(plan(trace).trace());

        assertThat(calls)
                .filteredOn(CmdBindVertexBuffers2.class::isInstance)
                .isNotEmpty()
                .allSatisfy(call -> {
                    CmdBindVertexBuffers2 bind = (CmdBindVertexBuffers2) call;
                    assertThat(calls)
                            .anyMatch(other -> other instanceof CreateBuffer create
                                    && create.pBuffer() == bind.pBuffers().get(0)
                                    && create.pCreateInfo().size()
                                            == 8 + bind.pSizes().get(0));
                });
    }

    @Test
    void memoryIsMappedByTheOlderCommand() {
        Trace trace = edit(
                "textured",
                "robustBufferAccess",
                call -> List.of(
                        call instanceof MapMemory map
                                ? MapMemory2.ZERO
                                        .withDevice(map.device())
                                        .withPMemoryMapInfo(new VkMemoryMapInfo(
                                                Chain.EMPTY, 0, map.memory(), map.offset(), map.size()))
                                : call));

        assertThat(remapped(trace, "VK_KHR_map_memory2")).isEqualTo(picture(sample("textured")));
    }

    /** Newer validation layers enforce this. */
    @Test
    void aPipelineThatDiscardsEverythingLosesItsFragmentShader() {
        assertThat(calls(plan(sample("extended-dynamic-state2"), "extendedDynamicState2")
                                .trace())
                        .stream()
                        .filter(CreateGraphicsPipelines.class::isInstance)
                        .flatMap(call -> ((CreateGraphicsPipelines) call).pCreateInfos().stream())
                        .filter(info -> info.pRasterizationState().rasterizerDiscardEnable()))
                .isNotEmpty()
                .allMatch(info -> info.pStages().size() == 1);
    }

    private static Trace sample(String name) {
        return Captures.on(DRIVER).get(name);
    }

    private static Trace pipelines(String sample, String feature, UnaryOperator<VkGraphicsPipelineCreateInfo> change) {
        return edit(sample, feature, call -> List.of(withPipelines(call, change)));
    }

    private static Remap plan(Trace trace, String... without) {
        return Remap.plan(trace, "later.reel", Trial.target(DRIVER, without));
    }

    private static void assertBlocked(Trace trace, String feature, String reason) {
        assertThat(plan(trace, feature).blocked())
                .anyMatch(obstacle ->
                        obstacle.feature().equals(feature) && obstacle.why().contains(reason));
    }

    private static Bytes remapped(Trace trace, String feature) {
        Target target = Trial.target(DRIVER);
        Remap remap = plan(trace);
        assertThat(remap.changes())
                .anyMatch(change -> change.feature().equals(feature)
                        && change.exact()
                        && !change.how().startsWith("dropped"));
        return picture(Trial.checked(remap, target));
    }

    private static Bytes picture(Trace trace) {
        Replays.Outcome outcome = Replays.validated(DRIVER.deviceName(), trace);
        assertThat(outcome.errors()).isEmpty();
        return outcome.lastPicture().rgba();
    }
}
