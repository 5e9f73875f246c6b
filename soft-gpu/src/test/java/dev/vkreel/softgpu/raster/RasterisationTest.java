package dev.vkreel.softgpu.raster;

import static dev.vkreel.softgpu.harness.Compare.BOTH;
import static dev.vkreel.softgpu.harness.Compare.LAVAPIPE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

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
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RasterisationTest {
    private static final float[] TRIANGLES = Vertices.random(3, 60, 0.6f);

    private static Pipeline counting() {
        return new Pipeline()
                .edit("frag", "= color", "= vec4(1)")
                .blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD);
    }

    @ParameterizedTest
    @ValueSource(floats = {0.02f, 0.1f, 0.5f, 2})
    void randomTrianglesCoverExactlyTheSamplesThatBothDriversCover(float spread) {
        for (int samples : new int[] {1, 4}) {
            float[] triangles = Vertices.random((long) (spread * 100) + samples, 3 * (int) (60 / spread), spread);

            Compare.pictures(
                    samples + " samples",
                    BOTH,
                    0.01,
                    0,
                    scene -> scene.colors(VK_FORMAT_R32_SFLOAT)
                            .samples(samples)
                            .draw(counting(), triangles)
                            .color(0));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void randomTrianglesAreInterpolatedAndOrderedAsOnBothDrivers(long seed) {
        float[] triangles = Vertices.random(seed, 3 * 1500, 0.15f);

        Compare.color("in order", BOTH, scene -> scene.draw(new Pipeline(), triangles));
        Compare.color(
                "by depth",
                BOTH,
                scene ->
                        scene.depth(VK_FORMAT_D32_SFLOAT, 1).draw(new Pipeline().depth(VK_COMPARE_OP_LESS), triangles));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void aJitteredMeshThatCrossesTheGuardBandHasNoCracksAndNoOverlaps(int samples) {
        int cells = 40;
        Random random = new Random(samples);
        float[] vertices = new float[(cells + 1) * (cells + 1) * Vertices.FLOATS];
        for (int i = 0; i < vertices.length / Vertices.FLOATS; i++) {
            float w = random.nextFloat(0.5f, 3);
            int[] cell = {i % (cells + 1), i / (cells + 1)};
            for (int axis = 0; axis < 2; axis++) {
                float place = (cell[axis] + random.nextFloat(-0.2f, 0.2f)) * 2.2f / cells - 1.1f;
                vertices[i * Vertices.FLOATS + axis] = w * (cell[axis] % cells == 0 ? place * 3000 : place);
            }
            vertices[i * Vertices.FLOATS + 3] = w;
        }
        int[] corners = {0, 1, cells + 1, cells + 1, 1, cells + 2};
        int[] indices = IntStream.range(0, cells * cells * 6)
                .map(i -> i / 6 + i / 6 / cells + corners[i % 6])
                .toArray();

        Picture counts = new Scene(Gpu.soft())
                .size(203, 171)
                .colors(VK_FORMAT_R32_SFLOAT)
                .samples(samples)
                .bind(counting(), vertices)
                .add(
                        new CmdBindIndexBuffer(0, Gpu.soft().buffer(indices).id(), 0, VK_INDEX_TYPE_UINT32),
                        new CmdDrawIndexed(0, indices.length, 1, 0, 0, 0))
                .color(0);

        for (int i = 0; i < 203 * 171; i++)
            assertThat(counts.get(i % 203, i / 203, 0)).as("pixel %d", i).isEqualTo(1.2f);
    }

    @Test
    @Covers({"wideLines", "bresenhamLines", "rectangularLines"})
    void linesOfEachModeAndWidth() {
        List<Picture> pictures = new ArrayList<>();
        for (int mode : new int[] {VK_LINE_RASTERIZATION_MODE_RECTANGULAR, VK_LINE_RASTERIZATION_MODE_BRESENHAM}) {
            for (float width : new float[] {1, 4}) {
                Pipeline pipeline = new Pipeline()
                        .topology(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, false)
                        .rasterization(state -> state.withLineWidth(width)
                                .withPNext(
                                        Chain.of(new VkPipelineRasterizationLineStateCreateInfo(mode, false, 0, 0))));
                pictures.add(Compare.pictures(
                        "mode " + mode + " width " + width,
                        LAVAPIPE,
                        8 / 255.0,
                        0.005,
                        scene -> scene.draw(pipeline, Vertices.random(5, 12, 1)).color(0)));
            }
        }
        Compare.assertAllDiffer(pictures);
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                VK_LINE_RASTERIZATION_MODE_RECTANGULAR,
                VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH
            })
    @Covers({"stippledBresenhamLines", "stippledRectangularLines", "stippledSmoothLines"})
    void aStippleRunsOnAlongAStrip(int mode) {
        float[] strip = {
            -1, 1 / 128f, 0, 1, 1, 0, 0, 1, -22 / 64f, 1 / 128f, 0, 1, 1, 0, 0, 1, 1, 1 / 128f, 0, 1, 1, 0, 0, 1
        };
        int pattern = 0x31F5;
        Pipeline pipeline = new Pipeline()
                .topology(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, false)
                .rasterization(state -> state.withPNext(
                        Chain.of(new VkPipelineRasterizationLineStateCreateInfo(mode, true, 3, pattern))));

        Picture picture = new Scene(Gpu.soft()).draw(pipeline, strip).color(0);

        for (int x = 0; x < Scene.SIZE; x++)
            assertThat(picture.get(x, 64, 0) == 1).as("pixel %d", x).isEqualTo((pattern >> (x / 3 % 16) & 1) == 1);
    }

    @Test
    @Covers("smoothLines")
    void aSmoothLineHasTheCoveredShareOfEachPixelAsItsAlpha() {
        // From (32.25, 64.25) to (96, 64.25), and two pixels wide.
        float[] line = {-31.75f / 64, 0.25f / 64, 0, 1, 1, 0, 0, 1, 0.5f, 0.25f / 64, 0, 1, 1, 0, 0, 1};
        Pipeline pipeline = new Pipeline()
                .topology(VK_PRIMITIVE_TOPOLOGY_LINE_LIST, false)
                .rasterization(state -> state.withLineWidth(2)
                        .withPNext(Chain.of(new VkPipelineRasterizationLineStateCreateInfo(
                                VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH, false, 1, 0))));

        Picture picture = new Scene(Gpu.soft())
                .colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                .draw(pipeline, line)
                .color(0);

        double[] column = IntStream.rangeClosed(63, 65)
                .mapToDouble(y -> picture.get(50, y, 3))
                .toArray();
        assertThat(column).containsExactly(new double[] {0.75, 1, 0.25}, within(1e-4));
        assertThat((double) picture.get(32, 65, 3)).isCloseTo(0.75 * 0.25, within(1e-4));
    }

    @Test
    void theSampleMaskLosesFailedSamplesOnlyWithPostDepthCoverage() {
        Pipeline oneSample =
                new Pipeline().depth(VK_COMPARE_OP_LESS).edit("frag", "= color;", "= color; gl_SampleMask[0] = 1;");
        Function<String, Scene> behind = mode -> new Scene(Gpu.soft())
                .samples(4)
                .depth(VK_FORMAT_D32_SFLOAT, 1)
                .draw(oneSample, Vertices.cover())
                .draw(
                        new Pipeline()
                                .depth(VK_COMPARE_OP_LESS)
                                .edit(
                                        "frag",
                                        "460",
                                        "460\n#extension GL_ARB_post_depth_coverage : require\nlayout(" + mode
                                                + ") in;")
                                .edit("frag", "= color", "= vec4(0, 0, gl_SampleMaskIn[0] == 15, 1)"),
                        Vertices.cover());

        assertThat((double) behind.apply("early_fragment_tests").color(0).get(5, 5, 2))
                .isCloseTo(0.75, within(0.01));
        assertThat(behind.apply("post_depth_coverage").color(0).get(5, 5, 2)).isZero();
    }

    @Test
    @Covers("largePoints")
    void pointsHaveTheirSizeAndCoordinates() {
        Pipeline pipeline = new Pipeline()
                .topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false)
                .edit("vert", "Size = 1", "Size = 1 + gl_VertexIndex % 12")
                .edit("frag", "= color", "= vec4(gl_PointCoord, color.ba)");

        Compare.color("points", BOTH, scene -> scene.draw(pipeline, TRIANGLES));
    }

    @Test
    @Covers("fillModeNonSolid")
    void polygonsAreDrawnAsLinesOrPointsAfterCulling() {
        Compare.assertAllDiffer(IntStream.of(VK_POLYGON_MODE_FILL, VK_POLYGON_MODE_LINE, VK_POLYGON_MODE_POINT)
                .mapToObj(mode -> Compare.pictures(
                        "mode " + mode,
                        LAVAPIPE,
                        8 / 255.0,
                        0.005,
                        scene -> scene.draw(
                                        new Pipeline()
                                                .edit("vert", "Size = 1", "Size = 3")
                                                .rasterization(state -> state.withPolygonMode(mode)
                                                        .withCullMode(VK_CULL_MODE_BACK_BIT)),
                                        TRIANGLES)
                                .color(0)))
                .toList());
    }

    @Test
    @Covers({"sampleRateShading", "alphaToOne"})
    void samplesAreMaskedShadedAndInterpolatedAsAsked() {
        Map<String, Pipeline> cases = new LinkedHashMap<>();

        cases.put("plain", new Pipeline());
        cases.put("mask", new Pipeline().multisample(state -> state.withPSampleMask(Ints.of(0b0110))));
        cases.put(
                "mask out",
                new Pipeline().edit("frag", "= color;", "= color; gl_SampleMask[0] = int(gl_FragCoord.x) / 8;"));
        cases.put("mask in", new Pipeline().edit("frag", "= color", "= vec4(gl_SampleMaskIn[0] / 15.0)"));
        cases.put(
                "id",
                new Pipeline()
                        .edit(
                                "frag",
                                "= color",
                                "= vec4(gl_SamplePosition * gl_SampleID / 3, fract(gl_FragCoord.xy) * gl_SampleID / 3)"));

        cases.put(
                "sample",
                new Pipeline()
                        .edit("frag", "in vec4", "sample in vec4")
                        .edit("frag", "= color", "= sin(color * 20)")
                        .multisample(
                                state -> state.withSampleShadingEnable(true).withMinSampleShading(1)));
        cases.put("to one", new Pipeline().multisample(state -> state.withAlphaToOneEnable(true)));
        cases.put("to coverage", new Pipeline().multisample(state -> state.withAlphaToCoverageEnable(true)));
        List<Picture> pictures = new ArrayList<>();

        // Away from the centre of a pixel both drivers still divide by its w, so these triangles have no perspective.
        cases.values().forEach(pipeline -> pipeline.edit("vert", "= position", "= position / position.w"));
        cases.forEach((name, pipeline) -> pictures.add(
                Compare.color(name, LAVAPIPE, scene -> scene.samples(4).draw(pipeline, TRIANGLES))));
        Compare.assertAllDiffer(pictures);
    }

    /** The two drivers disagree on these functions, so they are asked for the same value by way of derivatives. */
    @ParameterizedTest
    @ValueSource(strings = {"interpolateAtSample(color, 1)", "interpolateAtOffset(color, vec2(0.375, -0.125))"})
    void anInputIsInterpolatedAwayFromTheCentre(String moved) {
        Compare.color(
                moved,
                BOTH,
                scene -> scene.samples(4)
                        .draw(
                                new Pipeline()
                                        .edit("vert", "= position", "= position / position.w")
                                        .edit(
                                                "frag",
                                                "= color",
                                                "= 0.5 + 8 * (%s)"
                                                        .formatted(
                                                                scene.gpu() == Gpu.soft()
                                                                        ? moved + " - color"
                                                                        : "0.375 * dFdx(color) - 0.125 * dFdy(color)")),
                                TRIANGLES));
    }

    /** No driver here has these counts. In each standard pattern, an edge that moves across a pixel meets the samples evenly. */
    @ParameterizedTest
    @ValueSource(ints = {2, 8, 16})
    void eachSampleCountShadesAnEdgeInAsManySteps(int samples) {
        float top = 1 / 64f + 1 / 4096f;
        float[] slope = {-1, -1, 0, 1, 1, 0, 0, 1, 1, -1, 0, 1, 1, 0, 0, 1, 1, top - 1, 0, 1, 1, 0, 0, 1};

        Picture picture = new Scene(Gpu.soft())
                .colors(VK_FORMAT_R32_SFLOAT)
                .samples(samples)
                .draw(counting(), slope)
                .color(0);

        for (int x = 0; x < Scene.SIZE; x++)
            assertThat(picture.get(x, 0, 0) - 0.2)
                    .as("pixel %d", x)
                    .isCloseTo((x + 0.5) / Scene.SIZE, within(0.03 + (samples == 16 ? 1 : 0.5) / samples));
    }

    @Test
    void aCentroidInputNeverLeavesItsTriangle() {
        String outside = "= vec4(any(lessThan(color, vec4(-1e-3))) ? 1 : 0)";
        Function<String, Float> escaped = qualifier -> {
            Pipeline pipeline = new Pipeline()
                    .edit("vert", "= tint", "= vec4(equal(ivec4(gl_VertexIndex % 3), ivec4(0, 1, 2, 2)))")
                    .edit("frag", "in vec4", qualifier + " in vec4")
                    .edit("frag", "= color", outside)
                    .blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_MAX);
            Picture picture =
                    new Scene(Gpu.soft()).samples(4).draw(pipeline, TRIANGLES).color(0);
            return IntStream.range(0, Scene.SIZE * Scene.SIZE)
                    .mapToObj(i -> picture.get(i % Scene.SIZE, i / Scene.SIZE, 0))
                    .max(Float::compare)
                    .orElseThrow();
        };

        assertThat(escaped.apply("")).isGreaterThan(0.2f);
        assertThat(escaped.apply("centroid")).isEqualTo(0.2f);
    }

    @Test
    void helperLanesGiveDerivativesAtTheEdges() {
        Pipeline pipeline =
                new Pipeline().edit("frag", "= color", "= 0.5 + 4 * vec4(dFdxFine(color.rg), dFdyFine(color.ba))");

        Compare.color("derivatives", BOTH, scene -> scene.draw(pipeline, TRIANGLES));
    }
}
