package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.cli.remap.Edits.limited;
import static dev.vkreel.cli.remap.Edits.withPipelines;
import static dev.vkreel.cli.remap.Edits.withShader;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Obstacle;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.replay.Script;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** State that meets a remap and changes what it may claim. Many of these traces are only planned, and could not run. */
class FidelityTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final String DUAL = "dualSrcBlend";
    private static final String STORAGE_ALIGNMENT = "minStorageBufferOffsetAlignment";
    private static final long BUFFER = 1_000_000;
    private static final long VIEW = BUFFER + 1;
    private static final long SET_LAYOUT = BUFFER + 2;
    private static final long SET = BUFFER + 3;
    private static final String STORES = """
            layout(binding = 0) buffer Counter { uint count; };
            void main() { atomicAdd(count, 1); }
            """;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void indicesThatAnEarlierDrawMayHaveStoredAreApproximate(boolean barrier) {
        Trace trace = edit("index-type-uint8", "fragmentStoresAndAtomics", call -> switch (call) {
            case CreateBuffer create ->
                List.of(create.withPCreateInfo(create.pCreateInfo()
                        .withUsage(create.pCreateInfo().usage() | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT)));
            case CmdDrawIndexed draw -> {
                Call earlier = new CmdDraw(draw.commandBuffer(), 3, 1, 0, 0);
                yield barrier ? List.of(earlier, Scratch.barrier(draw.commandBuffer()), draw) : List.of(earlier, draw);
            }
            default -> List.of(withShader(call, "frag", STORES));
        });

        assertThat(plan(trace, "indexTypeUint8").isExact()).isEqualTo(!barrier);
    }

    @Test
    void aDrawThatReadsItsOwnAttachmentIsNotRepeated() {
        Trace trace = withRenderPasses(
                info -> info.withPSubpasses(Lists.map(
                        info.pSubpasses(), subpass -> subpass.withPInputAttachments(subpass.pColorAttachments()))),
                call -> withShader(call, "frag", """
                        layout(input_attachment_index = 0, binding = 0) uniform subpassInput before;
                        layout(location = 0) out vec4 results[2];
                        void main() { results[0] = results[1] = subpassLoad(before); }
                        """));

        assertThat(reasons(plan(trace, "independentBlend"))).contains("reads an attachment");
    }

    @Test
    void aMultiviewRenderPassIsNotRestarted() {
        var views = VkRenderPassMultiviewCreateInfo.ZERO.withPViewMasks(Ints.of(1));
        Trace trace = withRenderPasses(info -> info.withPNext(Chain.of(views)), call -> call);

        assertThat(reasons(plan(trace, "independentBlend"))).contains("multiview");
    }

    @Test
    void aRenderPassIsNotRestartedInsideItsConditionalRendering() {
        Trace trace = edit(
                "independent-blend",
                "conditionalRendering",
                call -> call instanceof CmdDraw draw
                        ? List.of(
                                CmdBeginConditionalRenderingEXT.ZERO.withCommandBuffer(draw.commandBuffer()),
                                draw,
                                new CmdEndConditionalRenderingEXT(draw.commandBuffer()))
                        : List.of(call));

        assertThat(reasons(plan(trace, "independentBlend"))).contains("conditional rendering");
    }

    @Test
    void aLogicOperationSwitchesDualSourceBlendingOff() {
        Trace trace = edit(
                "dual-src-blend",
                "logicOp",
                call -> List.of(withPipelines(
                        call,
                        info -> info.withPColorBlendState(
                                info.pColorBlendState().withLogicOpEnable(true).withLogicOp(VK_LOGIC_OP_COPY)))));

        assertThat(Trial.of(trace, Trial.target(DRIVER, DUAL), DRIVER)
                        .change(DUAL)
                        .exact())
                .isTrue();
    }

    @Test
    void aFoldIsApproximateWhereTheBlenderNeedsTheAlphaThatItChanged() {
        Trace plain = blending(VK_BLEND_FACTOR_SRC1_COLOR, VK_BLEND_FACTOR_ONE, call -> call);
        Trace saturating = blending(VK_BLEND_FACTOR_SRC_ALPHA_SATURATE, VK_BLEND_FACTOR_ONE, call -> call);
        Trace alphaToOne =
                blending(VK_BLEND_FACTOR_SRC1_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, FidelityTest::withAlphaToOne);

        assertThat(plan(plain, DUAL).isExact()).isTrue();
        assertThat(plan(saturating, DUAL).isExact()).isFalse();
        assertThat(plan(alphaToOne, DUAL).isExact()).isFalse();
    }

    @Test
    void aFirstSourceWithoutAlphaCannotCarryTheSecond() {
        Trace trace = blending(
                VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA, call -> withShader(call, "frag", """
                layout(location = 0, index = 0) out vec3 first;
                layout(location = 0, index = 1) out vec4 second;
                void main() { first = vec3(0.25); second = vec4(0.5); }
                """));

        assertThat(plan(trace, DUAL).changes()).extracting(Change::how).noneMatch(how -> how.contains("unused alpha"));
    }

    @Test
    void alphaToOneSpoilsAClear() {
        Trace trace = edit(
                "logic-op",
                "alphaToOne",
                call -> List.of(withPipelines(
                        withAlphaToOne(call),
                        info -> info.withPColorBlendState(
                                info.pColorBlendState().withLogicOp(VK_LOGIC_OP_CLEAR)))));

        assertThat(plan(trace, "logicOp").isExact()).isFalse();
    }

    @Test
    void suppliedValuesAvoidAnInputThatIsOnlyDeclared() {
        Trace trace =
                edit("shader-draw-parameters", "shaderDrawParameters", call -> List.of(withShader(call, "vert", """
                layout(location = 0) in vec4 unused[2];
                layout(location = 0) out vec4 color;
                void main() { gl_Position = color = vec4(gl_BaseVertex); }
                """)));

        assertThat(pipelines(plan(trace, "shaderDrawParameters")))
                .flatMap(info -> info.pVertexInputState().pVertexAttributeDescriptions())
                .extracting(VkVertexInputAttributeDescription::location)
                .containsOnly(2);
    }

    @Test
    void everyVertexOfANullBufferReadsTheSameZeros() {
        Trace trace = edit(
                "textured",
                "nullDescriptor",
                call -> List.of(
                        call instanceof CmdBindVertexBuffers bind
                                ? bind.withPBuffers(Longs.zeros(bind.pBuffers().size()))
                                        .withPOffsets(
                                                Longs.zeros(bind.pBuffers().size()))
                                : call));

        assertThat(pipelines(plan(trace, "nullDescriptor"))
                        .getLast()
                        .pVertexInputState()
                        .pVertexBindingDescriptions())
                .extracting(VkVertexInputBindingDescription::stride)
                .containsOnly(0);
    }

    @Test
    void theTestOfAnAspectThatARenderingDoesNotAttachIsSwitchedOff() {
        Trace trace = edit(
                "dynamic-rendering",
                "dynamicRendering",
                call -> List.of(withPipelines(
                        call,
                        info -> info.withPDepthStencilState(
                                info.pDepthStencilState().withStencilTestEnable(true)))));

        assertThat(pipelines(plan(trace, "dynamicRendering")))
                .isNotEmpty()
                .allMatch(info -> info.pDepthStencilState().depthTestEnable()
                        && !info.pDepthStencilState().stencilTestEnable());
    }

    /** lavapipe has no independentResolveNone. */
    @Test
    void resolvingOneAspectOfTwoIsApproximate() {
        Trace trace = edit(
                "dynamic-rendering",
                "dynamicRendering",
                call -> List.of(
                        switch (call) {
                            case CreateImageView view
                            when view.pCreateInfo().format() == VK_FORMAT_D32_SFLOAT ->
                                view.withPCreateInfo(view.pCreateInfo().withFormat(VK_FORMAT_D32_SFLOAT_S8_UINT));
                            case CmdBeginRendering begin -> {
                                int layout = VK_IMAGE_LAYOUT_GENERAL;
                                VkRenderingAttachmentInfo depth =
                                        begin.pRenderingInfo().pDepthAttachment();
                                yield begin.withPRenderingInfo(begin.pRenderingInfo()
                                        .withPDepthAttachment(depth.withImageLayout(layout)
                                                .withResolveMode(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT)
                                                .withResolveImageView(depth.imageView())
                                                .withResolveImageLayout(layout)));
                            }
                            default -> call;
                        }));

        assertThat(plan(trace, "dynamicRendering").changes())
                .filteredOn(change -> !change.exact())
                .extracting(Change::feature)
                .containsExactly("dynamicRendering");
    }

    @Test
    void aCopyOfAnArrayWhoseLengthIsSpecialisedBlocksAnOlderSpirv() {
        Script script = new Script();
        long layout = script.create(
                id -> new CreatePipelineLayout(Script.DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                layout(constant_id = 0) const int N = 2;
                layout(binding = 0) buffer Data { uint result; uint values[N]; };
                uint last(uint all[N]) { return all[N - 1]; }
                void main() { result = last(values); }
                """), layout, null);

        Remap remap = Remap.plan(
                script.trace(), "test", Targets.resolve("vulkan-1.1", _ -> {}).getFirst());

        assertThat(reasons(remap)).contains("specialisation constant");
    }

    @Test
    void aSecondaryThatWritesAnAlignedCopyIsInlined() {
        Remap remap = Remap.plan(storing(STORES), "test", limited(STORAGE_ALIGNMENT, 256));

        assertThat(remap.changes()).extracting(Change::feature).contains(STORAGE_ALIGNMENT, "secondaryCommandBuffers");
    }

    @Test
    void anAlignedCopyIsNotWrittenBackOverATexelBuffer() {
        Trace trace = storing("""
                layout(binding = 0) buffer Counter { uint count; };
                layout(binding = 1, r32ui) uniform uimageBuffer texels;
                void main() { imageStore(texels, 0, uvec4(atomicAdd(count, 1))); }
                """);

        assertThat(reasons(Remap.plan(trace, "test", limited(STORAGE_ALIGNMENT, 256))))
                .contains("overlaps another");
    }

    /** A draw in a secondary, with a misaligned storage range and a texel view of its later part. */
    private static Trace storing(String fragment) {
        long[] layout = {0};
        return edit("draw-index", "fragmentStoresAndAtomics", call -> switch (call) {
            case CreatePipelineLayout create -> {
                layout[0] = create.pPipelineLayout();
                yield Lists.plus(descriptors(create.device()), create);
            }
            case CmdDrawIndirect draw ->
                List.of(
                        new CmdBindDescriptorSets(
                                draw.commandBuffer(),
                                VK_PIPELINE_BIND_POINT_GRAPHICS,
                                layout[0],
                                0,
                                Longs.of(SET),
                                Ints.EMPTY),
                        draw);
            default -> List.of(withShader(call, "frag", fragment));
        });
    }

    private static List<Call> descriptors(long device) {
        int usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
        var write = VkWriteDescriptorSet.ZERO.withDstSet(SET).withDescriptorCount(1);
        List<VkWriteDescriptorSet> writes = List.of(
                write.withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                        .withPBufferInfo(List.of(new VkDescriptorBufferInfo(BUFFER, 16, VK_WHOLE_SIZE))),
                write.withDstBinding(1)
                        .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER)
                        .withPTexelBufferView(Longs.of(VIEW)));
        var bindings = VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(Lists.map(
                writes,
                one -> new VkDescriptorSetLayoutBinding(
                        one.dstBinding(), one.descriptorType(), 1, VK_SHADER_STAGE_FRAGMENT_BIT, Longs.EMPTY)));
        var view = VkBufferViewCreateInfo.ZERO
                .withBuffer(BUFFER)
                .withFormat(VK_FORMAT_R32_UINT)
                .withOffset(512)
                .withRange(VK_WHOLE_SIZE);
        return List.of(
                new CreateBuffer(device, VkBufferCreateInfo.ZERO.withSize(1024).withUsage(usage), BUFFER, VK_SUCCESS),
                new CreateBufferView(device, view, VIEW, VK_SUCCESS),
                new CreateDescriptorSetLayout(device, bindings, SET_LAYOUT, VK_SUCCESS),
                new AllocateDescriptorSets(
                        device,
                        VkDescriptorSetAllocateInfo.ZERO.withPSetLayouts(Longs.of(SET_LAYOUT)),
                        Longs.of(SET),
                        VK_SUCCESS),
                new UpdateDescriptorSets(device, writes, List.of()));
    }

    private static Trace withRenderPasses(UnaryOperator<VkRenderPassCreateInfo> change, UnaryOperator<Call> rest) {
        return edit(
                "independent-blend",
                "independentBlend",
                call -> List.of(
                        call instanceof CreateRenderPass create
                                ? create.withPCreateInfo(change.apply(create.pCreateInfo()))
                                : rest.apply(call)));
    }

    /** Every draw blends its colour with these factors, and weighs an alpha that is not stored by the second source. */
    private static Trace blending(int source, int destination, UnaryOperator<Call> rest) {
        var state = new VkPipelineColorBlendAttachmentState(
                true,
                source,
                destination,
                VK_BLEND_OP_ADD,
                VK_BLEND_FACTOR_SRC1_ALPHA,
                VK_BLEND_FACTOR_ZERO,
                VK_BLEND_OP_ADD,
                7);
        return edit(
                "dual-src-blend",
                "alphaToOne",
                call -> List.of(withPipelines(
                        rest.apply(call),
                        info -> info.withPColorBlendState(
                                info.pColorBlendState().withPAttachments(List.of(state))))));
    }

    private static Call withAlphaToOne(Call call) {
        return withPipelines(
                call,
                info -> info.withPMultisampleState(info.pMultisampleState().withAlphaToOneEnable(true)));
    }

    private static Remap plan(Trace trace, String without) {
        return Remap.plan(trace, "test", Trial.target(DRIVER, without));
    }

    private static String reasons(Remap remap) {
        return remap.blocked().stream().map(Obstacle::why).collect(Collectors.joining("\n"));
    }

    private static List<VkGraphicsPipelineCreateInfo> pipelines(Remap remap) {
        assertThat(remap.blocked()).isEmpty();
        return calls(remap.trace()).stream()
                .filter(CreateGraphicsPipelines.class::isInstance)
                .flatMap(call -> ((CreateGraphicsPipelines) call).pCreateInfos().stream())
                .toList();
    }
}
