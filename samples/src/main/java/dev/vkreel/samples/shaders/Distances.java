package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** A grid of squares against two planes, which cut through them (clip) or remove whole triangles (cull). */
public record Distances(String feature, String builtIn) implements Sample {
    private static final String VERTEX = """
            layout(location = 0) out vec4 color;
            void main() {
                vec2 position = cell(gl_InstanceIndex, 4) + 0.21875 * corner(gl_VertexIndex);
                color = vec4(hue(gl_InstanceIndex / 16.0), 1);
                gl_Position = vec4(position, 0, 1);
            #if FEATURE
                DISTANCE[0] = 0.41 - position.x - position.y;
                DISTANCE[1] = position.x + 0.5;
            #endif
            }
            """;

    public static Distances clip() {
        return new Distances("shaderClipDistance", "gl_ClipDistance");
    }

    public static Distances cull() {
        return new Distances("shaderCullDistance", "gl_CullDistance");
    }

    @Override
    public Needs needs() {
        return Needs.features2(feature);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline =
                pass.pipeline(VERTEX.replace("DISTANCE", builtIn), Glsl.COLOR).create();
        return pass.frame((commands, frame) -> {
            pipeline.bind(commands);
            vkCmdDraw(commands, 6, 16, 0, 0);
        });
    }
}
