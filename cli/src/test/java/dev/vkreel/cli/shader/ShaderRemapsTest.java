package dev.vkreel.cli.shader;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.cli.remap.Trial;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.call.CreateShaderModule;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each remap of shaders, on the sample of its feature, and on samples with harder shaders put in. */
class ShaderRemapsTest {
    @ParameterizedTest
    @CsvSource({
        "LAVAPIPE, shader-clip-distance, shaderClipDistance",
        "LAVAPIPE, shader-int8, shaderInt8",
        "LAVAPIPE, shader-int16, shaderInt16",
        "LAVAPIPE, shader-int64, shaderInt64",
        "LAVAPIPE, shader-image-gather-extended, shaderImageGatherExtended",
        "LAVAPIPE, shader-uniform-buffer-array-dynamic-indexing, shaderUniformBufferArrayDynamicIndexing",
        "LAVAPIPE, shader-storage-buffer-array-dynamic-indexing, shaderStorageBufferArrayDynamicIndexing",
        "SWIFTSHADER, shader-sampled-image-array-dynamic-indexing, shaderSampledImageArrayDynamicIndexing",
        "SWIFTSHADER, shader-storage-image-array-dynamic-indexing, shaderStorageImageArrayDynamicIndexing",
        "LAVAPIPE, shader-storage-image-write-without-format, shaderStorageImageWriteWithoutFormat",
        "LAVAPIPE, unwritten-storage, fragmentStoresAndAtomics",
        "LAVAPIPE, unwritten-storage, vertexPipelineStoresAndAtomics",
    })
    void anExactRemapDrawsTheSamePicture(Driver driver, String sample, String feature) {
        Trial trial = valid(Trial.without(driver, sample, feature));
        assertThat(trial.change(feature).exact()).isTrue();
        assertThat(trial.change(feature).how()).isNotEqualTo(Change.DROPPED);
        Pictures.assertMatch(Captures.picture(driver, sample), trial.picture());
    }

    @ParameterizedTest
    @CsvSource({
        "shader-cull-distance, shaderCullDistance",
        "shader-float16, shaderFloat16",
        "shader-float64, shaderFloat64"
    })
    void anApproximateRemapDrawsWhatTheProgramDrawsWithoutTheFeature(String sample, String feature) {
        Trial trial = valid(Trial.without(Driver.LAVAPIPE, sample, feature));
        assertThat(trial.change(feature).exact()).isFalse();
        Pictures.assertIdentical(Captures.pictureWithoutFeature(Driver.LAVAPIPE, sample), trial.picture());
    }

    @Test
    void aGeometryShadersPointsShrinkToOnePixel() {
        String sample = "shader-tessellation-and-geometry-point-size";
        Trial trial = valid(Trial.without(Driver.LAVAPIPE, sample, "shaderTessellationAndGeometryPointSize"));
        assertThat(trial.change("shaderTessellationAndGeometryPointSize").exact())
                .isFalse();
        Pictures.assertIdentical(Captures.pictureWithoutFeature(Driver.LAVAPIPE, sample), trial.picture());
    }

    @ParameterizedTest
    @CsvSource({
        "fragment-stores-and-atomics, fragmentStoresAndAtomics",
        "vertex-pipeline-stores-and-atomics, vertexPipelineStoresAndAtomics"
    })
    void realStoresAreBlockedAtTheirDraw(String sample, String feature) {
        Remap remap =
                Remap.plan(Captures.on(Driver.LAVAPIPE).get(sample), sample, Trial.target(Driver.LAVAPIPE, feature));
        assertThat(remap.blocked()).singleElement().satisfies(obstacle -> {
            assertThat(obstacle.feature()).isEqualTo(feature);
            assertThat(obstacle.why()).contains("vkCmdDraw", "writes to a buffer");
        });
    }

    @Test
    void aPointSizeThatOnlyPassesThroughTessellationGoesWithoutATrace() {
        assertExact("tessellation-shader", "shaderTessellationAndGeometryPointSize", Map.of("tesc", """
                layout(vertices = 3) out;
                void main() {
                    gl_TessLevelOuter = float[](3, 3, 3, 3);
                    gl_TessLevelInner = float[](2, 2);
                    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                    gl_out[gl_InvocationID].gl_PointSize = gl_in[gl_InvocationID].gl_PointSize;
                }
                """, "tese", """
                layout(triangles) in;
                layout(location = 0) out vec4 color;
                void main() {
                    color = vec4(gl_TessCoord, 1);
                    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
                    gl_PointSize = gl_in[1].gl_PointSize;
                }
                """));
    }

    private static final String HEXAGON = """
            layout(location = 0) out vec4 color;
            out float gl_ClipDistance[6];
            void main() {
                vec2 position = vec2(gl_VertexIndex % 3 & 1, gl_VertexIndex % 3 >> 1) * 4 - 1;
                float w = 1 + gl_VertexIndex % 3;
                color = vec4(1, position * 0.25 + 0.5, 1);
                gl_Position = vec4(position, 0, 1) * w;
                for (int i = 0; i < 6; i++) gl_ClipDistance[i] = (0.7 + dot(position, vec2(cos(i), sin(i)))) * w;
            }
            """;

