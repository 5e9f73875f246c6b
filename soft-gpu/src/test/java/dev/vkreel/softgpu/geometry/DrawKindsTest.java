package dev.vkreel.softgpu.geometry;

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
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The less common ways to draw, each held against a plain draw that must give the same picture. */
class DrawKindsTest {
    private static final float[] TRIANGLES = Vertices.random(14, 12, 1);

    private static Cmd indices(Scene scene, int... indices) {
        return new CmdBindIndexBuffer(0, scene.gpu().buffer(indices).id(), 0, VK_INDEX_TYPE_UINT32);
    }

    private static void assertDraws(Picture picture, Pipeline pipeline, int... vertices) {
        Scene scene = new Scene(Gpu.soft());
        assertThat(picture.bytes())
                .isEqualTo(scene.bind(pipeline, TRIANGLES)
                        .add(indices(scene, vertices), new CmdDrawIndexed(0, vertices.length, 1, 0, 0, 0))
                        .color(0)
                        .bytes());
        Compare.assertAllDiffer(List.of(picture, new Scene(Gpu.soft()).color(0)));
    }

    @Test
    @Covers("fullDrawIndexUint32")
    void allBitsOfAnIndexCount() {
        int high = 0x7F00_0000;
        Picture picture = Compare.color(
                "high",
                Compare.BOTH,
                scene -> scene.bind(new Pipeline(), TRIANGLES)
                        .add(indices(scene, high + 3, high + 4, high + 5), new CmdDrawIndexed(0, 3, 1, 0, -high, 0)));
        assertDraws(picture, new Pipeline(), 3, 4, 5);
    }

    @Test
    @Covers("multiDraw")
    void oneCommandHoldsSeveralDraws() {
        Picture picture = Compare.color(
                "multi",
                Compare.LAVAPIPE,
                scene -> scene.bind(new Pipeline(), TRIANGLES)
                        .add(
                                CmdDrawMultiEXT.ZERO
                                        .withInstanceCount(1)
                                        .withStride(8)
                                        .withPVertexInfo(
                                                List.of(new VkMultiDrawInfoEXT(6, 3), new VkMultiDrawInfoEXT(0, 3))),
                                indices(scene, 0, 1, 2, 3),
                                CmdDrawMultiIndexedEXT.ZERO
                                        .withInstanceCount(1)
                                        .withStride(12)
                                        .withPIndexInfo(List.of(
                                                new VkMultiDrawIndexedInfoEXT(1, 3, 8),
                                                new VkMultiDrawIndexedInfoEXT(0, 3, 3)))));
        assertDraws(picture, new Pipeline(), 6, 7, 8, 0, 1, 2, 9, 10, 11, 3, 4, 5);
    }

    @ParameterizedTest
    @ValueSource(ints = {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST})
    @Covers({"primitiveTopologyListRestart", "primitiveTopologyPatchListRestart"})
    void aRestartDropsTheUnfinishedPrimitiveOfAList(int topology) {
        Supplier<Pipeline> base =
                () -> topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST ? new Pipeline().patches(3) : new Pipeline();
        Picture picture = Compare.color(
                "restart",
                Compare.LAVAPIPE,
                scene -> scene.bind(base.get().topology(topology, true), TRIANGLES)
                        .add(indices(scene, 0, 1, 2, 3, 4, -1, 6, 7, 8), new CmdDrawIndexed(0, 9, 1, 0, 0, 0)));
        assertDraws(picture, base.get(), 0, 1, 2, 6, 7, 8);
    }

    @Test
    @Covers({"multiviewGeometryShader", "multiviewTessellationShader"})
    void everyStageKnowsItsView() {
        String geometry = """
                #version 460
                #extension GL_EXT_multiview : require
                layout(triangles) in;
                layout(triangle_strip, max_vertices = 3) out;
                layout(location = 0) in vec4 colors[];
                layout(location = 0) out vec4 color;
                void main() {
                    for (int i = 0; i < 3; i++) { color = vec4(colors[i].rg, gl_ViewIndex / 4.0, 1); gl_Position = gl_in[i].gl_Position; EmitVertex(); }
                }
                """;
        Pipeline pipeline = new Pipeline()
                .patches(3)
                .shader("geom", geometry)
                .edit("tesc", "= colors[gl_InvocationID]", "= vec4(gl_ViewIndex / 2.0)")
                .edit("tese", "gl_Position =", "color.g = gl_ViewIndex / 8.0; gl_Position =");
        Picture picture = new Scene(Gpu.soft())
                .colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                .size(2, 1)
                .layers(3, 0b101)
                .draw(pipeline, Vertices.cover())
                .color(0);
        assertThat(List.of(picture.get(0, 0, 0), picture.get(0, 2, 0), picture.get(0, 2, 1), picture.get(0, 2, 2)))
                .containsExactly(0f, 1f, 0.25f, 0.5f);
    }

    @Test
    @Covers({
        "primitivesGeneratedQuery",
        "primitivesGeneratedQueryWithRasterizerDiscard",
        "primitivesGeneratedQueryWithNonZeroStreams"
    })
    void eachStreamCountsItsPrimitivesThoughNoneIsDrawn() {
        String geometry = """
                #version 460
                layout(triangles) in;
                layout(points, max_vertices = 3) out;
                layout(location = 0, stream = 0) out vec4 color;
                layout(location = 1, stream = 1) out int number;
                void main() { color = vec4(1); EmitStreamVertex(0); number = 1; EmitStreamVertex(1); number = 2; EmitStreamVertex(1); }
                """;
        Pipeline pipeline =
                new Pipeline().shader("geom", geometry).rasterization(state -> state.withRasterizerDiscardEnable(true));
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    long pool = gpu.queryPool(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 2);
                    Scene scene = new Scene(gpu);
                    for (int stream = 0; stream < 2; stream++)
                        scene.add(new CmdBeginQueryIndexedEXT(0, pool, stream, 0, stream))
                                .draw(pipeline, TRIANGLES)
                                .add(new CmdEndQueryIndexedEXT(0, pool, stream, stream));
                    scene.render();
                    return gpu.results(pool, 2);
                },
                4,
                8);
    }

    @Test
    @Covers("vertexPipelineStoresAndAtomics")
    void aVertexShaderWritesABuffer() {
        Pipeline pipeline = new Pipeline()
                .edit(
                        "vert",
                        "void main() {",
                        "layout(binding = 0) buffer B { int most; int seen[]; }; void main() { atomicMax(most, gl_VertexIndex); seen[gl_VertexIndex] = 5 + gl_VertexIndex;");
        Compare.words(
                Compare.BOTH,
                gpu -> {
                    Buffer words = gpu.buffer(16);
                    new Scene(gpu)
                            .draw(pipeline, Vertices.cover(), words.storage())
                            .render();
                    return words.ints();
                },
                2,
                5,
                6,
                7);
    }
}
