package dev.vkreel.cli.remap;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Neither test driver has shader objects, so the trace is written here, with the results that the specification gives. */
class ShaderObjectsTest {
    private static final int VERTEX = VK_SHADER_STAGE_VERTEX_BIT;
    private static final int FRAGMENT = VK_SHADER_STAGE_FRAGMENT_BIT;
    private static final int COMPUTE = VK_SHADER_STAGE_COMPUTE_BIT;
    private static final int WIDTH = 8;
    private static final int RED = 0xff0000ff;
    private static final int GREEN = 0xff00ff00;
    private static final int BLUE = 0xffff0000;
    private static final int WHITE = 0xffffffff;
    private static final List<VkPushConstantRange> CONSTANTS = List.of(new VkPushConstantRange(FRAGMENT, 0, 4));

    private static final byte[] CORNERS = Shaders.glsl("vert", "vulkan1.2", """
            #version 460
            layout(location = 0) in ivec2 corner;
            void main() { gl_Position = vec4(corner, 0, 1); }
            """);
    private static final byte[] PAINT = Shaders.glsl("frag", "vulkan1.2", """
            #version 460
            layout(constant_id = 0) const uint flipped = 0;
            layout(push_constant) uniform Constants { uint pushed; };
            layout(location = 0) out vec4 color;
            void main() { color = unpackUnorm4x8(pushed ^ flipped); }
            """);
    private static final byte[] NUMBER = Shaders.glsl("comp", "vulkan1.2", """
            #version 460
            layout(binding = 0) buffer Words { uint words[]; };
            void main() { words[gl_WorkGroupID.x] = 10 + gl_WorkGroupID.x; }
            """);

    private final Script script = new Script(
            VK_API_VERSION_1_3,
            Chain.of(
                    VkPhysicalDeviceVulkan13Features.ZERO.withDynamicRendering(true),
                    new VkPhysicalDeviceShaderObjectFeaturesEXT(true)),
            "VK_EXT_shader_object");
    private final long layout = script.create(id -> new CreatePipelineLayout(
            DEVICE, new VkPipelineLayoutCreateInfo(Chain.EMPTY, 0, Longs.EMPTY, CONSTANTS), id, VK_SUCCESS));
    private final long corners = shader(info(VERTEX, CORNERS).withNextStage(FRAGMENT));
    private final long paint = shader(info(FRAGMENT, PAINT));

    @ParameterizedTest
    @EnumSource(Driver.class)
    void shadersAndStatesBecomePipelines(Driver driver) {
        drawAndDispatch();

        assertRuns(Trial.target(driver), driver);
    }

    @Test
    void thePipelinesGoThroughTheOtherRemaps() {
        drawAndDispatch();

        assertThat(assertRuns(Trial.target(Driver.LAVAPIPE, "dynamicRendering"), Driver.LAVAPIPE)
                        .changes())
                .extracting(Change::feature)
                .contains("dynamicRendering");
    }

    @Test
    void softRunsThemOnlyWithARemapAndSaysSo(@TempDir Path folder) {
        drawAndDispatch();
        Path file = script.save(folder.resolve("objects.reel"));
        Path out = folder.resolve("out.reel");

        Vkreel.run("replay", file, "--device", "soft").expect(3);
        assertThat(Vkreel.run("replay", file, "--device", "soft", "--remap", "--verify")
                        .expect(0)
                        .out())
                .contains("3 same, 0 different");
        assertThat(Vkreel.run("remap", file, "-o", out, "--without", "bufferDeviceAddress")
                        .expect(3)
                        .err())
                .contains("--device soft --remap")
                .doesNotContain("as it is");
    }

    @Test
    void aBinaryIsBlockedAndSoftIsNotOffered(@TempDir Path folder) {
        shader(info(COMPUTE, new byte[16]).withCodeType(VK_SHADER_CODE_TYPE_BINARY_EXT));
        Path file = script.save(folder.resolve("binary.reel"));

        assertThat(Vkreel.run("replay", file, "--device", "soft", "--remap")
                        .expect(3)
                        .err())
                .contains("shaderObject", "a binary")
                .doesNotContain("--device soft");
    }

