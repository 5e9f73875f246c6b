package dev.vkreel.softgpu.geometry;

import static dev.vkreel.softgpu.harness.Compare.LAVAPIPE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Geometry and tessellation shaders, and transform feedback. Of the two drivers only lavapipe has them. */
class AmplificationTest {
    private static final float[] VERTICES = Vertices.random(8, 24, 0.9f);
    private static final String CONTROL = """
            #version 460
            layout(vertices = 4) out;
            layout(location = 0) in vec4 colors[];
            layout(location = 0) out vec4 corners[];
            layout(location = 1) patch out float shade;
            layout(push_constant) uniform Levels { float levels[6]; };
            void main() {
                corners[gl_InvocationID] = colors[gl_InvocationID % gl_PatchVerticesIn];
                if (gl_InvocationID == 2) shade = 1 - gl_PrimitiveID / 8.0;
                for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = levels[i];
                for (int i = 0; i < 2; i++) gl_TessLevelInner[i] = levels[4 + i];
            }
            """;
    private static final String EVALUATION = """
            #version 460
            layout(MODE) in;
            layout(location = 0) in vec4 corners[];
            layout(location = 1) patch in float shade;
            layout(location = 0) out vec4 color;
            void main() {
                color = shade * (corners[0] + (corners[1] - corners[0]) * gl_TessCoord.x + (corners[2] - corners[3]) * gl_TessCoord.y);
                gl_Position = vec4(gl_TessCoord.xy * 0.875 + ivec2(gl_PrimitiveID % 2, gl_PrimitiveID / 2) - 0.94, 0, 1);
                gl_PointSize = 3;
            }
            """;

    private static Scene patches(Scene scene, String mode, int origin, float... levels) {
        Pipeline pipeline = new Pipeline()
                .shader("tesc", CONTROL)
                .shader("tese", EVALUATION.replace("MODE", mode))
                .topology(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, false)
                .edit("frag", "= color", "= gl_FrontFacing ? color : 1 - color")
                .blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD)
                .change(info -> info.withPTessellationState(new VkPipelineTessellationStateCreateInfo(
                        Chain.of(new VkPipelineTessellationDomainOriginStateCreateInfo(origin)), 0, 3)));
        return scene.bind(pipeline, VERTICES).push(levels).add(new CmdDraw(0, 12, 1, 0, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"triangles", "quads", "isolines"})
    @Covers({"tessellationShader", "shaderTessellationAndGeometryPointSize"})
    void equalSpacingPutsItsPointsWhereLavapipeDoes(String domain) {
        Compare.assertAllDiffer(Stream.of(
                        new float[] {1, 1, 1, 1, 1, 1},
                        new float[] {2, 3.5f, 5, 7, 1, 1},
                        new float[] {3, 8, 1, 2, 5, 4},
                        new float[] {4, 0, 4, 4, 6, 6})
                .map(levels -> Compare.color(
                        domain + Arrays.toString(levels),
                        LAVAPIPE,
                        scene -> patches(scene, domain + ", point_mode", 0, levels)))
                .toList());
    }

