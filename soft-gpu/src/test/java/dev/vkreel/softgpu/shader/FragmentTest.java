package dev.vkreel.softgpu.shader;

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
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FragmentTest {
    /** {@code p} runs from 0 to 1 across the picture. */
    private static Pipeline shading(String body) {
        return new Pipeline().shader("frag", """
                #version 460
                #extension GL_EXT_demote_to_helper_invocation : enable
                #extension GL_EXT_terminate_invocation : enable
                layout(location = 0) in vec4 given;
                layout(location = 0) out vec4 color;
                layout(binding = 0) buffer Counts { uint fragments, helpers; };
                void cut(bool now) { if (now) discard; }
                void main() { vec2 p = given.xy; ivec2 pixel = ivec2(gl_FragCoord.xy); color = vec4(p, 0, 1); %s }
                """.formatted(body));
    }

    private static List<Picture> draw(String... bodies) {
        return Stream.of(bodies)
                .map(body -> Compare.color(
                        body,
                        Compare.BOTH,
                        scene -> scene.draw(
                                shading(body),
                                Vertices.cover(),
                                scene.gpu().buffer(8).storage())))
                .toList();
    }

    @Test
    void derivativesAreDifferencesWithinAQuad() {
        Compare.assertAllDiffer(
                draw(
                        "float w = sin(9 * p.x) * p.y; color.rg = vec2(dFdxFine(w), dFdyFine(w)) * 8 + 0.5;",
                        "color.rg = vec2(dFdxCoarse(p.x * p.x), dFdyCoarse(p.y * p.y * p.y)) * 40;",
                        "color.rg = fwidth(vec2(1 - p.x * p.x, cos(5 * p.y))) * 20;",
                        "color.rg = vec2(dFdxFine(float(pixel.x * (pixel.y & 1))), dFdyFine(float(pixel.y * (pixel.x & 1))));"));
    }

    @Test
    @Covers("shaderTerminateInvocation")
    void fragmentsEndInBranchesLoopsAndCalls() {
        Compare.assertAllDiffer(draw(
                "",
                "if (pixel.x % 5 == 0) discard; color.b = 1;",
                "for (int i = 0; i < pixel.x / 8; i++) { cut(i == pixel.y / 4); color.b += 0.06; }",
                "if (pixel.x > 50) { if (pixel.y > 50) terminateInvocation; color.r = 0; return; } color.g = 0;",
                "discard;"));
    }

    @Test
    @Covers("shaderDemoteToHelperInvocation")
    void aDemotedFragmentStillServesItsNeighbours() {
        Compare.assertAllDiffer(
                draw(
                        "",
                        "bool gone = pixel.x % 2 == 0 && pixel.y > 40; if (gone) demote; color.b = abs(dFdxFine(helperInvocationEXT() && gone ? 1.0 : 0.25));"));
    }

    @Test
    @Covers("fragmentStoresAndAtomics")
    void helpersAndDiscardedFragmentsWriteNothing() {
        float[] triangle = {-0.9f, -0.8f, 0, 1, 0, 0, 0, 1, 0.7f, -0.5f, 0, 1, 1, 0, 0, 1, 0.1f, 0.9f, 0, 1, 0, 1, 0, 1
        };
        Pipeline counting = shading(
                "if (pixel.y % 3 == 0) demote; cut(pixel.x % 7 == 0); atomicAdd(fragments, 1); if (gl_HelperInvocation) helpers = 1; color = vec4(0);");
        Buffer counts = Gpu.soft().buffer(8);
        Picture picture =
                new Scene(Gpu.soft()).draw(counting, triangle, counts.storage()).color(0);
        int drawn = 0;
        for (int i = 0; i < Scene.SIZE * Scene.SIZE; i++) {
            drawn += picture.get(i % Scene.SIZE, i / Scene.SIZE, 3) == 0 ? 1 : 0;
        }
        assertThat(drawn).isGreaterThan(1000);
        assertThat(counts.ints()).containsExactly(drawn, 0);
    }

    @Test
    void helpersDoNotKeepALoopWaitingForAnAtomic() {
        float[] triangle = {-0.9f, -0.8f, 0, 1, 0, 0, 0, 1, 0.7f, -0.5f, 0, 1, 1, 0, 0, 1, 0.1f, 0.9f, 0, 1, 0, 1, 0, 1
        };
        Pipeline waiting = shading(
                "while ((atomicAdd(fragments, 1) & 3) != 3); atomicAdd(helpers, 1); color = vec4(0, 0, abs(dFdx(gl_FragCoord.x)), 0);");
        Buffer counts = Gpu.soft().buffer(8);
        Picture picture =
                new Scene(Gpu.soft()).draw(waiting, triangle, counts.storage()).color(0);
        int drawn = 0;
        for (int i = 0; i < Scene.SIZE * Scene.SIZE; i++) {
            if (picture.get(i % Scene.SIZE, i / Scene.SIZE, 3) != 0) continue;
            drawn++;
            assertThat(picture.get(i % Scene.SIZE, i / Scene.SIZE, 2)).isEqualTo(1);
        }
        assertThat(drawn).isGreaterThan(1000);
        assertThat(counts.ints()).containsExactly(4 * drawn, drawn);
    }

    @Test
    void anInputCanBeInterpolatedElsewhere() {
        Compare.color(
                "interpolation",
                Compare.LAVAPIPE,
                scene -> scene.samples(4)
                        .draw(
                                shading("""
                color.r = (interpolateAtOffset(given, vec2(0.25, -0.375)).y - p.y) * 128 + 0.5;
                color.g = (interpolateAtSample(given.x, pixel.x / 32) - p.x) * 128 + 0.5;
                color.b = interpolateAtCentroid(given).x;"""),
                                Vertices.cover(),
                                scene.gpu().buffer(8).storage()));
    }

    @Test
    void structsArraysMatricesAndComponentsFindTheirLocations() {
        String vertex = """
                #version 460
                layout(location = 0) in vec4 position;
                layout(location = 1) in vec4 tint;
                layout(location = 0) out vec4 slots[6];
                layout(location = 6) flat out ivec4 numbers;
                void main() {
                    gl_Position = position;
                    for (int i = 0; i < 6; i++) slots[(i + gl_InstanceIndex) % 6] = (tint + vec4(1, 2, 3, 4) * 0.05) * (i + 1) * 0.15;
                    numbers = ivec4(1, -2, 3, 4);
                }""";
        String fragment = """
                #version 460
                struct Pair { vec4 first; mat2x4 second; };
                layout(location = 0) in Pair pair;
                layout(location = 3) in vec2 low[2];
                layout(location = 3, component = 2) in vec2 high[2];
                layout(location = 5) in vec4 last;
                layout(location = 6, component = 1) flat in int number;
                layout(location = 0) out vec2 redGreen;
                layout(location = 0, component = 2) out vec2 blueAlpha;
                void main() {
                    int i = int(gl_FragCoord.x) / 8 & 1;
                    redGreen = pair.second[i].yx + pair.first.w;
                    blueAlpha = vec2(high[i].y * -number + low[1 - i].x, last.y);
                }""";
        Compare.color(
                "interface",
                Compare.LAVAPIPE,
                scene -> scene.draw(new Pipeline().shader("vert", vertex).shader("frag", fragment), Vertices.cover()));
    }

    @Test
    void wideScalarsCrossBetweenStages() {
        String header = "#version 460\n#extension GL_EXT_shader_explicit_arithmetic_types : enable\n";
        String ports = "layout(location = 1) flat %1$s dvec3 wide; layout(location = 3) flat %1$s int64_t big;";
        Pipeline pipeline = new Pipeline()
                .shader("vert", header + ports.formatted("out") + """
                        layout(location = 0) in vec4 position;
                        void main() { gl_Position = position; wide = dvec3(0.1, 0.5, 1e9lf + position.z); big = (3L << 40) + gl_InstanceIndex; }""")
                .shader("frag", header + ports.formatted("in") + """
                        layout(location = 0) out vec4 color;
                        void main() { color = vec4(wide.x + wide.y, wide.z - 1e9lf, float(big >> 40) * 0.25, 1); }""");
        Picture picture = Compare.color(
                "64 bits",
                Compare.LAVAPIPE,
                scene -> scene.colors(VK_FORMAT_R32G32B32A32_SFLOAT).draw(pipeline, Vertices.cover()));
        assertThat(picture.get(5, 5, 1)).isEqualTo(0.5f);
    }

    /** Neither driver has the feature. Halves hold these values exactly. */
    @Test
    @Covers("storageInputOutput16")
    void narrowScalarsCrossBetweenStages() {
        String header = "#version 460\n#extension GL_EXT_shader_explicit_arithmetic_types : enable\n";
        String ports = "layout(location = 1) %1$s f16vec2 halves; layout(location = 2) flat %1$s int16_t number;";
        Pipeline pipeline = new Pipeline()
                .shader("vert", header + ports.formatted("out") + """
                        layout(location = 0) in f16vec4 position;
                        void main() { gl_Position = position; halves = position.zx; number = int16_t(gl_InstanceIndex - 300); }""")
                .shader("frag", header + ports.formatted("in") + """
                        layout(location = 0) out f16vec4 color;
                        void main() { color = f16vec4(halves, number, 1); }""");
        Picture picture = new Scene(Gpu.soft())
                .size(4, 1)
                .colors(VK_FORMAT_R32G32B32A32_SFLOAT)
                .draw(pipeline, Vertices.cover())
                .color(0);
        assertThat(List.of(picture.get(3, 0, 0), picture.get(3, 0, 1), picture.get(3, 0, 2)))
                .containsExactly(0.5f, 0.75f, -300f);
    }
}
