package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;

/** A geometry shader turns each point into a square, or into a larger point. */
public record GeometryShader(Needs needs, String shader) implements Sample {
    private static final String VERTEX = """
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_VertexIndex / 16.0), 1);
                gl_PointSize = 1;
                gl_Position = vec4(cell(gl_VertexIndex, 4) + 1 / 512.0, 0, 1);
            }
            """;
    private static final String INTERFACE = """
            layout(points) in;
            layout(location = 0) in vec4 colors[];
            layout(location = 0) out vec4 color;
            """;

    public static GeometryShader squares() {
        return new GeometryShader(Needs.enabledFeatures("geometryShader"), """
                layout(triangle_strip, max_vertices = 4) out;
                void main() {
                    for (int i = 0; i < 4; i++) {
                        color = vec4(colors[0].rgb * (1 - 0.15 * i), 1);
                        gl_Position = gl_in[0].gl_Position + vec4(vec2(i % 2, i / 2) * 0.375 - 0.1875, 0, 0);
                        EmitVertex();
                    }
                }
                """);
    }

    public static GeometryShader pointSize() {
        return new GeometryShader(
                Needs.enabledFeatures("shaderTessellationAndGeometryPointSize")
                        .and("geometryShader")
                        .and("largePoints"),
                """
                layout(points, max_vertices = 1) out;
                void main() {
                    color = colors[0];
                    gl_Position = gl_in[0].gl_Position;
                    gl_PointSize = 10 + 2 * gl_PrimitiveIDIn;
                    EmitVertex();
                }
                """);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        PipelineBuilder points = pass.pipeline(VERTEX, Glsl.COLOR).topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
        Pipeline pipeline =
                (gpu.usesFeature() ? points.shader(VK_SHADER_STAGE_GEOMETRY_BIT, INTERFACE + shader) : points).create();
        return pass.frame((commands, frame) -> pipeline.draw(commands, 16));
    }
}