    @Test
    void sixClipDistancesInPerspectiveReachTheFragmentShader() {
        assertExact("shader-clip-distance", "shaderClipDistance", Map.of("vert", HEXAGON, "frag", """
                in float gl_ClipDistance[6];
                layout(location = 0) in vec4 color;
                layout(location = 0) out vec4 result;
                void main() { result = vec4(color.gb, gl_ClipDistance[5] / 3, 1); }
                """));
    }

    @Test
    void aGeometryShaderClipsEachVertexThatItEmits() {
        assertExact("geometry-shader", "shaderClipDistance", Map.of("geom", """
                layout(points) in;
                layout(triangle_strip, max_vertices = 4) out;
                layout(location = 0) in vec4 colors[];
                layout(location = 0) out vec4 color;
                void main() {
                    for (int i = 0; i < 4; i++) {
                        color = colors[0];
                        gl_Position = gl_in[0].gl_Position + vec4(vec2(i % 2, i / 2) * 0.375 - 0.1875, 0, 0);
                        gl_ClipDistance[0] = 1.3 - i;
                        EmitVertex();
                    }
                }
                """));
    }

    @Test
    void multisampledClippingDiffersOnlyAlongItsEdges() {
        assertThat(differingShare(false, "alpha-to-one", "shaderClipDistance", Map.of("vert", HEXAGON)))
                .isBetween(0.001, 0.02);
    }

    @Test
    void gathersFromAnArrayOfOddSizeFindTheSameTexels() {
        assertExact("texture-compression-bc", "shaderImageGatherExtended", Map.of("frag", """
                layout(binding = 0) uniform sampler2DArray blocks;
                layout(location = 0) out vec4 result;
                void main() {
                    ivec2 at = ivec2(gl_FragCoord.xy);
                    result = textureGatherOffset(blocks, vec3((at + 0.7) / 40, at.y / 32 % 2), at / 8 % 16 - 8);
                }
                """));
    }

    private static void assertExact(String sample, String feature, Map<String, String> shaders) {
        assertThat(differingShare(true, sample, feature, shaders)).isLessThanOrEqualTo(0.005);
    }

    /** How far a remap's picture is from lavapipe's own, for a sample with other shaders that use the feature. */
    private static double differingShare(boolean exact, String sample, String feature, Map<String, String> shaders) {
        Trace trace = changed(sample, Feature.named(feature), shaders);
        Trial original = Trial.of(trace, Trial.target(Driver.LAVAPIPE), Driver.LAVAPIPE);
        assertThat(Pictures.differingShare(original.picture(), Captures.picture(Driver.LAVAPIPE, sample), 8))
                .as("effect of the new shaders")
                .isGreaterThan(0.05);
        Trial trial = valid(Trial.of(trace, Trial.target(Driver.LAVAPIPE, feature), Driver.LAVAPIPE));
        assertThat(trial.change(feature).exact()).isEqualTo(exact);
        assertThat(trial.change(feature).how()).isNotEqualTo(Change.DROPPED);
        return Pictures.differingShare(original.picture(), trial.picture(), 8);
    }

    private static Trace changed(String sample, Feature feature, Map<String, String> shaders) {
        Map<Integer, String> stages = Map.of(
                ExecutionModel.Vertex,
                "vert",
                ExecutionModel.TessellationControl,
                "tesc",
                ExecutionModel.TessellationEvaluation,
                "tese",
                ExecutionModel.Geometry,
                "geom",
                ExecutionModel.Fragment,
                "frag");
        List<Event> events = new ArrayList<>();
        Captures.on(Driver.LAVAPIPE)
                .get(sample)
                .forEach(event -> events.add(
                        !(event instanceof Event.Called called)
                                ? event
                                : called.with(
                                        switch (called.call()) {
                                            case CreateDevice create ->
                                                create.withPCreateInfo(Features.with(
                                                        create.pCreateInfo(), feature, VK_API_VERSION_1_0));
                                            case CreateShaderModule create -> {
                                                String stage = stages.get(SpirvModule.parse(create.pCreateInfo()
                                                                .pCode()
                                                                .toArray())
                                                        .entryPoints()
                                                        .getFirst()
                                                        .model());
                                                yield !shaders.containsKey(stage)
                                                        ? create
                                                        : create.withPCreateInfo(create.pCreateInfo()
                                                                .withPCode(Bytes.wrap(Shaders.glsl(
                                                                        stage,
                                                                        "#version 450\n" + shaders.get(stage)))));
                                            }
                                            default -> called.call();
                                        })));
        return Trace.of(events);
    }

    private static Trial valid(Trial trial) {
        ComputeProgram.modules(trial.remap().trace()).forEach(code -> Shaders.assertValid("vulkan1.2", code));
        return trial;
    }
}