    @Test
    void aStateThatNoPipelineIsGivenBlocks() {
        render(VK_FORMAT_R8G8B8A8_UNORM, List.of(new CmdSetCoverageToColorEnableNV(0, true), column(0), draw()));

        assertThat(Remap.plan(script.trace(), "", Trial.target(Driver.LAVAPIPE)).blocked())
                .anyMatch(obstacle -> obstacle.feature().equals("shaderObject")
                        && obstacle.why().contains("vkCmdSetCoverageToColorEnableNV"));
    }

    private Remap assertRuns(Target target, Driver driver) {
        Remap remap = Remap.plan(script.trace(), "objects.reel", target);
        Trace result = Trial.checked(remap, target);
        Replays.Outcome outcome = Replays.validated(driver.deviceName(), result);
        assertThat(remap.isExact()).isTrue();
        assertThat(Edits.calls(result).stream()
                        .map(Call::command)
                        .takeWhile(command -> command != Command.vkCreateComputePipelines))
                .doesNotContain(Command.vkDestroyDescriptorSetLayout);
        assertThat(outcome.errors()).isEmpty();
        assertThat(outcome.report().verification().same()).isEqualTo(3);
        return remap;
    }

    private void drawAndDispatch() {
        var flipGreen = new VkSpecializationInfo(List.of(new VkSpecializationMapEntry(0, 0, 4)), Script.ints(0xff00));
        long flipped = shader(info(FRAGMENT, PAINT).withPSpecializationInfo(flipGreen));
        var byConstant = new VkColorBlendEquationEXT(
                VK_BLEND_FACTOR_CONSTANT_COLOR,
                VK_BLEND_FACTOR_ZERO,
                VK_BLEND_OP_ADD,
                VK_BLEND_FACTOR_ONE,
                VK_BLEND_FACTOR_ZERO,
                VK_BLEND_OP_ADD);
        List<Cmd> commands = new ArrayList<>(List.of(column(0), push(RED), draw()));
        commands.addAll(List.of(column(1), bind(FRAGMENT, flipped), draw(), bind(FRAGMENT, paint)));
        commands.addAll(List.of(column(2), cull(VK_CULL_MODE_FRONT_AND_BACK), draw(), cull(VK_CULL_MODE_NONE)));
        commands.addAll(List.of(column(3), push(WHITE), mask(VK_COLOR_COMPONENT_G_BIT), draw(), mask(0xf)));
        commands.addAll(List.of(
                column(4),
                blend(1),
                new CmdSetColorBlendEquationEXT(0, 0, List.of(byConstant)),
                new CmdSetBlendConstants(0, Floats.of(0, 0, 1, 0)),
                draw()));
        commands.addAll(List.of(column(5), new CmdSetBlendConstants(0, Floats.of(0, 1, 0, 0)), draw()));
        // A pipeline takes the place of the shaders, and of the states that it does not leave dynamic.
        commands.addAll(
                List.of(new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_GRAPHICS, redAndBlueInColumn6()), draw()));
        commands.addAll(start());
        commands.addAll(List.of(column(0), new CmdSetScissor(0, 0, column(7).pScissors()), draw()));
        script.expect(
                render(VK_FORMAT_R8G8B8A8_UNORM, commands),
                Script.ints(RED, RED | GREEN, 0, 0xff00, BLUE, GREEN, 0xff00ff, WHITE));