    /** Where fractional spacing puts its short segments is up to the device, so the colours here are linear over a patch. */
    @ParameterizedTest
    @ValueSource(strings = {"equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"})
    void trianglesCoverTheDomainOnceWithTheRightWinding(String spacing) {
        List<Picture> pictures = new ArrayList<>();
        for (String domain : List.of("triangles, cw", "triangles, ccw", "quads, cw", "quads, ccw", "isolines")) {
            int origin = domain.startsWith("quads")
                    ? VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT
                    : VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
            for (float[] levels :
                    List.of(new float[] {1, 1, 1, 1, 1, 1}, new float[] {2, 4.5f, 64, 1, 1, 3.2f}, new float[] {
                        3, 8, 1, 2.5f, 70, 4.7f
                    })) {
                Picture picture = Compare.pictures(
                        domain + Arrays.toString(levels),
                        LAVAPIPE,
                        Compare.TOLERANCE,
                        0.005,
                        scene -> patches(scene, domain + ", " + spacing, origin, levels)
                                .color(0));
                if (levels[0] == 3) pictures.add(picture);
            }
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    @Covers("geometryShader")
    void aGeometryShaderEmitsStripsInOrderFromEachKindOfInput() {
        String source = """
                #version 460
                layout(INPUT, invocations = 2) in;
                layout(triangle_strip, max_vertices = 8) out;
                layout(location = 0) in vec4 colors[];
                layout(location = 0) flat out vec4 color;
                void main() {
                    for (int i = 0; i < 3 + gl_PrimitiveIDIn % 6; i++) {
                        int from = (i + gl_InvocationID) % gl_in.length();
                        color = colors[from] * (1 - i / 16.0);
                        gl_Position = gl_in[from].gl_Position / gl_in[from].gl_Position.w + vec4(i % 2, i / 2, 0, 0) / 8;
                        gl_Layer = gl_InvocationID;
                        gl_PrimitiveID = 7 - gl_PrimitiveIDIn % 4;
                        EmitVertex();
                        if (i == 3) EndPrimitive();
                    }
                }
                """;
        List<Picture> pictures = new ArrayList<>();
        Map.of(
                        "points",
                        VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                        "lines",
                        VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                        "triangles",
                        VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
                        "lines_adjacency",
                        VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY,
                        "triangles_adjacency",
                        VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY)
                .forEach((input, topology) -> pictures.add(Compare.color(
                        input,
                        LAVAPIPE,
                        scene -> scene.layers(2, 0)
                                .draw(
                                        new Pipeline()
                                                .shader("geom", source.replace("INPUT", input))
                                                .edit("frag", "in vec4", "flat in vec4")
                                                .edit("frag", "= color", "= color * gl_PrimitiveID / 7")
                                                .topology(topology, false),
                                        VERTICES))));
        Compare.assertAllDiffer(pictures);
    }

    @Test
    @Covers("transformFeedback")
    void transformFeedbackStoresWholePrimitivesUntilTheBufferIsFull() {
        Function<Gpu, int[]> captured = gpu -> {
            Buffer data = gpu.buffer(20 * 14);
            Buffer counter = gpu.buffer(new int[] {20});
            Pipeline pipeline = new Pipeline()
                    .edit(
                            "vert",
                            "(location = 0) out",
                            "(location = 0, xfb_buffer = 0, xfb_stride = 20, xfb_offset = 4) out");
            new Scene(gpu)
                    .bind(pipeline, VERTICES)
                    .add(
                            new CmdBindTransformFeedbackBuffersEXT(
                                    0, 0, Longs.of(data.id()), Longs.of(0), Longs.of(20 * 14)),
                            new CmdBeginTransformFeedbackEXT(0, 0, 1, Longs.of(counter.id()), Longs.of(0)),
                            new CmdDraw(0, 6, 1, 0, 0),
                            new CmdDraw(0, 12, 1, 6, 0),
                            new CmdEndTransformFeedbackEXT(0, 0, 1, Longs.of(counter.id()), Longs.of(0)))
                    .render();
            return IntStream.concat(Arrays.stream(counter.ints()), Arrays.stream(data.ints()))
                    .toArray();
        };

        assertThat(captured.apply(Gpu.soft())).startsWith(20 * 13).isEqualTo(captured.apply(Gpu.lavapipe()));
    }

    @Test
    @Covers("geometryStreams")
    void eachVertexStreamIsCapturedApart() {
        String source = """
        #version 460
        layout(points) in;
        layout(points, max_vertices = 3) out;
        layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 color;
        layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 0) out int number;
        void main() {
            color = vec4(gl_PrimitiveIDIn);
            EmitStreamVertex(0);
            for (int i = 0; i < gl_PrimitiveIDIn % 3; i++) { number = 10 * gl_PrimitiveIDIn + i; EmitStreamVertex(2); }
        }
        """;
        Gpu gpu = Gpu.soft();
        Buffer colors = gpu.buffer(32);
        Buffer numbers = gpu.buffer(20);

        new Scene(gpu)
                .bind(new Pipeline().shader("geom", source).topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false), VERTICES)
                .add(
                        new CmdBindTransformFeedbackBuffersEXT(
                                0, 0, Longs.of(colors.id(), numbers.id()), Longs.of(0, 0), Longs.EMPTY),
                        CmdBeginTransformFeedbackEXT.ZERO,
                        new CmdDraw(0, 5, 1, 0, 0),
                        CmdEndTransformFeedbackEXT.ZERO)
                .render();

        assertThat(colors.floats()).containsExactly(0, 0, 0, 0, 1, 1, 1, 1);
        assertThat(numbers.ints()).containsExactly(10, 20, 21, 40, 0);
    }

    /** The specification's order of each triangle's vertices, for each provoking vertex. */
    @ParameterizedTest
    @CsvSource({
        "false, false, 0 1 2 1 3 2",
        "false, true, 0 1 2 2 1 3",
        "true, false, 1 2 0 2 3 0",
        "true, true, 0 1 2 0 2 3"
    })
    @Covers("transformFeedbackPreservesProvokingVertex")
    void capturedTrianglesKeepTheirProvokingVertex(boolean fan, boolean last, String order) {
        var mode = new VkPipelineRasterizationProvokingVertexStateCreateInfoEXT(
                last ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT);
        Pipeline pipeline = new Pipeline()
                .edit(
                        "vert",
                        "void main() {",
                        "layout(location = 1, xfb_offset = 0) out int number; void main() { number = gl_VertexIndex;")
                .topology(fan ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, false)
                .rasterization(state -> state.withPNext(Chain.of(mode)));
        Compare.words(
                LAVAPIPE,
                gpu -> {
                    Buffer numbers = gpu.buffer(24);
                    new Scene(gpu)
                            .bind(pipeline, VERTICES)
                            .add(
                                    new CmdBindTransformFeedbackBuffersEXT(
                                            0, 0, Longs.of(numbers.id()), Longs.of(0), Longs.of(24)),
                                    CmdBeginTransformFeedbackEXT.ZERO,
                                    new CmdDraw(0, 4, 1, 0, 0),
                                    CmdEndTransformFeedbackEXT.ZERO)
                            .render();
                    return numbers.ints();
                },
                Stream.of(order.split(" ")).mapToInt(Integer::parseInt).toArray());
    }
}
