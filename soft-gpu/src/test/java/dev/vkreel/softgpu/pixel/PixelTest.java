package dev.vkreel.softgpu.pixel;

import static dev.vkreel.softgpu.harness.Compare.BOTH;
import static dev.vkreel.softgpu.harness.Compare.LAVAPIPE;
import static dev.vkreel.softgpu.harness.Compare.SWIFTSHADER;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PixelTest {
    private static final float[] TRIANGLES = Vertices.random(4, 60, 0.8f);

    private static Scene withDepth(Scene scene, int format) {
        return scene.depth(format, 0.5f);
    }

    @Test
    void eachDepthComparisonPassesItsOwnFragments() {
        List<Picture> pictures = new ArrayList<>();
        for (int op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; op++) {
            Pipeline pipeline = new Pipeline()
                    .depth(op)
                    .edit("vert", "color =", "gl_Position.z = position.w * (gl_VertexIndex / 3 % 3 + 1) / 4; color =");
            pictures.add(Compare.color(
                    "op " + op,
                    BOTH,
                    scene -> withDepth(scene, VK_FORMAT_D32_SFLOAT).draw(pipeline, TRIANGLES)));
        }
        Compare.assertAllDiffer(pictures);
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                VK_FORMAT_D16_UNORM,
                VK_FORMAT_X8_D24_UNORM_PACK32,
                VK_FORMAT_D24_UNORM_S8_UINT,
                VK_FORMAT_D32_SFLOAT,
                VK_FORMAT_D32_SFLOAT_S8_UINT
            })
    void eachFormatStoresTheNearestDepth(int format) {
        Compare.pictures(
                "depth",
                LAVAPIPE,
                5e-5,
                Compare.SHARE,
                scene -> withDepth(scene, format)
                        .draw(new Pipeline().depth(VK_COMPARE_OP_LESS), TRIANGLES)
                        .aspect(VK_IMAGE_ASPECT_DEPTH_BIT));
    }

    @Test
    @Covers({"depthBiasClamp", "depthClamp", "depthClipControl", "depthClipEnable"})
    void depthIsBiasedClampedDiscardedAndReplaced() {
        String deep = "gl_Position.z = 3 * position.z - position.w; color =";
        Map<String, Pipeline> cases = new LinkedHashMap<>();
        cases.put("plain", new Pipeline());
        cases.put(
                "no shader",
                new Pipeline()
                        .shader("frag", null)
                        .attachments(VkPipelineColorBlendAttachmentState.ZERO)
                        .edit("vert", "= position", "= position.yxzw"));
        cases.put(
                "constant",
                new Pipeline()
                        .rasterization(state -> state.withDepthBiasEnable(true).withDepthBiasConstantFactor(-1e6f))
                        .edit("vert", "color =", "gl_Position.z = position.w * 0.3 + position.z / 8; color ="));
        cases.put(
                "slope",
                new Pipeline()
                        .rasterization(state -> state.withDepthBiasEnable(true).withDepthBiasSlopeFactor(3)));
        cases.put(
                "bias clamp",
                new Pipeline()
                        .rasterization(state -> state.withDepthBiasEnable(true)
                                .withDepthBiasSlopeFactor(-30)
                                .withDepthBiasClamp(-0.04f)));
        cases.put("clip", new Pipeline().edit("vert", "color =", deep));
        cases.put(
                "clamp",
                new Pipeline()
                        .edit("vert", "color =", deep)
                        .rasterization(state -> state.withDepthClampEnable(true))
                        .viewport(state -> state.withPViewports(
                                List.of(state.pViewports().getFirst().withMinDepth(0.2f)))));
        cases.put(
                "minus one",
                new Pipeline()
                        .edit("vert", "color =", deep)
                        .viewport(state ->
                                state.withPNext(Chain.of(new VkPipelineViewportDepthClipControlCreateInfoEXT(true)))));
        cases.put(
                "no clip",
                new Pipeline()
                        .viewport(state -> state.withPViewports(List.of(state.pViewports()
                                .getFirst()
                                .withMinDepth(0.35f)
                                .withMaxDepth(0.6f))))
                        .edit("vert", "color =", deep)
                        .rasterization(state -> state.withPNext(
                                Chain.of(new VkPipelineRasterizationDepthClipStateCreateInfoEXT(0, false)))));
        cases.put("discard", new Pipeline().edit("frag", "result =", "if (color.r < 0.5) discard; result ="));
        cases.put(
                "early",
                new Pipeline()
                        .edit(
                                "frag",
                                "void main() {",
                                "layout(early_fragment_tests) in; void main() { if (color.r < 0.5) discard;")
                        .edit("vert", "= position", "= position * vec4(-1, 1, 1, 1)"));
        cases.put("replace", new Pipeline().edit("frag", "result =", "gl_FragDepth = color.g; result ="));
        List<Picture> pictures = new ArrayList<>();

        cases.forEach((name, pipeline) -> pictures.add(Compare.pictures(
                name,
                LAVAPIPE,
                1e-4,
                0.002,
                scene -> withDepth(scene, VK_FORMAT_D32_SFLOAT)
                        .draw(pipeline.depth(VK_COMPARE_OP_LESS), TRIANGLES)
                        .aspect(VK_IMAGE_ASPECT_DEPTH_BIT))));
        Compare.assertAllDiffer(pictures);
    }

    @Test
    @Covers("depthBounds")
    void depthBoundsTestWhatIsStored() {
        Compare.assertAllDiffer(Stream.of(false, true)
                .map(enabled -> Compare.color(
                        "bounds",
                        SWIFTSHADER,
                        scene -> withDepth(scene, VK_FORMAT_D32_SFLOAT)
                                .draw(new Pipeline().depth(VK_COMPARE_OP_ALWAYS), TRIANGLES)
                                .draw(
                                        new Pipeline()
                                                .depthStencil(state -> state.withDepthBoundsTestEnable(enabled)
                                                        .withMinDepthBounds(0.3f)
                                                        .withMaxDepthBounds(0.45f)),
                                        Vertices.cover())))
                .toList());
    }

    @Test
    void seededStencilStatesLeaveTheSameStencilAndColours() {
        Random random = new Random(5);
        Supplier<VkStencilOpState> face = () -> new VkStencilOpState(
                random.nextInt(8),
                random.nextInt(8),
                random.nextInt(8),
                random.nextInt(8),
                random.nextInt(256) | 3,
                random.nextInt(256) | 1,
                random.nextInt(4));
        List<Picture> pictures = new ArrayList<>();
        for (int i = 0; i < 16; i++) {
            var state = new VkPipelineDepthStencilStateCreateInfo(
                    Chain.EMPTY, 0, true, true, VK_COMPARE_OP_LESS, false, true, face.get(), face.get(), 0, 1);
            Function<Scene, Scene> draw = scene -> withDepth(scene, VK_FORMAT_D32_SFLOAT_S8_UINT)
                    .draw(new Pipeline().depthStencil(_ -> state), TRIANGLES);
            Compare.color(state.toString(), LAVAPIPE, draw);
            pictures.add(Compare.pictures(
                    state.toString(),
                    BOTH,
                    0,
                    Compare.SHARE,
                    scene -> draw.apply(scene).aspect(VK_IMAGE_ASPECT_STENCIL_BIT)));
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    void theShaderCanGiveTheStencilReference() {
        var replace = new VkStencilOpState(0, VK_STENCIL_OP_REPLACE, 0, VK_COMPARE_OP_ALWAYS, 0xFF, 0xFF, 7);
        Pipeline pipeline = new Pipeline()
                .edit("frag", "460", "460\n#extension GL_ARB_shader_stencil_export : require")
                .edit("frag", "result =", "gl_FragStencilRefARB = int(gl_FragCoord.x); result =")
                .depthStencil(state ->
                        state.withStencilTestEnable(true).withFront(replace).withBack(replace));

        Compare.pictures(
                "export",
                LAVAPIPE,
                0,
                0,
                scene -> withDepth(scene, VK_FORMAT_D24_UNORM_S8_UINT)
                        .draw(pipeline, TRIANGLES)
                        .aspect(VK_IMAGE_ASPECT_STENCIL_BIT));
    }

    @Test
    @Covers("dualSrcBlend")
    void eachBlendFactorAndOperationOnEitherSide() {
        List<Picture> pictures = new ArrayList<>();
        int factors = VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1;
        for (int i = 0; i < factors + 2; i++) {
            int source = i % factors;
            int target = (i + 7) % factors;
            int op = i < factors ? i % VK_BLEND_OP_MIN : VK_BLEND_OP_MIN + i - factors;
            boolean dual = Math.max(source, target) >= VK_BLEND_FACTOR_SRC1_COLOR;
            Pipeline pipeline = new Pipeline()
                    .blend(source, target, op)
                    .colorBlend(state -> state.withBlendConstants(Floats.of(0.3f, 0.5f, 0.9f, 0.6f)));
            if (dual)
                pipeline.edit(
                        "frag",
                        "void main() {",
                        "layout(location = 0, index = 1) out vec4 second; void main() { second = color.gbar;");
            pictures.add(Compare.pictures(
                    source + " and " + target + " by " + op,
                    dual ? LAVAPIPE : BOTH,
                    1e-3,
                    0,
                    scene -> scene.colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                            .draw(pipeline, Vertices.random(6, 18, 1))
                            .color(0)));
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    @Covers("logicOp")
    void eachLogicOperation() {
        Compare.assertAllDiffer(IntStream.rangeClosed(VK_LOGIC_OP_CLEAR, VK_LOGIC_OP_SET)
                .mapToObj(op -> Compare.pictures(
                        "op " + op,
                        LAVAPIPE,
                        0,
                        0,
                        scene -> scene.colors(VK_FORMAT_R8G8B8A8_UINT)
                                .draw(
                                        new Pipeline()
                                                .edit("frag", "out vec4", "out uvec4")
                                                .edit("frag", "= color", "= uvec4(gl_FragCoord.xyxy) + gl_PrimitiveID")
                                                .attachments(Pipeline.OPAQUE.withColorWriteMask(0b1011))
                                                .colorBlend(state -> state.withLogicOpEnable(true)
                                                        .withLogicOp(op)),
                                        TRIANGLES)
                                .color(0)))
                .toList());
    }

    @Test
    @Covers({"independentBlend", "dynamicRendering"})
    void eachAttachmentHasItsOwnBlendAndWriteMask() {
        Pipeline pipeline = new Pipeline()
                .edit(
                        "frag",
                        "void main() {",
                        "layout(location = 1) out vec4 b; layout(location = 2) out vec4 c; void main() { b = color.abgr; c = color * 3 - 1;")
                .attachments(
                        Pipeline.OPAQUE.withColorWriteMask(0b0101),
                        new VkPipelineColorBlendAttachmentState(
                                true,
                                VK_BLEND_FACTOR_ONE,
                                VK_BLEND_FACTOR_ONE,
                                VK_BLEND_OP_MAX,
                                VK_BLEND_FACTOR_ZERO,
                                VK_BLEND_FACTOR_SRC_ALPHA,
                                VK_BLEND_OP_ADD,
                                0b1110),
                        new VkPipelineColorBlendAttachmentState(
                                true,
                                VK_BLEND_FACTOR_SRC_ALPHA,
                                VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                VK_BLEND_OP_ADD,
                                VK_BLEND_FACTOR_ONE,
                                VK_BLEND_FACTOR_ZERO,
                                VK_BLEND_OP_ADD,
                                0b1111));

        Compare.assertAllDiffer(IntStream.range(0, 3)
                .mapToObj(location -> Compare.pictures(
                        "location " + location,
                        BOTH,
                        Compare.TOLERANCE,
                        Compare.SHARE,
                        scene -> scene.colors(
                                        VK_FORMAT_B8G8R8A8_UNORM,
                                        VK_FORMAT_R16G16B16A16_SFLOAT,
                                        VK_FORMAT_R16G16B16A16_UNORM)
                                .draw(pipeline, TRIANGLES)
                                .color(location)))
                .toList());
    }

    @Test
    void everyAttachmentFormatThatLavapipeHasIsWrittenAndBlendedAlike() {
        int compared = 0;
        for (Format format : Format.all()) {
            long features = features(Gpu.soft(), format) & features(Gpu.lavapipe(), format);
            if ((features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT) == 0) continue;
            Pipeline pipeline = new Pipeline();
            if (format.isInteger()) {
                String type = format.numeric().isSigned() ? "ivec4" : "uvec4";
                pipeline.edit("frag", "out vec4", "out " + type)
                        .edit("frag", "= color", "= " + type + "(gl_FragCoord.xy, 3, 1)");
            } else if ((features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT) != 0) {
                pipeline.blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD);
            }
            int bits = format.components().stream()
                    .mapToInt(Format.Component::bits)
                    .min()
                    .orElseThrow();
            // Two steps of the coarsest channel. Small floats have 5 bits of mantissa, and sRGB's top step is twice as
            // wide.
            double step = format.name().startsWith("B10G11")
                    ? 1 / 32.0
                    : 1.0 / ((1 << Math.min(8, format.numeric().isSigned() || format.isSrgb() ? bits - 1 : bits)) - 1);
            Compare.pictures(
                    format.name(),
                    LAVAPIPE,
                    format.isInteger() ? 0 : 2.1 * step,
                    0,
                    scene -> scene.size(32, 32)
                            .colors(format.value())
                            .draw(pipeline, Vertices.random(7, 9, 1))
                            .color(0));
            compared++;
        }
        assertThat(compared).isGreaterThan(60);
    }

    private static long features(Gpu gpu, Format format) {
        return gpu.backend().description().format(format.value()).optimalTilingFeatures();
    }

    @Test
    @Covers({"extendedDynamicState", "extendedDynamicState2"})
    void allCoreDynamicStateOverridesThePipeline() {
        var face = new VkStencilOpState(
                VK_STENCIL_OP_INVERT,
                VK_STENCIL_OP_INCREMENT_AND_WRAP,
                VK_STENCIL_OP_KEEP,
                VK_COMPARE_OP_GREATER,
                0x7,
                0xF,
                3);
        int both = VK_STENCIL_FACE_FRONT_AND_BACK;
        Pipeline pipeline = new Pipeline()
                .blend(VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_ADD)
                .topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, false)
                .rasterization(state -> state.withRasterizerDiscardEnable(true))
                .viewport(_ -> VkPipelineViewportStateCreateInfo.ZERO)
                .dynamic(IntStream.concat(
                                IntStream.rangeClosed(VK_DYNAMIC_STATE_LINE_WIDTH, VK_DYNAMIC_STATE_STENCIL_REFERENCE),
                                IntStream.concat(
                                        IntStream.rangeClosed(VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_STENCIL_OP),
                                        IntStream.of(
                                                VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
                                                VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                                                VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE)))
                        .toArray());
        Function<Scene, List<Cmd>> settings = scene -> List.of(
                CmdSetViewportWithCount.ZERO.withPViewports(List.of(new VkViewport(0, 0, 128, 128, 0, 1))),
                CmdSetScissorWithCount.ZERO.withPScissors(List.of(scene.area())),
                new CmdSetLineWidth(0, 1),
                new CmdSetDepthBias(0, 0, 0, -9),
                new CmdSetBlendConstants(0, Floats.of(1, 0.5f, 0.7f, 1)),
                new CmdSetDepthBounds(0, 0, 1),
                new CmdSetStencilCompareMask(0, both, face.compareMask()),
                new CmdSetStencilWriteMask(0, both, face.writeMask()),
                new CmdSetStencilReference(0, both, face.reference()),
                new CmdSetStencilOp(
                        Command.vkCmdSetStencilOp,
                        0,
                        both,
                        face.failOp(),
                        face.passOp(),
                        face.depthFailOp(),
                        face.compareOp()),
                CmdSetCullMode.ZERO.withCullMode(VK_CULL_MODE_BACK_BIT),
                CmdSetFrontFace.ZERO.withFrontFace(VK_FRONT_FACE_CLOCKWISE),
                CmdSetPrimitiveTopology.ZERO.withPrimitiveTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP),
                CmdSetDepthTestEnable.ZERO.withDepthTestEnable(true),
                CmdSetDepthWriteEnable.ZERO.withDepthWriteEnable(true),
                CmdSetDepthCompareOp.ZERO.withDepthCompareOp(VK_COMPARE_OP_LESS),
                CmdSetDepthBoundsTestEnable.ZERO,
                CmdSetStencilTestEnable.ZERO.withStencilTestEnable(true),
                CmdSetRasterizerDiscardEnable.ZERO,
                CmdSetDepthBiasEnable.ZERO.withDepthBiasEnable(true),
                CmdSetPrimitiveRestartEnable.ZERO,
                CmdBindVertexBuffers2.ZERO
                        .withPBuffers(Longs.of(scene.gpu().buffer(TRIANGLES).id()))
                        .withPOffsets(Longs.of(32))
                        .withPStrides(Longs.of(64)),
                new CmdDraw(0, 29, 1, 0, 0));

        Picture drawn = Compare.color(
                "dynamic",
                BOTH,
                scene -> withDepth(scene, VK_FORMAT_D32_SFLOAT_S8_UINT)
                        .bind(pipeline, TRIANGLES)
                        .add(settings.apply(scene).toArray(Cmd[]::new)));

        Compare.assertAllDiffer(List.of(drawn, new Scene(Gpu.soft()).color(0)));
    }

    @Test
    @Covers({
        "vertexInputDynamicState",
        "colorWriteEnable",
        "extendedDynamicState3ColorBlendEnable",
        "extendedDynamicState3ColorBlendEquation",
        "extendedDynamicState3ColorWriteMask"
    })
    void extensionsMakeTheRestOfTheStateDynamic() {
        Pipeline pipeline = new Pipeline()
                .input(_ -> VkPipelineVertexInputStateCreateInfo.ZERO)
                .dynamic(
                        VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
                        VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
                        VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                        VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
                        VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT);
        var input = new CmdSetVertexInputEXT(
                0,
                List.of(new VkVertexInputBindingDescription2EXT(Chain.EMPTY, 0, 64, VK_VERTEX_INPUT_RATE_VERTEX, 1)),
                List.of(
                        new VkVertexInputAttributeDescription2EXT(Chain.EMPTY, 0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0),
                        new VkVertexInputAttributeDescription2EXT(Chain.EMPTY, 1, 0, VK_FORMAT_R32G32_SFLOAT, 20)));
        var equation = new VkColorBlendEquationEXT(
                VK_BLEND_FACTOR_DST_COLOR,
                VK_BLEND_FACTOR_SRC_COLOR,
                VK_BLEND_OP_ADD,
                VK_BLEND_FACTOR_ONE,
                VK_BLEND_FACTOR_ZERO,
                VK_BLEND_OP_ADD);

        Picture drawn = Compare.color(
                "dynamic",
                LAVAPIPE,
                scene -> scene.bind(pipeline, TRIANGLES)
                        .add(
                                input,
                                new CmdSetColorBlendEnableEXT(0, 0, Ints.of(VK_TRUE)),
                                new CmdSetColorBlendEquationEXT(0, 0, List.of(equation)),
                                new CmdSetColorWriteMaskEXT(0, 0, Ints.of(0b1011)),
                                new CmdSetColorWriteEnableEXT(0, Ints.of(VK_TRUE)),
                                new CmdDraw(0, 15, 1, 0, 0),
                                new CmdSetColorWriteEnableEXT(0, Ints.of(VK_FALSE)),
                                new CmdDraw(0, 15, 1, 15, 0)));

        Compare.assertAllDiffer(List.of(drawn, new Scene(Gpu.soft()).color(0)));
    }

    @ParameterizedTest
    @ValueSource(ints = {VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32})
    void aConstantBiasCountsStepsOfANormalisedFormat(int format) {
        float steps = (1 << Format.of(format).bits('D')) / 16f;
        Pipeline pipeline = new Pipeline()
                .depth(VK_COMPARE_OP_ALWAYS)
                .rasterization(state -> state.withDepthBiasEnable(true).withDepthBiasConstantFactor(steps));
        Function<Scene, Picture> biased = scene ->
                withDepth(scene, format).draw(pipeline, Vertices.cover()).aspect(VK_IMAGE_ASPECT_DEPTH_BIT);

        assertThat(Compare.pictures("bias", LAVAPIPE, 1e-4, 0, biased).get(5, 5, 0))
                .isGreaterThan(0.55f);
    }
}