        // The same shaders and states, for another format.
        script.expect(
                render(VK_FORMAT_B8G8R8A8_UNORM, List.of(column(0), push(RED), draw())),
                Script.ints(BLUE, 0, 0, 0, 0, 0, 0, 0));
        dispatch();
        for (long shader : new long[] {paint, flipped, corners}) script.add(new DestroyShaderEXT(DEVICE, shader));
    }

    private void dispatch() {
        var binding = new VkDescriptorSetLayoutBinding(0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, COMPUTE, Longs.EMPTY);
        Longs sets = Longs.of(script.create(id -> new CreateDescriptorSetLayout(
                DEVICE, VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(List.of(binding)), id, VK_SUCCESS)));
        long withSet = script.create(id -> new CreatePipelineLayout(
                DEVICE, new VkPipelineLayoutCreateInfo(Chain.EMPTY, 0, sets, List.of()), id, VK_SUCCESS));
        var sizes = List.of(new VkDescriptorPoolSize(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1));
        long pool = script.create(id -> new CreateDescriptorPool(
                DEVICE, new VkDescriptorPoolCreateInfo(Chain.EMPTY, 0, 1, sizes), id, VK_SUCCESS));
        long set = script.create(id -> new AllocateDescriptorSets(
                DEVICE, new VkDescriptorSetAllocateInfo(Chain.EMPTY, pool, sets), Longs.of(id), VK_SUCCESS));
        long words = script.buffer(
                script.memory(16),
                0,
                16,
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
        var write = VkWriteDescriptorSet.ZERO
                .withDstSet(set)
                .withDescriptorCount(1)
                .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                .withPBufferInfo(List.of(new VkDescriptorBufferInfo(words, 0, 16)));
        script.add(
                new UpdateDescriptorSets(DEVICE, List.of(write), List.of()),
                GetBufferDeviceAddress.ZERO
                        .withDevice(DEVICE)
                        .withPInfo(new VkBufferDeviceAddressInfo(Chain.EMPTY, words))
                        .withReturnValue(0x7000_0000_0000L));
        long number = shader(info(COMPUTE, NUMBER)
                .withFlags(VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT)
                .withPSetLayouts(sets)
                .withPushConstantRangeCount(0)
                .withPPushConstantRanges(List.of()));
        script.add(new DestroyDescriptorSetLayout(DEVICE, sets.get(0)));
        script.run(
                bind(COMPUTE, number),
                new CmdBindDescriptorSets(0, VK_PIPELINE_BIND_POINT_COMPUTE, withSet, 0, Longs.of(set), Ints.EMPTY),
                new CmdDispatchBase(0, 1, 0, 0, 2, 1, 1));
        script.expect(words, Script.ints(0, 11, 12, 0));
    }

    /** Draws into a row of texels that start at zero, and gives the buffer that they are copied to. */
    private long render(int format, List<Cmd> draws) {
        VkImageCreateInfo info = Script.imageInfo(WIDTH, 1)
                .withFormat(format)
                .withUsage(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
        long image = script.image(info, 4 * WIDTH, script.memory(4 * WIDTH), 0);
        long view = script.create(id -> new CreateImageView(
                DEVICE,
                VkImageViewCreateInfo.ZERO
                        .withImage(image)
                        .withViewType(VK_IMAGE_VIEW_TYPE_2D)
                        .withFormat(format)
                        .withSubresourceRange(Script.ALL_COLOUR),
                id,
                VK_SUCCESS));
        var attachment = VkRenderingAttachmentInfo.ZERO
                .withImageView(view)
                .withImageLayout(VK_IMAGE_LAYOUT_GENERAL)
                .withLoadOp(VK_ATTACHMENT_LOAD_OP_CLEAR);
        var area = new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(WIDTH, 1));
        long memory = script.memory(24);
        long vertices = script.buffer(memory, 0, 24, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        script.write(memory, 0, Script.ints(-1, -1, 3, -1, -1, 3));
        long result = script.buffer(4 * WIDTH);
        List<Cmd> all = new ArrayList<>(List.of(
                Script.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                new CmdBindVertexBuffers(0, 0, Longs.of(vertices), Longs.of(0))));
        all.addAll(start());
        all.add(new CmdBeginRendering(
                0, new VkRenderingInfo(Chain.EMPTY, 0, area, 1, 0, List.of(attachment), null, null)));
        all.addAll(draws);
        all.addAll(List.of(CmdEndRendering.ZERO, Script.download(image, result, WIDTH, 1)));
        script.run(all.toArray(Cmd[]::new));
        return result;
    }

    /** All that a draw with shader objects must have set, but the scissor. */
    private List<Cmd> start() {
        return List.of(
                new CmdBindShadersEXT(0, Ints.of(VERTEX, FRAGMENT), Longs.of(corners, paint)),
                new CmdSetVertexInputEXT(
                        0,
                        List.of(new VkVertexInputBindingDescription2EXT(Chain.EMPTY, 0, 8, 0, 1)),
                        List.of(new VkVertexInputAttributeDescription2EXT(
                                Chain.EMPTY, 0, 0, VK_FORMAT_R32G32_SINT, 0))),
                CmdSetViewportWithCount.ZERO.withPViewports(List.of(new VkViewport(0, 0, WIDTH, 1, 0, 1))),
                CmdSetPrimitiveTopology.ZERO.withPrimitiveTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
                CmdSetPrimitiveRestartEnable.ZERO,
                CmdSetRasterizerDiscardEnable.ZERO,
                CmdSetPolygonModeEXT.ZERO,
                cull(VK_CULL_MODE_NONE),
                CmdSetFrontFace.ZERO,
                CmdSetDepthBiasEnable.ZERO,
                CmdSetDepthTestEnable.ZERO,
                CmdSetDepthWriteEnable.ZERO,
                CmdSetStencilTestEnable.ZERO,
                new CmdSetRasterizationSamplesEXT(0, 1),
                new CmdSetSampleMaskEXT(0, 1, Ints.of(1)),
                CmdSetAlphaToCoverageEnableEXT.ZERO,
                blend(0),
                mask(0xf));
    }

    private long redAndBlueInColumn6() {
        List<VkPipelineShaderStageCreateInfo> stages = IntStream.of(VERTEX, FRAGMENT)
                .mapToObj(stage -> {
                    var code = VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.of(stage == VERTEX ? CORNERS : PAINT));
                    long module = script.create(id -> new CreateShaderModule(DEVICE, code, id, VK_SUCCESS));
                    return new VkPipelineShaderStageCreateInfo(Chain.EMPTY, 0, stage, module, "main", null);
                })
                .toList();
        var blend = VkPipelineColorBlendAttachmentState.ZERO.withColorWriteMask(
                VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_B_BIT);
        var info = VkGraphicsPipelineCreateInfo.ZERO
                .withPNext(Chain.of(new VkPipelineRenderingCreateInfo(0, 1, Ints.of(VK_FORMAT_R8G8B8A8_UNORM), 0, 0)))
                .withStageCount(2)
                .withPStages(stages)
                .withPVertexInputState(new VkPipelineVertexInputStateCreateInfo(
                        Chain.EMPTY,
                        0,
                        List.of(new VkVertexInputBindingDescription(0, 8, 0)),
                        List.of(new VkVertexInputAttributeDescription(0, 0, VK_FORMAT_R32G32_SINT, 0))))
                .withPInputAssemblyState(
                        VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST))
                .withPViewportState(new VkPipelineViewportStateCreateInfo(
                        Chain.EMPTY,
                        0,
                        1,
                        List.of(new VkViewport(0, 0, WIDTH, 1, 0, 1)),
                        1,
                        column(6).pScissors()))
                .withPRasterizationState(VkPipelineRasterizationStateCreateInfo.ZERO.withLineWidth(1))
                .withPMultisampleState(VkPipelineMultisampleStateCreateInfo.ZERO.withRasterizationSamples(1))
                .withPColorBlendState(VkPipelineColorBlendStateCreateInfo.ZERO
                        .withAttachmentCount(1)
                        .withPAttachments(List.of(blend)))
                .withLayout(layout);
        return script.create(id -> new CreateGraphicsPipelines(DEVICE, 0, List.of(info), Longs.of(id), VK_SUCCESS));
    }

    private static VkShaderCreateInfoEXT info(int stage, byte[] code) {
        return VkShaderCreateInfoEXT.ZERO
                .withStage(stage)
                .withCodeType(VK_SHADER_CODE_TYPE_SPIRV_EXT)
                .withPCode(Bytes.of(code))
                .withPName("main")
                .withPPushConstantRanges(CONSTANTS);
    }

    private long shader(VkShaderCreateInfoEXT info) {
        return script.create(id -> new CreateShadersEXT(DEVICE, List.of(info), Longs.of(id), VK_SUCCESS));
    }

    private static Cmd bind(int stage, long shader) {
        return new CmdBindShadersEXT(0, Ints.of(stage), Longs.of(shader));
    }

    private Cmd push(int color) {
        return new CmdPushConstants(0, layout, FRAGMENT, 0, Script.ints(color));
    }

    private static CmdSetScissorWithCount column(int x) {
        return CmdSetScissorWithCount.ZERO.withPScissors(
                List.of(new VkRect2D(new VkOffset2D(x, 0), new VkExtent2D(1, 1))));
    }

    private static Cmd cull(int mode) {
        return CmdSetCullMode.ZERO.withCullMode(mode);
    }

    private static Cmd blend(int enable) {
        return new CmdSetColorBlendEnableEXT(0, 0, Ints.of(enable));
    }

    private static Cmd mask(int components) {
        return new CmdSetColorWriteMaskEXT(0, 0, Ints.of(components));
    }

    private static Cmd draw() {
        return new CmdDraw(0, 3, 1, 0, 0);
    }
}
