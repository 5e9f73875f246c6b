package dev.vkreel.softgpu.geometry;

import static dev.vkreel.softgpu.harness.Compare.BOTH;
import static dev.vkreel.softgpu.harness.Compare.LAVAPIPE;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.testing.Driver;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GeometryTest {
    private static final float[] TRIANGLES = Vertices.random(1, 60, 0.6f);

    private static Pipeline flat() {
        return new Pipeline().edit("vert", "out vec4", "flat out vec4").edit("frag", "in vec4", "flat in vec4");
    }

    @ParameterizedTest
    @ValueSource(ints = {VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT, VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT})
    @Covers("provokingVertexLast")
    void eachTopologyJoinsTheRightVerticesAndTakesItsColourFromTheProvokingOne(int mode) {
        List<Picture> pictures = new ArrayList<>();
        for (int topology = 0; topology < VK_PRIMITIVE_TOPOLOGY_PATCH_LIST; topology++) {
            Pipeline pipeline = flat().topology(topology, false)
                    .rasterization(state -> state.withCullMode(VK_CULL_MODE_BACK_BIT)
                            .withPNext(Chain.of(new VkPipelineRasterizationProvokingVertexStateCreateInfoEXT(mode))));
            pictures.add(Compare.color("topology " + topology, LAVAPIPE, scene -> scene.draw(pipeline, TRIANGLES)));
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    @Covers("indexTypeUint8")
    void indicesOfEachSizeRestartStripsAndFans() {
        int[] indices = {9, 0, 1, 2, 3, -1, 4, 5, -1, -1, 6, 7, 8, 20, 21, 3, 0, -1, 30, 31, 32};
        List<Picture> pictures = new ArrayList<>();
        for (int topology : new int[] {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN}) {
            Map.of(VK_INDEX_TYPE_UINT8, 1, VK_INDEX_TYPE_UINT16, 2, VK_INDEX_TYPE_UINT32, 4)
                    .forEach((type, size) -> {
                        byte[] bytes = new byte[indices.length * size];
                        for (int i = 0; i < bytes.length; i++)
                            bytes[i] = (byte) (indices[i / size] >> (8 * (i % size)));
                        pictures.add(Compare.color(
                                "indices of " + size,
                                size == 1 ? LAVAPIPE : BOTH,
                                scene -> scene.bind(flat().topology(topology, true), TRIANGLES)
                                        .add(
                                                new CmdBindIndexBuffer(
                                                        0,
                                                        scene.gpu()
                                                                .buffer(bytes)
                                                                .id(),
                                                        0,
                                                        type),
                                                new CmdDrawIndexed(0, indices.length - 1, 1, 1, size, 0))));
                    });
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    void facesAreCulledAndSeenByTheShader() {
        List<Picture> pictures = new ArrayList<>();
        for (int face : new int[] {VK_FRONT_FACE_COUNTER_CLOCKWISE, VK_FRONT_FACE_CLOCKWISE}) {
            for (int cull : new int[] {VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT}) {
                Pipeline pipeline = new Pipeline()
                        .edit("frag", "= color", "= gl_FrontFacing ? color : color.bgra")
                        .rasterization(state -> state.withFrontFace(face).withCullMode(cull));
                pictures.add(Compare.color("cull " + cull, BOTH, scene -> scene.draw(pipeline, TRIANGLES)));
            }
        }
        Compare.assertAllDiffer(pictures);
    }

    @ParameterizedTest
    @ValueSource(strings = {"smooth", "noperspective", "flat"})
    void trianglesAreClippedAtEveryPlaneAndBehindTheEye(String interpolation) {
        Pipeline pipeline = new Pipeline()
                .edit("vert", "out vec4", interpolation + " out vec4")
                .edit("frag", "in vec4", interpolation + " in vec4")
                .edit(
                        "vert",
                        "= position;",
                        "= position * vec4(2, 2, 2, 1) - vec4(0, 0, 0.5 * position.w, %s);"
                                .formatted(
                                        interpolation.equals("noperspective")
                                                ? "0"
                                                : "gl_VertexIndex % 7 == 0 ? 5 : 0"));

        // Clipped corners fall between subpixels, where devices round differently.
        Compare.pictures(
                interpolation,
                LAVAPIPE,
                Compare.TOLERANCE,
                0.003,
                scene -> scene.draw(pipeline, TRIANGLES).color(0));
    }

    @Test
    void aTriangleFarBeyondTheGuardBandKeepsItsEdge() {
        float[] huge = {-1e5f, -1e5f, 0, 1, 1, 0, 0, 1, 1e5f, 1e5f, 0, 1, 1, 0, 0, 1, -1e5f, 1e5f, 0, 1, 1, 0, 0, 1};

        Picture picture = new Scene(Gpu.soft()).draw(new Pipeline(), huge).color(0);

        for (int i = 1; i < Scene.SIZE; i++) {
            assertThat(picture.get(i - 1, i, 0)).isOne();
            assertThat(picture.get(i, i - 1, 0)).isEqualTo(0.2f);
        }
    }

    @Test
    @Covers({"shaderClipDistance", "shaderCullDistance"})
    void clipAndCullDistancesCutAndDrop() {
        List<Picture> pictures = new ArrayList<>();
        for (String distances : List.of(
                "",
                "gl_ClipDistance[0] = tint.r - 0.4; gl_ClipDistance[1] = position.x + 0.5;",
                "gl_CullDistance[0] = tint.g - 0.8;")) {
            Pipeline pipeline = new Pipeline().edit("vert", "color = tint;", "color = tint;" + distances);
            pictures.add(Compare.color(distances, BOTH, scene -> scene.draw(pipeline, TRIANGLES)));
        }
        Compare.assertAllDiffer(pictures);
    }

    @Test
    void viewportsFlipAndScaleAndScissorsCut() {
        List<VkViewport> viewports = List.of(
                new VkViewport(16, 32, 64, 64, 0.25f, 0.5f),
                new VkViewport(0, 128, 128, -128, 1, 0),
                new VkViewport(-64, -64, 256, 256, 0, 1));
        VkRect2D scissor = new VkRect2D(new VkOffset2D(21, 9), new VkExtent2D(77, 1000));
        Pipeline pipeline = new Pipeline()
                .edit("frag", "= color", "= vec4(color.rg, gl_FragCoord.zw)")
                .dynamic(VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR);

        // Half the size puts corners between SwiftShader's subpixels.
        Compare.assertAllDiffer(viewports.stream()
                .map(viewport -> Compare.color(
                        viewport.toString(),
                        viewport.width() < Scene.SIZE ? LAVAPIPE : BOTH,
                        scene -> scene.bind(pipeline, TRIANGLES)
                                .add(
                                        new CmdSetViewport(0, 0, List.of(viewport)),
                                        new CmdSetScissor(0, 0, List.of(scissor)),
                                        new CmdDraw(0, 60, 1, 0, 0))))
                .toList());
    }

    @Test
    @Covers({"multiViewport", "shaderOutputViewportIndex", "shaderOutputLayer"})
    void theVertexShaderChoosesViewportAndLayer() {
        Pipeline pipeline = new Pipeline()
                .edit("vert", "460", "460\n#extension GL_ARB_shader_viewport_layer_array : require")
                .edit(
                        "vert",
                        "color = tint;",
                        "color = tint; gl_ViewportIndex = gl_VertexIndex / 3 % 2; gl_Layer = gl_VertexIndex / 3 % 3;");

        Compare.color(
                "viewports",
                LAVAPIPE,
                scene -> scene.layers(3, 0)
                        .draw(
                                pipeline.viewport(state -> state.withViewportCount(2)
                                        .withScissorCount(2)
                                        .withPViewports(List.of(
                                                new VkViewport(0, 0, 64, 128, 0, 1),
                                                new VkViewport(64, 0, 64, 64, 0, 1)))
                                        .withPScissors(List.of(scene.area(), scene.area()))),
                                TRIANGLES));
    }

    @Test
    @Covers("multiview")
    void eachViewIsDrawnIntoItsLayer() {
        Pipeline pipeline = new Pipeline()
                .edit("vert", "460", "460\n#extension GL_EXT_multiview : require")
                .edit("frag", "460", "460\n#extension GL_EXT_multiview : require")
                .edit("vert", "= position;", "= gl_ViewIndex == 2 ? position.yxzw : position;")
                .edit("frag", "= color", "= color / (1 + gl_ViewIndex)");

        // The layer that is no view is not even cleared, and keeps what it held.
        byte[] before = new byte[3 * 4 * Scene.SIZE * Scene.SIZE];
        new Random(1).nextBytes(before);

        Compare.color("multiview", BOTH, scene -> {
            scene.gpu().upload(scene.layers(3, 0b101).target(0, 0), VK_IMAGE_ASPECT_COLOR_BIT, 0, before);
            return scene.draw(pipeline, TRIANGLES);
        });
    }

    @Test
    @Covers({"multiDrawIndirect", "drawIndirectFirstInstance", "drawIndirectCount", "shaderDrawParameters"})
    void indirectDrawsTakeTheirArgumentsAndCountFromBuffers() {
        Pipeline pipeline = new Pipeline()
                .edit(
                        "vert",
                        "color = tint;",
                        "color = vec4(gl_DrawID / 2.0, gl_BaseVertex / 40.0, gl_BaseInstance / 8.0, 1); gl_Position.x += position.w * gl_InstanceIndex / 16;");
        int[] arguments = {9, 2, 3, 1, 0, 6, 1, 30, 5, 0, 12, 3, 12, 0, 0};

        Compare.assertAllDiffer(List.of(
                Compare.color(
                        "indirect",
                        LAVAPIPE,
                        scene -> scene.bind(pipeline, TRIANGLES)
                                .add(new CmdDrawIndirect(
                                        0, scene.gpu().buffer(arguments).id(), 0, 3, 20))),
                Compare.color(
                        "counted",
                        LAVAPIPE,
                        scene -> scene.bind(pipeline, TRIANGLES)
                                .add(new CmdDrawIndirectCount(
                                        Command.vkCmdDrawIndirectCount,
                                        0,
                                        scene.gpu().buffer(arguments).id(),
                                        0,
                                        scene.gpu().buffer(new int[] {2}).id(),
                                        0,
                                        3,
                                        20))),
                Compare.color(
                        "indexed",
                        LAVAPIPE,
                        scene -> scene.bind(pipeline, TRIANGLES)
                                .add(
                                        new CmdBindIndexBuffer(
                                                0,
                                                scene.gpu()
                                                        .buffer(IntStream.range(0, 40)
                                                                .map(i -> i * 7 % 40)
                                                                .toArray())
                                                        .id(),
                                                0,
                                                VK_INDEX_TYPE_UINT32),
                                        new CmdDrawIndexedIndirect(
                                                0, scene.gpu().buffer(arguments).id(), 0, 3, 20)))));
    }

    @Test
    void everyInstanceOfADrawLargerThanTheQueueIsDrawnOnce() {
        // Each instance adds to one pixel with its first triangle, and to the next with its second.
        Pipeline pipeline =
                new Pipeline().shader("vert", """
                        #version 460
                        layout(location = 0) out vec4 color;
                        void main() {
                            int second = gl_VertexIndex / 3, cell = (2 * gl_InstanceIndex + second) % (128 * 128);
                            vec2 corner = vec2(gl_VertexIndex % 3 == 1, gl_VertexIndex % 3 == 2) * 1.25;
                            gl_Position = vec4((vec2(cell % 128, cell / 128) + corner) / 64 - 1, 0, 1);
                            color = vec4(gl_InstanceIndex % 5 + 1, second + 1, 1, 1) * 4 / 255;
                        }
                        """).blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD);

        Compare.pictures(
                "instances",
                LAVAPIPE,
                Compare.TOLERANCE,
                0,
                scene -> scene.bind(pipeline, TRIANGLES)
                        .add(new CmdDraw(0, 6, 70_001, 0, 3))
                        .color(0));
    }

    @Test
    @Covers({"vertexAttributeInstanceRateDivisor", "vertexAttributeInstanceRateZeroDivisor"})
    void instancedAttributesAdvanceByTheirDivisor() {
        Compare.assertAllDiffer(IntStream.of(0, 1, 3)
                .mapToObj(divisor -> Compare.color(
                        "divisor " + divisor,
                        LAVAPIPE,
                        scene -> scene.bind(
                                        new Pipeline()
                                                .edit(
                                                        "vert",
                                                        "= position;",
                                                        "= position + vec4(position.w * gl_InstanceIndex / 8, 0, 0, 0);")
                                                .input(state -> state.withPNext(Chain.of(
                                                                new VkPipelineVertexInputDivisorStateCreateInfo(List.of(
                                                                        new VkVertexInputBindingDivisorDescription(
                                                                                1, divisor)))))
                                                        .withPVertexBindingDescriptions(List.of(
                                                                state.pVertexBindingDescriptions()
                                                                        .getFirst(),
                                                                new VkVertexInputBindingDescription(
                                                                        1, 32, VK_VERTEX_INPUT_RATE_INSTANCE)))
                                                        .withPVertexAttributeDescriptions(List.of(
                                                                state.pVertexAttributeDescriptions()
                                                                        .getFirst(),
                                                                state.pVertexAttributeDescriptions()
                                                                        .getLast()
                                                                        .withBinding(1)))),
                                        TRIANGLES)
                                .add(
                                        new CmdBindVertexBuffers(
                                                0,
                                                1,
                                                Longs.of(scene.gpu()
                                                        .buffer(TRIANGLES)
                                                        .id()),
                                                Longs.of(0)),
                                        new CmdDraw(0, 6, 7, 0, 2))))
                .toList());
    }

    @Test
    void everyVertexFormatThatADriverHasIsFetchedAlike() {
        byte[] data = new byte[64 * 32];
        new Random(2).nextBytes(data);
        // Small enough to be finite as halves and floats.
        for (int i = 1; i < data.length; i += 2) data[i] &= (byte) 0xBF;
        int compared = 0;
        for (Format format : Format.all()) {
            List<Driver> drivers = BOTH.stream()
                    .filter(driver -> fetches(Gpu.of(driver), format))
                    .limit(1)
                    .toList();
            // lavapipe 22.3 offers packed 16-bit and shared-exponent formats, which Vulkan does not ask for, and
            // fetches them wrongly.
            if (format.name().matches(".*PACK16|E5.*") || drivers.isEmpty() || !fetches(Gpu.soft(), format)) continue;
            String type = !format.isInteger() ? "vec4" : format.numeric().isSigned() ? "ivec4" : "uvec4";
            Pipeline pipeline = flat().edit("vert", "in vec4 tint", "in " + type + " tint")
                    .edit("vert", "= tint", "= vec4(tint)")
                    .edit("vert", "= position;", "= vec4((gl_VertexIndex + 0.5) / 32 - 1, 0, 0, 1);")
                    .topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false)
                    .input(state -> state.withPVertexAttributeDescriptions(List.of(
                            state.pVertexAttributeDescriptions().getFirst(),
                            state.pVertexAttributeDescriptions().getLast().withFormat(format.value()))));
            Compare.pictures(
                    format.name(),
                    drivers,
                    1e-6,
                    0,
                    scene -> scene.size(64, 1)
                            .colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                            .draw(pipeline, MemorySegment.ofArray(data).toArray(JAVA_FLOAT_UNALIGNED))
                            .color(0));
            compared++;
        }
        assertThat(compared).isGreaterThan(80);
    }

    private static boolean fetches(Gpu gpu, Format format) {
        return (gpu.backend().description().format(format.value()).bufferFeatures()
                        & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT)
                != 0;
    }
}
