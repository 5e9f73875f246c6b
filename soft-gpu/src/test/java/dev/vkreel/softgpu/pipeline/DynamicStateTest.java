package dev.vkreel.softgpu.pipeline;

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
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A command must draw what the same state in a pipeline draws on lavapipe, and not what the pipeline's own state would. */
class DynamicStateTest {
    private static final float[] VERTICES = Vertices.random(12, 48, 0.8f);

    private record Case(
            String name,
            int samples,
            UnaryOperator<Pipeline> base,
            UnaryOperator<Pipeline> fixed,
            int state,
            Cmd setting) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static UnaryOperator<Pipeline> rasterization(Chained struct) {
        return pipeline -> pipeline.rasterization(state -> state.withPNext(Chain.of(struct)));
    }

    static Stream<Case> cases() {
        UnaryOperator<Pipeline> plain = UnaryOperator.identity();
        UnaryOperator<Pipeline> deep =
                pipeline -> pipeline.edit("vert", "color =", "gl_Position.z = 3 * position.z - position.w; color =");
        UnaryOperator<Pipeline> flat =
                pipeline -> pipeline.edit("vert", "out vec4", "flat out vec4").edit("frag", "in vec4", "flat in vec4");
        UnaryOperator<Pipeline> lines = pipeline -> pipeline.topology(VK_PRIMITIVE_TOPOLOGY_LINE_LIST, false)
                .rasterization(state -> state.withLineWidth(5));
        var bresenham =
                new VkPipelineRasterizationLineStateCreateInfo(VK_LINE_RASTERIZATION_MODE_BRESENHAM, false, 1, 0);
        int lowerLeft = VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
        int last = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
        return Stream.of(
                new Case(
                        "depth clamp",
                        1,
                        deep,
                        p -> p.rasterization(state -> state.withDepthClampEnable(true)),
                        VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                        new CmdSetDepthClampEnableEXT(0, true)),
                new Case(
                        "depth clip",
                        1,
                        deep,
                        rasterization(new VkPipelineRasterizationDepthClipStateCreateInfoEXT(0, false)),
                        VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
                        new CmdSetDepthClipEnableEXT(0, false)),
                new Case(
                        "depth from -1",
                        1,
                        deep,
                        p -> p.viewport(state ->
                                state.withPNext(Chain.of(new VkPipelineViewportDepthClipControlCreateInfoEXT(true)))),
                        VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
                        new CmdSetDepthClipNegativeOneToOneEXT(0, true)),
                new Case(
                        "polygon mode",
                        1,
                        plain,
                        p -> p.rasterization(state -> state.withPolygonMode(VK_POLYGON_MODE_POINT)),
                        VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
                        new CmdSetPolygonModeEXT(0, VK_POLYGON_MODE_POINT)),
                new Case(
                        "provoking vertex",
                        1,
                        flat,
                        rasterization(new VkPipelineRasterizationProvokingVertexStateCreateInfoEXT(last)),
                        VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT,
                        new CmdSetProvokingVertexModeEXT(0, last)),
                new Case(
                        "line mode",
                        1,
                        lines,
                        rasterization(bresenham),
                        VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
                        new CmdSetLineRasterizationModeEXT(0, bresenham.lineRasterizationMode())),
                new Case(
                        "stipple",
                        1,
                        p -> rasterization(bresenham).apply(lines.apply(p)),
                        rasterization(bresenham.withStippledLineEnable(true)),
                        VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT,
                        new CmdSetLineStippleEnableEXT(0, true)),
                new Case(
                        "sample mask",
                        4,
                        plain,
                        p -> p.multisample(state -> state.withPSampleMask(Ints.of(5))),
                        VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                        new CmdSetSampleMaskEXT(0, 4, Ints.of(5))),
                new Case(
                        "alpha to coverage",
                        4,
                        plain,
                        p -> p.multisample(state -> state.withAlphaToCoverageEnable(true)),
                        VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT,
                        new CmdSetAlphaToCoverageEnableEXT(0, true)),
                new Case(
                        "alpha to one",
                        4,
                        plain,
                        p -> p.multisample(state -> state.withAlphaToOneEnable(true)),
                        VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT,
                        new CmdSetAlphaToOneEnableEXT(0, true)),
                new Case(
                        "logic on",
                        1,
                        plain,
                        p -> p.colorBlend(state -> state.withLogicOpEnable(true)),
                        VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT,
                        new CmdSetLogicOpEnableEXT(0, true)),
                new Case(
                        "logic operation",
                        1,
                        p -> p.colorBlend(state -> state.withLogicOpEnable(true)),
                        p -> p.colorBlend(state -> state.withLogicOp(VK_LOGIC_OP_INVERT)),
                        VK_DYNAMIC_STATE_LOGIC_OP_EXT,
                        new CmdSetLogicOpEXT(0, VK_LOGIC_OP_INVERT)),
                new Case(
                        "patch size",
                        1,
                        p -> p.patches(3),
                        p -> p.patches(6),
                        VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
                        new CmdSetPatchControlPointsEXT(0, 6)),
                new Case(
                        "domain origin",
                        1,
                        p -> p.patches(3).rasterization(state -> state.withCullMode(VK_CULL_MODE_BACK_BIT)),
                        p -> p.change(info -> info.withPTessellationState(info.pTessellationState()
                                .withPNext(
                                        Chain.of(new VkPipelineTessellationDomainOriginStateCreateInfo(lowerLeft))))),
                        VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT,
                        new CmdSetTessellationDomainOriginEXT(0, lowerLeft)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    @Covers({
        "extendedDynamicState2LogicOp",
        "extendedDynamicState2PatchControlPoints",
        "extendedDynamicState3DepthClampEnable",
        "extendedDynamicState3DepthClipEnable",
        "extendedDynamicState3DepthClipNegativeOneToOne",
        "extendedDynamicState3PolygonMode",
        "extendedDynamicState3ProvokingVertexMode",
        "extendedDynamicState3LineRasterizationMode",
        "extendedDynamicState3LineStippleEnable",
        "extendedDynamicState3SampleMask",
        "extendedDynamicState3AlphaToCoverageEnable",
        "extendedDynamicState3AlphaToOneEnable",
        "extendedDynamicState3LogicOpEnable",
        "extendedDynamicState3TessellationDomainOrigin"
    })
    void aCommandTakesThePlaceOfThePipelinesState(Case each) {
        // Clipped corners and the ends of wide lines fall between subpixels, where devices round differently.
        Picture fixed = Compare.pictures(
                each.name,
                Compare.LAVAPIPE,
                8 / 255.0,
                0.005,
                scene -> draw(scene, each.samples, each.fixed.apply(each.base.apply(new Pipeline()))));
        Picture dynamic = draw(
                new Scene(Gpu.soft()),
                each.samples,
                each.base.apply(new Pipeline()).dynamic(each.state),
                each.setting);
        assertThat(dynamic.bytes()).isEqualTo(fixed.bytes());
        Compare.assertAllDiffer(
                List.of(dynamic, draw(new Scene(Gpu.soft()), each.samples, each.base.apply(new Pipeline()))));
    }

    /** With no attachment, only a query shows how many samples a pixel has. */
    @Test
    @Covers({"variableMultisampleRate", "extendedDynamicState3RasterizationSamples"})
    void theSampleCountChangesWithinAPassThatHasNoAttachments() {
        Compare.words(
                Compare.SWIFTSHADER,
                gpu -> {
                    long pool = gpu.queryPool(VK_QUERY_TYPE_OCCLUSION, 2);
                    Scene scene = new Scene(gpu).size(8, 8).colors();
                    for (int query = 0; query < 2; query++) {
                        int samples = 1 + 3 * query;
                        Pipeline pipeline = new Pipeline();
                        if (samples > 1 && gpu.has("extendedDynamicState3RasterizationSamples")) {
                            scene.add(new CmdSetRasterizationSamplesEXT(0, samples));
                            pipeline.dynamic(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT);
                        } else {
                            pipeline.multisample(state -> state.withRasterizationSamples(samples));
                        }
                        scene.add(new CmdBeginQuery(0, pool, query, VK_QUERY_CONTROL_PRECISE_BIT))
                                .draw(pipeline, Vertices.cover())
                                .add(new CmdEndQuery(0, pool, query));
                    }
                    scene.render();
                    return gpu.results(pool, 2);
                },
                64,
                256);
    }

    private static Picture draw(Scene scene, int samples, Pipeline pipeline, Cmd... settings) {
        return scene.samples(samples).add(settings).draw(pipeline, VERTICES).color(0);
    }
}
